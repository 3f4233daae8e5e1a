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

# Calls that would each run for minutes, in loops of different kinds.
endless_calls <- alist(
  richness(as_abundance(woodland[rep(1:60, 50), ]), "horvitz_thompson", nboot = 1e6),
  fit_abundance(1:1000, "poisson_mixture", cutoff = Inf, starts = 1e4),
  accumulation(as_frequencies(c(5e6, 3e6, 2e6)), method = "random", size = 1:2000 * 8000,
               nboot = 2),
  assess("gamma", method = "lognormal", nsim = 1e6),
  assess("gamma", method = list(mine = function(counts) sum(runif(1e4))), nsim = 1e6)
)

test_that("an interrupt stops long work and reaches R's handlers", {
  for (call in endless_calls) {
    expect_interruptible(eval(call))
  }
})

test_that("a time limit is R's ordinary error", {
  skip_on_os("windows")
  limited <- function(call, threads) {
    child <- parallel::mcparallel(tryCatch({
      options(unseen.threads = threads)
      # R's compiler discards any error that it meets, this one too.
      compiler::enableJIT(0)
      setTimeLimit(elapsed = 0.5)
      eval(call)
    }, error = conditionMessage))
    withr::defer(tools::pskill(child$pid, tools::SIGKILL))
    parallel::mccollect(child, wait = FALSE, timeout = 30)[[1]]
  }
  for (i in seq_along(endless_calls)) {
    expect_identical(limited(endless_calls[[i]], threads = 1 + i %% 2),
                     gettext("reached elapsed time limit", domain = "R"))
  }
})

test_that("a bootstrap of very many common species has the right spread", {
  set.seed(1)
  huge <- as_frequencies(cbind(c(1, 2, 600), c(100, 50, 9e8)), sampling = "poisson")
  small <- as_frequencies(cbind(c(1, 2, 600), c(100, 50, 5)), sampling = "poisson")
  errors <- vapply(list(huge, small), function(x) {
    sd(attr(richness(x, "observed", nboot = 2000, draws = TRUE), "draws"))
  }, 0)
  expect_equal(errors[1], errors[2], tolerance = 0.08)
  hill <- as.data.frame(Diversity(as_frequencies(c(14291, 4678309), units = 2)))
  expect_true(all(is.finite(hill$se[!is.na(hill$estimate)])))
})

test_that("a bad thread count is refused", {
  withr::local_options(unseen.threads = 0)
  expect_input_error(richness(butterflies), "unseen.threads")
})
