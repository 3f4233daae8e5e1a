# The figures of Hill numbers, completeness and evenness.

#' @export
as_figure.unseen_hill_numbers <- function(x, type = NULL, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("assemblage", "q", "size", "coverage", "observed", "estimate", "lower",
                          "upper"))
  usual <- if (length(unique(x$q)) > 4) "profile" else "estimates"
  type <- check_choice(type %||% usual, "type", c("estimates", "profile"))
  measure <- shared_setting(x, "measure")
  is_share <- any(measure == c("completeness", "evenness"))
  title <- if (is_share) hill_titles[[measure]] else if (is.null(measure)) "Estimate" else
    hill_label
  level <- hill_levels(x)
  several <- length(unique(level)) > 1
  main <- if (!several && nzchar(level[1])) sub("^(.)", "\\U\\1", level[1], perl = TRUE)
  if (type == "profile") {
    return(new_figure(
      layer_lines(x$q, x$estimate, x$lower, x$upper, with_levels(x$assemblage, x),
                  if (several) level else NA, points = x$q %in% 0:2),
      xlab = "Order q", ylab = title, main = main, caption = interval_caption(x, "Bands"),
      include = list(y = as.double(is_share)), free = if (is.null(measure)) "y" else ""
    ))
  }
  panel <- paste0(order_labels(x$q), if (several) paste0(", ", level))
  new_figure(
    layer_intervals(with_levels(x$assemblage, x), x$estimate, x$lower, x$upper, x$observed, panel),
    xlab = title, main = if (length(unique(panel)) == 1) toString(c(main, panel[1])) else main,
    caption = interval_caption(x, "Lines"), free = if (is_share) "" else "x"
  )
}

hill_label <- "Hill number (effective species)"

order_labels <- function(q) {
  paste("q =", signif(q, 6))
}

# Where each row was measured, and what, if the rows differ in that.
hill_levels <- function(x) {
  setting <- function(name) rep_len(attr(x, name, exact = TRUE) %||% NA, nrow(x))
  scale <- setting("scale")
  measure <- setting("measure")
  # Only a size of 1 can overshoot the coverage that was asked for.
  coverage <- x$coverage
  reached <- coverage[!x$size %in% 1]
  if (length(unique(reached)) == 1 && all(coverage >= reached[1], na.rm = TRUE)) {
    coverage[] <- reached[1]
  }
  level <- ifelse(measure %in% "diversity", "asymptotic", "")
  level[scale %in% "size"] <- paste("at size", format_count(x$size[scale %in% "size"]))
  level[scale %in% "coverage"] <- paste("at coverage", signif(coverage[scale %in% "coverage"], 4))
  if (length(unique(measure)) > 1) trimws(paste(measure, level)) else level
}
