# Means over `nsim` independent draws, against their expectations, within 4.5 standard errors.
expect_column_means <- function(draws, mean, variance) {
  expect_near(colMeans(draws), mean, 4.5 * sqrt(variance / nrow(draws)) + 1e-9)
}

test_that("the models have the papers' coefficients of variation and means", {
  withr::local_seed(1)
  moments <- function(names, ...) {
    vapply(as_community(names, ...), function(community) {
      weight <- community$weight
      c(cv = stats::sd(weight) / mean(weight), mean = mean(weight), n = length(weight))
    }, numeric(3))
  }
  rates <- moments(c("homogeneous", "two_class", "zipf", "zipf_mandelbrot"))
  expect_near(rates["cv", ], c(0, 0.30, 1.88, 2.18), 0.01)
  expect_equal(rates["n", ], rep(1000, 4))
  fixed <- moments(c("homogeneous_incidence", "zipf_incidence", "power_decay",
                     "zipf_mandelbrot_incidence"))
  expect_near(fixed["cv", ], c(0, 2.92, 3.54, 4.22), 0.015)
  expect_near(fixed["mean", ], c(0.2, 0.029, 0.023, 0.018), 0.0005)

  random <- moments(c("gamma", "uniform", "negative_binomial", "broken_stick", "lognormal"),
                    species = 2e5)
  expect_near(random["cv", ], sqrt(c(2, 1 / 3, 50 / 51, 1, exp(1) - 1)), 0.03)
  expect_near(random["mean", 1:2], c(0.6, 0.1), c(0.01, 0.001))
  expect_equal(random["n", ], rep(2e5, 5))
})

test_that("counts are Poisson, multinomial or binomial, at rates from tiny to huge", {
  withr::local_seed(2)
  rates <- c(a = 0.01, b = 1, c = 1, d = 17, e = 150, f = 900, g = 1e9)
  counts <- as.matrix(simulate_survey(rates = rates, nsim = 4000))
  expect_equal(colnames(counts), names(rates))
  expect_column_means(counts, rates, rates)
  expect_column_means(sweep(counts, 2, rates)^2, rates, rates + 2 * rates^2)
  expect_lt(abs(stats::cor(counts[, "b"], counts[, "c"])), 0.07)

  shares <- rates[1:5] / sum(rates[1:5])
  counts <- as.matrix(simulate_survey(rates = shares, size = 200, nsim = 4000))
  expect_true(all(rowSums(counts) == 200))
  expect_column_means(counts, 200 * shares, 200 * shares * (1 - shares))
  counts <- as.matrix(simulate_survey(rates = shares, size = 200, nsim = 4000,
                                      sampling = "poisson"))
  expect_column_means(cbind(rowSums(counts), (rowSums(counts) - 200)^2), c(200, 200), c(200, 8e4))

  p <- c(0.001, 0.2, 0.5, 0.97, 1)
  survey <- simulate_survey(probabilities = p, size = 6, nsim = 2000)
  expect_equal(survey$units, rep(6, 2000))
  presences <- as.matrix(survey)
  for (unit in c(1, 6)) {
    expect_column_means(presences[seq(unit, 12000, 6), ], p, p * (1 - p))
  }
})

test_that("a census gives distinct units, unchanged and equally often", {
  withr::local_seed(3)
  survey <- simulate_survey(woodland, size = 15, nsim = 400)
  drawn <- as.matrix(survey)
  expect_equal(drawn, woodland[rownames(drawn), ])
  expect_false(any(apply(matrix(rownames(drawn), 15), 2, anyDuplicated) > 0))
  expect_gt(stats::chisq.test(table(rownames(drawn)))$p.value, 0.001)
  expect_equal(attributes(survey)[c("truth", "fraction")],
               list(truth = ncol(woodland), fraction = 0.25))
  expect_equal(summary(simulate_survey(woodland, 60)), summary(as_incidence(woodland)),
               ignore_attr = TRUE)
  pooled <- simulate_survey(woodland, 60, datatype = "abundance")
  expect_equal(summary(pooled)$individuals, sum(woodland))
  expect_equal(simulate_survey(woodland, 0.1)$units, 6)
})

test_that("individuals are drawn without replacement, from a census of any size", {
  withr::local_seed(4)
  for (scale in c(1, 1e10)) {
    census <- c(1, 3, 16 * scale, 20 * scale)
    size <- 30 * scale
    counts <- as.matrix(simulate_survey(census, size, nsim = 2000))
    expect_true(all(rowSums(counts) == size) && all(t(counts) <= census))
    share <- census / sum(census)
    variance <- size * share * (1 - share) * (sum(census) - size) / (sum(census) - 1)
    expect_column_means(counts, size * share, variance)
    expect_near(apply(counts, 2, stats::var) / variance, 1, 0.15)
  }
})

test_that("a map is cut into the plots that cut() gives", {
  withr::local_seed(5)
  stems <- data.frame(gx = c(0, 100, stats::runif(998, 0, 100)),
                      gy = c(0, 60, stats::runif(998, 0, 60)), sp = sample(letters, 1000, TRUE))
  strips <- function(x, side) cut(x, seq(0, max(x), side), right = FALSE, include.lowest = TRUE)
  expected <- unclass(table(interaction(strips(stems$gx, 5), strips(stems$gy, 20)), stems$sp))
  whole_map <- function(stems, ...) {
    counts <- as.matrix(simulate_survey(stems, 60, plot_size = list(c(5, 20)), ...))
    counts[as.character(1:60), letters]
  }
  expect_equal(whole_map(stems), expected, ignore_attr = TRUE)
  expect_equal(whole_map(stems, extent = c(100, 60)), expected, ignore_attr = TRUE)
  expect_equal(whole_map(transform(stems, gx = gx + 625003, gy = gy - 77)), expected,
               ignore_attr = TRUE)

  expect_equal(as_community(stems, plot_size = 20, extent = c(200, 60))$total, 30)
  expect_warning(clipped <- as_community(stems, plot_size = 30, extent = c(100, 60)),
                 paste(sum(stems$gx > 90), "stems lie outside"), class = "unseen_warning")
  expect_equal(clipped$total, 6)
  expect_warning(as_community(stems, plot_size = 30), "overhang", class = "unseen_warning")
})

test_that("species that cannot be found are not part of the truth", {
  expect_equal(as_community(cbind(woodland, 0))$richness, ncol(woodland))
  expect_equal(as_community(rates = c(1, 0, 2))$richness, 2)
  expect_equal(as_community(c(4, 0, 1))$richness, 2)
  expect_equal(summary(simulate_survey(rates = 1e-12, nsim = 2))$observed, c(0, 0))
})

test_that("a seed fixes a simulation, and the next one differs", {
  twice <- function() list(simulate_survey("gamma"), simulate_survey("zipf"))
  expect_identical(with_stream(twice), with_stream(twice))
  expect_false(identical(simulate_survey("zipf")$f, simulate_survey("zipf")$f))
  expect_output(print(simulate_survey("zipf")), "which has 1,000 species")
  expect_output(print(as_community(list("50% shade %s" = woodland))), "50% shade %s", fixed = TRUE)
})

test_that("invalid communities and sizes are explained", {
  stems <- data.frame(x = c(1, 2, NA), y = 1:3, species = "oak")
  expect_input_error(simulate_survey(), "Exactly one of")
  expect_input_error(simulate_survey("zipf", rates = 1), "Exactly one of")
  expect_input_error(simulate_survey("zipff"), "Did you mean \"zipf\"")
  expect_input_error(simulate_survey(model = "zipf"), "no argument `model`")
  expect_input_error(simulate_survey("zipf", 10, 1, 500), "unnamed")
  expect_input_error(simulate_survey(factor(c(2.5, 0.5)), 3), "not whole numbers")
  expect_input_error(simulate_survey(c(0.5, 0.2)), "`rates` or as `probabilities`")
  expect_input_error(simulate_survey(rates = c(1, -1)), "`rates` must be")
  expect_input_error(simulate_survey(probabilities = 1.5), "`probabilities` must be")
  expect_input_error(simulate_survey(rates = 0), "has 0 species")
  expect_input_error(simulate_survey(matrix(0, 3, 3)), "has 0 species")
  expect_input_error(simulate_survey("zipf", species = 1e7), "`species` must be")
  expect_input_error(simulate_survey(woodland, species = 5), "named model")
  expect_input_error(simulate_survey(woodland, 61), "census's 60")
  expect_input_error(simulate_survey(woodland, c(5, 6)), "one community and one `size`")
  expect_input_error(simulate_survey("uniform", 1e7, nsim = 1e6), "the limit is")
  expect_input_error(simulate_survey("uniform", sampling = "poisson"), "does not suit")
  expect_input_error(simulate_survey(woodland > 0, datatype = "abundance"), "does not suit")
  expect_input_error(simulate_survey(woodland / 7, datatype = "abundance"), "row 1")
  expect_input_error(simulate_survey(butterflies), "cannot serve as a census")
  expect_input_error(simulate_survey(as_incidence(1:3, units = 5)), "only frequency counts")
  expect_input_error(simulate_survey(stems), "Give `plot_size`")
  expect_input_error(simulate_survey(stems, plot_size = 1), "row 3")
  expect_input_error(simulate_survey(stems[1:2, ], plot_size = 1e-6), "Choose a `plot_size`")
  expect_input_error(simulate_survey(stems[1:2, ], plot_size = 1, extent = 3), "`extent` must be")
  expect_input_error(simulate_survey(woodland, plot_size = 5), "not one")
})
