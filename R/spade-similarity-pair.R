#' Similarity of two communities, as in SpadeR
#'
#' Twelve measures of similarity, each as the samples have it and as estimated for the
#' communities. Samples that miss shared species look less alike than their communities are, and
#' the estimates allow for that.
#'
#' @inheritSection ChaoShared Layouts
#' @section Measures:
#' There are \eqn{N} communities, here two. Species \eqn{s} has the count \eqn{x_{sk}} in community
#' \eqn{k}, whose total is \eqn{n_k}, and \eqn{p_{sk} = x_{sk}/n_k}. \eqn{U_k} is the share of
#' \eqn{n_k} that belongs to species found in another sample too. Its estimate adds
#' \eqn{g_1/(2 \max(g_2, 1))} times the share of the \eqn{g_1} species that the other samples found
#' once, where they found \eqn{g_2} twice.
#' * **Sorensen and Jaccard**: \eqn{2 S_{12}/(S_1 + S_2)} and \eqn{S_{12}/(S_1 + S_2 - S_{12})},
#'   estimated with Chao1 or Chao2 and the lower bound of [ChaoShared()].
#' * **ChaoJaccard and ChaoSorensen**: \eqn{U_1 U_2/(U_1 + U_2 - U_1 U_2)} and
#'   \eqn{2 U_1 U_2/(U_1 + U_2)}. Here the addition to \eqn{U_k} carries the other sample's \eqn{K}.
#' * **Horn**: \eqn{1 - (H(P) - \sum w_k H(p_k))/H(w)}, where \eqn{H} is entropy,
#'   \eqn{P = \sum w_k p_k}, and the weights \eqn{w} are equal or follow \eqn{n_k}. The estimate
#'   takes \eqn{1 - U_k} for the share of each community that is its own. For absolute abundances,
#'   the size-weighted value is multiplied by \eqn{H(w)/\log N}.
#' * **Morisita and regional overlap**: \eqn{a/((N-1) b)} and \eqn{N a/((N-1)(a + b))}, where
#'   \eqn{a = \sum_s \sum_{k \ne l} p_{sk} p_{sl}} and \eqn{b = \sum p_{sk}^2}, which is estimated
#'   by \eqn{\sum x(x-1)/(n_k(n_k-1))}. For absolute abundances \eqn{p} becomes \eqn{x}, or
#'   \eqn{x/T_k} for incidence.
#' * **Bray-Curtis**: \eqn{1 - \sum |x_{sk} - \bar x_s|/(2 (1 - 1/N) \sum n_k)}, estimated as Horn
#'   is.
#'
#' Standard errors come from a bootstrap on communities that include the undetected species, and
#' intervals are 1.96 of them either side. Estimates and limits are kept between 0 and 1, and the
#' printout says which estimates had to be moved. Each call picks at random which species were
#' shared but missed, so errors can differ by half between runs, and by more for the heavy-tailed
#' estimate of Jaccard's index. Communities with no species in common have similarity 0.
#'
#' @inheritParams ChaoShared
#' @param X (table, list or `unseen_survey`) Two communities, in the layout that `datatype` names,
#'   or a survey of two assemblages.
#' @return A list, with the methods of [spade-results]:
#' * `datatype`: `"abundance"` or `"incidence"`.
#' * `info`: a named vector of sample sizes, richnesses, and the counts of [ChaoShared()].
#' * `Empirical_richness`, `Empirical_relative`, `Empirical_WtRelative`, `Empirical_absolute`: the
#'   measures of presence, and of relative, size-weighted and absolute abundance, in the samples.
#' * `estimated_richness` and so on: the same, for the communities.
#' @references
#' Chao, A., Chazdon, R. L., Colwell, R. K. and Shen, T.-J. (2005) A new statistical approach for
#' assessing similarity of species composition with incidence and abundance data. *Ecology Letters*
#' 8, 148-159.
#'
#' Chao, A. and Chiu, C.-H. (2016) Bridging the variance and diversity decomposition approaches to
#' beta diversity via similarity and differentiation measures. *Methods in Ecology and Evolution* 7,
#' 919-928.
#' @family SpadeR functions
#' @examples
#' habitats <- t(rowsum(woodland, woodland_habitat))
#' pair <- SimilarityPair(habitats[, 1:2], "abundance")
#' pair
#' plot(pair)
#' @export
SimilarityPair <- function(X, # nolint: object_name_linter.
                           datatype = c("abundance", "incidence_freq", "incidence_raw"), units,
                           nboot = 200) {
  X <- survey_input(X, "X") # nolint: object_name_linter.
  layout <- spade_layout(datatype, several_community_layouts, X)
  pair <- several_communities(X, layout, if (!missing(units)) units, "X", most = 2)
  nboot <- check_nboot(nboot)
  measures <- row.names(similarity_measures)[!is.na(similarity_measures$pair)]
  found <- from_core(similarity_pair_(pair, similarity_settings(nboot, measures = measures)))
  new_spade(
    c(list(datatype = pair$type, info = pair_summary(found, pair, nboot)),
      similarity_tables(found$columns, measures, measure_field(measures, "pair"))),
    "unseen_spade_pair", "spadeTwo",
    tidy_similarities(found$columns, measures, pair$names[1], pair$names[2]),
    X, conf = 0.95, communities = pair$names
  )
}

pair_summary <- function(found, pair, nboot) {
  sizes <- found$sizes
  incidence <- pair$type == "incidence"
  shared <- paste0(if (incidence) "Q[" else "f[", c("11", "1+", "+1", "2+", "+2", "22"), "]")
  c(S.total = sizes$anywhere, if (incidence) numbered(pair$units, "T"),
    numbered(sizes$totals, if (incidence) "U" else "n"), numbered(sizes$observed, "D"),
    D12 = sizes$everywhere, nboot = nboot, stats::setNames(found$shared, shared))
}
