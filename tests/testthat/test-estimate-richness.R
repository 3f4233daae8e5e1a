estimate_and_se <- function(x, method, ...) {
  unlist(richness(x, method, ...)[c("estimate", "se")], use.names = FALSE)
}

test_that("published values for the butterflies and pollutants follow", {
  expect_near(estimate_and_se(butterflies, "ace"), c(712.1, 17.3), 0.051)
  expect_near(estimate_and_se(butterflies, "jackknife"), c(782, 26.6), 0.051)
  expect_match(richness(butterflies, "jackknife")$note, "order 2")
  expect_near(richness(pollutants, "ace")$estimate - 1258, 583.8, 0.051)
  expect_near(richness(pollutants, "ace")$se, 55.8, 0.051)
  bunge <- richness(butterflies, "chao_bunge", cutoff = c(10, 15, 24))
  expect_equal(bunge$cutoff, c(10, 15, 24))
  expect_near(c(bunge$estimate, bunge$se), c(756.6, 777.1, 809.6, 32.4, 36.1, 42.0), 0.051)
})

test_that("vegan agrees where the definitions coincide", {
  skip_if_not_installed("vegan")
  pool <- vegan::specpool(woodland)
  found <- richness(as_incidence(woodland), c("chao2", "jackknife1", "jackknife2", "bootstrap"))
  expect_equal(found$estimate, unlist(pool[c("chao", "jack1", "jack2", "boot")], use.names = FALSE))
  expect_equal(found$se[4], pool$boot.se)

  sites <- vegan::estimateR(woodland)
  poisson <- as_abundance(woodland, sampling = "poisson")
  expect_equal(richness(poisson, "chao1_bc")$estimate, unname(sites["S.chao1", ]))
  expect_equal(richness(woodland, "ace")$estimate, unname(sites["S.ACE", ]))
})

test_that("jackknives equal brute-force deletion", {
  brute_force <- function(records, order) {
    m <- length(records)
    deleted <- vapply(0:order, function(j) {
      mean(utils::combn(m, m - j, function(kept) length(unique(unlist(records[kept])))))
    }, 0)
    sum((-1)^(0:order) * choose(order, 0:order) * (m - 0:order)^order * deleted) / factorial(order)
  }
  individuals <- rep(letters[1:9], c(1, 1, 1, 1, 1, 1, 2, 3, 5))
  units <- apply(woodland[1:9, ] > 0, 1, function(found) names(which(found)))
  for (order in 1:5) {
    method <- paste0("jackknife", order)
    expect_equal(richness(individuals, method)$estimate, brute_force(individuals, order))
    expect_equal(richness(as_incidence(units), method)$estimate, brute_force(units, order))
  }
})

test_that("high-order jackknives of huge samples reach the Poisson limit", {
  counts <- c(rep(1:5, c(90, 30, 20, 10, 5)), 1e14)
  expect_equal(richness(counts, "jackknife5")$estimate, 156 + 450 - 300 + 200 - 50 + 5)
})

test_that("the interpolated jackknife follows Burnham and Overton's recipe", {
  f <- c(118, 74, 44)
  weights <- rbind(c(1, 0, 0), c(2, -1, 0), c(3, -3, 1))
  p <- vapply(1:2, function(order) {
    b <- weights[order + 1, ] - weights[order, ]
    2 * pnorm(-abs(sum(b * f)) / sqrt(620 / 619 * (sum(b^2 * f) - sum(b * f)^2 / 620)))
  }, 0)
  share <- (0.05 - p[1]) / (p[2] - p[1])
  expect_equal(richness(butterflies, "jackknife_interpolated")$estimate,
               share * 782 + (1 - share) * 738)
})

test_that("the bootstrap estimator has the moments of real resampling", {
  set.seed(1)
  individuals <- rep(1:12, c(1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 6, 9))
  resampled <- replicate(20000, length(unique(sample(individuals, replace = TRUE))))
  expect_near(estimate_and_se(table(individuals), "bootstrap"),
              c(24 - mean(resampled), sd(resampled)), 0.03)
})

test_that("Petersen's mean is that of all halvings", {
  plots <- woodland[1:8, ] > 0
  halvings <- utils::combn(8, 4, function(first) {
    second <- colSums(plots[-first, ]) > 0
    sum(colSums(plots) > 0) * sum(second) / sum(second & colSums(plots[first, ]) > 0)
  })
  set.seed(1)
  expect_near(richness(as_incidence(plots), "petersen")$estimate, mean(halvings),
              4 * sd(halvings) / sqrt(1000))
})

test_that("the remaining closed forms match their definitions", {
  x <- c(1, 1, 1, 1, 1, 2, 2, 3, 4, 9, 15)
  n <- sum(x)
  value <- function(data, method, ...) richness(data, method, ...)$estimate
  chao_lee <- function(cover) {
    (11 + 5 * (11 / cover * sum(x * (x - 1)) / (n * (n - 1)) - 1)) / cover
  }
  coverage <- 1 - 5 / n * (n - 1) * 5 / ((n - 1) * 5 + 4)
  expect_equal(value(x, "darroch_ratcliff"), 11 / (1 - 5 / n))
  expect_equal(value(x, "chao_lee"), chao_lee(1 - 5 / n))
  expect_equal(value(x, "chao_lee2"), chao_lee(1 - (5 - 4 / (n - 1)) / n))
  expect_equal(value(x, "horvitz_thompson"), sum(1 / (1 - (1 - x * coverage / n)^n)))
  expect_equal(value(x, "chao_lin", fraction = 0.2), 11 + 25 / (4 * n / (n - 1) + 5 / 4))

  plots <- as_incidence(x, units = 20)
  expect_equal(value(plots, "chao_magnussen"), 11 + 4 * 25 / (4 * 7))
  expect_equal(richness(plots, "observed")$se, 11 / sqrt(n))
  mle <- value(plots, "homogeneous_mle")
  expect_equal(mle * (1 - (1 - n / (20 * mle))^20), 11)
})

test_that("standard errors match the spread over simulated surveys", {
  set.seed(1)
  rates <- rgamma(1500, shape = 3, rate = 2)
  abundance <- as_abundance(t(rmultinom(300, 2500, rates)))
  found <- t(matrix(runif(1500 * 12 * 300) < rates / 12, 1500))
  incidence <- as_incidence(found, by = rep(1:300, each = 12))
  # Not spreads over surveys by definition, or with an order that is itself random.
  conditional <- c("observed", "bootstrap", "jackknife", "jackknife_interpolated")
  for (survey in list(abundance, incidence)) {
    methods <- setdiff(classical_methods(survey$type), conditional)
    results <- richness(survey, setdiff(methods, "chao_lin"), nboot = 50)
    results <- rbind(results, richness(survey, "chao_lin", fraction = 1e-6))
    ratio <- with(results, tapply(se, method, mean) / tapply(estimate, method, sd))
    expect_setequal(names(ratio), methods)
    if (survey$type == "abundance") {
      # The paper's asymptotic variance treats the estimated duplicates as counted, and overstates.
      expect_gt(ratio[["superduplicates"]], 1)
      ratio <- ratio[names(ratio) != "superduplicates"]
    }
    expect_near(ratio, 1, 0.25)
  }
})

test_that("the sampled fraction shrinks the unseen species and the variance", {
  survey <- as_incidence(woodland)
  whole <- richness(survey)
  part <- richness(survey, fraction = 0.3)
  expect_equal(part$estimate - part$observed, 0.7 * (whole$estimate - whole$observed))
  expect_equal(part$se^2, 0.7 * whole$se^2)
  census <- richness(survey, c("chao2", "chao_lin"), fraction = 1)
  expect_equal(c(census$estimate, census$lower, census$upper), rep(ncol(woodland), 6))
  expect_match(richness(survey, "chao_lin")$note, "fraction")
})

test_that("bootstrap draws come on request and have the estimate's spread", {
  set.seed(1)
  found <- richness(colSums(woodland), c("jackknife1", "ace"), draws = TRUE, nboot = 1000)
  expect_equal(dim(attr(found, "draws")), c(1000, 2))
  expect_near(apply(attr(found, "draws"), 2, sd) / found$se, 1, 0.3)
  expect_null(attr(richness(butterflies), "draws"))
})

test_that("unknown counts give a reason only where they are needed", {
  found <- richness(butterflies, c("chao1", "bootstrap", "darroch_ratcliff", "homogeneous_mle"))
  expect_equal(is.na(found$estimate), c(FALSE, FALSE, TRUE, TRUE))
  expect_match(found$note[3:4], "above 24 are not known")
  expect_match(richness(butterflies, "ace", cutoff = 25)$note, "Lower the cut-off")
  expect_match(richness(as_frequencies(c(9, 4), above = 7), "chao1")$note, "individuals is unknown")
})

test_that("results have fixed columns, and bad arguments are named", {
  expect_named(richness(1:5), c("assemblage", "method", "observed", "estimate", "se", "lower",
                                "upper", "note", "cutoff"))
  expect_match(richness(1:5, "chao2")$note, "as_incidence")
  expect_input_error(richness(1:5, "jacknife1"), "Did you mean \"jackknife1\"")
  expect_input_error(richness(1:5, conf = 95), "`conf`")
  expect_input_error(richness(1:5, cutoff = 0), "`cutoff`")
  expect_input_error(richness(1:5, fraction = 10), "`fraction`")
  expect_input_error(richness(1:5, nboot = 1e9), "`nboot`")
  expect_input_error(richness(woodland, draws = TRUE, nboot = 1e6), "limit")
})
