# The figures of effort_needed().

#' @export
as_figure.unseen_effort <- function(x, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("assemblage", "target", "effort", "lower", "upper", "goal", "method"))
  method <- method_labels(x)
  several <- length(unique(method)) > 1
  goal <- paste("Target", goal_labels[[x$goal[1]]])
  if (length(unique(x$target)) <= 4) {
    if (!several && has_one_curve(x)) {
      return(effort_curve_figure(x))
    }
    x$estimate <- x$effort
    label <- paste0(if (several) paste0(method, ", "), "target ", signif(x$target, 6))
    figure <- estimates_figure(x, label, effort_title, 0)
    figure$main <- paste0(goal, if (all(label == label[1])) paste(":", signif(x$target[1], 6)))
    return(figure)
  }
  new_figure(
    layer_lines(x$target, x$effort, x$lower, x$upper, if (several) method else x$assemblage,
                if (several) x$assemblage else NA, dashed = !is.na(x$effort) & x$effort > 1,
                points = x$target == max(x$target[!is.na(x$effort)], 0)),
    xlab = goal, ylab = effort_title, include = list(y = 0),
    caption = c(interval_caption(x, "Bands"),
                if (any(x$effort > 1, na.rm = TRUE)) "Dashed: more than doubling the survey.")
  )
}

has_one_curve <- function(x) {
  index <- attr(x, "surveys")$index
  all(length(index) == nrow(x), index %in% index[!is.na(index)][1], x$goal == x$goal[1],
      c("additional", "new_species", "cutoff") %in% names(x), is.null(plot_groups(x))) &&
    isTRUE(all(x$effort > 0))
}

# The predicted curve of one assemblage, with each target and the effort that reaches it.
effort_curve_figure <- function(x) {
  kept <- attr(x, "surveys")
  survey <- migrated(kept$items[[kept$index[1]]])
  upper <- ifelse(x$upper <= 10 * max(x$effort), x$upper, NA)
  reach <- 1.1 * max(1.5 * x$effort, upper, na.rm = TRUE)
  by_coverage <- x$goal[1] == "coverage"
  observed <- species_in_hand(survey, x$method[1])
  height <- if (by_coverage) x$target else observed + x$new_species
  curve <- effort_curve(survey, x[1, ], reach)
  rows <- seq_len(nrow(x))
  new_figure(
    layer_lines(curve$effort, if (by_coverage) curve$target else observed + curve$estimate,
                group = "curve", dashed = curve$effort > 1, row = NA),
    layer_reference(x$effort, height),
    layer_level_ranges(x$effort, height, x$lower, upper, rows),
    xlab = effort_title, ylab = if (by_coverage) "Sample coverage" else "Species",
    main = if (nrow(x) == 1) describe_effort(x, survey$type), include = list(x = c(0, reach)),
    caption = c(paste0("Curve: the ", x$method[1], " predictor",
                       if (reach > 1) ", dashed past doubling the survey", "."),
                paste0("Dotted: the target ", goal_labels[[x$goal[1]]], ", ",
                       toString(signif(x$target, 6)), "."), interval_caption(x, "Lines"),
                if (!by_coverage && survey$singletons == "unreliable") {
                  "The curve starts from the estimated true species."
                },
                if (any(is.na(upper) & !is.na(x$lower))) open_caption)
  )
}

# What a prediction by `method` adds to. Each method has its own count of unreliable singletons.
species_in_hand <- function(survey, method) {
  if (survey$singletons != "unreliable") {
    summary(survey)$observed
  } else if (method == "calibrated") {
    richness(survey, method, fraction = 1)$estimate
  } else {
    accumulation(survey, multiple = 1, nboot = 0)$estimate
  }
}

# New species, or coverage as `target`, at efforts up to `reach`.
effort_curve <- function(survey, row, reach) {
  options <- c(list(survey, method = row$method), if (!is.na(row$cutoff)) list(cutoff = row$cutoff))
  if (row$goal != "coverage") {
    effort <- unique(c(reach * seq(0, 1, length.out = 60), min(reach, 1)))
    return(do.call(predict_new, c(options, list(effort = effort))))
  }
  deficit <- exp(seq(0, log(1 - row$target) - 4, length.out = 150))
  curve <- do.call(effort_needed, c(options, list(coverage = 1 - deficit[-1], nboot = 0)))
  curve[which(curve$effort > 0 & curve$effort <= reach), ]
}

describe_effort <- function(row, type) {
  if (is.na(row$additional)) {
    return(paste("Further effort:", format_interval(row$effort, row$lower, row$upper)))
  }
  size <- row$additional / row$effort
  # Shorter than size_words(), with which a large title runs off the page.
  paste0("Further ", if (type == "incidence") "units" else "individuals", ": ",
         format_interval(row$additional, size * row$lower, size * row$upper, decimals = 0))
}
