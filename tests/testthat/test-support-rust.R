# Seeds, threads, forks and interrupts.

random_result <- function() {
  richness(as_incidence(woodland, by = woodland_habitat),
           c("horvitz_thompson", "petersen", "superduplicates"), draws = TRUE)
}

test_that("a seed fixes the result on any number of threads", {
  results <- lapply(1:2, function(threads) {
    withr::with_options(list(unseen.threads = threads), withr::with_seed(1, random_result()))
  })
  expect_identical(results[[1]], results[[2]])
  expect_false(identical(random_result()$se, random_result()$se))
})

test_that("deterministic methods leave the random stream alone", {
  set.seed(1)
  before <- .Random.seed
  richness(woodland)
  predict_new(butterflies)
  SuperDuplicates(89, 25, datatype = "abundance")
  expect_identical(.Random.seed, before)
})

test_that("a forked child works after the parent has used threads", {
  skip_on_os("windows")
  expected <- withr::with_seed(1, random_result())
  child <- parallel::mcparallel(withr::with_seed(1, random_result()))
  expect_identical(parallel::mccollect(child, wait = FALSE, timeout = 60)[[1]], expected)
})

test_that("an interrupt stops long work and reaches R's handlers", {
  sites <- as_abundance(woodland[rep(1:60, 50), ])
  expect_interruptible(richness(sites, "horvitz_thompson", nboot = 1e6))
})

test_that("a bad thread count is refused", {
  withr::local_options(unseen.threads = 0)
  expect_input_error(richness(butterflies), "unseen.threads")
})
