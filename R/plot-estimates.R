# The figures of richness estimates, predictions and surveys.

effort_title <- "Further effort (times the sample)"

# nolint start: object_name_linter, object_length_linter.

#' @export
as_figure.unseen_richness <- function(x, ...) {
  check_plot_columns(x, c("assemblage", "method", "observed", "estimate", "lower", "upper"))
  total <- paste0("Total (", x$method[1], ")")
  if (nrow(x) == 1 && is.null(plot_groups(x)) && has_replaced_singletons(x)) {
    return(recorded_figure(x, total))
  }
  if (nrow(x) == 1 && has_unseen(x)) {
    return(parts_figure(x, list(Seen = x$observed), total))
  }
  estimates_figure(x, method_labels(x), "Species")
}

#' @export
as_figure.unseen_superduplicates <- function(x, ...) {
  check_plot_columns(x, c("assemblage", "observed", "estimate", "lower", "upper"))
  if (is.null(x[["uniques"]]) || !has_unseen(x) || length(unique(row_levels(x))) > 1) {
    return(estimates_figure(x, with_levels("SuperDuplicates", x), "Species"))
  }
  seen <- list(`Seen more than once` = x$observed - x$uniques, `Seen once` = x$uniques)
  if (nrow(x) == 1) parts_figure(x, seen, "Total") else stacked_parts_figure(x, seen)
}

#' @export
as_figure.unseen_prediction <- function(x, ...) {
  check_plot_columns(x, c("assemblage", "method", "effort", "estimate", "lower", "upper"))
  method <- method_labels(x)
  efforts <- unique(x$effort)
  if (length(efforts) == 1) {
    return(estimates_figure(x, method, paste("New species at effort", signif(efforts, 4)), 0))
  }
  one_method <- length(unique(method)) == 1
  group <- if (one_method) x$assemblage else method
  panel <- if (one_method) NA else x$assemblage
  finite <- is.finite(x$effort)
  new_figure(
    layer_lines(x$effort, x$estimate, x$lower, x$upper, group, panel,
                points = length(efforts) <= 12 | x$effort == max(x$effort[finite])),
    layer_reference(y = ifelse(finite, NA, x$estimate), panel = panel),
    xlab = effort_title, ylab = "New species",
    caption = c(interval_caption(x, "Bands"), if (!all(finite)) "Dotted: unlimited effort."),
    include = list(y = 0)
  )
}

#' @export
as_figure.unseen_survey <- function(x, ...) {
  n <- length(x$assemblage)
  owner <- rep(seq_len(n), diff(x$start))
  last <- min(max(x$k, 2), x$last_known, if (n > 4) 10 else 25)
  # Counts beyond `last` share one bar, so that the rare species stay visible.
  tail <- any(x$k > last) || any(x$above > 0)
  labels <- c(seq_len(last), if (tail) paste0(">", last))
  species <- tapply(c(x$f, x$above),
                    list(factor(c(pmin(x$k, last + 1), rep(last + 1, n)), seq_along(labels)),
                         factor(c(owner, seq_len(n)))), sum, default = 0)
  new_figure(
    layer_bars(rep(as.character(labels), n), c(species), rep(x$assemblage, each = length(labels)),
               rep(seq_len(n), each = length(labels))),
    xlab = if (x$type == "incidence") "Sampling units occupied" else "Individuals counted",
    ylab = "Species", include = list(y = 1)
  )
}

# nolint end

# Methods, with their cut-offs and confidence levels where those differ.
method_labels <- function(x, method = x$method) {
  cutoff <- x[["cutoff"]]
  if (length(labels_in(cutoff)) > 1) {
    method <- ifelse(is.na(cutoff), method, paste0(method, ", cut-off ", cutoff))
  }
  with_levels(method, x)
}

with_levels <- function(labels, x) {
  level <- row_levels(x)
  if (length(unique(level)) < 2) {
    return(labels)
  }
  paste0(labels, ifelse(is.na(level), "", paste0(", ", 100 * level, "%")))
}

# Whether the estimates can be drawn as the species seen and some more, each in a colour.
has_unseen <- function(x) {
  is.null(plot_groups(x)) && isTRUE(all(x$estimate >= x$observed))
}

has_replaced_singletons <- function(x) {
  identical(shared_setting(x, "singletons"), "unreliable") && !is.na(x$estimate) &&
    x$method != "observed"
}

# The records may hold false species or lack true ones, so they are no part of the total.
recorded_figure <- function(x, total) {
  new_figure(
    layer_spans(c("Recorded", total), 0, c(x$observed, x$estimate), c("Recorded", "Total"),
                c(format_count(x$observed), format_interval(x$estimate, x$lower, x$upper)), 1),
    layer_level_ranges(x$estimate, 1, x$lower, if (on_scale(x)) x$upper else NA, row = 1),
    xlab = "Species", include = list(x = 0), has_key = FALSE,
    caption = c(interval_caption(x, "Lines"), "The species seen once were re-estimated."),
    colours = c(Recorded = part_colours[["Seen"]], Total = part_colours[["Unseen"]])
  )
}

part_colours <- c(Seen = "#0072B2", `Seen more than once` = "#0072B2", `Seen once` = "#56B4E9",
                  Unseen = "#E69F00")

# One estimate, built up in a row for each part of it. `seen` lists the parts that were observed.
parts_figure <- function(x, seen, total) {
  parts <- c(unlist(seen), Unseen = x$estimate - x$observed)
  ends <- cumsum(parts)
  above <- function(base) format_interval(x$estimate - base, x$lower - base, x$upper - base)
  new_figure(
    layer_spans(c(names(parts), rep(total, length(parts))), ends - parts, ends, names(parts),
                c(format_count(unlist(seen)), above(x$observed), above(0)), row = 1),
    layer_level_ranges(x$estimate, 1:2, x$lower, if (on_scale(x)) x$upper else NA, row = 1),
    xlab = "Species", include = list(x = 0), caption = interval_caption(x, "Lines"),
    colours = part_colours[names(parts)], has_key = FALSE
  )
}

# The same parts, end to end in a row for each assemblage.
stacked_parts_figure <- function(x, seen) {
  parts <- do.call(rbind, c(seen, list(Unseen = x$estimate - x$observed)))
  ends <- apply(parts, 2, cumsum)
  rows <- seq_len(nrow(x))
  new_figure(
    layer_spans(distinct_names(x$assemblage)[col(parts)], c(ends - parts), c(ends),
                rownames(parts), format_interval(x$estimate, x$lower, x$upper), c(col(parts))),
    layer_level_ranges(x$estimate, rev(rows), x$lower, ifelse(on_scale(x), x$upper, NA), rows),
    xlab = "Species", include = list(x = 0), caption = interval_caption(x, "Lines"),
    colours = part_colours[rownames(parts)]
  )
}

# A forest plot of a result by `method` and assemblage. The more numerous of the two gives the rows.
estimates_figure <- function(x, method, xlab, include = NULL) {
  by_method <- is.null(plot_groups(x)) && length(unique(method)) >= length(unique(x$assemblage))
  panel <- if (by_method) x$assemblage else method
  observed <- if (is.null(x[["observed"]])) NA else x$observed
  new_figure(
    layer_intervals(if (by_method) method else x$assemblage, x$estimate, x$lower, x$upper,
                    observed, panel),
    xlab = xlab, include = list(x = include),
    main = if (!by_method && length(unique(method)) == 1) method[1],
    caption = interval_caption(x, "Lines")
  )
}
