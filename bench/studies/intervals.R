# Does each kind of 95% interval hold what it is for?
#
#   Rscript bench/studies/intervals.R [trials] [pattern]
#
# `trials` (200) surveys are drawn in each setting, and a quarter as many for the slow methods.
# `pattern` picks among the `studies` below. The last columns name the worst case without a note.

source("bench/common.R")
source("tests/testthat/helper-fits.R")
source("tests/testthat/helper-intervals.R")

arguments <- commandArgs(trailingOnly = TRUE)
trials <- as.integer(c(arguments, 200)[1])
few <- ceiling(trials / 4)

set.seed(1)
individuals <- function(rates, size) {
  force(rates)
  function(trials) surveys_of_individuals(rates, size, trials)
}
units <- function(census, size) {
  force(census)
  function(trials) surveys_of_units(census, size, trials)
}
from_vegan <- function(name) get(utils::data(list = name, package = "vegan"))
settings <- list(
  "lognormal, 2,000 species" = individuals(rlnorm(2000), 8000),
  "lognormal, 10,000 species" = individuals(rlnorm(1e4, 0, 1.5), 2e4),
  "lognormal, 60 species" = individuals(rlnorm(60, 0, 1.2), 150),
  "even" = individuals(rep(1, 300), 400),
  "gamma" = individuals(rgamma(800, 0.4), 1500),
  "Zipf" = individuals(seq_len(5000)^-1.2, 5000),
  "two classes" = individuals(rep(c(1, 20), c(900, 200)), 1200),
  "even units" = units(patchy_census(rlnorm(150, -3, 1.2), 0), 15),
  "patchy units" = units(patchy_census(rlnorm(400, -3.5, 1.5), 0.7), 25),
  "BCI hectares" = units(from_vegan("BCI"), 8),
  "mite cores" = units(from_vegan("mite"), 10)
)
if (has_censuses()) {
  censuses <- c("paracou6_100m2", "persuasion_words", "carabids_usa", "trawl_scotland",
                "fossil_corals", "plants_bryce", "spiders_arrabida")
  settings[censuses] <- lapply(censuses, function(name) units(read_census(name), 30))
}

# One row for each interval that was printed. Cases with the same `case` are judged together.
scored <- function(interval, target, found, truth, case = "", lower = found$lower,
                   upper = found$upper) {
  data.frame(interval, target, case, held = holds_truth(lower, upper, truth),
             noted = !is.na(found$note))[!is.na(lower) & !is.na(truth), ]
}

in_each <- function(cases, score) {
  do.call(rbind, Map(function(one, name) {
    transform(score(one), case = paste(name, case))
  }, cases, names(cases)))
}

in_each_setting <- function(trials, score) in_each(settings, function(draw) score(draw(trials)))

trial_of <- function(found, drawn) match(found$assemblage, drawn$survey$assemblage)

is_incidence <- function(drawn) !is.null(drawn$further)

richness_intervals <- function(drawn) {
  kinds <- list(
    "Chao" = if (is_incidence(drawn)) c("chao2", "ichao2") else c("chao1", "ichao1"),
    "ACE, ICE" = if (is_incidence(drawn)) "ice" else "ace",
    "jackknives" = c("jackknife1", "jackknife2")
  )
  found <- lapply(kinds, richness, x = drawn$survey)
  names(found) <- paste("`richness()`,", names(found))
  found[["`SuperDuplicates()`"]] <- SuperDuplicates(drawn$survey)
  total <- length(drawn$chance)
  do.call(rbind, Map(function(found, interval) {
    rbind(scored(interval, "a lower bound on richness", found, total, upper = NA),
          scored(interval, "(richness itself)", found, total))
  }, found, names(found)))
}

calibrated_intervals <- function(drawn) {
  scored("`richness()`, calibrated", "species in 20 times the sample",
         richness(drawn$survey, "calibrated"),
         rowSums(drawn$found > 0) + found_later(drawn, 19))
}

# The new species that each survey really finds with further `effort`.
found_later <- function(drawn, effort) {
  more <- round(effort * drawn$size)
  apply(drawn$found == 0, 1, function(unseen) {
    later <- if (is_incidence(drawn)) colSums(drawn$further(more)) else
      rmultinom(1, more, drawn$chance)
    sum(later[unseen] > 0)
  })
}

prediction_intervals <- function(drawn, interval, methods) {
  do.call(rbind, lapply(round(c(0.5, 1, 3) * drawn$size) / drawn$size, function(effort) {
    found <- predict_new(drawn$survey, effort, methods)
    scored(paste("`predict_new()`,", interval), "new species found", found,
           found_later(drawn, effort)[trial_of(found, drawn)],
           paste(found$method, signif(effort, 1)))
  }))
}

effort_intervals <- function(drawn) {
  chance <- drawn$chance
  # For each survey, the effort at which `gap(chances of its unseen species, size)` reaches zero.
  effort_closing <- function(gap) {
    apply(drawn$found == 0, 1, function(unseen) {
      at <- function(effort) gap(chance[unseen], effort * drawn$size)
      if (at(0) >= 0) 0 else if (at(1e4) < 0) 1e4 else uniroot(at, c(0, 1e4), tol = 1e-6)$root
    })
  }
  gain <- diff(expected_species(chance, c(1, 1.5) * drawn$size))
  coverage <- expected_coverage(chance, 1.4 * drawn$size)
  f <- vapply(1:2, function(k) sum(dbinom(k, drawn$size, chance)), 0)
  chao <- expected_species(chance, drawn$size) + (1 - 1 / drawn$size) * f[1]^2 / (2 * f[2])
  wanted <- expected_species(chance, 1.5 * drawn$size)
  rbind(
    scored("`effort_needed()`, new species", "effort at which they are expected",
           effort_needed(drawn$survey, new_species = gain),
           effort_closing(function(p, size) expected_species(p, size) - gain)),
    scored("`effort_needed()`, coverage", "effort at which it is expected",
           effort_needed(drawn$survey, coverage = coverage),
           effort_closing(function(p, size) 1 - sum(p * (1 - p)^size) / sum(chance) - coverage)),
    scored("`effort_needed()`, completeness", "the same, of Chao's bound",
           effort_needed(drawn$survey, min(wanted / chao, 0.999), method = "chao"),
           effort_closing(function(p, size) {
             length(chance) - length(p) + expected_species(p, size) - min(wanted, 0.999 * chao)
           }))
  )
}

exact_intervals <- function(drawn, survey = drawn$survey, label = "") {
  multiples <- c(0.2, 0.6, 1, 1.2, 2, 4)
  sizes <- round(multiples * drawn$size)
  coverages <- expected_coverage(drawn$chance, sizes)
  species <- expected_species(drawn$chance, sizes)
  by_size <- accumulation(survey, multiple = sizes / drawn$size)
  at <- rep_len(seq_along(sizes), nrow(by_size))
  name <- function(what) {
    paste0("`accumulation()`, ", if (nzchar(label)) label else
      paste(what, ifelse(multiples[at] > 1, "beyond the sample", "within the sample")))
  }
  rbind(
    scored(name("species"), "the expectation", by_size, species[at], paste("size", multiples[at])),
    scored(name("coverage"), "the expectation", by_size, coverages[at],
           paste("coverage of", multiples[at]), by_size$coverage_lower, by_size$coverage_upper),
    scored(name("species at a coverage"), "the expectation",
           accumulation(survey, coverage = coverages), species[at],
           paste("at coverage of", multiples[at]))
  )
}

# Eight sites of five units, each site with a density and a composition of its own.
clustered_intervals <- function() {
  sites <- outer(rlnorm(400, 0, 0.4), rlnorm(200, -3.5, 1.3)) * rgamma(400 * 200, 0.5, 0.5)
  table <- matrix(rpois(5 * length(sites), sites[rep(1:400, each = 5), ]), 2000)
  chosen <- rep(sample(400, 8 * trials, replace = TRUE), each = 5)
  survey <- as_incidence(table[5 * chosen - 0:4, ], by = rep(seq_len(trials), each = 40),
                         cluster = rep(seq_len(8 * trials), each = 5), species_in = "columns")
  chance <- colMeans(rowsum(table, rep(1:400, each = 5)) > 0)
  exact_intervals(list(chance = chance, size = 8), survey, "declared clusters")
}

false_singleton_intervals <- function() {
  drawn <- surveys_of_individuals(rlnorm(500, 0, 1.3), 3000, trials)
  survey <- as_abundance(cbind(drawn$found, matrix(1L, trials, 60)), species_in = "columns",
                         singletons = "unreliable")
  exact_intervals(drawn, survey, "2% false singletons")
}

subsample_intervals <- function(drawn) {
  size <- round(drawn$size / 2)
  truth <- accumulation(drawn$survey, size, "random", nboot = 1)$estimate
  do.call(rbind, lapply(c("random", "coleman"), function(method) {
    scored(paste("`accumulation()`,", method), "species in one subsample",
           accumulation(drawn$survey, size, method), truth)
  }))
}

curve_intervals <- function(drawn) {
  models <- c("michaelis_menten", "exponential", "logistic", "logarithmic")
  fits <- fit_curve(drawn$survey, models)
  sizes <- unique(fitted(fits[1, ])$effort)
  exact <- fit_curve(data.frame(effort = sizes, species = expected_species(drawn$chance, sizes)),
                     models, nboot = 0)
  own <- "the same curve without noise"
  heights <- function(multiple) {
    size <- multiple * drawn$size
    found <- predict(fits, size)
    interval <- paste("`predict()` of a curve, at", multiple, "x the sample")
    rbind(scored(interval, own, found, predict(exact, size)$estimate, found$model),
          scored(interval, "(expected species)", found, expected_species(drawn$chance, size),
                 found$model))
  }
  rbind(scored("`fit_curve()`", own, fits, exact$estimate, fits$model),
        scored("`fit_curve()`", "(richness itself)", fits, length(drawn$chance), fits$model),
        heights(0.5), heights(2))
}

# Likelihood intervals are for the richness and parameters of a community that follows the model.
species <- 1000

model_intervals <- function(model) {
  truth <- true_models[[model]]
  survey <- survey_of(replicate(trials, truth$draw(species), simplify = FALSE), truth$units)
  score <- function(case, ...) {
    scored("`fit_abundance()`", "richness, if the model is true", fit_abundance(survey, ...),
           species, case)
  }
  rbind(
    score("all counts", model, Inf), score("censored", model, 10, "censor", "unconditional"),
    if (model == "gamma_poisson") {
      rbind(score("truncated", model, 10, "truncate"), score("dropped", model, 10, "drop"),
            score("Bayes", cutoff = Inf, likelihood = "bayes"))
    },
    if (model == "poisson_mixture") {
      survey <- survey[seq_len(few)]
      score("npmle", "npmle", Inf)
    }
  )
}

capture_intervals <- function(model) {
  fits <- replicate(few, fit_capture(true_capture_models[[model]](species), model), FALSE)
  scored("`fit_capture()`", "richness, if the model is true", do.call(rbind, fits), species)
}

by_name <- function(items) setNames(nm = names(items))

studies <- alist(
  richness = in_each_setting(trials, richness_intervals),
  calibrated = in_each_setting(few, calibrated_intervals),
  predict_formulas = in_each_setting(trials, function(drawn) {
    prediction_intervals(drawn, "formulas", c("chao_shen", "chao", "solow_polasky", "good_toulmin",
                                              "smoothed_good_toulmin", "boneh"))
  }),
  predict_models = in_each_setting(few, function(drawn) {
    rbind(prediction_intervals(drawn, "models", c("poisson", "gamma_poisson", "logseries")),
          prediction_intervals(drawn, "calibrated", "calibrated"))
  }),
  effort = in_each_setting(trials, effort_intervals),
  exact = in_each_setting(2 * trials, exact_intervals),
  exact_designs = rbind(clustered_intervals(), false_singleton_intervals()),
  subsamples = in_each_setting(few, subsample_intervals),
  abundance_models = in_each(by_name(true_models), model_intervals),
  capture_models = in_each(by_name(true_capture_models), capture_intervals),
  curves = in_each_setting(few, curve_intervals)
)

# A case with fewer intervals than this says too little to be called the worst.
fewest_in_case <- 40

summary_row <- function(scores) {
  percent <- function(x) if (length(x) > 0) sprintf("%.0f", 100 * mean(x)) else ""
  plain <- scores[!scores$noted, ]
  cases <- Filter(function(held) length(held) >= fewest_in_case, split(plain$held, plain$case))
  worst <- cases[which.min(vapply(cases, mean, 0))]
  cat("", scores$interval[1], scores$target[1], percent(scores$noted), percent(plain$held),
      percent(scores$held[scores$noted]), percent(unlist(worst)),
      paste0(trimws(names(worst)), " (", length(unlist(worst)), ") |\n"), sep = " | ")
}

cat(" | interval | for | noted | held without a note | with one | worst | case (intervals) |\n")
for (name in grep(c(arguments[-1], "")[1], names(studies), value = TRUE)) {
  set.seed(1)
  scores <- eval(studies[[name]])
  if (nzchar(Sys.getenv("KEEP"))) {saveRDS(scores, paste0("/tmp/bands_", name, ".rds")); message(sum(proc.time()[1:2]))}
  kind <- paste(scores$interval, scores$target)
  for (part in split(scores, factor(kind, unique(kind)))) summary_row(part)
}
cat(sprintf("%.0f CPU seconds\n", sum(proc.time()[1:2])))
