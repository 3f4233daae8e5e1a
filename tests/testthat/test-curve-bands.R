# The intervals of curves, against the exact expectations of known communities.
# bench/studies/intervals.R scores many more settings.

expect_holds <- function(found, truth, lower = found$lower, upper = found$upper) {
  expect_true(all(is.na(found$note)))
  cases <- rep_len(seq_along(truth), nrow(found))
  expect_gte(min(tapply(holds_truth(lower, upper, truth[cases]), cases, mean)), 0.9)
}

lognormal_surveys <- function(species, individuals, sdlog, trials = 300) {
  surveys_of_individuals(stats::rlnorm(species, 0, sdlog), individuals, trials)
}

test_that("the band of coverage holds at twice the sample", {
  set.seed(1)
  for (sdlog in c(1, 2)) {
    drawn <- lognormal_surveys(2000, 8000, sdlog)
    found <- accumulation(drawn$survey, 16000)
    expect_holds(found, expected_coverage(drawn$chance, 16000), found$coverage_lower,
                 found$coverage_upper)
    expect_lt(mean(found$coverage_upper - found$coverage_lower), 0.03)
  }
})

test_that("the band of species holds at twice the sample, where the estimate is too low", {
  set.seed(2)
  drawn <- lognormal_surveys(10000, 20000, 1.5)
  found <- accumulation(drawn$survey, 40000)
  truth <- expected_species(drawn$chance, 40000)
  expect_holds(found, truth)
  expect_lt(mean(found$estimate), truth - mean(found$se))
  expect_lt(mean(found$upper - found$lower), 0.08 * truth)
})

test_that("the band of species holds at a given coverage, inside the sample and beyond it", {
  set.seed(3)
  drawn <- lognormal_surveys(2000, 2000, 1)
  sizes <- c(400, 1000, 1800, 2500)
  found <- accumulation(drawn$survey, coverage = expected_coverage(drawn$chance, sizes))
  expect_holds(found, expected_species(drawn$chance, sizes))
})

test_that("whole units are allowed for where the table is known", {
  set.seed(4)
  drawn <- surveys_of_units(patchy_census(rlnorm(300, -3.5, 1.5), 0.7), 25, 300)
  sizes <- c(5, 25, 50)
  found <- accumulation(drawn$survey, sizes)
  expect_holds(found, expected_species(drawn$chance, sizes))
  expect_holds(found, expected_coverage(drawn$chance, sizes), found$coverage_lower,
               found$coverage_upper)
  alone <- accumulation(as_incidence(drawn$found[1, ], units = 25), 5)
  expect_gt(found$se[1], 1.5 * alone$se)
  expect_match(alone$note, "Without the table")
})

test_that("the bands of Hill numbers and evenness hold, for either kind of data", {
  set.seed(5)
  q <- c(0.5, 1, 2)
  for (drawn in list(lognormal_surveys(3000, 6000, 1.3),
                     surveys_of_units(patchy_census(rlnorm(200, -3, 1.2), 0.5), 30, 300))) {
    sizes <- c(0.5, 2) * drawn$size
    truth <- function(expected) c(t(vapply(sizes, expected, q, chance = drawn$chance, q = q)))
    expect_holds(hill_numbers(drawn$survey, q, sizes), truth(expected_hill))
    expect_holds(hill_numbers(drawn$survey, q, sizes, measure = "evenness"),
                 truth(expected_evenness))
    coverage <- expected_coverage(drawn$chance, sizes[1])
    expect_holds(hill_numbers(drawn$survey, q, coverage = coverage),
                 expected_hill(drawn$chance, sizes[1], q))
  }
})

test_that("asymptotes and completeness hold from order 1, and are called bounds below it", {
  set.seed(6)
  drawn <- lognormal_surveys(300, 3000, 1.2)
  q <- c(1, 1.5, 2)
  expect_holds(hill_numbers(drawn$survey, q), expected_hill(drawn$chance, Inf, q))
  expect_holds(hill_numbers(drawn$survey, q, measure = "completeness"),
               expected_completeness(drawn$chance, 3000, q))
  expect_match(hill_numbers(drawn$survey[1], c(0, 0.5))$note, "lower bound")
  expect_match(hill_numbers(drawn$survey[1], c(0, 0.5), measure = "comp")$note, "upper bound")
  expect_match(hill_numbers(lognormal_surveys(1e4, 5000, 2, 1)$survey, 1)$note, "not seen")
})

test_that("intervals that leave out bias or patchy units say so when it matters", {
  set.seed(7)
  noted <- function(found, pattern) mean(grepl(pattern, found$note))
  even <- surveys_of_units(patchy_census(rep(0.05, 300), 0), 25, 60)$survey
  patchy <- surveys_of_units(patchy_census(rep(0.05, 300), 0.8), 25, 60)$survey
  for (estimate in list(predict_new, function(x) effort_needed(x, 0.9, nboot = 2))) {
    expect_gt(noted(estimate(patchy), "Some units hold"), 0.9)
    expect_lt(noted(estimate(even), "Some units hold|is biased"), 0.2)
  }
  uneven <- lognormal_surveys(10000, 20000, 1.5, 40)$survey
  expect_gt(noted(predict_new(uneven, 1, "chao"), "is biased"), 0.9)
  expect_lt(noted(predict_new(uneven, 0.5, "good_toulmin"), "is biased"), 0.1)
  expect_match(accumulation(patchy[1], 10, "coleman")$note, "too narrow")
  fit <- fit_curve(patchy[1], "michaelis_menten", nboot = 20)
  expect_match(c(fit$note, predict(fit, 50)$note), "error of its shape")

  clumps <- matrix(rnbinom(20 * 200, size = 0.1, mu = 0.3), 20)
  expect_match(accumulation(as_abundance(clumps, by = 1), 300)$note, "clumped within")
  expect_identical(accumulation(as_abundance(matrix(rpois(4000, 0.2), 20), by = 1), 300)$note,
                   NA_character_)
})

test_that("draws are whole curves that agree with the intervals", {
  set.seed(8)
  found <- accumulation(as_incidence(woodland), c(20, 21, 120), q = 0:1, nboot = 2000, draws = TRUE)
  draws <- attr(found, "draws")
  expect_equal(dim(draws), c(2000, 6))
  limits <- apply(draws, 2, quantile, c(0.025, 0.975))
  expect_near((t(limits) - cbind(found$lower, found$upper)) / (found$upper - found$lower), 0, 0.1)
  expect_gt(cor(draws[, 1], draws[, 2]), 0.99)
  expect_near(cor(draws[, 1], draws[, 4]), 0.65, 0.3)
  expect_equal(attr(found[6:5, ], "draws"), draws[, 6:5])

  orders <- accumulation(woodland[1:2, ], c(5, 1e4), "random", q = 0:1, nboot = 9, draws = TRUE)
  expect_equal(colMeans(attr(orders, "draws")), orders$estimate)
})

test_that("very patchy units are noted where the interval cannot allow for them", {
  set.seed(1)
  common <- matrix(stats::rbinom(20 * 60, 1, 0.2), 20)
  with_uniques <- function(units, ...) {
    as_incidence(cbind(common, diag(20)[, units]), species_in = "columns", ...)
  }
  patchy <- with_uniques(rep(1:2, 20))
  even <- with_uniques(rep(1:20, 2))
  expect_match(predict_new(patchy, 1, "calibrated")$note, "far more rare species")
  expect_true(is.na(predict_new(even, 1, "calibrated")$note))
  in_time <- with_uniques(rep(1:2, 20), time = 1:20)
  expect_false(grepl("far more rare species", predict_new(in_time, 1, "calibrated")$note))
  at <- accumulation(patchy, multiple = c(0.5, 1.5))$coverage
  expect_equal(grepl("crowd into", accumulation(patchy, coverage = at)$note), c(FALSE, TRUE))
  expect_equal(accumulation(even, coverage = at)$note, c(NA_character_, NA))
})
