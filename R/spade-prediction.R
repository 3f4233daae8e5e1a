#' New species in a further survey, as in the SPADE program
#'
#' The part of the original SPADE program that SpadeR left out: the predictors of
#' [predict_new()] side by side, for `m` more individuals or sampling units, or for more time `t`.
#'
#' With `m`, abundance data are taken as a sample of fixed size (Shen, Chao and Lin 2003). With
#' `t`, they are taken as the catch of a fixed time (Chao and Shen 2004). With neither, the further
#' survey is as large as the first. [predict_new()] has the formulas, and explains why the
#' intervals are wider than the standard errors suggest.
#'
#' @inheritSection ChaoSpecies Layouts
#' @inheritParams ChaoSpecies
#' @param m (`numeric`) Further individuals or, for incidence data, further sampling units.
#' @param t (`numeric`) Further time, as a multiple of that already spent. Give `m` or `t`, not
#'   both.
#' @return A list, with the methods of [spade-results]:
#' * `Basic_data_information`, and `Rare_species_group` or `Infreq_species_group`: as in
#'   [ChaoSpecies()].
#' * `Prediction_table`: the new species by each predictor, for each value of `m` or `t`. Where a
#'   predictor is undefined its row is `NA`, and the printout says why.
#' * `m`, `t`: the further sampling in both terms. `m` is `NA` if the sample size is unknown.
#' @references
#' Chao, A. and Shen, T.-J. (2004) Nonparametric prediction in species sampling. *Journal of
#' Agricultural, Biological, and Environmental Statistics* 9, 253-269.
#'
#' Shen, T.-J., Chao, A. and Lin, C.-F. (2003) Predicting the number of new species in further
#' taxonomic sampling. *Ecology* 84, 798-804.
#' @family SpadeR functions
#' @examples
#' Prediction(butterflies, t = 0.5)
#' Prediction(colSums(woodland), "abundance", m = 500)$Prediction_table
#' plot(Prediction(t(woodland > 0), "incidence_raw", m = seq(0, 60, 5)))
#' @export
Prediction <- function(data, # nolint: object_name_linter.
                       datatype = c("abundance", "abundance_freq_count", "incidence_freq",
                                    "incidence_freq_count", "incidence_raw"),
                       m = NULL, t = NULL, k = 10, conf = 0.95) {
  data <- survey_input(data, "data")
  survey <- one_community(data, spade_layout(datatype, one_community_layouts, data))
  k <- check_spade_cutoff(k)
  if (survey$type == "abundance" && !(is.null(m) && is.null(t))) {
    survey <- as_abundance(survey, sampling = if (is.null(m)) "poisson" else "multinomial")
  }
  sample <- describe_sample(survey, k)
  size <- if (survey$type == "abundance") sample$whole$total else survey$units
  further <- further_sampling(m, t, size)
  methods <- names(prediction_labels)
  found <- predict_new(survey, further$t, methods, conf, k)
  labels <- prediction_labels[found$method]
  if (length(further$t) > 1) {
    labels <- distinct_names(paste0(labels, ", ", further$label))
  }
  table <- spade_table(found, seq_along(labels), indented(labels), interval_labels(conf), FALSE)
  new_spade(
    c(sample_components(survey, sample, k), list(Prediction_table = table), further[c("m", "t")]),
    "unseen_spade_prediction", NULL,
    tidy_estimates(found, survey$assemblage, "new_species", found$method, effort = further$t,
                   additional = further$m),
    data, conf = conf, further = further$label, by_time = !is.null(t)
  )
}

prediction_labels <- c(
  chao_shen = "Chao & Shen (2004)", chao = "Colwell et al. (2012)",
  solow_polasky = "Solow & Polasky (1999)", good_toulmin = "Efron & Thisted (1976)",
  smoothed_good_toulmin = "Orlitsky et al. (2016)", boneh = "Boneh et al. (1998)"
)

# The further sampling as a number `m` and as a multiple `t` of the sample's `size`.
further_sampling <- function(m, t, size) {
  if (is.null(m)) {
    t <- check_numbers(if (is.null(t)) 1 else t, "t", "multiples of the time spent, 0 or more",
                       function(x) x >= 0)
    return(list(m = ifelse(t == Inf, t, t * size), t = t, label = paste("t =", signif(t, 7))))
  }
  if (!is.null(t)) {
    abort_input("Both `m` and `t` were given.",
                "Give `m` for more individuals or units, or `t` for more time.")
  }
  m <- check_numbers(m, "m", "numbers of individuals or units, 0 or more", function(x) x >= 0)
  if (is.na(size)) {
    abort_input("The number of individuals in `data` is unknown, so `m` has no scale.",
                "Give `t`, the further effort as a multiple of that already spent.")
  }
  list(m = m, t = m / max(size, 1), label = paste("m =", format_count(m)))
}
