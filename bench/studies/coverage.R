# When a model is true, are its parameters recovered, and do its 95% intervals hold?
#
#   Rscript bench/studies/coverage.R         200 surveys of 1,000 species for each model
#   Rscript bench/studies/coverage.R 1000    as many as given

source("bench/common.R")
source("tests/testthat/helper-fits.R")

trials <- c(as.integer(commandArgs(trailingOnly = TRUE)), 200)[1]
species <- 1000

show_coverage <- function(label, fit, truth = NULL) {
  held <- fit$lower <= species & (is.na(fit$upper) | fit$upper >= species)
  errors <- if (!is.null(truth)) {
    found <- coef(fit)
    medians <- tapply(found$estimate, factor(found$parameter, unique(found$parameter)), median)
    sprintf("  parameters within %.1f%%", 100 * max(abs(medians[seq_along(truth)] / truth - 1)))
  }
  cat(sprintf("%-44s holds %5.1f%%  median %6.1f  no upper limit %3.0f%%", label, 100 * mean(held),
              median(fit$estimate, na.rm = TRUE), 100 * mean(is.na(fit$upper))),
      errors, "\n", sep = "")
}

draw_survey <- function(truth, trials) {
  survey_of(replicate(trials, truth$draw(species), simplify = FALSE), truth$units)
}

set.seed(1)
for (model in names(true_models)) {
  truth <- true_models[[model]]
  survey <- draw_survey(truth, trials)
  show_coverage(paste(model, "all counts"), fit_abundance(survey, model, Inf), truth$p)
  show_coverage(paste(model, "censored, unconditional"),
                fit_abundance(survey, model, 10, "censor", "unconditional"), truth$p)
}
survey <- draw_survey(true_models$gamma_poisson, trials)
for (tail in c("truncate", "drop")) {
  show_coverage(paste("gamma_poisson at 10,", tail),
                fit_abundance(survey, "gamma_poisson", 10, tail))
}
show_coverage("gamma_poisson, Bayes", fit_abundance(survey, cutoff = Inf, likelihood = "bayes"))
show_coverage("npmle on a two-point mixture",
              fit_abundance(draw_survey(true_models$poisson_mixture, trials / 2), "npmle", Inf))

for (model in names(true_capture_models)) {
  fits <- replicate(trials, fit_capture(true_capture_models[[model]](species), model), FALSE)
  show_coverage(model, do.call(rbind, fits))
}
