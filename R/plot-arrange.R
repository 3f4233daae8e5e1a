# What both renderers need decided: panels, axis ranges, colours, symbols and the fit of names.

# Okabe and Ito's palette, with its yellow darkened to show on white.
group_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000",
                   "#999933")
crowd_colour <- "#4D94C0"
group_symbols <- c(16, 17, 15, 18, 6, 0, 4, 8, 5)
figure_greys <- list(bar = "grey72", rule = "grey35", ring = "grey25", grid = "grey92",
                     frame = "grey45", missing = "grey88", text = "grey15")
band_opacity <- 0.18
most_panels <- 60
most_keys <- 24
most_bands <- 8

heat_colours <- function() {
  grDevices::hcl.colors(64, "viridis")
}

# Adds `panels`, `grid` (rows and columns), `limits` (by axis, a column per panel) and `styles`.
# Afterwards every mark has a panel number and finite coordinates.
arrange_figure <- function(figure) {
  figure[c("is_log", "is_free", "limits")] <- list(list())
  for (axis in c("x", "y")) {
    numeric <- is.null(figure$categories[[axis]])
    figure$is_log[[axis]] <- numeric && grepl(axis, figure$log)
    figure$is_free[[axis]] <- numeric && grepl(axis, figure$free) && is.null(figure$range[[axis]])
  }
  figure <- assign_styles(assign_panels(figure))
  for (axis in c("x", "y")) {
    figure <- fit_axis(figure, axis)
  }
  figure$marks <- justify_texts(figure)
  figure["caption"] <- list(if (length(figure$caption) > 0) paste(figure$caption, collapse = " "))
  figure
}

labels_in <- function(labels) {
  unique(labels[!is.na(labels)])
}

assign_panels <- function(figure) {
  marks <- figure$marks
  panels <- labels_in(c(figure$panel_order, marks$panel))
  if (length(panels) > most_panels) {
    figure$caption <- c(figure$caption, paste("The first", most_panels, "of",
                                              format_count(length(panels)), "panels are shown."))
  }
  figure$panels <- if (length(panels) > 0) utils::head(panels, most_panels) else ""
  n <- length(figure$panels)
  everywhere <- which(is.na(marks$panel))
  placed <- which(marks$panel %in% figure$panels)
  number <- c(match(marks$panel[placed], figure$panels), rep(seq_len(n), each = length(everywhere)))
  figure$marks <- marks[c(placed, rep(everywhere, n)), ]
  figure$marks$panel <- number
  columns <- panel_columns(n, if (is.null(figure$categories$x)) length(figure$categories$y) else 0)
  figure$grid <- c(ceiling(n / columns), columns)
  figure
}

# Forest plots of many `rows` need the full height, and those of few are best compared in a stack.
panel_columns <- function(panels, rows) {
  if (rows > 12) {
    min(panels, 8)
  } else if (panels > 3) {
    ceiling(sqrt(panels))
  } else if (rows > 0) {
    1
  } else {
    panels
  }
}

assign_styles <- function(figure) {
  groups <- labels_in(c(figure$group_order, figure$marks$group))
  groups <- groups[groups %in% figure$marks$group]
  keyless <- length(groups) > most_keys
  colours <- figure$col %||% if (keyless) crowd_colour else group_colours
  if (any(names(colours) %in% groups)) {
    colours <- match_each(colours, "col", groups, "group")
  }
  figure$styles <- data.frame(group = groups, colour = rep_len(colours, length(groups)),
                              symbol = rep_len(if (keyless) 20 else group_symbols, length(groups)))
  figure$plain_colour <- if (length(groups) == 0) colours[[1]] else "black"
  figure$show_key <- figure$show_key &&
    (!is.null(figure$fill_limits) || (length(groups) > 1 && !keyless))
  thin_out(figure, keyless)
}

# Many curves in a panel are drawn finely, and without the bands that would hide them.
thin_out <- function(figure, keyless) {
  most_in_a_panel <- function(kind) {
    marks <- figure$marks[figure$marks$kind == kind, ]
    max(tabulate(marks$panel[!duplicated(marks[c("panel", "piece")])]), 0)
  }
  if (most_in_a_panel("band") > most_bands) {
    figure$marks <- figure$marks[figure$marks$kind != "band", ]
    figure$caption <- c(figure$caption[!startsWith(as.character(figure$caption), "Bands")],
                        "Bands are left out.")
  }
  if (keyless) {
    figure$caption <- c(figure$caption, paste(format_count(nrow(figure$styles)),
                                              "curves are overlaid, without a key."))
  }
  figure$crowded <- most_in_a_panel("line") > most_keys
  figure$line_width <- if (figure$crowded) 0.8 else if (length(figure$panels) > 12) 1.4 else 2
  figure
}

fit_axis <- function(figure, axis) {
  marks <- figure$marks
  ends <- paste0(axis, c("", "end"))
  logged <- figure$is_log[[axis]]
  limits_of <- function(rows) axis_limits(figure, axis, marks[rows, ])
  limits <- if (figure$is_free[[axis]]) {
    vapply(seq_along(figure$panels), function(panel) limits_of(marks$panel == panel), c(0, 0))
  } else {
    matrix(limits_of(seq_len(nrow(marks))), 2, length(figure$panels))
  }
  if (logged) {
    spans <- marks$kind %in% c("bar", "band", "range", "arrow")
    marks <- marks[spans | is.na(marks[[axis]]) | marks[[axis]] > 0, ]
  }
  for (end in ends) {
    at <- marks[[end]]
    at <- ifelse(at == Inf, limits[2, marks$panel], at)
    marks[[end]] <- as.double(ifelse(at <= if (logged) 0 else -Inf, limits[1, marks$panel], at))
  }
  figure$marks <- marks
  figure$limits[[axis]] <- limits
  figure
}

axis_limits <- function(figure, axis, marks) {
  categories <- figure$categories[[axis]]
  if (!is.null(categories)) {
    headroom <- if (axis == "y" && anyNA(marks$value[marks$kind == "text"])) 0.2 else 0
    return(c(0.5, length(categories) + 0.5 + headroom))
  }
  values <- figure$range[[axis]]
  if (is.null(values)) {
    values <- c(marks[[axis]], marks[[paste0(axis, "end")]], figure$include[[axis]])
  }
  padded_range(values, figure$is_log[[axis]],
               bars = is.null(figure$categories$y) == (axis == "y") & any(marks$kind == "bar"))
}

# Bars stand on the axis, or on a logarithmic one, a little below the shortest.
padded_range <- function(values, logged, bars) {
  values <- values[is.finite(values) & (!logged | values > 0)]
  limits <- if (length(values) == 0) c(0, 1) else range(if (logged) log10(values) else values)
  span <- if (diff(limits) > 1e-9 * max(abs(limits))) diff(limits) else max(abs(limits), 10)
  padding <- c(-0.04, 0.04) * span
  if (bars) {
    padding[1] <- if (logged) -0.3 else if (limits[1] == 0) 0 else padding[1]
  }
  if (logged) 10^(limits + padding) else limits + padding
}

# Text is justified by how far along the axis it sits, so that it stays inside its panel.
justify_texts <- function(figure) {
  marks <- figure$marks
  loose <- marks$kind == "text" & is.na(marks$value)
  scale <- if (figure$is_log$x) log else identity
  limits <- scale(figure$limits$x[, marks$panel[loose], drop = FALSE])
  marks$value[loose] <- (scale(marks$x[loose]) - limits[1, ]) / (limits[2, ] - limits[1, ])
  marks
}

axis_breaks <- function(limits, logged, n = 5) {
  at <- if (logged) grDevices::axisTicks(log10(limits), TRUE, nint = n) else pretty(limits, n)
  at[at >= limits[1] & at <= limits[2]]
}

format_breaks <- function(at) {
  huge <- any(abs(at) >= 1e7, na.rm = TRUE) || any(at != 0 & abs(at) < 1e-4, na.rm = TRUE)
  format(at, big.mark = ",", scientific = huge, trim = TRUE, drop0trailing = TRUE, digits = 12)
}

# Wraps names to `lines` of `width` characters. Names that are still too long lose the words that
# all of them start with, and then their middles: the names in a set tend to differ at one end.
fit_names <- function(names, width, lines = 1) {
  width <- max(floor(width), 6)
  names <- gsub("[[:cntrl:]]", " ", iconv(enc2utf8(names), "UTF-8", "UTF-8", sub = "?"))
  if (any(nchar(names) > width * max(lines, 1))) {
    names <- drop_common_start(names)
  }
  long <- nchar(names) > width
  names[long] <- vapply(names[long], fit_name, "", width, lines)
  names
}

drop_common_start <- function(names) {
  ends <- gregexpr("[ _,;/-]+", names[1])[[1]]
  starts <- substring(names[1], 1, ends + attr(ends, "match.length") - 1)
  shared <- Filter(function(start) all(startsWith(names, start) & names != start), starts)
  # The last shared word often says what the rest is, as in "plot 12".
  if (length(names) < 2 || length(shared) < 2) {
    return(names)
  }
  paste0("...", substring(names, nchar(shared[length(shared) - 1]) + 1))
}

fit_name <- function(name, width, lines) {
  wrapped <- strwrap(name, width + 1)
  if (length(wrapped) <= lines && all(nchar(wrapped) <= width)) {
    return(paste(wrapped, collapse = "\n"))
  }
  end <- function(letters) substring(name, nchar(name) - letters + 1)
  if (lines < 2) {
    return(paste0(substr(name, 1, (width - 3) %/% 2), "...", end(width - 3 - (width - 3) %/% 2)))
  }
  first <- if (nchar(wrapped[1]) <= width) wrapped[1] else substr(name, 1, width)
  rest <- trimws(substring(name, nchar(first) + 1))
  paste0(first, "\n", if (nchar(rest) <= width) rest else paste0("...", end(width - 3)))
}

# Which of `n` labels to show when there is `room` for fewer. The last is often special, as ">24".
thinned <- function(n, room) {
  rev(seq(n, 1, by = -ceiling(n / max(floor(room), 1))))
}
