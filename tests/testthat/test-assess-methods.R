test_that("the measures are those of the trials, and failures are counted", {
  withr::local_seed(1)
  result <- assess("gamma", c(40, 120), c("chao1", "chao_bunge"), nsim = 300, cutoff = c(5, 10),
                   species = 60)
  expect_named(result[1:13], c("size", "method", "truth", "mean", "bias", "sd", "mean_se", "rmse",
                               "mae", "within10", "coverage", "width", "failed"))
  expect_gt(result$failed[2], 0)
  expect_match(result$note[2], "not positive")
  for (i in seq_len(nrow(result))) {
    trials <- assessment_trials(result[i, ])
    expected <- with(trials[!is.na(trials$estimate), ], c(
      60, mean(estimate), mean(estimate) - 60, sd(estimate), mean(se),
      sqrt(mean((estimate - 60)^2)), mean(abs(estimate - 60)), mean(abs(estimate - 60) <= 6),
      mean(lower <= 60 & upper >= 60), mean(upper - lower), 300 - length(estimate)
    ))
    expect_equal(unlist(result[i, 3:13], use.names = FALSE), expected)
  }
})

test_that("a trial is richness() or predict_new() of the simulated survey", {
  seeded <- function(code) withr::with_seed(2, code)
  columns <- c("estimate", "se", "lower", "upper")
  same <- function(assessment, direct) {
    trials <- assessment_trials(assessment)
    expect_equal(trials[order(trials$trial), columns], as.data.frame(direct)[columns],
                 ignore_attr = TRUE)
  }
  plots <- seeded(simulate_survey(woodland, 12, nsim = 5))
  methods <- c("ice", "bootstrap", "chao_lin")
  same(seeded(assess(woodland, 12, methods, 5, conf = 0.8, cutoff = 4)),
       richness(plots, methods, conf = 0.8, cutoff = 4, fraction = 0.2))
  same(seeded(assess(as_incidence(woodland), 12, "chao2", 5, fraction = FALSE)),
       richness(plots, "chao2"))
  same(seeded(assess(woodland, 12, nsim = 5, effort = c(2, 1))), predict_new(plots, c(2, 1)))
  same(seeded(assess(as_abundance(woodland), 12, nsim = 5)),
       richness(as_abundance(plots), fraction = 0.2))
  same(seeded(assess("lognormal", 9, "bootstrap", 5)),
       richness(seeded(simulate_survey("lognormal", 9, 5)), "bootstrap"))
  same(seeded(assess("gamma", method = "chao_shen", nsim = 5)),
       predict_new(seeded(simulate_survey("gamma", nsim = 5))))
  expect_equal(assess(woodland, 6, "horvitz_thompson", 3, nboot = 0)$no_interval, 3)
})

test_that("further sampling finds the expected number of new species in every design", {
  withr::local_seed(3)
  communities <- list(poisson = as_community("zipf", sampling = "poisson"), fixed = "two_class",
                      binomial = "power_decay", units = woodland, pooled = as_abundance(woodland),
                      individuals = as_community(colSums(woodland)))
  result <- assess(communities, list(900, 700, 10, 10, 10, 300), "chao", nsim = 1000,
                   effort = c(2, 0, 0.55, Inf))
  for (i in seq_len(nrow(result))) {
    found <- assessment_trials(result[i, ])$target
    expect_near(mean(found), result$truth[i], 4.5 * stats::sd(found) / sqrt(1000))
  }
  skip_if_not_installed("vegan")
  curve <- suppressWarnings(vegan::specaccum(woodland, "exact"))$richness
  expect_equal(result$truth[result$community == "units"],
               unname(curve[c(30, 10, 16, 60)] - curve[10]))
})

test_that("a complete census is known without error", {
  result <- assess(woodland, 60, "chao2", nsim = 3)
  expect_equal(unlist(result[c("bias", "sd", "within10", "coverage")], use.names = FALSE),
               c(0, 0, 1, 1))
})

test_that("results do not depend on threads, or on what else is asked for", {
  run <- function(threads, ...) {
    withr::local_options(unseen.threads = threads)
    with_stream(function() as_meant(assess("power_decay", nsim = 70, nboot = 20, ...)))
  }
  all <- run(1, c(5, 30), c("chao2", "petersen", "superduplicates"))
  expect_identical(run(2, c(5, 30), c("chao2", "petersen", "superduplicates")), all)
  expect_identical(run(2, 30, "superduplicates")$value$width, all$value$width[6])
  expect_identical(run(2, 30, "chao2")$value$rmse, all$value$rmse[4])
})

test_that("the user's functions see the same surveys as the package's methods", {
  withr::local_seed(4)
  result <- assess(woodland, c(6, 12), nsim = 15, conf = 0.9, method = list(
    survey = function(x, conf, fraction) richness(x, "chao2", conf, fraction = fraction), "chao2",
    counts = function(counts, units, fraction) {
      length(counts) + (1 - fraction) * sum(counts == 1) * (units - 1) / units
    },
    "jackknife1", table = function(table) c(species = ncol(table)), "observed"
  ))
  expect_equal(result$method[1:6],
               c("survey", "chao2", "counts", "jackknife1", "table", "observed"))
  own <- seq(1, 12, 2)
  expect_equal(result$rmse[own], result$rmse[own + 1])
  expect_equal(result[1, 3:13], result[2, 3:13], ignore_attr = TRUE)

  result <- assess("zipf", nsim = 10, effort = c(1, 2),
                   method = list("chao", function(x, effort) predict_new(x, effort, "chao")))
  expect_equal(result[1:2, 3:13], result[3:4, 3:13], ignore_attr = TRUE)
})

test_that("the user's functions may fail, but must answer in a known form", {
  withr::local_seed(5)
  fussy <- function(counts) if (length(counts) %% 2 == 0) stop("100% even %s") else 1
  result <- assess(woodland, 6, list("observed", fussy = fussy, function(x) NaN), nsim = 40)
  even <- sum(assessment_trials(result[1, ])$estimate %% 2 == 0)
  expect_equal(result$failed, c(0, even, 40))
  expect_match(result$note[2], "100% even %s", fixed = TRUE)
  expect_false(any(is.nan(as.matrix(result[3:13]))))
  expect_equal(assess(woodland, 6, fussy, 2)$method, "fussy")
  expect_input_error(assess(woodland, 6, function(x) richness(x), 2), "must return one number")
  expect_input_error(assess(woodland, 6, function(x) "many", 2), "must return one number")
})

test_that("workers give exactly the assessment of one process", {
  assign("unseen_test_factor", 1.5, globalenv())
  withr::defer(rm("unseen_test_factor", envir = globalenv()))
  noisy <- eval(str2lang("function(counts) unseen_test_factor * length(counts) + runif(1)"),
                globalenv())
  study <- function() {
    assess(list("lognormal", woodland), c(2, 9), list("petersen", "chao_bunge", noisy = noisy), 7)
  }
  alone <- with_stream(study)
  expect_gt(sum(alone$value$failed[alone$value$method == "chao_bunge"]), 0)
  expect_equal(sum(alone$value$failed[alone$value$method == "noisy"]), 0)
  local_plan(future::multisession, workers = 2)
  expect_identical(with_stream(study), alone)
  die <- eval(str2lang("function(x) tools::pskill(Sys.getpid(), tools::SIGKILL)"), globalenv())
  expect_input_error(assess(woodland, 5, die, 2), "worker of the future plan died")

  skip_if_not_installed("future.batchtools")
  local_plan(future.batchtools::batchtools_local)
  expect_identical(with_stream(study), alone)
})

test_that("an interrupt stops the trials", {
  expect_interruptible(assess("zipf", method = "horvitz_thompson", nsim = 1e5, nboot = 1e5))
})

test_that("tiny communities give every method a number or a reason", {
  withr::local_seed(6)
  communities <- list(as_community(rates = 0.3), as_community(rates = stats::rexp(4)),
                      as_community(probabilities = c(1, 0.1)), as_community(c(1, 1, 2)),
                      rbind(diag(2), 0, 0))
  for (effort in list(NULL, c(0, 1, Inf))) {
    methods <- richness_methods(if (is.null(effort)) "richness" else "prediction")$method
    result <- assess(communities, 1:2, methods, nsim = 3, effort = effort, nboot = 3)
    numbers <- as.matrix(result[3:13])
    expect_false(any(is.nan(numbers) | is.infinite(numbers)))
    expect_false(any(rowSums(is.na(numbers)) > 0 & is.na(result$note)))
    expect_true(all(is.finite(rank_methods(result)$loss)))
  }
})

test_that("communities may be given in many ways", {
  withr::local_seed(7)
  expect_equal(assess(simulate_survey("uniform", 8), method = "chao2", nsim = 2)[c(1, 3)],
               list(size = 8, truth = 200), ignore_attr = TRUE)
  habitats <- assess(as_incidence(woodland, by = woodland_habitat), 0.25, "chao2", 2)
  expect_equal(habitats$community, levels(woodland_habitat))
  expect_equal(habitats$truth, unname(rowSums(rowsum(woodland, woodland_habitat) > 0)))
  expect_equal(assess(list(woodland, as.data.frame(woodland)), 5, "chao2", 2)$community,
               c("census", "census #1"))
  expect_output(print(habitats), "Over 2 trials.*ridge")
  expect_output(print(habitats[c("method", "bias")]), "bias")
})

test_that("invalid assessments are explained", {
  expect_input_error(assess(woodland, 10, "chao3"), "unknown name")
  expect_input_error(assess(woodland, 10, 3), "`method` must be")
  expect_input_error(assess(woodland, 10, nsim = 0), "`nsim` must be")
  expect_input_error(assess(woodland, 10, nsim = 1e6, cutoff = 1:30), "Lower `nsim`")
  expect_input_error(assess(woodland, 10, fraction = 0.1), "TRUE or FALSE")
  expect_input_error(assess(woodland, 40, effort = 1), "more than the census's 60")
  expect_input_error(assess(woodland, 10, effort = 1:51 / 100), "at most 50")
  expect_input_error(assess(c("zipf", "uniform")), "Give `method`")
  expect_input_error(assess("zipf", 1:6, species = 1e6), "Split the communities")
  expect_input_error(assessment_trials(richness(woodland)), "does not hold the trials")
})

test_that("the plot draws each measure against size or effort", {
  withr::local_seed(8)
  withr::local_pdf(NULL)
  result <- assess(woodland, c(6, 12), c("chao2", "ice"), nsim = 10)
  marks <- as_figure(result, type = "bias")$marks
  expect_equal(sort(marks$y[marks$kind == "point"]), sort(100 * result$bias / result$truth))
  predictions <- assess(c("zipf", "gamma"), nsim = 10, effort = 1:2)
  marks <- as_figure(predictions)$marks
  expect_setequal(marks$y[marks$kind == "dashed"], predictions$truth)
  for (x in list(result, result[1:2, ], predictions, rank_methods(result),
                 assess(woodland, 5:6, "chao1", 2))) {
    expect_silent(plot(x))
  }
  for (measure in names(result)[4:13]) {
    expect_silent(plot(result, type = measure))
  }
  expect_input_error(plot(result, type = "bais"), "`type`")
})
