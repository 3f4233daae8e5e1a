#' Genetic differentiation of subpopulations, as in SpadeR
#'
#' How much the allele frequencies at one locus differ among subpopulations, all together and pair
#' by pair, allowing for alleles that the samples missed.
#'
#' Each measure is one minus the similarity of relative abundances in [SimilarityMult()]: in
#' particular, `1-C2N` is Jost's D. The exception is Nei's
#' \deqn{G_{ST} = 1 - \frac{1 - b/N}{1 - (a + b)/N^2},}
#' with \eqn{a} and \eqn{b} as in [SimilarityPair()]. Its estimate is nearly unbiased, and so can
#' be negative when the subpopulations are alike; its lower limit then has no bound.
#'
#' @inheritParams SimilarityMult
#' @param X (table, list or `unseen_survey`) Counts of alleles, with a row per allele and a column
#'   for each of 2 to 1,000 subpopulations; or an abundance survey with an assemblage for each.
#' @return A list, with the methods of [spade-results]:
#' * `info`, `q`: as in [SimilarityMult()].
#' * `Empirical_richness`, `Empirical_relative`, `Empirical_WtRelative`: the measures of presence,
#'   and of relative and size-weighted frequency, in the samples.
#' * `estimated_richness`, `estimated_relative`, `estimated_WtRelative`: the same, for the
#'   subpopulations.
#' * `pairwise`: for each pairwise measure, a table with a row per pair.
#' * `dissimilarity_matrix`: the same estimates as symmetric matrices, with 0 on the diagonal.
#' @references
#' Jost, L. (2008) \eqn{G_{ST}} and its relatives do not measure differentiation. *Molecular
#' Ecology* 17, 4015-4026.
#'
#' Nei, M. (1973) Analysis of gene diversity in subdivided populations. *Proceedings of the
#' National Academy of Sciences* 70, 3321-3323.
#' @family SpadeR functions
#' @examples
#' # Made-up counts of seven alleles
#' alleles <- cbind(north = c(31, 12, 4, 2, 1, 0, 0), centre = c(22, 18, 6, 1, 1, 2, 0),
#'                  south = c(6, 25, 11, 0, 2, 5, 1))
#' Genetics(alleles, q = 2)
#' @export
Genetics <- function(X, q = 2, nboot = 200) { # nolint: object_name_linter.
  X <- survey_input(X, "X") # nolint: object_name_linter.
  if (is_survey(X) && X$type != "abundance") {
    abort_input("`X` holds presences, and Genetics() needs counts of alleles.",
                "Use as_abundance(), or SimilarityMult() for incidence data.")
  }
  communities <- several_communities(X, "abundance", NULL, "X")
  q <- check_pairwise_order(q)
  shown <- !is.na(similarity_measures$many) & similarity_measures$table != "absolute"
  parts <- compare_many(communities, row.names(similarity_measures)[shown], q, "relative",
                        check_nboot(nboot), dissimilar = TRUE)
  estimates <- parts$estimates
  estimates$measure <- paste0(estimates$measure,
                              ifelse(estimates$measure == "gst", "", "_dissimilarity"))
  new_spade(
    c(list(info = parts$info), parts$tables,
      list(pairwise = parts$pairwise, dissimilarity_matrix = parts$matrices, q = q)),
    c("unseen_spade_genetics", "unseen_spade_many"), "spadeGenetic", estimates, X, conf = 0.95,
    communities = communities$names
  )
}
