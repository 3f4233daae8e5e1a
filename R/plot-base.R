# Draws an arranged figure with base graphics.
#
# All panels share one figure region and differ only in their margins, so the user's layout is
# undisturbed. Lengths are in inches, and pairs are (x, y).

draw_figure <- function(figure) {
  grDevices::dev.hold()
  on.exit(grDevices::dev.flush())
  saved <- graphics::par(c("mar", "xpd", "lheight", "pty"))
  on.exit(graphics::par(saved), add = TRUE)
  graphics::par(mar = rep(0, 4), xpd = FALSE, lheight = 0.9, pty = "m")
  graphics::plot.new()
  page <- plan_page(figure, graphics::par("fin"))
  draw_surround(figure, page)
  for (panel in seq_along(figure$panels)) {
    draw_panel(figure, page, panel)
  }
  keep_coordinates(saved)
}

# Restores the margins without moving the data, so that users can add to the last panel.
keep_coordinates <- function(saved) {
  drawn <- graphics::par(c("plt", "usr"))
  graphics::par(saved)
  region <- graphics::par("plt")
  stretch <- function(i) {
    drawn$usr[i[1]] + (region[i] - drawn$plt[i[1]]) * diff(drawn$usr[i]) / diff(drawn$plt[i])
  }
  if (region[1] < region[2] && region[3] < region[4]) {
    graphics::par(usr = c(stretch(1:2), stretch(3:4)))
  }
}

# Shrinks the lettering until the panels have a fair share of the page.
plan_page <- function(figure, size) {
  cex <- min(1, sqrt(min(size) / graphics::par("cex") / 5))
  repeat {
    page <- plan_page_at(figure, size, cex)
    if (all(page$panel * rev(figure$grid) > 0.3 * size)) {
      return(page)
    }
    cex <- 0.85 * cex
  }
}

line_height <- function(cex) {
  graphics::par("cin")[2] * graphics::par("cex") * cex
}

# Measured at full size, because devices round small fonts.
text_width <- function(text, cex) {
  max(graphics::strwidth(text, "inches"), 0) * cex
}

fit_to_width <- function(names, width, cex, lines = 1) {
  plain <- fit_names(names, Inf)
  if (text_width(plain, cex) <= width) {
    return(plain)
  }
  per_letter <- max(graphics::strwidth(plain, "inches") / pmax(nchar(plain), 12), 0.01) * cex
  fit_names(names, width / per_letter, lines)
}

plan_page_at <- function(figure, size, cex) {
  line <- line_height(cex)
  cells <- rev(figure$grid)
  page <- list(size = size, cex = cex, line = line,
               small = cex * if (max(cells) > 4) 0.62 else if (max(cells) > 2) 0.75 else 0.85)
  small_line <- line_height(page$small)
  page$caption <- if (!is.null(figure$caption)) {
    strwrap(figure$caption, 0.92 * size[1] * nchar(figure$caption) /
              text_width(figure$caption, 0.72 * cex))
  }
  page$key <- plan_key(figure, page)
  page$strips <- fit_to_width(figure$panels, 0.72 * size[1] / cells[1], page$small, 2)
  strip <- if (length(figure$panels) > 1) 1.3 + 0.8 * any(grepl("\n", page$strips)) else 0
  page$strip <- strip * small_line
  page$foot <- (0.3 + 0.72 * length(page$caption)) * line + page$key$height
  page$columns <- plan_columns(figure, page)
  bottom <- page$foot + 1.3 * line * (!is.null(figure$xlab)) + page$columns$height
  top <- line * if (is.null(figure$main)) 0.6 else 2
  gap_y <- page$strip + if (figure$is_free$x) page$columns$height else 0.4 * small_line
  height <- (size[2] - bottom - top - page$strip - (cells[2] - 1) * gap_y) / cells[2]
  page$rows <- plan_rows(figure, page, height)
  left <- line * (if (is.null(figure$ylab)) 0.3 else 1.5) + page$rows$width
  gap_x <- 0.9 * small_line + if (figure$is_free$y) page$rows$width else 0
  width <- (size[1] - left - line - page$rows$values_width - (cells[1] - 1) * gap_x) / cells[1]
  c(page, list(panel = c(width, height), gap = c(gap_x, gap_y), origin = c(left, bottom)))
}

plan_key <- function(figure, page) {
  if (!figure$show_key) {
    return(list(height = 0))
  }
  if (!is.null(figure$fill_limits)) {
    return(list(height = 2.2 * page$line))
  }
  cex <- 0.85 * page$cex
  labels <- fit_to_width(figure$styles$group, 0.47 * page$size[1] - 2.5 * page$line, cex)
  entry <- text_width(labels, cex) + 2.6 * page$line
  rows <- ceiling(length(labels) / max(floor(0.96 * page$size[1] / entry), 1))
  list(labels = labels, cex = cex, entry = entry, columns = ceiling(length(labels) / rows),
       height = (0.9 * rows + 0.4) * page$line)
}

# The lettering of the x axis. Names that do not fit side by side are turned upright.
plan_columns <- function(figure, page) {
  labels <- figure$categories$x
  level <- list(labels = labels, cex = page$small, las = 1, height = 1.6 * line_height(page$small))
  room <- 0.7 * page$size[1] / figure$grid[2] / length(labels)
  if (is.null(labels) || text_width(fit_names(labels, Inf), page$small) < 0.9 * room ||
        max(nchar(labels, "bytes")) <= 4) {
    return(level)
  }
  cex <- max(min(page$small, room / line_height(0.8)), 0.45 * page$cex)
  labels <- fit_to_width(labels, 0.22 * page$size[2], cex)
  list(labels = labels, cex = cex, las = 2, height = text_width(labels, cex) + 0.8 * page$line)
}

# The lettering of the y axis, and of the values that a forest plot lists on its right.
plan_rows <- function(figure, page, height) {
  labels <- figure$categories$y
  if (is.null(labels)) {
    breaks <- apply(figure$limits$y, 2, function(limits) {
      text_width(format_breaks(axis_breaks(limits, figure$is_log$y)), page$small)
    })
    return(list(cex = page$small, width = max(breaks) + 0.7 * page$line, values_width = 0))
  }
  room <- height / length(labels)
  cex <- max(min(page$small, room / line_height(0.8)), 0.4 * page$cex)
  lines <- min(floor(room / line_height(0.95 * cex)), 3)
  labels <- fit_to_width(labels, 0.3 * page$size[1], cex, lines)
  list(labels = labels, cex = cex, width = text_width(labels, cex) + 0.7 * page$line,
       values_width = if (is.null(figure$row_values)) 0 else text_width(figure$row_values, cex))
}

# Titles, key and caption, on a canvas measured in inches.
draw_surround <- function(figure, page) {
  graphics::plot.window(c(0, page$size[1]), c(0, page$size[2]), xaxs = "i", yaxs = "i")
  cells <- rev(figure$grid)
  middle <- page$origin + (cells * (page$panel + page$gap) - page$gap) / 2
  title <- function(x, y, text, room, cex, ...) {
    if (!is.null(text)) {
      graphics::text(x, y, text, cex = cex * min(1, room / text_width(text, 1.1 * cex)), ...)
    }
  }
  room <- 2 * pmin(middle, page$size - middle)
  title(page$size[1] / 2, page$size[2] - page$line, figure$main, page$size[1], 1.1 * page$cex,
        font = 2)
  title(middle[1], page$foot + 0.7 * page$line, figure$xlab, room[1], page$cex)
  title(0.8 * page$line, middle[2], figure$ylab, room[2], page$cex, srt = 90)
  if (!is.null(page$caption)) {
    graphics::text(0.4 * page$line, (0.72 * rev(seq_along(page$caption)) - 0.1) * page$line,
                   page$caption, adj = 0, cex = 0.72 * page$cex, col = figure_greys$rule)
  }
  if (figure$show_key) {
    if (is.null(figure$fill_limits)) draw_key(figure, page) else draw_colour_bar(figure, page)
  }
}

draw_key <- function(figure, page) {
  key <- page$key
  place <- seq_along(key$labels) - 1
  x <- (page$size[1] - key$columns * key$entry) / 2 + place %% key$columns * key$entry
  y <- page$foot - (0.6 + 0.9 * place %/% key$columns) * page$line
  kinds <- figure$marks$kind[!is.na(figure$marks$group)]
  if (any(kinds %in% c("line", "dashed"))) {
    graphics::segments(x + 0.3 * page$line, y, x + 1.7 * page$line, col = figure$styles$colour,
                       lwd = figure$line_width)
  }
  if (any(kinds %in% c("point", "bar"))) {
    graphics::points(x + page$line, y, pch = if ("point" %in% kinds) figure$styles$symbol else 15,
                     col = figure$styles$colour, cex = 1.1 * page$cex)
  }
  graphics::text(x + 2 * page$line, y, key$labels, adj = 0, cex = key$cex)
}

draw_colour_bar <- function(figure, page) {
  colours <- heat_colours()
  edges <- page$size[1] * seq(0.45, 0.8, length.out = length(colours) + 1)
  top <- page$foot - 0.4 * page$line
  graphics::rect(utils::head(edges, -1), top - 0.7 * page$line, edges[-1], top, col = colours,
                 border = colours)
  at <- axis_breaks(figure$fill_limits, FALSE, 4)
  graphics::text(stats::approx(figure$fill_limits, range(edges), at)$y, top - 1.2 * page$line,
                 format_breaks(at), cex = 0.75 * page$cex)
  if (!is.null(figure$legend)) {
    graphics::text(edges[1] - 0.6 * page$line, top - 0.35 * page$line, figure$legend, adj = 1,
                   cex = 0.85 * page$cex)
  }
}

draw_panel <- function(figure, page, panel) {
  columns <- figure$grid[2]
  cell <- c((panel - 1) %% columns, figure$grid[1] - 1 - (panel - 1) %/% columns)
  corner <- page$origin + cell * (page$panel + page$gap)
  graphics::par(mai = c(rev(corner), rev(page$size - corner - page$panel)))
  logged <- c("x", "y")[unlist(figure$is_log)]
  graphics::plot.window(figure$limits$x[, panel], figure$limits$y[, panel],
                        log = paste(logged, collapse = ""), xaxs = "i", yaxs = "i")
  graphics::clip(figure$limits$x[1, panel], figure$limits$x[2, panel],
                 figure$limits$y[1, panel], figure$limits$y[2, panel])
  if (is.null(figure$fill_limits)) {
    graphics::abline(h = panel_axis(figure, page, panel, "y")$at, col = figure_greys$grid, lty = 1)
  }
  marks <- figure$marks[figure$marks$panel == panel, ]
  for (kind in intersect(mark_kinds, marks$kind)) {
    draw_marks(kind, marks[marks$kind == kind, ], figure, page)
  }
  graphics::box(col = figure_greys$frame, lwd = 0.8)
  if (figure$is_free$x || panel + columns > length(figure$panels)) {
    draw_axis(1, panel_axis(figure, page, panel, "x"), page$columns$cex, page$columns$las)
  }
  if (figure$is_free$y || cell[1] == 0) {
    draw_axis(2, panel_axis(figure, page, panel, "y"), page$rows$cex, 1)
  }
  if (!is.null(figure$row_values)) {
    draw_axis(4, list(at = seq_along(figure$row_values), labels = figure$row_values),
              page$rows$cex, 1)
  }
  if (page$strip > 0) {
    graphics::text(graphics::grconvertX(0.5, "npc"),
                   graphics::grconvertY(1 + 0.45 * page$strip / page$panel[2], "npc"),
                   page$strips[panel], cex = page$small, font = 2, xpd = TRUE)
  }
}

panel_axis <- function(figure, page, panel, axis) {
  labels <- if (axis == "x") page$columns$labels else page$rows$labels
  if (!is.null(labels)) {
    level <- axis == "x" && page$columns$las == 1
    at <- thinned(length(labels), if (level) {
      page$panel[1] / (text_width(labels, page$small) + 0.4 * line_height(page$small))
    } else {
      length(labels)
    })
    return(list(at = at, labels = labels[at]))
  }
  room <- page$panel[match(axis, c("x", "y"))] / line_height(page$small)
  at <- axis_breaks(figure$limits[[axis]][, panel], figure$is_log[[axis]],
                    min(max(floor(room / 3), 2), 5))
  list(at = at, labels = format_breaks(at))
}

draw_axis <- function(side, ticks, cex, las) {
  level <- side == 1 && las == 1
  lines <- line_height(cex) / line_height(1)
  if (side != 4 && length(ticks$at) <= 150) {
    graphics::axis(side, ticks$at, FALSE, lwd = 0, lwd.ticks = 0.8, col.ticks = figure_greys$frame,
                   tcl = -0.3 * lines, mgp = c(0, 0, 0))
  }
  # Level labels sit at the foot of a full line, so small ones need a line inside the panel.
  graphics::axis(side, ticks$at, ticks$labels, tick = FALSE, las = las, cex.axis = cex,
                 line = if (level) 1.3 * lines - 0.9 else 0.5 * lines, mgp = c(0, 0, 0),
                 col.axis = figure_greys$text, gap.axis = if (level) 0.3 else 0.05)
}

draw_marks <- function(kind, marks, figure, page) {
  style <- match(marks$group, figure$styles$group)
  colour <- ifelse(is.na(style), figure$plain_colour, figure$styles$colour[style])
  symbol <- ifelse(is.na(style), group_symbols[1], figure$styles$symbol[style])
  dense <- all(kind == "point", anyNA(style) | figure$crowded, nrow(marks) > most_keys,
               is.null(figure$categories$y))
  size <- 1.3 * page$rows$cex * if (dense) 0.55 else 1
  width <- figure$line_width * sqrt(page$cex)
  each_piece <- function(draw) lapply(split(seq_len(nrow(marks)), marks$piece), draw)
  curves <- function(lty) {
    each_piece(function(i) graphics::lines(x[i], y[i], col = colour[i[1]], lwd = width, lty = lty))
  }
  x <- marks$x
  y <- marks$y
  switch(
    kind,
    bar = graphics::rect(x, y, marks$xend, marks$yend, border = NA,
                         col = ifelse(is.na(style), figure_greys$bar, colour)),
    cell = {
      fill <- cell_colours(marks$value, figure$fill_limits)
      graphics::rect(x, y, marks$xend, marks$yend, col = fill, border = fill, lwd = 0.5)
    },
    band = each_piece(function(i) {
      draw_band(c(x[i], rev(x[i])), c(y[i], rev(marks$yend[i])), colour[i[1]])
    }),
    rule = graphics::abline(v = x[!is.na(x)], h = y[!is.na(y)], col = figure_greys$rule, lty = 3),
    datum = graphics::points(x, y, col = figure_greys$ring, cex = 1.25 * page$small, lwd = 0.8),
    line = curves("solid"),
    dashed = curves("33"),
    range = graphics::segments(x, y, marks$xend, marks$yend, col = colour, lwd = 0.8 * width),
    # An arrow too short to have a direction is skipped, with a warning of no use to the reader.
    arrow = suppressWarnings(graphics::arrows(x, y, marks$xend, marks$yend, length = 0.06 * size,
                                              col = colour, lwd = 0.8 * width)),
    ring = graphics::points(x, y, pch = 21, col = figure_greys$ring, bg = "white", cex = size),
    point = graphics::points(x, y, pch = symbol, col = colour, cex = size),
    text = for (i in seq_along(x)) {
      graphics::text(x[i], y[i], marks$text[i], adj = c(marks$value[i], 0.5),
                     cex = 0.85 * page$rows$cex,
                     col = if (marks$light[i]) "white" else figure_greys$text)
    }
  )
}

# PostScript, which some journals ask for, has no transparency: bands are then outlined.
draw_band <- function(x, y, colour) {
  if (isFALSE(grDevices::dev.capabilities()$semiTransparency)) {
    graphics::polygon(x, y, border = colour, lty = "dotted")
  } else {
    graphics::polygon(x, y, col = grDevices::adjustcolor(colour, band_opacity), border = NA)
  }
}

cell_colours <- function(values, limits) {
  colours <- heat_colours()
  shade <- 1 + round((length(colours) - 1) * (values - limits[1]) / diff(limits))
  ifelse(is.na(shade), figure_greys$missing, colours[shade])
}
