# Magnussen et al. (2006), Table 3: per cent error, within 10%, and coverage, at 10 to 30 plots.
western_ghats <- local({
  cells <- matrix(ncol = 3, byrow = TRUE, c(
    75, 0, 0, 69, 0, 0, 64, 0, 0, 60, 0, 0, 56, 0, 0,
    46, 2, 15, 38, 3, 21, 34, 3, 21, 29, 5, 28, 25, 8, 34,
    69, 0, 0, 62, 0, 0, 57, 0, 0, 52, 0, 0, 48, 0, 0,
    50, 4, 15, 41, 5, 21, 36, 8, 28, 31, 11, 37, 27, 16, 46,
    47, 4, 28, 37, 5, 43, 29, 12, 58, 22, 21, 76, 17, 33, 86,
    42, 8, 59, 34, 12, 67, 28, 18, 73, 27, 19, 79, 25, 23, 85,
    24, 28, 78, 21, 35, 79, 24, 29, 63, 34, 15, 36, 45, 4, 13,
    56, 2, 14, 53, 2, 18, 47, 2, 11, 41, 2, 9, 37, 4, 10,
    31, 23, 76, 21, 28, 80, 20, 26, 78, 19, 27, 72, 19, 24, 70,
    70, 0, 0, 63, 0, 0, 57, 0, 0, 53, 0, 0, 50, 0, 0
  )) / 100
  methods <- c("OBS", "PET", "BOOT", "JKk", "CHAO1", "CHAO3", "BBIN", "MBIN", "GPOI", "MPOI")
  data.frame(community = "WGHAT", method = rep(methods, each = 5), cutoff = NA, size = 2:6 * 5,
             fraction = 2:6 * 5 / 312, truth = 93, mae = 93 * cells[, 1], within10 = cells[, 2],
             coverage = cells[, 3], failed = 0, no_interval = 0, nsim = 2000)
})

attr(western_ghats, "conf") <- 0.95

test_that("Magnussen's Table 3 gives the ranking of his Table 5", {
  ranking <- rank_methods(western_ghats)
  expect_equal(ranking$method, c("GPOI", "CHAO3", "CHAO1", "BBIN", "JKk", "PET", "MBIN", "BOOT",
                                 "MPOI", "OBS"))
  expect_equal(ranking$rank, 1:10)
  expect_near(ranking$relative_loss[7:10], c(0.78, 0.95, 0.96, 1), 0.015)
})

test_that("the loss is equation 7, and failures count against a method", {
  row <- western_ghats[6, ]
  expect_equal(rank_methods(row)$loss, sqrt(10) * 10 / 312 * (46 + 98 + 80))
  expect_equal(rank_methods(row, 0.9, error_weight = 1)$loss,
               sqrt(10) * 10 / 312 * (0.46 + 98 + 75))
  row$failed <- 1000
  expect_equal(rank_methods(row)$loss, sqrt(10) * 10 / 312 * (46 + 99 + 87.5))
  expect_match(rank_methods(row)$note, "counted as misses")
})

test_that("ranks are averaged over communities", {
  other <- transform(western_ghats, community = "other", method = rev(method))
  ranking <- rank_methods(rbind(western_ghats, other))
  expect_equal(ranking$mean_rank[ranking$method == "GPOI"], rep((1 + 6) / 2, 2))
  expect_input_error(rank_methods(western_ghats[-1, ]), "same designs")
  expect_input_error(rank_methods(richness(woodland)), "not an assessment")
})

test_that("the test of plot size agrees with manova() and t.test()", {
  withr::local_seed(1)
  stems <- data.frame(x = stats::runif(2000, 0, 120), y = stats::runif(2000, 0, 120),
                      species = stats::rgeom(2000, 0.05))
  result <- assess(stems, c(8, 12, 16), c("chao2", "ice"), 30, plot_size = c(12, 20, 10))
  tests <- plot_size_test(result)
  expect_equal(tests$from, rep(c("100", "100", "144", "144"), 2))

  trials <- assessment_trials(result[result$method == "chao2" & result$plot_area < 400, ])
  estimates <- sapply(c(8, 12, 16), function(size) trials$estimate[trials$size == size])
  area <- factor(trials$plot_area[trials$size == 8])
  oracle <- function(y) summary(stats::manova(y ~ area), test = "Hotelling-Lawley")$stats[1, ]
  expected <- rbind(oracle(estimates), oracle(estimates[, -1] - estimates[, -3]))
  expect_equal(as.matrix(as.data.frame(tests)[1:2, c("t2", "df1", "df2", "p_value")]),
               cbind(58 * expected[, 2], expected[, 4:6]), ignore_attr = TRUE)
  expect_equal(tests$p_survey[1], stats::pchisq(58 * expected[[1, 2]] / 30, 3, lower.tail = FALSE))

  student <- stats::t.test(estimates[, 1] ~ area, var.equal = TRUE)
  single <- plot_size_test(result[result$size == 8, ])[1, ]
  expect_equal(c(single$p_value, single$difference),
               c(student$p.value, diff(unname(student$estimate))))
  withr::local_pdf(NULL)
  expect_silent(plot(tests))
})

test_that("the test holds its level, and says when it cannot be made", {
  withr::local_seed(2)
  p <- plot_size_test(assess(rep("homogeneous_incidence", 300), c(4, 8), "observed", 10))
  p <- p$p_value[p$test == "plot size"][c(TRUE, FALSE)]
  expect_gt(stats::ks.test(p, "punif")$p.value, 0.01)

  two <- list(woodland, woodland)
  expect_match(plot_size_test(assess(two, 60, "chao2", 5))$note, "do not vary")
  expect_match(plot_size_test(assess(two, 5, "chao1", 5))$note, "Too few trials")
  expect_input_error(plot_size_test(assess(two, list(5, 6), "chao2", 5)), "no sample size in")
  expect_input_error(plot_size_test(assess(woodland, 5, "chao2", 5)), "only one plot size")
})
