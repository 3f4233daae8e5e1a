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

test_that("pooled counts give way to presences, so that clumps do not pass for common species", {
  limits <- c("estimate", "lower", "upper")
  expect_equal(richness(as_abundance(5 * woodland, by = 1), "calibrated")[limits],
               richness(as_incidence(woodland), "calibrated")[limits])
  expect_match(richness(as_abundance(woodland[1:3, ], by = 1), "calibrated")$note, "Too few units")
})

test_that("blocks do not depend on the order of rows or columns, even with ties", {
  set.seed(4)
  year <- rep(1:3, each = 20)
  rows <- sample(60)
  estimate <- function(rows, columns) {
    table <- woodland[rows, columns]
    richness(list(as_incidence(table, time = year[rows]),
                  as_incidence(table, coords = cbind(year, 1:2)[rows, ])), "calibrated")$estimate
  }
  expect_equal(estimate(rows, sample(ncol(woodland))), estimate(TRUE, TRUE))
})

test_that("the singletons of a log series are recovered from its other counts", {
  k <- 1:200
  f <- round(2000 * 0.95^k / k)
  removed <- as_frequencies(replace(f, 1, 0), sampling = "poisson", singletons = "unreliable")
  expect_near(richness(removed, "calibrated", fraction = 1)$estimate / sum(f), 1, 0.03)
  found <- richness(removed, "calibrated", fraction = 0.25)
  truth <- sum(f) + 2000 * log1p(0.95 * 3)
  expect_near(found$estimate / truth, 1, 0.05)
  expect_true(found$lower < truth && truth < found$upper)
})

test_that("singletons are not dismissed when they are most of the records", {
  clones <- c(1400, 48, 12, 5, 3, 2)
  found <- richness(as_frequencies(clones, singletons = "unreliable"), "calibrated")
  expect_gt(found$upper, richness(as_frequencies(clones), "calibrated")$estimate)
  expect_match(found$note, "third of all records")
})

test_that("the effort that a design needs is that of its own predictions", {
  survey <- as_incidence(woodland, time = 1:60)
  needed <- effort_needed(survey, new_species = 8, method = "calibrated")
  found <- predict_new(survey, c(needed$lower, needed$effort), "calibrated")
  expect_equal(found$estimate[2], 8, tolerance = 1e-6)
  expect_true(found$estimate[1] < 8 && found$upper[1] >= 8)
  expect_match(needed$note, "4 blocks")
  for (survey in list(survey, as_incidence(woodland, cluster = rep(1:12, 5)),
                      as_abundance(woodland, by = "all"))) {
    needed <- effort_needed(survey, coverage = 0.99, method = "calibrated")
    expect_true(needed$lower < 0.8 * needed$effort && needed$upper > 1.2 * needed$effort)
  }
})

test_that("declaring a design makes far more intervals hold where species have limited ranges", {
  set.seed(5)
  places <- as.matrix(expand.grid(1:20, 1:20))
  table <- vapply(1:300, function(i) {
    rpois(400, rlnorm(1, -2, 1.5) * exp(-colSums((t(places) - runif(2, 0, 20))^2) / 30))
  }, numeric(400))
  census <- as_incidence(table, coords = places, time = places[, 2])
  held <- function(...) assess(census, 0.2, "calibrated", 40, ...)$coverage
  all_held <- function(...) {
    c(held(design = c("time", "clusters", "block"), ...), held(misnamed = 0.05, ...))
  }
  declared <- all_held()
  expect_gte(mean(declared), 0.8)
  expect_gte(mean(declared - all_held(declare = FALSE)), 0.25)
})

test_that("a run's forecast follows steady arrivals, and warns that it may still be too low", {
  set.seed(6)
  found <- lapply(steady_turnover, forecast_runs, effort = 1, trials = 100)
  held <- vapply(found, function(trials) mean(trials$held), 0)
  expect_gte(held[["arrivals only"]], 0.75)
  expect_gte(min(held[names(held) != "arrivals only"]), 0.9)
  for (trials in found) {
    expect_gte(mean(trials$estimate) / mean(trials$new), 0.5)
    expect_gte(mean(trials$warned), 0.95)
  }
})

test_that("the order of a run hardly moves the forecast of a community that does not change", {
  set.seed(7)
  # Five visits make the last block twice the size of the others.
  for (blocks in list(rep(1:4, each = 15), c(1:4, 4))) {
    trials <- replicate(100, {
      run <- simulate_run(residents(300), 1, length(blocks))
      unordered <- as_incidence(as.matrix(run$survey), cluster = blocks, species_in = "columns")
      found <- predict_new(list(run$survey, unordered), 1, "calibrated")
      c(ratio = found$estimate[1] / found$estimate[2], warned = grepl("far too low", found$note[1]),
        held = found$lower[1] <= run$new && run$new <= found$upper[1])
    })
    expect_near(mean(trials["ratio", ]), 1, 0.05)
    expect_lte(mean(trials["warned", ]), 0.15)
    expect_gte(mean(trials["held", ]), 0.9)
  }
})

test_that("a list that grows is forecast above the same list shrinking", {
  set.seed(8)
  table <- as.matrix(simulate_run(arrivals(0, 2, function(species) Inf), 1)$survey)
  found <- predict_new(list(as_incidence(table, time = 1:60), as_incidence(table, time = 60:1)), 1,
                       "calibrated")
  expect_gt(found$estimate[1], 2 * found$estimate[2])
})

test_that("every forecast from a run carries its caution, whichever grouping is used", {
  set.seed(9)
  table <- as.matrix(simulate_run(steady_turnover[["stays of 60 weeks"]], 1)$survey)
  run <- as_incidence(table, time = 1:60)
  expect_match(richness(run, "calibrated", fraction = 0.3)$note, "far too low")
  expect_match(effort_needed(run, new_species = 10, method = "calibrated")$note, "far too low")
  expect_no_match(richness(run, "calibrated", fraction = 1)$note, "too low")
  both <- richness(as_incidence(table, time = 1:60, coords = cbind(1:60, 1)), "calibrated",
                   fraction = 0.1)
  expect_match(both$note, "One part of an area.*far too low")
  expect_match(predict_new(as_incidence(woodland, time = 1:60), 1, "calibrated")$note, "too low")
})
