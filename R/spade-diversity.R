#' Diversity of one community, as in SpadeR
#'
#' Estimates species richness, Shannon entropy, Simpson's index and the profile of Hill numbers,
#' allowing for the species that the sample missed.
#'
#' @inheritSection ChaoSpecies Layouts
#' @section Methods:
#' The symbols are defined in [unseen-glossary]; \eqn{x} is a species' count and \eqn{p = x/n}.
#' Richness is that of [ChaoSpecies()] with `k = 10`, always using all the units.
#'
#' **Entropy.** Shannon diversity is its exponential.
#' * MLE: \eqn{-\sum p \log p}, the entropy of the sample.
#' * Jackknife (abundance): \eqn{n} times that, less \eqn{n - 1} times its mean after removing one
#'   individual.
#' * Chao & Shen (abundance): \eqn{-\sum c p \log(c p)/(1 - (1 - c p)^n)}, with \eqn{c = 1 - f_1/n}.
#' * Chao et al. (2013): \eqn{\sum p (\psi(m) - \psi(x)) +
#'   (f_1/n) \sum_{j \ge 1} (1-A)^j/(m-1+j) + \log(n/m)}, where \eqn{\psi} is [digamma()].
#'
#' **Simpson's index.** Simpson diversity is its inverse.
#' * MVUE: \eqn{\sum x(x-1)/(K n^2)}. MLE: \eqn{\sum p^2}.
#'
#' **Hill numbers.** At \eqn{q = 1} they are the Shannon diversities.
#' * Empirical: \eqn{(\sum p^q)^{1/(1-q)}}.
#' * Chao and Jost: \eqn{((m/n)^q (Y + Z))^{1/(1-q)}}, where \eqn{Y = \sum {x \choose q}/{m \choose
#'   q}} and \eqn{Z = (f_1/m) \sum_{j \ge 1} (1-A)^j \prod_{i=1}^{m-1+j} (1 - q/i)}. At \eqn{q = 0}
#'   this is Chao1 or Chao2.
#'
#' The infinite sums are computed as integrals, so neither time nor accuracy depends on the sample
#' size. Apart from richness, standard errors come from a bootstrap on the estimated community, and
#' intervals are 1.96 of them either side, with no bounds.
#'
#' @inheritParams ChaoSpecies
#' @param q (`numeric`) Orders of the Hill numbers, from 0 to 100. The default is 0 to 3 in steps
#'   of 0.25.
#' @param nboot (`integer(1)`) Bootstrap replicates. SpadeR has no such argument, and mostly uses
#'   50.
#' @return A list, with the methods of [spade-results]:
#' * `datatype`: `"abundance"` or `"incidence"`.
#' * `Basic_data`: a data frame of each `Variable` and its `Value`. For abundance data the coverage
#'   here is \eqn{1 - f_1/n}.
#' * `Species_richness`, `Shannon_index`, `Shannon_diversity`, `Simpson_index`,
#'   `Simpson_diversity`: estimates, with standard errors and 95% intervals.
#' * `Hill_numbers`: `q`, then `ChaoJost` and `Empirical`, each followed by its limits.
#' @references
#' Chao, A. and Jost, L. (2015) Estimating diversity and entropy profiles via discovery rates of
#' new species. *Methods in Ecology and Evolution* 6, 873-882.
#'
#' Chao, A. and Shen, T.-J. (2003) Nonparametric estimation of Shannon's index of diversity when
#' there are unseen species in sample. *Environmental and Ecological Statistics* 10, 429-443.
#'
#' Chao, A., Wang, Y. T. and Jost, L. (2013) Entropy and the species accumulation curve. *Methods
#' in Ecology and Evolution* 4, 1091-1100.
#' @family SpadeR functions
#' @examples
#' trees <- Diversity(colSums(woodland[1:10, ]), "abundance")
#' trees
#' plot(trees)
#' Diversity(as_incidence(woodland), q = 0:2)$Hill_numbers
#' @export
Diversity <- function(data, # nolint: object_name_linter.
                      datatype = c("abundance", "abundance_freq_count", "incidence_freq",
                                   "incidence_freq_count", "incidence_raw"),
                      q = NULL, nboot = 200) {
  data <- survey_input(data, "data")
  layout <- spade_layout(datatype, one_community_layouts, data)
  survey <- without_table(one_community(data, layout))
  q <- check_numbers(q %||% (0:12 / 4), "q", "orders from 0 to 100",
                     function(x) x >= 0 & x <= 100)
  nboot <- check_nboot(nboot)
  check_result_size(2 * (length(q) + 6) * max(nboot, 100), "Ask for fewer orders or replicates.")
  sample <- describe_sample(survey, 10)
  labels <- diversity_richness_labels[[survey$type]]
  settings <- core_settings(nboot = nboot, z = spade_z, random = nboot > 0)
  columns <- Map(c, spade_richness(survey, names(labels), 10, 0.95, sample),
                 from_core(diversity_(survey, q, settings)))
  rows <- diversity_rows(labels, q)
  kept <- survey$type == "abundance" | !rows$method %in% c("jackknife", "chao_shen")
  estimates <- tidy_estimates(lapply(columns, `[`, kept), survey$assemblage, rows$measure[kept],
                              rows$method[kept], q = rows$q[kept])
  table <- function(measure, labels, spaces = 5) {
    rows <- which(estimates$measure == measure)
    spade_table(estimates, rows, indented(labels[estimates$method[rows]], spaces),
                interval_labels(0.95))
  }
  new_spade(
    list(datatype = survey$type, Basic_data = diversity_summary(survey, sample),
         Species_richness = table("richness", labels, 4),
         Shannon_index = table("shannon_index", entropy_labels),
         Shannon_diversity = table("shannon_diversity", entropy_labels),
         Simpson_index = table("simpson_index", simpson_labels),
         Simpson_diversity = table("simpson_diversity", simpson_labels),
         Hill_numbers = hill_table(estimates, q, if (layout == "incidence_raw") 4 else 5)),
    "unseen_spade_diversity", "spadeDiv", estimates, data, conf = 0.95
  )
}

diversity_richness_labels <- list(
  abundance = replace(richness_labels$abundance[3:7], 2:3, c("Chao1-bc ", "iChao1")),
  incidence = replace(richness_labels$incidence[2:6], 2:3, c("Chao2-bc ", "iChao2"))
)
entropy_labels <- c(mle = "MLE", jackknife = "Jackknife", chao_shen = "Chao & Shen",
                    chao_wang_jost = "Chao et al. (2013)")
simpson_labels <- c(mvue = "MVUE", mle = "MLE")

# What each row of richness, and then of the core's result, holds.
diversity_rows <- function(richness, q) {
  methods <- list(
    richness = names(richness),
    shannon_index = names(entropy_labels), shannon_diversity = names(entropy_labels),
    simpson_index = names(simpson_labels), simpson_diversity = names(simpson_labels),
    hill_number = rep(c("chao_jost", "empirical"), each = length(q))
  )
  list(measure = rep(names(methods), lengths(methods)), method = unlist(methods, use.names = FALSE),
       q = c(rep(c(0, 1, 1, 2, 2), lengths(methods)[1:5]), q, q))
}

hill_table <- function(estimates, q, spaces) {
  with_limits <- function(method, label) {
    columns <- lapply(unclass(estimates)[c("estimate", "lower", "upper")], `[`,
                      estimates$method == method)
    stats::setNames(columns, c(label, interval_labels(0.95)[3:4]))
  }
  labelled_frame(c(list(q = q), with_limits("chao_jost", "ChaoJost"),
                   with_limits("empirical", "Empirical")), indented(seq_along(q), spaces))
}

diversity_summary <- function(survey, sample) {
  whole <- sample$whole
  if (survey$type == "abundance") {
    basic_data("Sample size" = list("n", whole$total),
               "Number of observed species" = list("D", sample$observed),
               "Estimated sample coverage" = list("C", whole$coverage),
               "Estimated CV" = list("CV", whole$cv))
  } else {
    basic_data("Number of observed species" = list("D", sample$observed),
               "Number of Sampling units" = list("T", survey$units),
               "Total number of incidences" = list("U", whole$total),
               "Estimated sample coverage" = list("C", whole$coverage),
               "Estimated CV" = list("CV", whole$cv))
  }
}
