# The figures of fit_abundance() and fit_capture().

#' @export
as_figure.unseen_fit <- function(x, type = NULL, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("assemblage", "model", "observed", "estimate", "lower", "upper"))
  if (is.null(type)) {
    several_cutoffs <- anyDuplicated(paste(x$assemblage, x$model, sep = "\r")) > 0 &&
      length(labels_in(x[["cutoff"]])) > 1
    type <- if (several_cutoffs) "cutoff" else "frequencies"
    if (all(is.na(x[["loglik"]]))) type <- "estimates"
  }
  switch(
    check_choice(type, "type", c("frequencies", "cutoff", "estimates")),
    frequencies = frequencies_figure(x),
    cutoff = cutoff_figure(x),
    estimates = estimates_figure(x, method_labels(x, x$model), "Species")
  )
}

frequencies_figure <- function(x) {
  cells <- shown_frequencies(x)
  if (nrow(cells) == 0) {
    abort_input("None of these rows has fitted frequencies.", "Use `type = \"estimates\"`.")
  }
  bars <- cells[!duplicated(cells[c("panel", "count")]), ]
  bars <- bars[order(match(bars$panel, bars$panel), bars$count), ]
  # Labels such as "25+" are possible only if every panel ends alike.
  labels <- paste0(bars$count, ifelse(bars$or_more, "+", ""))
  labelled <- length(unique(labels)) == max(bars$count)
  new_figure(
    layer_bars(if (labelled) labels else bars$count, bars$observed, bars$panel, bars$row),
    layer_lines(cells$count, ifelse(cells$or_more, NA, cells$fitted), group = cells$model,
                panel = cells$panel, points = max(cells$count) <= 15, row = cells$row),
    layer_points(cells$count, ifelse(cells$or_more, cells$fitted, NA), group = cells$model,
                 panel = cells$panel, row = cells$row),
    xlab = if (identical(attr(x, "type"), "incidence")) {
      "Sampling units occupied"
    } else {
      "Individuals counted"
    },
    ylab = "Species", free = "y",
    main = if (length(unique(cells$model)) == 1) cells$model[1],
    caption = c("Bars: observed. Lines: fitted.",
                if (!labelled && any(cells$or_more)) "A lone symbol stands for all larger counts.")
  )
}

# fitted(), with a `panel` for each set of observed cells and the long tail pooled.
shown_frequencies <- function(x, last = 25) {
  cells <- stats::fitted(x)
  cells$row <- rep(seq_len(nrow(x)), fit_details(x, "frequencies")$size)
  several <- length(labels_in(cells[["cutoff"]])) > 1
  cells$panel <- if (several && length(unique(cells$assemblage)) == 1) {
    paste("cut-off", cells$cutoff)
  } else {
    method_labels(cells, cells$assemblage)
  }
  cell <- cumsum(cells$count <= last + 1)
  cells$observed <- stats::ave(cells$observed, cell, FUN = sum)
  cells$fitted <- stats::ave(cells$fitted, cell, FUN = sum)
  cells$or_more <- cells$or_more | cell %in% cell[duplicated(cell)]
  # An empty last bar would hide that species above a cut-off were only set aside.
  cells[!duplicated(cell) & !(cells$or_more & cells$observed == 0), ]
}

cutoff_figure <- function(x) {
  finite <- is.finite(x[["cutoff"]])
  if (!any(finite)) {
    abort_input("These fits have no finite cut-off to plot against.",
                "Give fit_abundance() several, as in `cutoff = 5:25`.")
  }
  one_model <- length(unique(x$model)) == 1
  # Overlapping bands would hide each other, so each model has a panel if the assemblages allow.
  by_model <- length(unique(x$assemblage)) == 1
  x$panel <- if (by_model) x$model else x$assemblage
  x$group <- if (by_model || one_model) NA else x$model
  rows <- rep(which(!finite & !is.na(x$estimate)), each = 2)
  uncut <- x[rows, ]
  new_figure(
    layer_lines(x$cutoff, x$estimate, x$lower, ifelse(on_scale(x), x$upper, NA), x$group, x$panel,
                points = length(unique(x$cutoff)) <= 30),
    if (nrow(uncut) > 0) {
      layer_lines(range(x$cutoff[finite]) + c(-0.3, 0.3), uncut$estimate, group = uncut$group,
                  panel = uncut$panel, dashed = TRUE, row = rows)
    },
    xlab = "Cut-off", ylab = "Species", main = if (one_model) x$model[1],
    free = if (by_model) "" else "y", include = list(y = if (by_model) x$observed[1]),
    caption = c(interval_caption(x, "Bands"),
                if (any(!on_scale(x) & !is.na(x$lower))) {
                  "Where one reaches the top, its limit is off the scale or there is none."
                },
                if (nrow(uncut) > 0) "Dashed: no cut-off.")
  )
}
