# Figures: one description, which plot-base.R and plot-ggplot.R both draw.
#
# A class that inherits from `unseen_result` gets plot() and autoplot() from one as_figure() method,
# exported by roxygen so that it is registered. The method checks its columns with
# check_plot_columns() and returns a new_figure() of layers; plot-estimates.R has short examples.
#
# Arguments of plot() other than its own (main, xlab, xlim, ...) reach the method, so it may offer
# a `type`. Any other class adds two methods that call plot.unseen_result(x, ...) and
# autoplot.unseen_result(object, ...), the second tagged `@exportS3Method ggplot2::autoplot`.
#
# The layers are in plot-layers.R. Their arguments are recycled vectors, and may hold NA:
#
#   layer_intervals(label, estimate, lower, upper, observed, panel)   a forest plot
#   layer_lines(x, y, lower, upper, group, panel, dashed, points)     curves with bands
#   layer_points(x, y, lower, upper, group, panel)                    points with error bars
#   layer_observed(x, y, panel)                                       data behind a fitted curve
#   layer_bars(x, y, panel)                                           `x` may be labels
#   layer_spans(label, from, to, group, values)                       level bars, end to end
#   layer_level_ranges(x, y, lower, upper)                            points with level intervals
#   layer_reference(x, y, panel)                                      vertical or horizontal rules
#   layer_heatmap(values, panel, limits)                              a matrix with dimnames
#
# `group` picks the colour and symbol, and `panel` the panel; both are labels, taken in order of
# appearance. A `panel` of NA means every panel. Panels share their axis titles, so different
# quantities go in the panel labels, with `free = "y"`.

as_figure <- function(x, ...) {
  UseMethod("as_figure")
}

figure_of <- function(x, ..., by = NULL) {
  x <- tidied(x)
  if (!is.null(by)) {
    x <- in_groups(x, by)
  }
  figure <- as_figure(x, ...)
  method <- Find(is.function,
                 mget(paste0("as_figure.", class(x)), topenv(), ifnotfound = list(NULL)))
  offered <- setdiff(names(formals(method)), c("x", "..."))
  given <- names(list(...)) %||% character(...length())
  is_used <- !is.na(pmatch(given, offered)) | (given == "" & seq_along(given) <= length(offered))
  do.call(warn_unused_dots, list(...)[!is_used], quote = TRUE)
  figure$data <- figure_data(x)
  # Entries that were numbered as rows are no such thing unless there were as many.
  figure$marks$row[which(figure$marks$aligned != NROW(figure$data))] <- NA
  group_figure(figure, plot_groups(x))
}

# What the `row` of a mark refers to.
figure_data <- function(x) {
  if (is_survey(x)) assemblage_data(x) else if (is.data.frame(x)) with_sample_columns(x)
}

#' @export
as_figure.default <- function(x, ...) {
  abort_input(paste0("There is no plot for ", describe_value(x), "."),
              "Plot the columns of as.data.frame(x) instead.")
}

# `...` are layers, or NULL. `log` and `free` name axes: "", "x", "y" or "xy"; a free axis has its
# own range in each panel. `include` lists values that the axes must reach, as in list(y = 0).
# `legend` titles the key to the groups or to a heat map, and `colours` replace the usual ones.
new_figure <- function(..., xlab = NULL, ylab = NULL, main = NULL, caption = NULL, legend = NULL,
                       log = "", free = "", include = list(), colours = NULL, has_key = TRUE) {
  layers <- Filter(Negate(is.null), list(...))
  # Curves of different layers must not be joined.
  marks <- Map(function(layer, i) {
    layer$marks$piece <- layer$marks$piece * length(layers) + i
    layer$marks$aligned <- rep(layer$aligned %||% NA, nrow(layer$marks))
    layer$marks
  }, layers, seq_along(layers))
  from_layers <- function(field) Find(Negate(is.null), lapply(layers, `[[`, field))
  list(
    marks = do.call(rbind, marks),
    panel_order = unlist(lapply(layers, `[[`, "panels")),
    group_order = unlist(lapply(layers, `[[`, "groups")),
    categories = list(x = from_layers("columns"), y = from_layers("rows")),
    row_values = from_layers("row_values"),
    fill_limits = from_layers("fill_limits"),
    xlab = xlab, ylab = ylab, main = main, legend = legend,
    caption = c(caption, from_layers("caption")),
    log = log, free = free, include = include, colours = colours, has_key = has_key
  )
}

# Results are data frames, so users can have dropped columns or rows.
check_plot_columns <- function(x, needed) {
  absent <- setdiff(needed, names(x))
  if (length(absent) > 0) {
    abort_input(paste0("The plot needs the column ", quoted(absent[1]), ", which is missing."),
                "Select rows of the result, but keep all of its columns.")
  }
  if (nrow(x) == 0) {
    abort_input("The result has no rows, so there is nothing to plot.", "Select at least one row.")
  }
}

# "Bands: 95% intervals.", or nothing if the result has none.
interval_caption <- function(x, drawn_as) {
  if (any(!is.na(x$lower))) {
    paste0(drawn_as, ": ", level_words(row_levels(x)[!is.na(x$lower)]), "intervals.")
  }
}

#' Plot a result
#'
#' Every result can be drawn by `plot()`, which needs only base R, or by `ggplot2::autoplot()`,
#' which gives the same figure as a ggplot that you can go on to change.
#'
#' * [richness()]: each estimate and its interval, beside the observed count. An arrow marks an
#'   interval that has no upper limit or runs off the scale.
#' * [SuperDuplicates()], and a single row of [richness()]: the species seen and unseen, as bars.
#'   With unreliable singletons, the bars are the species recorded and the total.
#' * [predict_new()]: new species against effort, or as intervals if there is only one effort.
#' * A survey: its frequency counts.
#' * Other results: see the function that made them.
#'
#' The colours are Okabe and Ito's, which readers with colour blindness can tell apart, and each
#' has its own symbol. Many curves are overlaid: more than 8 without their bands, and more than 24
#' in one colour, unless `by` groups them. At most 60 panels are drawn, and the caption says if any
#' were left out. Names are wrapped or shortened to fit.
#'
#' The layers of `autoplot()` hold the result's columns and its sample data, so that
#' `+ facet_wrap(~assemblage)` works. A new facet takes the place of the figure's own panels, so
#' name their column too, as in `+ facet_grid(q ~ assemblage)` for several orders.
#'
#' `plot()` leaves [par()] as it found it, and fills one cell of `par(mfrow = )`. After a plot of
#' one panel with linear axes, [abline()] and the like add to it.
#'
#' @param x,object (`unseen_result` or `unseen_survey`) What to draw.
#' @param ... (any) Options of the particular plot, such as `type`, where its help page lists any.
#' @param main,xlab,ylab,caption (`character(1)`) The title, the axis titles and the line below
#'   the figure. `""` removes one.
#' @param xlim,ylim (`numeric(2)`) The range of an axis.
#' @param log (`character(1)`) The logarithmic axes: `""`, `"x"`, `"y"` or `"xy"`.
#' @param col (`character`) Colours for the groups, recycled.
#' @param legend (`logical(1)`) Whether to draw the key.
#' @param by (`character(1)` or vector) Colours and orders the assemblages by a column of the result
#'   or of its [sample data][assemblage_data], or by a value for each assemblage. Values are
#'   matched by name, or without names follow the order in which the assemblages stand in `x`.
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @examples
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' plot(richness(habitats))
#' plot(predict_new(habitats, effort = seq(0, 2, 0.1)), main = "Further plots")
#' plot(butterflies)
#' plot(accumulation(woodland, nboot = 0), by = woodland_habitat)
#'
#' if (requireNamespace("ggplot2", quietly = TRUE)) {
#'   ggplot2::autoplot(richness(butterflies)) + ggplot2::labs(title = "Malayan butterflies")
#' }
#' @export
plot.unseen_result <- function(x, ..., main = NULL, xlab = NULL, ylab = NULL, caption = NULL,
                               xlim = NULL, ylim = NULL, log = NULL, col = NULL, legend = TRUE,
                               by = NULL) {
  figure <- restyle_figure(figure_of(x, ..., by = by), main, xlab, ylab, caption, xlim, ylim, log,
                           col, legend)
  draw_figure(arrange_figure(figure))
  invisible(x)
}

#' @rdname plot.unseen_result
#' @exportS3Method ggplot2::autoplot
autoplot.unseen_result <- function(object, ..., # nolint: object_name_linter.
                                   main = NULL, xlab = NULL, ylab = NULL, caption = NULL,
                                   xlim = NULL, ylim = NULL, log = NULL, col = NULL,
                                   legend = TRUE, by = NULL) {
  figure <- restyle_figure(figure_of(object, ..., by = by), main, xlab, ylab, caption, xlim, ylim,
                           log, col, legend)
  figure_as_ggplot(arrange_figure(figure))
}

#' @rdname plot.unseen_result
#' @export
plot.unseen_survey <- function(x, ...) {
  plot.unseen_result(x, ...)
}

#' @rdname plot.unseen_result
#' @exportS3Method ggplot2::autoplot
autoplot.unseen_survey <- function(object, ...) { # nolint: object_name_linter.
  autoplot.unseen_result(object, ...)
}

restyle_figure <- function(figure, main, xlab, ylab, caption, xlim, ylim, log, col, legend) {
  titles <- list(main = main, xlab = xlab, ylab = ylab, caption = caption)
  for (name in names(Filter(Negate(is.null), titles))) {
    figure[name] <- list(check_title(titles[[name]], name))
  }
  if (!is.null(log)) {
    figure$log <- if (identical(log, "")) log else check_choice(log, "log", c("x", "y", "xy"))
  }
  figure$range <- list(x = check_axis_range(xlim, "x", figure$log),
                       y = check_axis_range(ylim, "y", figure$log))
  figure$col <- check_colours(col) %||% figure$colours
  figure$show_key <- check_flag(legend, "legend") && figure$has_key
  figure
}

# NULL stands for no title.
check_title <- function(title, name) {
  if (is.language(title) && name != "caption") {
    return(as.expression(title))
  }
  if (!is.atomic(title) || length(title) != 1) {
    abort_input(paste0("`", name, "` must be one piece of text; it is ", describe_value(title),
                       "."))
  }
  if (!is.na(title) && nzchar(title)) as.character(title)
}

check_axis_range <- function(range, axis, log) {
  if (!is.null(range)) {
    check_numbers(
      range, paste0(axis, "lim"), "two increasing numbers, above 0 on a logarithmic axis",
      function(x) is.finite(x) & length(x) == 2 & x[1] < x[2] & (x > 0 | !grepl(axis, log))
    )
  }
}

check_colours <- function(col) {
  if (length(col) == 0) {
    return(NULL)
  }
  channels <- tryCatch(grDevices::col2rgb(col, alpha = TRUE), error = function(error) {
    abort_input(paste0("`col` must be colours; it is ", describe_value(col), "."),
                "Use names from colours(), or codes such as \"#0072B2\".")
  })
  grDevices::rgb(t(channels), alpha = channels["alpha", ], names = names(col), maxColorValue = 255)
}
