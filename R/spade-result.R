# Results in SpadeR's shape: a list of labelled tables, with the tidy estimates as an attribute.

#' Results of the SpadeR functions
#'
#' [ChaoSpecies()], [ChaoShared()], [Diversity()], [SimilarityPair()], [SimilarityMult()],
#' [Genetics()] and [Prediction()] return lists with SpadeR's component names and labels, the
#' leading spaces of its row names included. Numbers are not rounded until they are printed.
#'
#' @section Indexing:
#' Every table of estimates is a data frame. Those that are matrices in SpadeR can also be indexed
#' as matrices, so that scripts keep their meaning: `table[3, ]` and `table[, 1]` are named
#' vectors, `table[3]` is the third estimate, and [as.numeric()] and [barplot()] see a matrix. But
#' `table[[3]]` is the third column, and `table[-1]` drops the first. Use `drop = FALSE`, `$` or a
#' column's name for what a data frame would give, `as.data.frame(table)` for a plain data frame,
#' and `as.matrix(table)` for SpadeR's own matrix.
#'
#' @section Plots:
#' `plot()` and `ggplot2::autoplot()` take the options of [plot.unseen_result()], and draw:
#' * `ChaoSpecies()`, `ChaoShared()`: each estimate and its interval, beside the observed count.
#' * `Diversity()`: the estimated and empirical Hill numbers against \eqn{q}, with bands.
#' * `SimilarityPair()`: each estimate and its interval, beside the empirical value.
#' * `SimilarityMult()`, `Genetics()`: the pairwise matrices; or, with `type = "estimates"`, the
#'   measures of all the communities together.
#' * `Prediction()`: each predictor's new species.
#'
#' @param x,object (`unseen_spade`) A result of one of those functions.
#' @param digits (`integer(1)`) Decimal places.
#' @param ... (any) For plots, see [plot.unseen_result()]. Otherwise ignored.
#' @return `as.data.frame()` gives every estimate in one data frame. Its columns are `assemblage`,
#'   `measure` (what is estimated), `method` (how), `estimate`, `se`, `lower`, `upper` and `note`,
#'   which says why a number is missing or what stands in its place. Diversity and similarity add
#'   the order `q`. Comparisons add `versus`, the second community of a pair; where a row concerns
#'   all the communities, `assemblage` is `"all"` and `versus` is `NA`. Predictions add `effort` and
#'   `additional`.
#'
#'   `print()` and `plot()` return `x` invisibly.
#' @examples
#' result <- ChaoSpecies(colSums(woodland))
#' result$Species_table[3, ]
#' as.data.frame(result)
#' plot(result)
#' @name spade-results
NULL

# SpadeR's class comes last: inherits() finds it, but no method of either package is displaced.
new_spade <- function(components, class, spader_class, estimates, data, ...) {
  estimates$note <- noting_design(estimates$note, data, together = TRUE)
  structure(components, class = c(class, "unseen_spade", spader_class), estimates = estimates, ...)
}

#' @rdname spade-results
#' @export
as.data.frame.unseen_spade <- function(x, ...) {
  attr(x, "estimates")
}

estimate_fields <- c("estimate", "se", "lower", "upper", "note")

# Rows of the tidy frame. `...` are further labels, which are recycled like the others.
tidy_estimates <- function(columns, assemblage, measure, method, ...) {
  labels <- lapply(list(assemblage = assemblage, measure = measure, method = method, ...),
                   rep_len, length(columns$estimate))
  new_frame(c(labels[1:3], unclass(columns)[estimate_fields], labels[-(1:3)]))
}

# SpadeR's intervals for diversity and similarity use this rounded normal quantile.
spade_z <- 1.96

interval_labels <- function(conf) {
  c("Estimate", "s.e.", paste0(100 * conf, c("%Lower", "%Upper")))
}

indented <- function(labels, spaces = 4) {
  paste0(strrep(" ", spaces), labels)
}

labelled_frame <- function(columns, row_labels, class = NULL) {
  structure(columns, row.names = row_labels, class = c(class, "data.frame"))
}

# The `rows` of some estimates. `as_matrix` marks a table that is a matrix in SpadeR.
spade_table <- function(columns, rows, row_labels, column_labels, as_matrix = TRUE) {
  values <- lapply(unclass(columns)[estimate_fields[1:4]], `[`, rows)
  names(values) <- column_labels
  labelled_frame(values, row_labels, if (as_matrix) "unseen_spade_table")
}

# Each argument is named by its description, and is a list of a symbol and a value.
basic_data <- function(...) {
  rows <- list(...)
  labelled_frame(list(Variable = vapply(rows, `[[`, "", 1, USE.NAMES = FALSE),
                      Value = vapply(rows, `[[`, 0, 2, USE.NAMES = FALSE)), indented(names(rows)))
}

#' @export
`[.unseen_spade_table` <- function(x, i, j, drop = TRUE) {
  two_indices <- nargs() - (!missing(drop)) == 3
  if (!two_indices) {
    by_element <- !missing(i) && is.numeric(i) && all(i >= 0, na.rm = TRUE)
    return(if (by_element) as.matrix(x)[i] else NextMethod())
  }
  part <- as.data.frame(x)[i, j, drop = FALSE]
  if (drop && any(dim(part) == 1)) {
    return(as.matrix(part)[, ])
  }
  structure(part, class = class(x))
}

#' @export
as.double.unseen_spade_table <- function(x, ...) {
  as.double(as.matrix(x))
}

#' @importFrom graphics barplot
#' @export
barplot.unseen_spade_table <- function(height, ...) {
  barplot(as.matrix(height), ...)
}
