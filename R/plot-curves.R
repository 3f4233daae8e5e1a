# The figures of accumulation curves and fitted curves.

# nolint start: object_name_linter, object_length_linter.

#' @export
as_figure.unseen_accumulation <- function(x, type = NULL, ...) {
  check_plot_columns(x, c("assemblage", "size", "part", "estimate", "lower", "upper", "coverage",
                          "estimator", "multiple", "coverage_lower", "coverage_upper"))
  # Results of the first release have no orders.
  x$q <- x[["q"]] %||% 0
  if (is.null(type) && !anyDuplicated(paste(x$assemblage, x$estimator, x$q))) {
    return(one_point_figure(x))
  }
  usual <- if (identical(attr(x, "scale"), "coverage")) "coverage" else "size"
  accumulation_figure(x, check_choice(if (is.null(type)) usual else type, "type",
                                      c("size", "coverage", "completeness")))
}

accumulation_figure <- function(x, type) {
  # Coverage is the same at every order.
  shown <- which(type != "completeness" | x$q == x$q[1])
  x <- x[shown, ]
  sizes <- x$size[!is.na(x$estimate)]
  along <- if (type == "coverage") x$coverage else if (anyNA(sizes)) x$multiple else x$size
  height <- x[if (type == "completeness") c("coverage", "coverage_lower", "coverage_upper") else
    c("estimate", "lower", "upper")]
  names(height) <- c("estimate", "lower", "upper")
  several <- length(unique(x$estimator)) > 1
  beyond <- x$part %in% "extrapolation"
  size_title <- size_label(shared_setting(x, "type"), sizes)
  banded <- any(height$upper > height$lower, na.rm = TRUE)
  new_figure(
    layer_lines(along, height$estimate, height$lower, height$upper,
                group = with_levels(if (several) x$estimator else x$assemblage, x),
                panel = curve_panels(x, several), dashed = beyond,
                points = x$part %in% "observed", row = shown),
    xlab = if (type == "coverage") "Sample coverage" else size_title,
    ylab = if (type == "completeness") "Sample coverage" else traced_label(x),
    caption = c(if (any(x$part %in% "observed")) "Symbols: the whole sample.",
                if (any(beyond)) "Dashed: extrapolation.", if (banded) band_caption(x)),
    include = list(y = as.double(type == "completeness")),
    free = if (length(unique(x$q)) > 1) "y" else ""
  )
}

curve_panels <- function(x, by_assemblage) {
  orders <- if (length(unique(x$q)) > 1) order_labels(x$q)
  if (by_assemblage) trimws(paste(x$assemblage, orders)) else orders %||% NA
}

#' @export
as_figure.unseen_curve_fit <- function(x, type = c("curves", "estimates"), to = 2, ...) {
  check_plot_columns(x, c("assemblage", "model", "observed", "estimate", "lower", "upper"))
  if (check_choice(type, "type", c("curves", "estimates")) == "estimates") {
    return(estimates_figure(x, x$model, "Asymptote (species)"))
  }
  to <- check_numbers(to, "to", "one multiple of the effort, 1 or more",
                      function(x) x >= 1 & is.finite(x), single = TRUE)
  fits <- stored_curves(x)
  last <- vapply(fits$effort, function(effort) max(effort, 0), 0)
  at <- Map(function(effort, last) {
    first <- min(effort, last)
    unique(c(first + (last - first) * seq(0, 1, length.out = 30)^2,
             last * seq(1, to, length.out = 20)))
  }, fits$effort, last)
  heights <- curve_heights(x, at)
  by_model <- length(unique(x$assemblage)) == 1
  own <- !duplicated(x$assemblage)
  points <- lengths(fits$effort[own])
  new_figure(
    layer_observed(unlist(fits$effort[own]), unlist(fits$species[own]),
                   panel = if (by_model) NA else rep(x$assemblage[own], points),
                   row = if (by_model) NA else rep(which(own), points)),
    curve_layer(heights, by_model, dashed = heights$effort > rep(last, lengths(at)) * (1 + 1e-9),
                row = rep(seq_along(at), lengths(at))),
    xlab = attr(heights, "effort_label"), ylab = "Species", include = list(y = 0),
    caption = c("Open circles: the data.", if (to > 1) "Dashed: extrapolation.",
                if (has_bands(heights, by_model)) interval_caption(heights, "Bands"))
  )
}

#' @export
as_figure.unseen_curve_heights <- function(x, ...) {
  check_plot_columns(x, c("assemblage", "model", "effort", "estimate", "lower", "upper"))
  if (length(unique(x$effort)) == 1) {
    return(estimates_figure(x, x$model, paste("Species at effort", signif(x$effort[1], 6))))
  }
  by_model <- length(unique(x$assemblage)) == 1
  new_figure(curve_layer(x, by_model), xlab = shared_setting(x, "effort_label") %||% "Effort",
             ylab = "Species",
             caption = if (has_bands(x, by_model)) interval_caption(x, "Bands"))
}

# nolint end

# Many bands in one panel hide each other, so one assemblage gives each of many models a panel.
curve_layer <- function(heights, by_model, dashed = FALSE, row = NULL) {
  apart <- by_model && length(unique(heights$model)) > 4
  banded <- has_bands(heights, by_model)
  layer_lines(heights$effort, heights$estimate, if (banded) heights$lower else NA, heights$upper,
              group = if (apart) NA else heights$model,
              panel = if (apart) heights$model else heights$assemblage, dashed = dashed,
              points = !apart & !duplicated(heights[c("assemblage", "model")], fromLast = TRUE),
              row = row)
}

has_bands <- function(heights, by_model) {
  by_model || length(unique(heights$model)) <= 4
}

one_point_figure <- function(x) {
  by_coverage <- identical(attr(x, "scale"), "coverage")
  at <- if (by_coverage) x$coverage else if (length(unique(x$size)) == 1) x$size
  figure <- if (all(x$q == 0)) {
    estimates_figure(x, x$estimator, "Species")
  } else {
    new_figure(layer_intervals(with_levels(x$assemblage, x), x$estimate, x$lower, x$upper,
                               panel = order_labels(x$q)),
               xlab = traced_label(x), caption = interval_caption(x, "Lines"), free = "x")
  }
  figure["main"] <- list(if (any(!is.na(at))) {
    paste(if (by_coverage) "At a coverage of" else "At a sample size of",
          format_count(signif(min(at, na.rm = TRUE), if (by_coverage) 4 else 15)))
  })
  figure
}

size_label <- function(type, sizes) {
  if (anyNA(sizes)) {
    return("Multiples of the sample")
  }
  switch(c(type, "unknown")[1], incidence = "Sampling units", abundance = "Individuals",
         "Sample size")
}

size_words <- function(type) {
  tolower(size_label(type, NULL))
}

traced_label <- function(x) {
  if (any(x$q > 0)) {
    return(if (all(x$q == x$q[1])) paste("Hill number,", order_labels(x$q[1])) else hill_label)
  }
  traced <- unique(x$estimator)
  if (length(traced) == 1 && traced != "observed") paste0("Species (", traced, ")") else "Species"
}

band_caption <- function(x) {
  if (identical(attr(x, "method"), "random")) {
    paste0("Bands: ", level_words(row_levels(x)) %||% "most ", "of the random orders.")
  } else {
    interval_caption(x, "Bands")
  }
}
