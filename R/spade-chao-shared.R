#' Species shared by two communities, as in SpadeR
#'
#' Estimates how many species two communities have in common, counting those that one sample, or
#' both, missed.
#'
#' @section Layouts:
#' Species are rows, matched by position, and may be absent from every community.
#'
#' | `datatype` | data |
#' |---|---|
#' | `"abundance"` | a matrix or data frame with a column per community, or a list of vectors |
#' | `"incidence_freq"` | the same, with each community's number of units in the first row |
#' | `"incidence_raw"` | a table of 0 and 1, with the communities' units side by side, and `units` |
#'
#' A survey made from a table gives a community for each of its assemblages. A survey or a
#' sparse matrix may have up to \eqn{10^8} species times communities.
#'
#' @section Methods:
#' Of the \eqn{D_{12}} species seen in both samples, with counts \eqn{x} and \eqn{y}, \eqn{f_{k+}}
#' have \eqn{x = k}, \eqn{f_{+k}} have \eqn{y = k}, and \eqn{f_{kk}} have both. \eqn{K_1} and
#' \eqn{K_2} are as in [unseen-glossary].
#' * **Chao1-shared, Chao2-shared**, a lower bound:
#'   \deqn{D_{12} + K_1 \frac{f_{1+}^2}{2 f_{2+}} + K_2 \frac{f_{+1}^2}{2 f_{+2}} +
#'     K_1 K_2 \frac{f_{11}^2}{4 f_{22}}.}
#'   The bias-corrected form has \eqn{a(a-1)/(b+1)} for each \eqn{a^2/b}, and stands in when
#'   \eqn{f_{22} = 0}. Both have delta-method errors.
#' * **Homogeneous** (abundance): \eqn{D_{12} - R + R/C}, where \eqn{R} shared species have
#'   \eqn{x, y \le 10} and, summing over those,
#'   \eqn{C = 1 - (\sum_{x=1} y + \sum_{y=1} x - f_{11})/\sum x y}.
#' * **ACE-shared** (abundance): that plus
#'   \eqn{(f_{1+} \Gamma_1 + f_{+1} \Gamma_2 + f_{11} \Gamma_{12})/C}, with the counts and the
#'   coefficients of covariation \eqn{\Gamma} of the rare shared species (Chao et al. 2000). It is
#'   never below \eqn{D_{12}}, and is replaced by Chao1-shared when \eqn{C = 0}.
#'
#' The last two have bootstrap errors, from a pair of communities that includes the undetected
#' species. Every interval is the log interval of [richness()] about \eqn{D_{12}}, and has no width
#' when the estimate equals \eqn{D_{12}}.
#'
#' @param data (table, list or `unseen_survey`) Two communities, in the layout that `datatype`
#'   names, or a survey of two assemblages.
#' @param datatype (`character(1)`) The layout of the data. A survey needs none.
#' @param units (`numeric`) For `"incidence_raw"`, the number of sampling units of each community.
#' @param se (`logical(1)`) Whether to run the bootstrap. Without it, the rows that need it have
#'   estimates only.
#' @param nboot (`integer(1)`) Bootstrap replicates.
#' @param conf (`numeric(1)`) The confidence level. As in SpadeR, a number that is not between 0
#'   and 1 becomes 0.95, with a warning.
#' @return A list, with the methods of [spade-results]:
#' * `Basic_data_information`: a list of the sample sizes, richnesses and counts above.
#' * `Estimation_results`: the estimates, with standard errors and intervals.
#' @references
#' Chao, A., Hwang, W.-H., Chen, Y.-C. and Kuo, C.-Y. (2000) Estimating the number of shared
#' species in two communities. *Statistica Sinica* 10, 227-246.
#'
#' Pan, H.-Y., Chao, A. and Foissner, W. (2009) A nonparametric lower bound for the number of
#' species shared by multiple communities. *Journal of Agricultural, Biological, and Environmental
#' Statistics* 14, 452-468.
#' @family SpadeR functions
#' @examples
#' habitats <- t(rowsum(woodland, woodland_habitat))
#' ChaoShared(habitats[, 1:2], "abundance")
#' ChaoShared(t(woodland[1:40, ] > 0), "incidence_raw", units = c(20, 20))$Estimation_results
#' @export
ChaoShared <- function(data, # nolint: object_name_linter.
                       datatype = c("abundance", "incidence_freq", "incidence_raw"), units,
                       se = TRUE, nboot = 200, conf = 0.95) {
  data <- survey_input(data, "data")
  layout <- spade_layout(datatype, several_community_layouts, data)
  pair <- several_communities(data, layout, if (!missing(units)) units, "data", most = 2)
  nboot <- check_nboot(nboot)
  if (is.numeric(conf) && isTRUE(conf <= 0 | conf >= 1)) {
    warn_input(paste0("`conf` is ", conf, ", which is not between 0 and 1."), "0.95 was used.")
    conf <- 0.95
  }
  conf <- check_conf(conf)
  abundance <- pair$type == "abundance"
  # Scripts write se = 1 as well as se = TRUE.
  se <- check_flag(if (is.numeric(se)) se != 0 else se, "se")
  settings <- core_settings(conf = conf, nboot = nboot * se, random = abundance && se && nboot > 0)
  found <- from_core(shared_species_(pair, settings))
  labels <- shared_labels[[pair$type]]
  new_spade(
    list(Basic_data_information = shared_summary(found, pair, nboot),
         Estimation_results = spade_table(found$columns, seq_along(labels), indented(labels),
                                          interval_labels(conf), !abundance)),
    "unseen_spade_shared", "ChaoShared",
    tidy_estimates(found$columns, pair$names[1], "shared_richness", names(labels),
                   versus = pair$names[2]),
    data, conf = conf, observed = found$sizes$everywhere, communities = pair$names
  )
}

shared_labels <- list(
  abundance = c(homogeneous = "Homogeneous", ace_shared = "Heterogeneous(ACE-shared)",
                chao1_shared = "Chao1-shared", chao1_shared_bc = "Chao1-shared-bc"),
  incidence = c(chao2_shared = "Chao2-shared", chao2_shared_bc = "Chao2-shared-bc")
)

shared_summary <- function(found, pair, nboot) {
  sizes <- found$sizes
  values <- c(sizes$totals, sizes$observed, sizes$everywhere, nboot, found$shared)
  if (pair$type == "abundance") {
    values <- c(values, found$rare_shared[2:5], found$rare_group)
    names(values) <- c("n1", "n2", "D1", "D2", "D12", "B", "f11", "f1.plus", "fplus.1", "f2.plus",
                       "fplus.2", "f22", "f1.plus.rare", "fplus.1.rare", "f2.plus.rare",
                       "fplus.2.rare", "n1_rare", "n2_rare", "D12_rare", "C12_rare", "CCV_1",
                       "CCV_2", "CCV_12")
  } else {
    values <- c(pair$units, values)
    names(values) <- c("T1", "T2", "U1", "U2", "D1", "D2", "D12", "B", "Q11", "Q1.plus", "Qplus.1",
                       "Q2.plus", "Qplus.2", "Q22")
  }
  c(as.list(values), datatype = pair$type)
}
