# Inputs that break other packages. Each stands for a kind of fault.

test_that("a zero among the low frequency counts is fine", {
  found <- richness(as_incidence(c(1, 1, 1, 2, 3, 6), units = 6), c("chao2", "ichao2"))
  expect_equal(found$estimate, c(9.75, 10.0875))
  expect_near(found$se[1], 6.047, 5e-4)
})

test_that("products of counts do not overflow", {
  found <- richness(as_frequencies(c(60000L, 40000L, 10000L, 3000L)), "chao1")
  expect_near(c(found$estimate, found$se), c(158000, 480.2), c(0.5, 0.05))
})

test_that("assemblages with no rare species, or none at all, do not stop a batch", {
  found <- richness(list(17, c(15, 30, 40), c(0, 0), c(1, 1, 2)), c("chao1", "ace"))
  expect_equal(found$observed, rep(c(1, 3, 0, 3), each = 2))
  expect_equal(found$estimate[1:6], rep(c(1, 3, NA), each = 2))
  expect_equal(is.na(found$note), rep(c(FALSE, TRUE), c(6, 2)))
})

test_that("ACE gives a reason when every rare species is a singleton", {
  found <- richness(c(1, 1, 1, 20), c("chao1", "ace"))
  expect_near(found$estimate[1], 6.870, 5e-4)
  expect_equal(found$estimate[2], NA_real_)
  expect_match(found$note[2], "Use Chao1")
})

test_that("degenerate replicates never fail a call", {
  survey <- as_incidence(c(1, 1, 2, 4), units = 4)
  for (seed in 1:20) {
    set.seed(seed)
    found <- richness(survey, c("chao2", "horvitz_thompson", "superduplicates"), draws = TRUE)
    expect_false(anyNA(found$se))
  }
  expect_near(c(found$estimate[1], found$se[1]), c(5.5, 2.872), 5e-4)
})

test_that("removed singletons are pointed out", {
  found <- richness(c(2, 3, 5, 9))
  expect_equal(found$estimate[1], 4)
  expect_match(found$note, "singletons were filtered")
})

test_that("estimators that go negative or below the observed count say so", {
  found <- richness(as_frequencies(c(50, 5, 2, 1)), c("chao_bunge", "chao1"))
  expect_match(found$note[1], "ACE")
  expect_equal(round(found$estimate, 1), c(NA, 304.4))
  raised <- richness(as_incidence(c(2, 2, 3, 4, 6), units = 6), "jackknife2")
  expect_equal(raised$estimate, 5)
  expect_match(raised$note, "raised")
})

test_that("a root outside the usual bracket is found", {
  expect_near(richness(as_frequencies(c(1000, 100)), "homogeneous_mle")$estimate, 6794.18, 0.005)
})

test_that("each package's Chao1 is one of ours", {
  x <- c(1, 1, 1, 1, 2, 2, 3, 5, 12)
  expect_near(richness(x, c("chao1", "chao1_bc"))$estimate, c(12.857, 10.929), 5e-4)
  expect_equal(richness(as_abundance(x, sampling = "poisson"), c("chao1", "chao1_bc"))$estimate,
               c(13, 11))
})

test_that("one enormous count takes no more room than a small one", {
  enormous <- as_abundance(c(1, 1, 2, 3, 4e9))
  expect_equal(object.size(enormous), object.size(as_abundance(c(1, 1, 2, 3, 40))))
  expect_number_or_reason(richness(enormous, richness_methods()$method, nboot = 20))
})

test_that("format characters in names are shown as typed", {
  site <- "50% shade %s %n"
  counts <- matrix(c(1, 2, -1), 1, dimnames = list(site, NULL))
  expect_error(richness(counts), site, fixed = TRUE, class = "unseen_error")
  expect_output(print(richness(abs(counts))), site, fixed = TRUE)
})

test_that("every method gives a number or a reason on thousands of tiny surveys", {
  set.seed(1)
  tiny <- function(n, columns) {
    matrix(rpois(n * columns, rgamma(n * columns, 0.5) * rep(rexp(n) * 2, columns)), n)
  }
  counts <- tiny(1000, 6)
  units <- rep(1:1000, sample(6, 1000, replace = TRUE))
  surveys <- list(as_abundance(counts, NULL, "columns"),
                  as_abundance(counts, NULL, "columns", "poisson"),
                  as_incidence(tiny(length(units), 6) > 1, by = units, species_in = "columns"))
  for (survey in surveys) {
    expect_number_or_reason(richness(survey, richness_methods()$method, nboot = 4))
    expect_number_or_reason(
      richness(survey, classical_methods(survey$type), cutoff = c(1, 3), fraction = 0.3, nboot = 4)
    )
    expect_number_or_reason(
      predict_new(survey, c(0.01, 1, 30, Inf), richness_methods("prediction")$method, nboot = 4),
      floor = 0
    )
  }
})
