# The layers of a figure (see plot-figure.R), each broken down into simple marks.
#
# A mark is a row of a data frame. Its `kind` is one of these, which are drawn in this order:
#
#   bar, cell     the rectangle from (x, y) to (xend, yend); a cell is coloured by `value`
#   band          the rows of one `piece` run along x, from y up to yend
#   rule          a dotted line across the panel, at x or at y
#   datum         a small open grey circle
#   line, dashed  the rows of one `piece` are joined
#   range, arrow  the segment from (x, y) to (xend, yend)
#   ring, point   an open grey circle, or the group's symbol
#   text          `text`, justified by `value`, in white if `light`
#
# An infinite coordinate stands for the edge of the panel. `row` is the row of the result that a
# mark shows, or NA. A layer whose vectors are not the result's columns says which through `row`.
mark_kinds <- c("bar", "cell", "band", "rule", "datum", "line", "dashed", "range", "arrow", "ring",
                "point", "text")

new_marks <- function(kind, x, y, xend = NA, yend = NA, group = NA, panel = NA, piece = NA,
                      value = NA, text = NA, light = FALSE, row = NA, keep = TRUE) {
  columns <- c(
    lapply(list(kind = kind, group = group, panel = panel, text = text), as.character),
    lapply(list(x = x, y = y, xend = xend, yend = yend, piece = piece, value = value), as.double),
    list(light = light, row = as.integer(row))
  )
  n <- if (length(x) == 0 || length(y) == 0) 0 else max(lengths(columns))
  kept <- which(rep_len(keep, n))
  new_frame(lapply(columns, function(column) rep_len(column, n)[kept]))
}

# `panel` and `group` give the order of their labels. A layer that numbered its own entries as the
# result's rows says in `aligned` how many it had.
new_layer <- function(marks, panel, group = NA, ...) {
  list(marks = marks, panels = unique(as.character(panel)), groups = unique(as.character(group)),
       ...)
}

# A row for each label: the estimate, its interval and, as a ring, what was `observed`.
layer_intervals <- function(label, estimate, lower = NA, upper = NA, observed = NA, panel = NA,
                            row = NULL) {
  rows <- data.frame(label = as.character(label), estimate, lower, upper, observed,
                     panel = as.character(panel), row.names = NULL)
  rows$label <- stats::ave(rows$label, match(rows$panel, rows$panel), FUN = distinct_names)
  labels <- unique(rows$label)
  y <- length(labels) + 1 - match(rows$label, labels)
  panels <- length(unique(rows$panel))
  open <- !is.na(rows$lower) & !on_scale(rows)
  values <- format_interval(rows$estimate, rows$lower, rows$upper)
  # Several panels have no margin for the values, which go above the intervals if there is room.
  spelled <- is.finite(rows$estimate) & panels > 1 & panels <= 6 &
    length(labels) <= min(30 / panels, 10)
  mark <- function(kind, x, ...) {
    new_marks(kind, x, panel = rows$panel, row = row %||% seq_along(y), ...)
  }
  list(
    marks = rbind(
      mark(ifelse(open, "arrow", "range"), rows$lower, y = y, yend = y,
           xend = ifelse(open, Inf, rows$upper), keep = !is.na(rows$lower)),
      mark("ring", rows$observed, y = y, keep = !is.na(rows$observed)),
      mark("point", rows$estimate, y = y, keep = is.finite(rows$estimate)),
      mark("text", rows$estimate, y = y + 0.36, text = values, keep = spelled),
      mark("text", Inf, y = y, text = "no estimate", value = 1.05,
           keep = panels > 1 & is.na(rows$estimate) & is.na(rows$lower))
    ),
    panels = unique(rows$panel), aligned = if (is.null(row)) nrow(rows),
    rows = rev(labels),
    row_values = if (panels == 1) rev(values),
    caption = c(if (any(!is.na(rows$observed))) "Open circles: observed.",
                if (any(open)) open_caption)
  )
}

# One enormous upper limit would squeeze every other interval into a dot.
on_scale <- function(rows) {
  centres <- c(rows$estimate, rows$lower, rows$observed)
  centres <- centres[is.finite(centres)]
  usual <- stats::quantile(rows$upper[is.finite(rows$upper)], 0.8, type = 1, names = FALSE)
  reach <- max(2 * centres, min(1.5 * usual, 10 * max(centres, 1)), 1, na.rm = TRUE)
  is.finite(rows$upper) & rows$upper <= reach
}

open_caption <- "Arrows: the upper limit is off the scale, or there is none."

format_interval <- function(estimate, lower, upper, decimals = NULL) {
  typical <- stats::median(abs(estimate), na.rm = TRUE)
  decimals <- decimals %||% if (is.na(typical)) 0 else 3 - findInterval(typical, c(1, 10, 1000))
  number <- function(x) {
    ifelse(abs(x) < 1e9, formatC(as.double(x), format = "f", digits = decimals, big.mark = ","),
           formatC(as.double(x), format = "g", digits = 3))
  }
  limits <- ifelse(is.finite(upper), paste0(" (", number(lower), " to ", number(upper), ")"),
                   paste0(" (", number(lower), " or more)"))
  paste0(ifelse(is.na(estimate), "no estimate", number(estimate)), ifelse(is.na(lower), "", limits))
}

# Curves break at a missing `y`. `dashed` applies to the stretch that leads up to a point, and
# `points` says which points get a symbol. A band with no upper limit reaches the top of the panel.
layer_lines <- function(x, y, lower = NA, upper = NA, group = NA, panel = NA, dashed = FALSE,
                        points = FALSE, row = NULL) {
  rows <- data.frame(x, y, lower, upper, group, panel, dashed, points, row.names = NULL)
  aligned <- if (is.null(row)) nrow(rows)
  rows$row <- row %||% seq_len(nrow(rows))
  key <- paste(match(rows$group, rows$group), match(rows$panel, rows$panel))
  rows$curve <- match(key, key)
  rows <- rows[order(rows$curve, rows$x), ]
  rows <- rows[is.finite(rows$x), ]
  drawn <- is.finite(rows$y)
  stretch <- runs_of(rows$curve, drawn)
  alone <- drawn & tabulate(stretch)[stretch] == 1
  banded <- !is.na(rows$lower) & !alone
  # Where the dashes start or stop, the point before belongs to both pieces.
  piece <- runs_of(stretch, rows$dashed)
  joints <- which(diff(piece) > 0 & diff(stretch) == 0)
  at <- sort(c(seq_along(piece), joints))
  styled <- at + duplicated(at)
  marks <- rbind(
    new_marks("band", rows$x, rows$lower, yend = ifelse(is.na(rows$upper), Inf, rows$upper),
              group = rows$group, panel = rows$panel, piece = runs_of(rows$curve, banded),
              row = rows$row, keep = banded),
    new_marks(ifelse(rows$dashed[styled], "dashed", "line"), rows$x[at], rows$y[at],
              group = rows$group[at], panel = rows$panel[at], piece = piece[styled],
              row = rows$row[at], keep = drawn[at] & tabulate(piece[styled])[piece[styled]] > 1),
    with(rows[alone, ], layer_points(x, y, lower, upper, group, panel, row))$marks,
    new_marks("point", rows$x, rows$y, group = rows$group, panel = rows$panel,
              row = rows$row, keep = drawn & rows$points & !alone)
  )
  new_layer(marks, panel, group, aligned = aligned)
}

# Numbers the runs over which both vectors stay the same.
runs_of <- function(first, second) {
  cumsum(c(TRUE, diff(first) != 0 | diff(second) != 0))[seq_along(first)]
}

layer_points <- function(x, y, lower = NA, upper = NA, group = NA, panel = NA, row = NULL) {
  mark <- function(...) new_marks(..., group = group, panel = panel, row = row %||% seq_along(x))
  marks <- rbind(
    mark(ifelse(is.finite(upper), "range", "arrow"), x, lower, x, ifelse(is.na(upper), Inf, upper),
         keep = is.finite(x) & !is.na(lower)),
    mark("point", x, y, keep = is.finite(x) & is.finite(y))
  )
  new_layer(marks, panel, group, aligned = if (is.null(row)) length(x))
}

# Data that lie behind a fitted curve, as open grey circles.
layer_observed <- function(x, y, panel = NA, row = NA) {
  new_layer(new_marks("datum", x, y, panel = panel, row = row, keep = is.finite(x) & is.finite(y)),
            panel)
}

# Labels are placed at 1, 2, ... in order of appearance, which is where other layers find them.
layer_bars <- function(x, y, panel = NA, row = NA) {
  labels <- if (!is.numeric(x)) unique(as.character(x))
  at <- if (is.null(labels)) x else match(x, labels)
  half <- 0.4 * if (length(unique(at)) > 1) min(diff(sort(unique(at)))) else 1
  marks <- new_marks("bar", at - half, 0, at + half, y, panel = panel, row = row,
                     keep = is.finite(y))
  new_layer(marks, panel, columns = labels)
}

# Level bars `from` one value `to` another, in a row for each label, which lists its `values`.
layer_spans <- function(label, from, to, group, values, row) {
  labels <- unique(label)
  y <- length(labels) + 1 - match(label, labels)
  marks <- new_marks("bar", from, y - 0.3, to, y + 0.3, group, row = row, keep = to > from)
  new_layer(marks, NA, group, rows = rev(labels), row_values = rev(values))
}

# Level intervals at heights `y`, around a point at `x`.
layer_level_ranges <- function(x, y, lower, upper, row) {
  new_layer(rbind(
    new_marks(ifelse(is.finite(upper), "range", "arrow"), lower, y,
              ifelse(is.finite(upper), upper, Inf), y, row = row, keep = !is.na(lower)),
    new_marks("point", x, y, row = row, keep = is.finite(x))
  ), NA)
}

layer_reference <- function(x = NA, y = NA, panel = NA) {
  list(marks = rbind(new_marks("rule", x, NA, panel = panel, keep = is.finite(x)),
                     new_marks("rule", NA, y, panel = panel, keep = is.finite(y))))
}

# Several heat maps in one figure share the first one's names and `limits`.
layer_heatmap <- function(values, panel = NA, limits = NULL) {
  known <- is.finite(values)
  if (is.null(limits)) {
    limits <- if (any(known)) range(values[known]) else c(0, 1)
  }
  limits <- limits + if (limits[1] == limits[2]) c(-0.5, 0.5) else 0
  x <- col(values)
  y <- nrow(values) + 1 - row(values)
  shade <- pmin(pmax(values, limits[1]), limits[2])
  list(
    marks = rbind(
      new_marks("cell", x - 0.5, y - 0.5, x + 0.5, y + 0.5, panel = panel, value = shade),
      new_marks("text", x, y, panel = panel, value = 0.5, keep = max(dim(values)) <= 10,
                text = ifelse(known, formatC(values, format = "f", digits = 2), "NA"),
                light = known & shade < mean(limits))
    ),
    columns = names_or_positions(colnames(values), ncol(values)),
    rows = rev(names_or_positions(rownames(values), nrow(values))),
    fill_limits = limits
  )
}
