counts <- colSums(woodland)
plots <- as_incidence(woodland)

test_that("every predictor is inverted exactly", {
  for (x in list(counts, plots, butterflies)) {
    for (method in c(list(NULL), richness_methods("prediction")$method)) {
      set.seed(1)
      effort <- effort_needed(x, new_species = 3, method = method, nboot = 0)$effort
      set.seed(1)
      asked <- if (is.na(effort)) 1 else effort
      predicted <- as_meant(predict_new(x, asked, method, nboot = 2))$estimate
      if (is.na(effort)) expect_false(isTRUE(predicted > 3)) else expect_near(predicted, 3, 1e-8)
    }
  }
})

test_that("completeness is a share of the predictor's own richness", {
  for (method in c("chao_shen", "chao", "boneh", "inverse_gaussian", "gamma_poisson_bayes")) {
    found <- as_meant(effort_needed(counts, c(0.97, 0.999), method = method, cutoff = 15,
                                    nboot = 0))
    seen <- 129 + as_meant(predict_new(counts, c(found$effort, Inf), method, cutoff = 15))$estimate
    expect_near(seen[1:2] / seen[3], c(0.97, 0.999), 1e-10)
    expect_near(found$new_species, seen[1:2] - 129, 1e-10)
    expect_equal(found$additional, found$effort * sum(counts))
  }
})

test_that("the closed forms of Chao et al. (2009) are reproduced", {
  abundance <- as_frequencies(c(30, 10, 8, 5), sampling = "poisson")
  expect_near(effort_needed(abundance, 0.9, method = "chao", nboot = 0)$additional,
              94 * 30 / 20 * log(45 / (0.1 * 98)), 1e-8)
  incidence <- as_frequencies(c(30, 10, 8, 5), units = 12)
  richness <- 53 + 11 / 12 * 45
  expect_near(effort_needed(incidence, 0.9, nboot = 0)$additional,
              log(1 - 12 / 11 * 20 / 900 * (0.9 * richness - 53)) / log(1 - 20 / (11 * 30 + 20)),
              1e-8)
})

test_that("a coverage target is where the curve reaches it", {
  for (x in list(counts, plots)) {
    found <- effort_needed(x, coverage = c(0.998, 0.99999), nboot = 0)
    expect_near(accumulation(x, multiple = 1 + found$effort, nboot = 0)$coverage, found$target,
                1e-12)
  }
  effort <- effort_needed(counts, coverage = 0.999, method = "chao_shen", nboot = 0)$effort
  expect_near(diff(predict_new(counts, effort + c(0, 1 / sum(counts)))$estimate), 0.001, 1e-9)
})

test_that("targets that are met or out of reach get a reason", {
  set.seed(1)
  found <- effort_needed(plots, c(0.5, 1))
  expect_equal(found$effort, c(0, NA))
  expect_match(found$note[1], "already reached")
  expect_match(found$note[2], "No finite effort")
  expect_match(effort_needed(butterflies, new_species = 100)$note, "92.1 species")
  expect_match(effort_needed(butterflies, new_species = 90)$note, "no upper limit")
  expect_match(effort_needed(butterflies, coverage = 0.99)$note, "Coverage is not known")
  expect_match(effort_needed(counts, method = "good_toulmin")$note, "no total richness")
  expect_match(effort_needed(counts, coverage = 1)$note, "No finite effort")
  expect_match(effort_needed(c(1, 1, 1, 20))$note, "Use \"chao\"")
  expect_match(effort_needed(c(2, 3, 5, 9))$note, "filtered")
  expect_match(effort_needed(as_frequencies(500), method = "chao")$note, "exactly twice")
  partial <- effort_needed(butterflies)
  expect_true(partial$effort > 0 && is.na(partial$additional))
})

test_that("intervals hold the true effort when the predictor is right", {
  set.seed(2)
  surveys <- t(rmultinom(300, 500, rep(1, 300)))
  missed <- rowSums(surveys == 0)
  effort_for <- function(new) log(1 - new / missed) / (500 * log(1 - 1 / 300))
  holds <- function(found, truth) {
    mean(found$lower <= truth & (is.na(found$upper) | truth <= found$upper))
  }
  expect_near(holds(effort_needed(surveys, new_species = 10), effort_for(10)), 0.95, 0.04)
  expect_near(holds(effort_needed(surveys, 0.95), effort_for(missed - 15)), 0.95, 0.04)
})

test_that("tiny random surveys give a number or a reason", {
  set.seed(3)
  table <- matrix(rpois(600 * 8, rexp(600 * 8, 1.2)), 600)
  methods <- c("chao_shen", "chao", "solow_polasky", "good_toulmin", "smoothed_good_toulmin",
               "boneh", "geometric")
  for (x in list(table[1:200, ], as_incidence(table, by = sample(200, 600, replace = TRUE)))) {
    for (goal in list(list(completeness = c(0.9, 1)), list(coverage = c(0.95, 1)),
                      list(new_species = c(0, 0.7)))) {
      found <- do.call(effort_needed, c(list(x, method = methods, nboot = 8), goal))
      found$estimate <- found$effort
      found$se <- 0
      expect_number_or_reason(found, floor = 0)
    }
  }
})

test_that("invalid targets are errors", {
  expect_input_error(effort_needed(counts, 95), "0.95")
  expect_input_error(effort_needed(counts, NULL), "`completeness`")
  expect_input_error(effort_needed(counts, 0.9, coverage = 0.9), "only one")
  expect_input_error(effort_needed(counts, new_species = -1), "`new_species`")
  expect_input_error(effort_needed(counts, method = "chao1"), "unknown name")
})

test_that("the printout says what the columns are in", {
  expect_output(print(effort_needed(plots, nboot = 0)), "share of the estimated richness")
})

test_that("a fitted predictor's effort reaches its target", {
  counts <- colSums(woodland)
  for (method in c("gamma_poisson_bayes", "calibrated")) {
    needed <- effort_needed(counts, coverage = 0.999, method = method, nboot = 0)
    ahead <- predict_new(counts, needed$effort + 0:1 / sum(counts), method)
    expect_near(1 - diff(ahead$estimate), 0.999, 1e-9)
  }
})

test_that("the chao method gives the efforts of Chao et al. (2009)", {
  counts <- colSums(woodland)
  f <- tabulate(counts, 2)
  unseen <- f[1]^2 / (2 * f[2])
  paper <- sum(counts) * f[1] / (2 * f[2]) * log(unseen / (0.01 * (sum(counts > 0) + unseen)))
  survey <- as_abundance(counts, sampling = "poisson")
  expect_equal(effort_needed(survey, 0.99, method = "chao", nboot = 0)$additional, paper)
})
