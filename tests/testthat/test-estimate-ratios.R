# The expected values were computed by a separate implementation. Those of the log-linear curve, and
# of model 2/1 to within its optimiser's tolerance, are also the breakaway package's.

ratio_survey <- function(f, ...) as_abundance(rep(c(seq_along(f), 40), c(f, 4)), ...)
ratio_tables <- list(p = c(100, 62, 40, 28, 17, 13, 8, 6),
                     q = c(120, 52, 31, 20, 15, 10, 9, 6, 5, 3),
                     r = c(300, 140, 80, 45, 30, 18, 13, 8, 6))
on_ratio_tables <- function(method, ...) {
  do.call(rbind, lapply(ratio_tables, function(f) richness(ratio_survey(f, ...), method)))
}

test_that("both regressions give the reference values", {
  linear <- on_ratio_tables("ratio_regression")
  expect_near(linear$estimate, c(375.6303, 429.7587, 1039.4649), 5e-5)
  expect_near(linear$se, c(15.8664, 29.5650, 50.3728), 6e-5)
  ladder <- on_ratio_tables("breakaway")
  expect_near(ladder$estimate, c(470.216, 827.07, 2162.078), c(5e-4, 0.1, 5e-4))
  expect_near(ladder$se, c(35.524, 402.13, 360.25), c(5e-4, 0.2, 5e-3))
  expect_equal(sub(".*model (...).*", "\\1", ladder$note), c("1/0", "2/1", "1/0"))
})

test_that("unreliable singletons are predicted by the curve, and play no part", {
  ladder <- on_ratio_tables("breakaway", singletons = "unreliable")
  expect_near(ladder$estimate, c(481.513, 1766.88, 1881.27), 5e-3)
  expect_near(ladder$se, c(143.61, 4839.5, 1007.2), 0.05)
  expect_equal(sub(".*an estimated ([0-9]+).*", "\\1", ladder$note), c("101", "112", "292"))
  expect_equal(grepl("exceeds the estimate", ladder$note), c(FALSE, TRUE, FALSE))

  f <- ratio_tables$p
  j <- 2:7
  line <- coef(lm(log((j + 1) * f[j + 1] / f[j]) ~ j, weights = 1 / (1 / f[j] + 1 / f[j + 1])))
  by_hand <- sum(f[-1], 4) + 2 * f[2] / exp(sum(line)) * (1 + exp(-line[[1]]))
  for (singletons in c(0, 100, 5000)) {
    survey <- ratio_survey(replace(f, 1, singletons), singletons = "unreliable")
    expect_near(richness(survey, c("ratio_regression", "breakaway"))$estimate,
                c(by_hand, 481.513), 5e-4)
  }
})

test_that("the expected counts of a negative binomial give back its richness", {
  f <- round(1e9 * dnbinom(1:40, size = 1.5, mu = 2))
  for (singletons in c("trusted", "unreliable")) {
    found <- richness(as_frequencies(f, singletons = singletons), "breakaway")
    expect_equal(found$estimate, 1e9, tolerance = 1e-5)
  }
  poisson <- as_frequencies(round(1e9 * dpois(1:16, 3)))
  expect_equal(richness(poisson, "ratio_regression")$estimate, 1e9, tolerance = 1e-5)
})

test_that("the cut-off shortens the run, and says when it has", {
  long <- ratio_survey(c(ratio_tables$q, 3, 2))
  found <- richness(long, "ratio_regression", cutoff = c(3, 10, Inf))
  expect_match(found$note[1], "cut-off of at least 4")
  expect_near(found$estimate[2], 429.7587 + 5, 5e-5)
  expect_equal(grepl("cutoff = Inf", found$note), c(FALSE, TRUE, FALSE))
})

test_that("no other estimator stands in for a regression that fails", {
  steep <- richness(ratio_survey(c(900, 210, 95, 58, 36, 29, 20, 17, 11, 12, 8, 7)), "breakaway",
                    cutoff = Inf)
  expect_equal(steep$estimate, NA_real_)
  expect_match(steep$note, "No curve")
  broken <- richness(ratio_survey(c(50, 20, 9, 5, 0, 2, 1)), c("ratio_regression", "breakaway"))
  expect_equal(is.na(broken$estimate), c(FALSE, TRUE))
  expect_match(broken$note[2], "from 1 to 6, and none is known to have the count 5")
})

test_that("ragged counts get a number or a reason", {
  set.seed(1)
  counts <- matrix(rnbinom(150 * 400, size = rexp(150), mu = 20 * rexp(150)), 150)
  for (singletons in c("trusted", "unreliable")) {
    found <- richness(as_abundance(counts, singletons = singletons),
                      c("ratio_regression", "breakaway"), cutoff = c(7, Inf))
    expect_number_or_reason(found, floor = 0)
    expect_gt(mean(!is.na(found$estimate)), 0.5)
  }
})
