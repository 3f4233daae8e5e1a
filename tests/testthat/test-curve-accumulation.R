counts <- c(1, 1, 1, 1, 2, 2, 3, 5, 12)
plots <- as_incidence(woodland)
habitats <- as_incidence(woodland, by = woodland_habitat)

test_that("rarefaction, extrapolation and coverage equal iNEXT's", {
  found <- accumulation(counts, c(1, 2, 2.5, 10, 27, 28, 29, 30.5, 56, 200), nboot = 0)
  expect_near(found$estimate, c(1, 1.785714286, 2.106684982, 5.282173662, 8.857142857, 9,
                                9.137755102, 9.335218240, 11.463901868, 12.849735696), 1e-8)
  expect_near(found$coverage, c(0.2142857143, 0.3580586081, 0.4114816366, 0.7010583873,
                                0.8571428571, 0.8622448980, 0.8671647230, 0.8742169779,
                                0.9502413932, 0.9997354585), 1e-9)
  expect_equal(found$part, rep(c("rarefaction", "observed", "extrapolation"), c(5, 1, 4)))

  units <- accumulation(as_incidence(c(1, 1, 1, 2, 3, 6), units = 6), c(1, 3.5, 6, 12), nboot = 0)
  expect_near(units$estimate, c(2.333333333, 4.591666667, 6, 7.980358503), 1e-8)
  expect_near(units$coverage, c(0.5428571429, 0.7428571429, 0.8109243697, 0.9107743783), 1e-9)

  no_doubletons <- accumulation(c(1, 1, 1, 20), c(23, 30), nboot = 0)
  expect_near(no_doubletons$estimate, c(4, 4.767336264), 1e-8)
  expect_near(no_doubletons$coverage, c(0.8752362949, 0.9085987412), 1e-9)
})

test_that("a common coverage gives iNEXT's sizes", {
  found <- accumulation(counts, coverage = c(0.1, 0.5, 0.7, 0.9, 0.99, 1), nboot = 0)
  # Below the sample, iNEXT finds the size only to about 1e-4.
  expect_near(found$size[1:3], c(1, 3.611041, 9.937997), 1e-4)
  expect_near(found$estimate[1:3], c(1, 2.760222, 5.262520), 1e-5)
  expect_near(found$size[4:5], c(36.807480030, 100.121591941), 1e-8)
  expect_near(found$estimate[4:5], c(10.057142857, 12.577142857), 1e-8)
  expect_match(found$note[1], "already exceeds")
  expect_match(found$note[6], "No finite effort")

  common <- accumulation(habitats, coverage = "common", nboot = 0)
  expect_near(common$coverage, min(accumulation(habitats, 40, nboot = 0)$coverage), 1e-12)
  expect_near(max(common$size), 40, 1e-8)
})

test_that("curves equal vegan's", {
  skip_if_not_installed("vegan")
  expect_near(accumulation(woodland, 15, nboot = 0)$estimate,
              c(suppressWarnings(vegan::rarefy(woodland, 15))), 1e-10)
  sizes <- c(2, 77, 1500)
  expect_near(accumulation(colSums(woodland), sizes, nboot = 0)$estimate,
              c(vegan::rarefy(colSums(woodland), sizes)), 1e-9)
  for (method in c("exact", "coleman", "collector")) {
    peer <- suppressWarnings(vegan::specaccum(woodland, method))
    expect_near(accumulation(plots, 1:60, method, nboot = 0)$estimate, peer$richness, 1e-10)
  }
  expect_near(accumulation(plots, method = "coleman")$se,
              vegan::specaccum(woodland, "coleman")$sd, 1e-10)
})

test_that("rarefaction stays accurate at a billion individuals and beyond", {
  for (largest in c(1e9, 1e14)) {
    huge <- c(rep(1, 50), rep(2, 20), 17, 300, 5e4, 3e6, largest)
    n <- sum(huge)
    sizes <- c(1, 2, 1000, 1e6, round(n * c(0.01, 0.5)), n - 1)
    by_product <- vapply(sizes, function(size) {
      sum(vapply(huge, function(k) {
        few <- min(k, size)
        if (k + size > n || few > 1e6) 1 else
          -expm1(sum(log1p(-max(k, size) / (n - seq_len(few) + 1))))
      }, 0))
    }, 0)
    expect_near(accumulation(huge, sizes, nboot = 0)$estimate, by_product, 1e-9)
  }
  expect_number_or_reason(accumulation(c(1, 1, 2, 3, 4e9)), floor = 0)
  expect_equal(accumulation(c(1, 1, 2, 3, 4e9), 4e9 + 7, "random", nboot = 5)$estimate, 5)
})

test_that("extrapolation is the chao predictor, under either sampling", {
  for (x in list(counts, as_abundance(counts, sampling = "poisson"), plots, butterflies)) {
    curve <- accumulation(x, multiple = c(1, 1.5, 4), nboot = 0)
    expect_near(curve$estimate - curve$estimate[1],
                predict_new(x, c(0, 0.5, 3), "chao")$estimate, 1e-10)
  }
})

test_that("the band has no jump at the end of the sample, and a note when far beyond it", {
  found <- accumulation(counts, c(27, 28, 29, 56, 57, 500))
  expect_near(diff(found$lower[1:3]), 0, 0.2)
  expect_near(diff(found$upper[1:3]), 0, 0.4)
  expect_true(all(found$lower[3:6] >= found$lower[2]))
  expect_equal(grepl("not reliable", found$note), rep(c(FALSE, TRUE), c(4, 2)))
})

test_that("standard errors match the spread of repeated surveys", {
  set.seed(2)
  shares <- rlnorm(120, sdlog = 0.8)
  surveys <- t(rmultinom(300, 500, shares))
  found <- accumulation(surveys, c(100, 500, 750), q = c(0, 0.5, 1, 2))
  cell <- paste(found$size, found$q)
  expect_near(tapply(found$se, cell, mean) / tapply(found$estimate, cell, sd), 1, 0.15)
})

test_that("random orders average to rarefaction, with the spread of all orders", {
  set.seed(3)
  for (x in list(plots, colSums(woodland))) {
    random <- accumulation(x, multiple = c(0.05, 0.3, 0.9), method = "random", nboot = 500)
    exact <- accumulation(x, random$size, nboot = 0)
    expect_near((random$estimate - exact$estimate) / (random$se / sqrt(500)), 0, 4)
  }
  small <- woodland[1:6, ]
  triples <- utils::combn(6, 3, function(rows) sum(colSums(small[rows, ]) > 0))
  found <- accumulation(as_incidence(small), 3, "random", nboot = 4000)
  expect_near(found$se / sqrt(mean((triples - mean(triples))^2)), 1, 0.05)
  expect_equal(c(found$lower, found$upper), range(triples))
})

test_that("an estimator along the collector's curve is richness() of the first units", {
  methods <- c("chao2", "ice", "jackknife2", "bootstrap", "beta_binomial")
  found <- accumulation(plots, c(45, 7), "collector", estimator = methods, cutoff = 8)
  for (size in c(7, 45)) {
    direct <- richness(as_incidence(woodland[seq_len(size), ]), methods, cutoff = 8)
    columns <- c("estimate", "se", "lower", "upper")
    expect_equal(unname(as.matrix(found[found$size == size, columns])),
                 unname(as.matrix(direct[columns])))
  }
})

test_that("an estimator along random orders averages over subsets of the units", {
  set.seed(4)
  small <- woodland[1:6, ]
  subsets <- utils::combn(6, 4, function(rows) {
    richness(as_incidence(small[rows, ]), "chao2")$estimate
  })
  found <- accumulation(as_incidence(small), c(1, 4, 6), estimator = "chao2", nboot = 2000)
  expect_match(found$note[1], "One sampling unit")
  expect_near(found$estimate[2], mean(subsets), 4 * sd(subsets) / sqrt(2000))
  expect_equal(found$estimate[3], richness(as_incidence(small), "chao2")$estimate)
  expect_equal(accumulation(counts, 28, estimator = "ace")$estimate,
               richness(counts, "ace")$estimate)
})

test_that("every method of richness() can be traced", {
  set.seed(5)
  methods <- richness_methods()$method
  for (x in list(as_incidence(woodland[1:8, ]), counts)) {
    found <- accumulation(x, c(2, 8), estimator = methods, nboot = 2)
    expect_equal(unique(found$estimator), methods)
    expect_number_or_reason(found, floor = 0)
  }
})

test_that("an estimator traced alone ends at its value in richness()", {
  set.seed(5)
  methods <- subset(richness_methods(), data != "abundance" & method != "petersen")$method
  for (cutoff in c(3, 12, Inf)) {
    quick <- methods[cutoff == 12 | methods %in% c("ice", "ice1", "homogeneous", "chao_bunge")]
    traced <- vapply(quick, function(method) {
      found <- as_meant(accumulation(plots, c(9, 60), estimator = method, cutoff = cutoff,
                                     nboot = 1))
      found$estimate[2]
    }, 0)
    # The capture-recapture models that follow the order of the units differ, as they should.
    unordered <- !grepl("^M.*[bt]", quick)
    expect_equal(unname(traced[unordered]),
                 richness(plots, quick[unordered], cutoff = cutoff, nboot = 0)$estimate)
  }
})

test_that("one species, empty sites and partly known counts give a number or a reason", {
  one <- as_meant(as_incidence(matrix(c(1, 0, 1, 0, 0))))
  expect_near(accumulation(one, 1:5, nboot = 0)$estimate, c(0.4, 0.7, 0.9, 1, 1), 1e-12)
  expect_equal(accumulation(one, method = "collector")$estimate, rep(1, 5))

  sites <- accumulation(rbind(`50% shade %s` = 0, full = counts), 5)
  expect_equal(sites$assemblage, c("50% shade %s", "full"))
  expect_equal(is.na(sites$estimate), c(TRUE, FALSE))
  expect_match(sites$note[1], "No species")
  expect_match(accumulation(c(2, 3, 5, 9), 30)$note, "filtered")
  singletons <- accumulation(as_frequencies(500), c(250, 1500), nboot = 0)
  expect_true(all(singletons$estimate <= singletons$size))
  expect_match(singletons$note[2], "exactly twice")

  partial <- accumulation(butterflies)
  expect_true(all(is.na(partial$size) & !is.na(partial$note)))
  expect_equal(partial$estimate[partial$part == "observed"], 620)
  expect_match(partial$note[1], "Counts above 24")
  expect_near(partial$estimate[partial$multiple == 0.5],
              119 + sum(butterflies$f * (1 - 0.5^butterflies$k)), 1e-9)
  expect_match(accumulation(butterflies, 100)$note, "multiple")
  expect_match(accumulation(butterflies, coverage = 0.9)$note, "Coverage is not known")
  expect_match(accumulation(counts, 3, "collector")$note, "table")
  expect_match(accumulation(plots, 61, "random")$note, "beyond the sample")
})

test_that("tiny random surveys give rising curves, or reasons", {
  set.seed(6)
  table <- matrix(rpois(900 * 6, rexp(900 * 6, 1.5)), 900)
  groups <- sort(sample(300, 900, replace = TRUE))
  for (x in list(as_abundance(table[1:300, ]), as_abundance(table[1:300, ], sampling = "poisson"),
                 as_incidence(table, by = groups))) {
    for (method in c("exact", "random", "coleman", "collector")) {
      found <- as_meant(accumulation(x, method = method, nboot = 5))
      expect_number_or_reason(found, floor = 0)
      same <- found$assemblage[-1] == found$assemblage[-nrow(found)]
      expect_true(all(diff(found$estimate)[same] > -1e-12, na.rm = TRUE))
      expect_false(any(is.na(found$coverage) & is.na(found$note)))
      found <- as_meant(accumulation(x, NULL, method, nboot = 5, coverage = c(0.3, 0.9, 1)))
      expect_number_or_reason(found, floor = 0)
    }
  }
})

test_that("the seed fixes the result on any number of threads, and is spared when not needed", {
  run <- function(threads) {
    withr::local_options(unseen.threads = threads)
    set.seed(7)
    list(accumulation(habitats, draws = TRUE), accumulation(habitats, estimator = "ice"),
         effort_needed(habitats), fit_curve(habitats, "logistic", nboot = 20))
  }
  expect_identical(run(1), run(2))
  before <- .Random.seed
  accumulation(plots)
  hill_numbers(plots)
  accumulation(plots, method = "coleman")
  accumulation(plots, method = "collector", estimator = "chao2")
  expect_identical(.Random.seed, before)
})

test_that("workers give the results of one process", {
  skip_if_not_installed("future")
  walks <- data.frame(assemblage = rep(c("a", "b"), each = 4), effort = 1:4,
                      species = c(5, 8, 10, 11, 9, 14, 17, 18))
  run <- function() {
    set.seed(8)
    list(accumulation(woodland[1:3, ], nboot = 10, q = 0:1, draws = TRUE),
         hill_numbers(habitats, coverage = "common"), effort_needed(habitats, nboot = 10),
         accumulation(habitats, estimator = "chao2", nboot = 10),
         fit_curve(habitats, "logistic", nboot = 10), fit_curve(walks, "exponential", nboot = 10))
  }
  alone <- run()
  previous <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(previous))
  expect_identical(run(), alone)
})

test_that("invalid arguments are errors", {
  expect_input_error(accumulation(counts, -1), "`size`")
  expect_input_error(accumulation(counts, Inf), "`size`")
  expect_input_error(accumulation(plots, 2.5, "random"), "whole numbers")
  expect_input_error(accumulation(counts, 5, coverage = 0.9), "only one")
  expect_input_error(accumulation(counts, coverage = 95), "0.95")
  expect_input_error(accumulation(counts, method = "jack"), "`method`")
  expect_input_error(accumulation(counts, estimator = "chao3"), "`estimator`")
  expect_input_error(accumulation(counts, method = "exact", estimator = "ace"), "random")
  expect_input_error(accumulation(counts, method = "random", nboot = 0), "`nboot`")
  expect_input_error(accumulation(counts, 1:1e5, nboot = 1000, draws = TRUE), "limit")
  expect_input_error(accumulation(counts, q = -1), "`q`")
  expect_input_error(accumulation(counts, q = 1, estimator = "ace"), "not both")
  expect_input_error(accumulation(counts, q = 1, method = "coleman"), "exact")
  expect_input_error(accumulation(plots, method = "collector", draws = TRUE), "no replicates")
  expect_input_error(accumulation(counts, draws = TRUE, nboot = 0), "`nboot`")
  expect_input_error(accumulation(butterflies, "common"), "no common")
  expect_input_error(fit_curve(accumulation(counts, q = 1)), "`q`")
  expect_input_error(accumulation(butterflies, coverage = "common"), "no common")
})

test_that("printing leaves out the minor columns", {
  found <- accumulation(counts, 10, nboot = 0)
  expect_no_match(paste(capture.output(found), collapse = ""), "coverage_lower|estimator")
  expect_output(print(found[c("size", "multiple")]), "multiple")
})
