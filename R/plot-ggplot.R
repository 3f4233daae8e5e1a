# Turns an arranged figure into a ggplot. Groups are mapped, so users can swap the scales.

figure_as_ggplot <- function(figure) {
  marks <- figure$marks
  as_panel <- function(number) factor(number, seq_along(figure$panels))
  marks$panel <- as_panel(marks$panel)
  marks$group <- factor(marks$group, figure$styles$group)
  corners <- data.frame(x = c(figure$limits$x), y = c(figure$limits$y),
                        panel = as_panel(rep(seq_along(figure$panels), each = 2)))
  data <- facet_columns(figure$data)
  names(corners) <- mark_names(names(corners), data)
  layers <- lapply(intersect(mark_kinds, marks$kind), function(kind) {
    of_kind <- marks[marks$kind == kind, ]
    parts <- split(of_kind, list(is.na(of_kind$group), is.na(of_kind$row)), drop = TRUE)
    lapply(parts, ggplot_marks, kind, figure, data)
  })
  fixed <- function(axis) if (!figure$is_free[[axis]]) figure$limits[[axis]][, 1]
  ggplot2::ggplot(data) +
    ggplot2::geom_blank(map_columns(mark_names(c(x = "x", y = "y"), data)), corners) +
    unlist(layers, use.names = FALSE) +
    ggplot_axis(figure, "x") + ggplot_axis(figure, "y") + ggplot_keys(figure) +
    ggplot2::coord_cartesian(fixed("x"), fixed("y")) + ggplot_panels(figure) +
    ggplot2::labs(title = figure$main, x = figure$xlab, y = figure$ylab,
                  caption = if (!is.null(figure$caption)) {
                    paste(strwrap(figure$caption, 90), collapse = "\n")
                  }) +
    ggplot_theme(figure)
}

# Labels become factors, so that a user's facets keep the result's order.
facet_columns <- function(data) {
  columns <- Filter(is_plain_vector, as.list(data)[setdiff(names(data), c("panel", ""))])
  if (length(columns) > 0) {
    new_frame(lapply(columns, function(x) if (is.character(x)) factor(x, unique(x)) else x))
  }
}

# A column of the user's, such as "group", keeps its name, so that it is what a facet finds.
mark_names <- function(columns, data) {
  taken <- columns %in% names(data)
  replace(columns, taken, paste0(".mark_", columns[taken]))
}

# Marks that belong to no row get no columns, and so appear in every facet.
with_row_columns <- function(marks, data) {
  more <- if (!anyNA(marks$row)) lapply(data, `[`, marks$row)
  new_frame(c(stats::setNames(as.list(marks), mark_names(names(marks), data)), more))
}

# aes() from column names.
map_columns <- function(...) {
  do.call(ggplot2::aes, lapply(c(...), as.name))
}

# ggplot2 3.5 deprecated the only spelling that earlier versions know of these two settings.
has_new_ggplot <- function() utils::packageVersion("ggplot2") >= "3.5.0"

transformed_scale <- function(scale, transform, ...) {
  if (has_new_ggplot()) scale(transform = transform, ...) else scale(trans = transform, ...)
}

legend_by_row <- function(columns) {
  if (has_new_ggplot()) {
    ggplot2::guide_legend(ncol = columns, theme = ggplot2::theme(legend.byrow = TRUE))
  } else {
    ggplot2::guide_legend(ncol = columns, byrow = TRUE)
  }
}

ggplot_marks <- function(marks, kind, figure, data) {
  grouped <- !anyNA(marks$group)
  # `by_group` are the aesthetics that follow the group; without groups they are constant.
  geom <- function(geom, columns, by_group = NULL, ..., rows = TRUE) {
    plain <- list(colour = figure$plain_colour, fill = figure$plain_colour,
                  shape = group_symbols[1])
    mapped <- if (grouped) stats::setNames(rep("group", length(by_group)), by_group)
    do.call(geom, c(list(map_columns(mark_names(c(columns, mapped), data)),
                         with_row_columns(marks[rows, ], data), ...),
                    if (!grouped) plain[by_group]))
  }
  at <- c(x = "x", y = "y")
  box <- c(xmin = "x", ymin = "y", xmax = "xend", ymax = "yend")
  segment <- c(at, xend = "xend", yend = "yend")
  width <- 0.35 * figure$line_width
  dense <- any(length(figure$categories$y) > 25, length(figure$panels) > 12, figure$crowded,
               !grouped & is.null(figure$categories$y) & max(table(marks$panel)) > 25)
  size <- if (dense) 1.2 else 2.3
  switch(
    kind,
    bar = if (grouped) geom(ggplot2::geom_rect, box, "fill") else
      geom(ggplot2::geom_rect, box, fill = figure_greys$bar),
    cell = geom(ggplot2::geom_rect, c(box, fill = "value")),
    band = geom(ggplot2::geom_ribbon, c(x = "x", ymin = "y", ymax = "yend", group = "piece"),
                "fill", alpha = band_opacity, show.legend = FALSE),
    rule = list(
      geom(ggplot2::geom_vline, c(xintercept = "x"), rows = !is.na(marks$x),
           colour = figure_greys$rule, linetype = "dotted"),
      geom(ggplot2::geom_hline, c(yintercept = "y"), rows = !is.na(marks$y),
           colour = figure_greys$rule, linetype = "dotted")
    )[c(any(!is.na(marks$x)), any(!is.na(marks$y)))],
    datum = geom(ggplot2::geom_point, at, shape = 1, colour = figure_greys$ring, size = size,
                 stroke = 0.35),
    line = geom(ggplot2::geom_path, c(at, group = "piece"), "colour", linewidth = width),
    dashed = geom(ggplot2::geom_path, c(at, group = "piece"), "colour", linewidth = width,
                  linetype = "33", show.legend = grouped && !any(figure$marks$kind == "line")),
    range = geom(ggplot2::geom_segment, segment, "colour", linewidth = 0.8 * width,
                 show.legend = FALSE),
    arrow = geom(ggplot2::geom_segment, segment, "colour", linewidth = 0.8 * width,
                 arrow = ggplot2::arrow(length = ggplot2::unit(0.06, "in")), show.legend = FALSE),
    ring = geom(ggplot2::geom_point, at, shape = 21, colour = figure_greys$ring, fill = "white",
                size = size),
    point = geom(ggplot2::geom_point, at, c("colour", "shape"), size = size),
    text = geom(ggplot2::geom_text, c(at, label = "text", hjust = "value"),
                size = if (length(figure$categories$y) > 25) 1.9 else 2.7,
                colour = ifelse(marks$light, "white", figure_greys$text))
  )
}

ggplot_axis <- function(figure, axis) {
  scale <- if (axis == "x") ggplot2::scale_x_continuous else ggplot2::scale_y_continuous
  labels <- figure$categories[[axis]]
  logged <- figure$is_log[[axis]]
  guide <- ggplot2::guide_axis(check.overlap = is.null(labels) || length(labels) > 60)
  if (is.null(labels)) {
    n <- if (max(figure$grid) > 3) 3 else 5
    return(transformed_scale(scale, if (logged) "log10" else "identity", expand = c(0, 0),
                             breaks = function(limits) axis_breaks(limits, logged, n),
                             labels = format_breaks, guide = guide))
  }
  values <- if (axis == "y" && !is.null(figure$row_values)) {
    ggplot2::dup_axis(name = NULL, labels = figure$row_values, guide = guide)
  } else {
    ggplot2::waiver()
  }
  lines <- if (axis == "y" && length(labels) * figure$grid[1] <= 15) 2 else 1
  level <- axis == "x" && !upright_columns(figure)
  room <- 80 / figure$grid[2] / (max(nchar(labels, "bytes")) + 1)
  at <- thinned(length(labels), if (level) room else length(labels))
  scale(breaks = at, labels = fit_names(labels, 32, lines)[at], expand = c(0, 0), guide = guide,
        sec.axis = values)
}

upright_columns <- function(figure) {
  longest <- max(nchar(figure$categories$x, "bytes"), 0)
  longest > 4 && (longest + 2) * length(figure$categories$x) * figure$grid[2] > 60
}

ggplot_keys <- function(figure) {
  # A key that only the theme hid would come back with the user's own theme.
  shown <- function(guide) if (figure$show_key) guide else "none"
  if (!is.null(figure$fill_limits)) {
    return(ggplot2::scale_fill_gradientn(figure$legend, colours = heat_colours(),
                                         guide = shown("colourbar"),
                                         limits = figure$fill_limits,
                                         na.value = figure_greys$missing))
  }
  styles <- figure$styles
  if (nrow(styles) == 0) {
    return(NULL)
  }
  labels <- fit_names(styles$group, 36)
  columns <- max(min(70 %/% (max(nchar(labels)) + 6), nrow(styles)), 1)
  manual <- function(scale, values, guide = legend_by_row(columns)) {
    scale(name = NULL, values = values, limits = styles$group, labels = labels,
          guide = shown(guide))
  }
  has_bars <- any(figure$marks$kind == "bar" & !is.na(figure$marks$group))
  list(manual(ggplot2::scale_colour_manual, styles$colour),
       manual(ggplot2::scale_shape_manual, styles$symbol),
       manual(ggplot2::scale_fill_manual, styles$colour,
              if (has_bars) legend_by_row(columns) else "none"))
}

ggplot_panels <- function(figure) {
  if (length(figure$panels) == 1) {
    return(NULL)
  }
  room <- (if (is.null(figure$categories$y)) 84 else 64) / figure$grid[2]
  strips <- stats::setNames(fit_names(figure$panels, room, 2), seq_along(figure$panels))
  scales <- c("fixed", "free_x", "free_y", "free")[1 + figure$is_free$x + 2 * figure$is_free$y]
  ggplot2::facet_wrap("panel", ncol = figure$grid[2], scales = scales,
                      labeller = ggplot2::as_labeller(strips))
}

ggplot_theme <- function(figure) {
  crowded <- max(figure$grid) > 4
  lettering <- function(labels, ...) {
    ggplot2::element_text(size = if (crowded || length(labels) > 25) 6.5 else 9, ...)
  }
  columns <- figure$categories$x
  upright <- upright_columns(figure)
  ggplot2::theme_bw() + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    panel.grid.major.x = ggplot2::element_blank(),
    panel.spacing.x = ggplot2::unit(0.7, "lines"),
    strip.background = ggplot2::element_blank(),
    strip.text = lettering(NULL, face = "bold", margin = ggplot2::margin(1, 0, 2, 0)),
    axis.text = ggplot2::element_text(colour = figure_greys$text),
    axis.text.x = if (upright) lettering(columns, angle = 90, hjust = 1, vjust = 0.5) else
      lettering(columns),
    axis.text.y = lettering(figure$categories$y),
    axis.ticks.y.right = ggplot2::element_blank(),
    legend.position = if (figure$show_key) "bottom" else "none",
    legend.key.width = ggplot2::unit(2, "lines"),
    # The caption is wrapped for this size, and would run off the page if it grew with the text.
    plot.caption = ggplot2::element_text(size = 8.8, hjust = 0, colour = figure_greys$rule),
    plot.title.position = "plot",
    plot.caption.position = "plot",
    plot.margin = ggplot2::margin(6, 12, 6, 6)
  )
}
