test_that("richness is the observed count plus the prediction for the rest of the area", {
  survey <- as_incidence(woodland)
  limits <- c("estimate", "lower", "upper")
  expect_equal(richness(survey, "calibrated", fraction = 0.2)[limits] - ncol(woodland),
               predict_new(survey, 4, "calibrated")[limits], ignore_attr = TRUE)
  open_ended <- richness(survey, "calibrated")
  expect_equal(open_ended$estimate, richness(survey, "calibrated", fraction = 0.05)$estimate)
  expect_match(open_ended$note, "20 times as large")
  expect_equal(richness(survey, "calibrated", fraction = 1)$upper, ncol(woodland))
})

test_that("the expected counts of known communities give their exact predictions", {
  efforts <- c(0.5, 1, 3)
  k <- 1:200
  log_series <- as_frequencies(round(1e5 * 0.95^k / k), sampling = "poisson")
  expect_near(predict_new(log_series, efforts, "calibrated")$estimate /
                (1e5 * log1p(0.95 * efforts)), 1, 0.02)
  equal_rates <- as_frequencies(round(1e5 * dpois(k, 1.5)), sampling = "poisson")
  expect_near(predict_new(equal_rates, efforts, "calibrated")$estimate /
                (1e5 * exp(-1.5) * -expm1(-1.5 * efforts)), 1, 0.03)
  equal_chances <- as_frequencies(round(1e5 * dbinom(1:6, 6, 0.2)), units = 6)
  expect_near(predict_new(equal_chances, efforts, "calibrated")$estimate /
                (1e5 * 0.8^6 * (1 - 0.8^(6 * efforts))), 1, 0.03)
})

test_that("predictions rise with effort, below the initial slope, up to a stated limit", {
  efforts <- c(0.01, 0.5, 1, 2, 10, 100)
  for (survey in list(butterflies, as_frequencies(500), as_frequencies(c(500, 3)),
                      as_incidence(woodland[1:2, ]), as_frequencies(c(5e8, 1e8, 1e7)))) {
    found <- predict_new(survey, efforts, "calibrated")
    expect_number_or_reason(found, floor = 0)
    expect_true(all(diff(found$estimate) > 0, found$estimate <= efforts * summary(survey)$f1))
    expect_match(found$note[6], "further than the intervals were calibrated")
  }
  expect_match(predict_new(butterflies, Inf, "calibrated")$note, "smaller effort")
})

test_that("uniques that come in clumps widen the interval", {
  common <- 1 * outer(1:20, rep(2:20, 3), "<=")
  interval <- function(homes) {
    predict_new(as_incidence(cbind(common, diag(20)[, homes])), 2, "calibrated")
  }
  spread <- interval(rep(1:20, 2))
  clumped <- interval(rep(1:2, 20))
  expect_gt(clumped$upper - clumped$lower, 2 * (spread$upper - spread$lower))
  frequencies <- as_incidence(c(colSums(common), rep(1, 40)), units = 20)
  expect_equal(spread, predict_new(frequencies, 2, "calibrated"))
})

test_that("intervals hold on simulated communities, even ones included", {
  set.seed(2)
  found <- assess(c("homogeneous", "gamma", "zipf_mandelbrot"), method = "calibrated",
                  effort = 2, nsim = 100)
  expect_gte(min(found$coverage), 0.85)
})

test_that("it meets its targets on the five censuses", {
  set.seed(2)
  names <- utils::read.csv(shared_path("censuses", "index.csv"))$name
  found <- assess(lapply(stats::setNames(nm = names), read_census), size = c(0.05, 0.1, 0.2),
                  method = "calibrated", nsim = 100)
  expect_equal(sum(found$failed), 0)
  expect_lte(mean(found$mae / found$truth), 0.09)
  expect_gte(mean(found$coverage), 0.92)
  expect_gte(min(tapply(found$coverage, found$community, mean)), 0.85)
  expect_lte(mean(found$width / found$truth), 0.5)
})
