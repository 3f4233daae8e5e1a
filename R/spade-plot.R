# The figures of the SpadeR functions.

#' @rdname spade-results
#' @export
plot.unseen_spade <- function(x, ...) {
  plot.unseen_result(x, ...)
}

#' @rdname spade-results
#' @exportS3Method ggplot2::autoplot
autoplot.unseen_spade <- function(object, ...) { # nolint: object_name_linter.
  autoplot.unseen_result(object, ...)
}

# nolint start: object_name_linter, object_length_linter.

#' @export
as_figure.unseen_spade_richness <- function(x, ...) {
  labels <- sub(" \\(.*[0-9])$", "", trimws(rownames(x$Species_table)))
  estimates_figure(plotted_estimates(x), labels, "Species")
}

#' @export
as_figure.unseen_spade_shared <- function(x, ...) {
  estimates_figure(plotted_estimates(x), trimws(rownames(x$Estimation_results)), "Shared species")
}

#' @export
as_figure.unseen_spade_diversity <- function(x, ...) {
  hill <- plotted_estimates(x)
  hill <- hill[hill$measure == "hill_number", ]
  empirical <- hill$method == "empirical"
  labels <- ifelse(empirical, "Empirical", "Estimated (Chao and Jost)")
  if (length(unique(hill$q)) == 1) {
    return(estimates_figure(hill, labels, paste("Hill number of order", hill$q[1])))
  }
  new_figure(
    layer_lines(hill$q, hill$estimate, hill$lower, hill$upper, labels, dashed = empirical,
                points = nrow(hill) <= 12 | hill$q %in% 0:2),
    xlab = "Order q", ylab = hill_label,
    caption = interval_caption(hill, "Bands"), include = list(y = 0)
  )
}

#' @export
as_figure.unseen_spade_prediction <- function(x, ...) {
  found <- plotted_estimates(x)
  labels <- unname(prediction_labels[found$method])
  if (length(unique(found$effort)) == 1) {
    return(estimates_figure(found, labels, paste("New species for", attr(x, "further")[1]), 0))
  }
  by_time <- attr(x, "by_time")
  counted <- size_words(if (is.null(x[["Rare_species_group"]])) "incidence" else "abundance")
  new_figure(
    layer_lines(if (by_time) found$effort else found$additional, found$estimate, found$lower,
                found$upper, panel = labels, points = length(x$t) <= 6),
    xlab = paste("Further", if (by_time) "time (multiples of the first survey)" else counted),
    ylab = "New species", caption = interval_caption(found, "Bands"), include = list(y = 0)
  )
}

#' @export
as_figure.unseen_spade_pair <- function(x, ...) {
  measures_figure(plotted_estimates(x), "Similarity")
}

#' @export
as_figure.unseen_spade_many <- function(x, type = c("matrix", "estimates"), ...) {
  quantity <- if (inherits(x, "unseen_spade_genetics")) "Dissimilarity" else "Similarity"
  if (check_choice(type, "type", c("matrix", "estimates")) == "estimates") {
    estimates <- plotted_estimates(x)
    return(measures_figure(estimates[is.na(estimates$versus), ], quantity))
  }
  layers <- Map(layer_heatmap, unname(pairwise_matrices(x)), pairwise_titles(x), list(c(0, 1)))
  title <- if (length(layers) == 1) pairwise_titles(x)
  do.call(new_figure, c(layers, list(legend = quantity, main = title)))
}

# nolint end

# The tidy estimates, with what the shared figures look for in a result.
plotted_estimates <- function(x) {
  estimates <- as.data.frame(x)
  estimates$observed <- attr(x, "observed")
  structure(estimates, conf = attr(x, "conf"))
}

# Each estimated measure, beside its empirical value.
measures_figure <- function(estimates, quantity) {
  estimated <- estimates[estimates$method == "estimated", ]
  layer <- layer_intervals(unname(similarity_titles[sub("_dissimilarity", "", estimated$measure)]),
                           estimated$estimate, estimated$lower, estimated$upper,
                           estimates$estimate[estimates$method == "empirical"])
  layer$caption <- "Open circles: empirical."
  new_figure(layer, xlab = quantity, caption = interval_caption(estimates, "Lines"),
             include = list(x = c(0, 1)))
}
