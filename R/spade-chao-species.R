#' Species richness of one community, as in SpadeR
#'
#' SpadeR's table of richness estimates, with its arguments, layouts and labels. The numbers come
#' from [richness()], which has the formulas and more methods. `vignette("coming-from")` lists
#' those that differ from SpadeR's, and why.
#'
#' @section Layouts:
#' | `datatype` | `data` |
#' |---|---|
#' | `"abundance"` | the individuals of each species |
#' | `"abundance_freq_count"` | pairs: a count, then the number of species that have it |
#' | `"incidence_freq"` | the number of units, then the units that each species was found in |
#' | `"incidence_freq_count"` | the number of units, then pairs as above |
#' | `"incidence_raw"` | a table of 0 and 1, with species in rows and units in columns |
#'
#' Apart from the last, `data` is a vector, or a matrix or data frame of one column or one row.
#'
#' @section Details:
#' The rows are the methods `homogeneous`, `homogeneous_mle` (abundance only), `chao1`,
#' `chao1_bc`, `ichao1`, `ace`, `ace1`, `jackknife1` and `jackknife2` of [richness()], or their
#' counterparts for incidence. Three habits of SpadeR are kept:
#' * If every rare species is a singleton, the ACE rows hold Chao1, and the printout says so. The
#'   homogeneous estimate is then `NA`, with a warning.
#' * With a table of presences, the homogeneous, ICE and ICE-1 rows take for \eqn{T} the number of
#'   units that hold an infrequent species, if there are at least two. They can therefore differ
#'   from those of `"incidence_freq"` and of [richness()].
#' * For an estimate equal to the observed count, the lower limit is the published one even where
#'   that lies above the estimate. [richness()] lowers it to the estimate.
#'
#' The squared CV of the whole sample is \eqn{\max(D h/C - 1, 0)}. For abundance
#' \eqn{C = 1 - f_1/n} and \eqn{h = \sum x(x-1)/(n(n-1))}; for incidence \eqn{C} is the sample
#' coverage and \eqn{h = \sum x(x-1)/(K n^2)}. The symbols are defined in [unseen-glossary].
#'
#' @param data (vector, table or `unseen_survey`) One community, in the layout that `datatype`
#'   names, or a survey of one assemblage.
#' @param datatype (`character(1)`) The layout of `data`. A survey needs none.
#' @param k (`integer(1)`) The cut-off: the largest count of a rare species, up to a million.
#' @param conf (`numeric(1)`) The confidence level.
#' @return A list, with the methods of [spade-results]:
#' * `Basic_data_information`: a data frame of each `Variable` and its `Value`.
#' * `Rare_species_group`, or `Infreq_species_group` for incidence: a one-row matrix of
#'   \eqn{f_1, \ldots, f_k}.
#' * `Species_table`: the estimates, with standard errors and log intervals.
#' @references
#' Chao, A., Ma, K. H., Hsieh, T. C. and Chiu, C.-H. (2016) *SpadeR: Species-Richness Prediction
#' and Diversity Estimation with R*. R package version 0.1.1.
#'
#' Chao, A. and Chiu, C.-H. (2016) Species richness: estimation and comparison. *Wiley StatsRef:
#' Statistics Reference Online*.
#' @family SpadeR functions
#' @examples
#' ChaoSpecies(colSums(woodland), "abundance", k = 10, conf = 0.95)
#' ChaoSpecies(t(woodland > 0), "incidence_raw")$Species_table
#' ChaoSpecies(c(1, 6, 2, 2, 3, 1, 4, 1, 9, 1), "abundance_freq_count")$Species_table[3, ]
#' @export
ChaoSpecies <- function(data, # nolint: object_name_linter.
                        datatype = c("abundance", "abundance_freq_count", "incidence_freq",
                                     "incidence_freq_count", "incidence_raw"),
                        k = 10, conf = 0.95) {
  data <- survey_input(data, "data")
  layout <- spade_layout(datatype, one_community_layouts, data)
  survey <- one_community(data, layout)
  k <- check_spade_cutoff(k)
  conf <- check_conf(conf)
  abundance <- survey$type == "abundance"
  if (abundance && identical(survey$k, 1) && survey$above == 0) {
    abort_input("Every species in `data` was seen only once, which is too little information.",
                "Sample more, or use richness() for the few estimators that are still defined.")
  }
  sample <- describe_sample(survey, k)
  labels <- richness_labels[[survey$type]]
  columns <- spade_richness(survey, names(labels), k, conf, sample)
  if (abundance && identical(sample$rare$coverage, 0)) {
    warn_input("The homogeneous estimate is NA: every rare species was seen only once.",
               "Use Chao1, which the ACE rows also hold here.")
  }
  headings <- interval_labels(conf)
  if (layout == "incidence_raw") {
    headings[2] <- indented(headings[2], 3)
  }
  table <- spade_table(columns, seq_along(labels), indented(labels), headings, abundance)
  new_spade(
    c(sample_components(survey, sample, k), list(Species_table = table)),
    "unseen_spade_richness", "ChaoSpecies",
    tidy_estimates(columns, survey$assemblage, "richness", names(labels)),
    data, conf = conf, observed = sample$observed
  )
}

richness_labels <- list(
  abundance = c(
    homogeneous = "Homogeneous Model", homogeneous_mle = "Homogeneous (MLE)",
    chao1 = "Chao1 (Chao, 1984)", chao1_bc = "Chao1-bc", ichao1 = "iChao1 (Chiu et al. 2014)",
    ace = "ACE (Chao & Lee, 1992)", ace1 = "ACE-1 (Chao & Lee, 1992)",
    jackknife1 = "1st order jackknife", jackknife2 = "2nd order jackknife"
  ),
  incidence = c(
    homogeneous = "Homogeneous Model", chao2 = "Chao2 (Chao, 1987)", chao2_bc = "Chao2-bc",
    ichao2 = "iChao2 (Chiu et al. 2014)", ice = "ICE (Lee & Chao, 1994)",
    ice1 = "ICE-1 (Lee & Chao, 1994)", jackknife1 = "1st order jackknife",
    jackknife2 = "2nd order jackknife"
  )
)

# The result has a column for each count up to `k`.
check_spade_cutoff <- function(k) {
  check_whole(k, "k", 1, spade_limits$cutoff, single = TRUE)
}

describe_sample <- function(survey, cutoff, conf = 0.95) {
  from_core(describe_sample_(survey, core_settings(cutoff = cutoff, conf = conf)))
}

# The columns of richness() for `methods`, with SpadeR's departures from it.
spade_richness <- function(survey, methods, k, conf, sample) {
  estimate <- function(survey, methods) {
    with_published_limit(unclass(richness(survey, methods, conf, k)), survey, conf)[estimate_fields]
  }
  columns <- estimate(survey, methods)
  if (isTRUE(sample$rare_units >= 2 && sample$rare_units < survey$units)) {
    rows <- methods %in% c("homogeneous", "ice", "ice1")
    survey$units <- sample$rare_units
    columns <- Map(replace, columns, list(rows), estimate(survey, methods[rows]))
  }
  if (survey$type == "abundance" && identical(sample$rare$coverage, 0)) {
    rows <- methods %in% c("ace", "ace1")
    columns <- lapply(columns, function(column) replace(column, rows, column[methods == "chao1"]))
    columns$note[rows] <- "Every rare species was seen only once, so this is Chao1, not ACE."
  }
  columns
}

# When nothing seems unseen, the published lower limit can pass the estimate. richness() caps it.
with_published_limit <- function(columns, survey, conf) {
  rows <- which(columns$lower == columns$estimate & columns$upper > columns$estimate)
  lower <- if (length(rows) > 0) describe_sample(survey, 1, conf)$nothing_unseen_lower
  rows <- rows[columns$lower[rows] < lower]
  if (length(rows) > 0) {
    columns$lower[rows] <- lower
    earlier <- ifelse(is.na(columns$note[rows]), "", paste0(columns$note[rows], " "))
    columns$note[rows] <- paste0(earlier, "The interval lies above the estimate, since so many ",
                                 "rare species suggest that some were missed.")
  }
  columns
}

# The summary of the data, and its frequency counts up to `k`.
sample_components <- function(survey, sample, k) {
  counts <- integer(k)
  counts[survey$k[survey$k <= k]] <- as.integer(survey$f[survey$k <= k])
  counts[seq_len(k) > survey$last_known] <- NA
  one_row <- function(label, symbol) {
    matrix(counts, 1, dimnames = list(indented(label), paste0(symbol, seq_len(k))))
  }
  if (survey$type == "abundance") {
    list(Basic_data_information = abundance_summary(sample, k),
         Rare_species_group = one_row("Frequency counts", "f"))
  } else {
    list(Basic_data_information = incidence_summary(sample, k, survey$units),
         Infreq_species_group = one_row("Incidence freq. counts", "Q"))
  }
}

abundance_summary <- function(sample, k) {
  rare <- sample$rare
  basic_data(
    "Sample size" = list("n", sample$whole$total),
    "Number of observed species" = list("D", sample$observed),
    "Coverage estimate for entire dataset" = list("C", sample$coverage),
    "CV for entire dataset" = list("CV", sample$whole$cv),
    "Cut-off point" = list("k", k),
    "Number of observed individuals for rare group" = list("n_rare", rare$total),
    "Number of observed species for rare group" = list("D_rare", rare$species),
    "Estimate of the sample coverage for rare group" = list("C_rare", rare$coverage),
    "Estimate of CV for rare group in ACE" = list("CV_rare", rare$cv),
    "Estimate of CV1 for rare group in ACE-1" = list("CV1_rare", rare$inflated_cv),
    "Number of observed individuals for abundant group" =
      list("n_abun", sample$whole$total - rare$total),
    "Number of observed species for abundant group" = list("D_abun", sample$observed - rare$species)
  )
}

incidence_summary <- function(sample, k, units) {
  rare <- sample$rare
  basic_data(
    "Number of observed species" = list("D", sample$observed),
    "Number of sampling units" = list("T", units),
    "Total number of incidences" = list("U", sample$whole$total),
    "Coverage estimate for entire dataset" = list("C", sample$coverage),
    "CV for entire dataset" = list("CV", sample$whole$cv),
    "Cut-off point" = list("k", k),
    "Total number of incidences in infrequent group" = list("U_infreq", rare$total),
    "Number of observed species for infrequent group" = list("D_infreq", rare$species),
    "Estimated sample coverage for infrequent group" = list("C_infreq", rare$coverage),
    "Estimated CV for infrequent group in ICE" = list("CV_infreq", rare$cv),
    "Estimated CV1 for infrequent group in ICE-1" = list("CV1_infreq", rare$inflated_cv),
    "Number of observed species for frequent group" = list("D_freq", sample$observed - rare$species)
  )
}
