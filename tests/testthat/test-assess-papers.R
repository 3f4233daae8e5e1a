test_that("Chao and Shen's Tables 5 to 9 follow within Monte Carlo error", {
  withr::local_seed(2004)
  published <- utils::read.csv(system.file("published", "chao-shen-simulations.csv",
                                           package = "unseen"), comment.char = "#")
  result <- assess(unique(published$community), method = unique(published$method), nsim = 5000,
                   effort = unique(published$effort), cutoff = c(5, 10, 15))
  both <- merge(as.data.frame(result), published, c("community", "method", "cutoff", "effort"),
                suffixes = c("", "_paper"))
  expect_equal(nrow(both), 90)
  fixed <- both[both$community != "gamma", ]
  expect_near(fixed$truth, fixed$truth_paper, 0.05)
  # Both sets of 5,000 trials have their error, and the paper rounds to 0.1.
  expect_near(fixed$mean, fixed$mean_paper, 4 * fixed$sd * sqrt(2 / 5000) + 0.05)
  expect_near(fixed$sd, fixed$sd_paper, 4 * fixed$sd / sqrt(5000) + 0.05)
  expect_near(fixed$rmse, fixed$rmse_paper, 4 * fixed$sd * sqrt(2 / 5000) + 0.05)
  # The paper's errors for Boneh's predictor leave out part of the delta method.
  delta <- fixed[fixed$method != "boneh", ]
  expect_near(delta$mean_se, delta$mean_se_paper, 0.02 * delta$mean_se + 0.05)
  # The gamma model draws its rates.
  gamma <- both[both$community == "gamma", ]
  expect_near(gamma$mean / gamma$mean_paper, 1, 0.1)
})

test_that("Magnussen's biases follow on the Barro Colorado census", {
  census <- read_census("bci_625m2")
  withr::local_seed(2006)
  # Per cent, at 40, 80 and 140 plots, from an independent computation on the same census.
  expected <- rbind(
    observed = c(-25, -18, -13), petersen = c(-15, -10, -6), bootstrap = c(-20, -14, -9),
    chao_lee = c(-15, -8, -4), chao_magnussen = c(2, 18, 21), gamma_poisson = c(-8, -3, 1),
    beta_binomial = c(62, 45, 36)
  )
  result <- assess(census, c(40, 80, 140), rownames(expected), nsim = 500, cutoff = Inf)
  expect_equal(result$truth, rep(299, 21))
  expect_equal(result$failed, rep(0, 21))
  # The reference is rounded to a point, and is allowed a Monte Carlo error like ours.
  expect_near(100 * result$bias / 299, c(expected),
              0.5 + 3 * 100 * result$sd / 299 * sqrt(2 / 500))
  ranks <- rank_methods(result)$method
  expect_equal(ranks[c(1, 7)], c("gamma_poisson", "beta_binomial"))
})
