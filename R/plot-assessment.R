# The figure of an assessment.

measure_titles <- c(
  mean = "Mean estimate", bias = "Bias (% of truth)", sd = "SD (% of truth)",
  mean_se = "Mean SE (% of truth)", rmse = "RMSE (% of truth)",
  mae = "Absolute error (% of truth)", within10 = "Within 10% of truth (%)",
  coverage = "Intervals that hold (%)", width = "Interval width (% of truth)",
  failed = "Failed trials (%)"
)

#' @export
as_figure.unseen_assessment <- function(x, type = NULL, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c(assessment_keys, "truth", "nsim", names(measure_titles)))
  along <- Find(function(column) length(labels_in(x[[column]][is.finite(x[[column]])])) > 1,
                c(if (sizes_vary(x)) "size", "effort"))
  setting <- setting_labels(x, with_effort = !identical(along, "effort"))
  settings <- length(unique(setting))
  if (is.null(type)) {
    type <- if (settings == 1) c("mean", "rmse", "coverage", "width") else "mean"
  }
  type <- unique(check_names(type, "type", names(measure_titles)))
  rows <- do.call(rbind, lapply(type, function(measure) {
    title <- measure_titles[[measure]]
    panel <- if (length(type) == 1) setting else paste0(setting, if (settings > 1) ": ", title)
    data.frame(measure, panel, method = method_labels(x), along = x[[c(along, "size")[1]]],
               measure_values(x, measure))
  }))
  rows$panel[rows$panel == ""] <- NA
  title <- if (length(type) == 1) measure_titles[[type]]
  figure <- if (is.null(along)) {
    assessment_intervals(rows, title)
  } else {
    assessment_curves(rows, along, title, free = length(type) > 1 || type == "mean")
  }
  figure$caption <- c(paste(toString(format_count(unique(x$nsim))), "trials."), figure$caption,
                      failure_caption(x))
  figure
}

assessment_intervals <- function(rows, title) {
  new_figure(
    layer_intervals(rows$method, rows$value, rows$value - rows$spread, rows$value + rows$spread,
                    panel = rows$panel),
    layer_reference(x = once_in_panel(rows), panel = rows$panel), xlab = title, free = "x",
    caption = c(ideal_caption(rows), if (any(!is.na(rows$spread))) "Lines: one SD each way.")
  )
}

assessment_curves <- function(rows, along, title, free) {
  rows <- rows[is.finite(rows$along), ]
  # The expected number of new species changes along the axis, so it is a curve of its own.
  moving <- stats::ave(rows$ideal, paste(rows$panel), FUN = function(x) length(unique(x))) > 1
  truth <- unique(rows[moving, c("along", "ideal", "panel")])
  ranges <- unique(tapply(rows$along, paste(rows$panel), function(x) toString(range(x))))
  drawn <- unique(rows$method[!is.na(rows$value)])
  new_figure(
    layer_lines(rows$along, rows$value, group = rows$method, panel = rows$panel,
                points = length(unique(rows$along)) <= 12 * length(ranges)),
    if (any(moving)) layer_lines(truth$along, truth$ideal, panel = truth$panel, dashed = TRUE),
    layer_reference(y = ifelse(moving, NA, once_in_panel(rows)), panel = rows$panel),
    xlab = if (along == "size") "Sample size" else effort_title,
    ylab = title, main = if (length(drawn) == 1) drawn,
    free = paste0("", if (length(ranges) > 1) "x", if (free) "y"),
    caption = c(if (any(moving)) "Dashed: the truth.", ideal_caption(rows[!moving, ]))
  )
}

# A rule that is drawn many times over loses its dots.
once_in_panel <- function(rows) {
  replace(rows$ideal, duplicated(rows$panel), NA)
}

ideal_caption <- function(rows) {
  ideals <- c(mean = "the truth", bias = "no bias", coverage = "the nominal level")
  shown <- ideals[unique(rows$measure[!is.na(rows$ideal)])]
  if (length(shown) > 0) paste0("Dotted: ", paste(shown, collapse = ", or "), ".")
}

failure_caption <- function(x) {
  failing <- unique(method_labels(x)[x$failed > 0])
  if (length(failing) > 0) paste0("Failed trials of ", toString(failing, 60), " are left out.")
}

sizes_vary <- function(x) {
  any(tapply(x$size, paste(x$community, x$plot_area), function(size) length(unique(size))) > 1)
}

# Whichever of the community, plot area and effort differ between rows.
setting_labels <- function(x, with_effort) {
  parts <- list(x$community, ifelse(is.na(x$plot_area), "", paste("plot area", x$plot_area)),
                if (with_effort) paste("effort", signif(x$effort, 4)))
  parts <- Filter(function(part) length(unique(part)) > 1, parts)
  if (length(parts) == 0) {
    return(rep("", nrow(x)))
  }
  apply(do.call(cbind, parts), 1, function(row) toString(row[nzchar(row)]))
}

# A measure as it is drawn, with the spread of the estimates and the value to aim for.
measure_values <- function(x, measure) {
  unit <- switch(measure, mean = 1, within10 = , coverage = 0.01, failed = x$nsim / 100,
                 ifelse(x$truth > 0, x$truth / 100, NA))
  data.frame(
    value = x[[measure]] / unit,
    spread = if (measure %in% c("mean", "bias")) x$sd / unit else NA_real_,
    ideal = switch(measure, mean = x$truth, bias = 0, coverage = 100 * row_levels(x),
                   NA_real_)
  )
}
