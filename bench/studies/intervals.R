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
    scores <- score(one)
    if (!is.null(scores)) replace(scores, "case", list(paste(name, scores$case)))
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

exact_intervals <- function(drawn) {
  survey <- drawn$survey
  multiples <- c(0.2, 0.6, 1, 1.2, 2, 4)
  sizes <- round(multiples * drawn$size)
  coverages <- expected_coverage(drawn$chance, sizes)
  species <- expected_species(drawn$chance, sizes)
  by_size <- accumulation(survey, multiple = sizes / drawn$size)
  at <- rep_len(seq_along(sizes), nrow(by_size))
  name <- function(what) {
    paste("`accumulation()`,", what, ifelse(multiples[at] > 1, "beyond", "within"), "the sample")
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

# The same units, known only by the number that each species was in.
frequency_intervals <- function(drawn) {
  if (is_incidence(drawn)) {
    drawn$survey <- as_incidence(lapply(asplit(drawn$found, 1), c), units = drawn$size)
    replace(exact_intervals(drawn), "interval", "`accumulation()`, incidence without its table")
  }
}

orders <- c(0.5, 1, 2, 3)

# `accumulation(q = )` gives the same rows as `hill_numbers()`.
hill_intervals <- function(drawn, measure) {
  multiples <- c(0.3, 1, 1.3, 2)
  sizes <- round(multiples * drawn$size)
  expected <- if (measure == "evenness") expected_evenness else expected_hill
  truth <- c(t(vapply(sizes, expected, orders, chance = drawn$chance, q = orders)))
  score <- function(where, ...) {
    found <- hill_numbers(drawn$survey, orders, ..., measure = measure)
    scored(paste("`hill_numbers()`,", measure, "at a", where), "the expectation", found, truth,
           paste("q", found$q, "at", multiples))
  }
  rbind(score("size", size = sizes * max(drawn$units_in_cluster, 1)),
        score("coverage", coverage = expected_coverage(drawn$chance, sizes)))
}

whole_assemblage_intervals <- function(drawn) {
  q <- c(0, 0.5, 1, 1.5, 2, 3)
  score <- function(label, target, measure, truth) {
    found <- hill_numbers(drawn$survey, q, measure = measure)
    scored(paste0("`hill_numbers()`, ", label, ifelse(found$q < 1, " below order 1", "")), target,
           found, truth, paste("q", found$q))
  }
  rbind(score("asymptote", "the true value", "diversity", expected_hill(drawn$chance, Inf, q)),
        score("completeness", "the expectation", "completeness",
              expected_completeness(drawn$chance, drawn$size, q)))
}

# Individuals pooled over 20 units of uneven density, in which each species is more or less clumped.
pooled_intervals <- function(clumping) {
  means <- outer(rlnorm(20 * trials, 0, 0.5), rlnorm(300, -2, 1.3))
  chance <- means[1, ] / sum(means[1, ])
  survey <- as_abundance(matrix(rnbinom(length(means), 1 / clumping, mu = means), nrow(means)),
                         by = rep(seq_len(trials), each = 20), species_in = "columns")
  sizes <- c(500, 1500, 2500)
  scored("`accumulation()`, individuals pooled over units", "the expectation",
         accumulation(survey, sizes), expected_species(chance, sizes), sizes)
}

# Eight sites of five units, each site with a density and a composition of its own.
clustered_intervals <- function() {
  sites <- outer(rlnorm(400, 0, 0.4), rlnorm(200, -3.5, 1.3)) * rgamma(400 * 200, 0.5, 0.5)
  table <- matrix(rpois(5 * length(sites), sites[rep(1:400, each = 5), ]), 2000)
  chosen <- rep(sample(400, 8 * trials, replace = TRUE), each = 5)
  survey <- as_incidence(table[5 * chosen - 0:4, ], by = rep(seq_len(trials), each = 40),
                         cluster = rep(seq_len(8 * trials), each = 5), species_in = "columns")
  chance <- colMeans(rowsum(table, rep(1:400, each = 5)) > 0)
  drawn <- list(chance = chance, size = 8, units_in_cluster = 5, survey = survey)
  design_intervals(drawn, "declared clusters")
}

false_singleton_intervals <- function() {
  drawn <- surveys_of_individuals(rlnorm(500, 0, 1.3), 3000, trials)
  drawn$survey <- as_abundance(cbind(drawn$found, matrix(1L, trials, 60)), species_in = "columns",
                               singletons = "unreliable")
  design_intervals(drawn, "2% false singletons")
}

design_intervals <- function(drawn, design) {
  hill <- rbind(hill_intervals(drawn, "diversity"), whole_assemblage_intervals(drawn))
  hill <- hill[!grepl("below order 1", hill$interval), ]
  rbind(transform(exact_intervals(drawn), interval = paste("`accumulation()`,", design)),
        transform(hill, interval = paste("`hill_numbers()`,", design), target = "the same"))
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
  frequencies = in_each_setting(few, frequency_intervals),
  hill = in_each_setting(trials, function(drawn) hill_intervals(drawn, "diversity")),
  evenness = in_each_setting(trials, function(drawn) hill_intervals(drawn, "evenness")),
  asymptotes = in_each_setting(trials, whole_assemblage_intervals),
  designs = rbind(in_each(list(random = 0, mild = 0.3, clumped = 3), pooled_intervals),
                  clustered_intervals(), false_singleton_intervals()),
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
  kind <- paste(scores$interval, scores$target)
  for (part in split(scores, factor(kind, unique(kind)))) summary_row(part)
}
cat(sprintf("%.0f CPU seconds\n", sum(proc.time()[1:2])))
