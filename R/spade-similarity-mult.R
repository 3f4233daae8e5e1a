#' Similarity of several communities, as in SpadeR
#'
#' The similarity of all the communities together, by ten measures, and of every pair, by the
#' measures of order `q`.
#'
#' @inheritSection ChaoShared Layouts
#' @section Measures:
#' The Horn, Morisita, regional overlap and Bray-Curtis measures are those of [SimilarityPair()].
#' With \eqn{\beta} the richness of the pooled communities over their mean richness, Sorensen's
#' index is \eqn{(N - \beta)/(N - 1)} and Jaccard's is \eqn{(N/\beta - 1)/(N - 1)}. Their estimates
#' take each richness as \eqn{D + f_1^2/(2 f_2)}.
#'
#' Each pair is estimated, and bootstrapped, as [SimilarityPair()] would do it. The time therefore
#' grows with the square of the number of communities; see [unseen-package] for threads and
#' progress. `nboot = 0` gives the estimates alone.
#'
#' @inheritParams ChaoShared
#' @param X (table, list or `unseen_survey`) From 2 to 1,000 communities, in the layout that
#'   `datatype` names, or a survey with an assemblage for each.
#' @param q (`numeric(1)`) The order of the pairwise measures: 0 (Sorensen and Jaccard), 1 (Horn)
#'   or 2 (Morisita and regional overlap).
#' @param goal (`character(1)`) Whether pairs are compared by their `"relative"` or their
#'   `"absolute"` abundances.
#' @return A list, with the methods of [spade-results]:
#' * `datatype`, `goal`, `q`: as given.
#' * `info`: a named vector of the number of communities, their sizes and richnesses, and the
#'   species that each pair shares. With more than 11 communities a name such as `D12` occurs
#'   twice, first for a community and then for a pair.
#' * `Empirical_richness` to `estimated_absolute`: the eight tables of [SimilarityPair()].
#' * `pairwise`: for each pairwise measure, a table with a row per pair.
#' * `similarity.matrix`: the same estimates as symmetric matrices.
#' @references
#' Chao, A., Jost, L., Chiang, S. C., Jiang, Y.-H. and Chazdon, R. L. (2008) A two-stage
#' probabilistic approach to multiple-community similarity indices. *Biometrics* 64, 1178-1186.
#'
#' Chao, A. and Chiu, C.-H. (2016) Bridging the variance and diversity decomposition approaches to
#' beta diversity via similarity and differentiation measures. *Methods in Ecology and Evolution* 7,
#' 919-928.
#' @family SpadeR functions
#' @examples
#' habitats <- SimilarityMult(t(rowsum(woodland, woodland_habitat)), "abundance", q = 2)
#' habitats
#' plot(habitats)
#' SimilarityMult(as_incidence(woodland, by = woodland_habitat), q = 0)$similarity.matrix
#' @export
SimilarityMult <- function(X, # nolint: object_name_linter.
                           datatype = c("abundance", "incidence_freq", "incidence_raw"), units,
                           q = 2, nboot = 200, goal = "relative") {
  X <- survey_input(X, "X") # nolint: object_name_linter.
  layout <- spade_layout(datatype, several_community_layouts, X)
  communities <- several_communities(X, layout, if (!missing(units)) units, "X")
  q <- check_pairwise_order(q)
  goal <- check_choice(goal, "goal", c("relative", "absolute"))
  measures <- setdiff(row.names(similarity_measures)[!is.na(similarity_measures$many)], "gst")
  parts <- compare_many(communities, measures, q, goal, check_nboot(nboot))
  new_spade(
    c(list(datatype = layout, info = parts$info), parts$tables,
      list(pairwise = parts$pairwise, similarity.matrix = parts$matrices, goal = goal, q = q)),
    "unseen_spade_many", "spadeMult", parts$estimates, X, conf = 0.95,
    communities = communities$names
  )
}
