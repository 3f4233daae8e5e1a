habitats <- as_incidence(woodland, by = woodland_habitat)

many_assemblage_calls <- list(
  tables = function() {
    richness(habitats, c("petersen", "superduplicates", "ice"), cutoff = c(5, 10),
             fraction = c(0.1, 0.2, 0.3), nboot = 20, draws = TRUE)
  },
  sites = function() richness(rbind(woodland[1:10, ], 0), c("horvitz_thompson", "ace"), nboot = 20),
  deterministic = function() predict_new(woodland[1:3, ], effort = c(1, 2)),
  lists = function() SuperDuplicates(habitats, nboot = 20),
  curves = function() accumulation(habitats, method = "random", nboot = 5),
  planning = function() effort_needed(habitats, nboot = 5),
  abundance_fits = function() fit_abundance(habitats, "gamma_poisson"),
  capture_fits = function() fit_capture(habitats, "Mt"),
  curve_fits = function() fit_curve(habitats, "michaelis_menten", nboot = 5)
)

# Stand-ins for an entry point. Their environment keeps this file's objects off the workers.
report_worker <- function(settings) list(process = Sys.getpid(), threads = settings$threads)
kill_worker <- function(settings) tools::pskill(Sys.getpid(), tools::SIGKILL)
slow_worker <- function(settings) Sys.sleep(2.1)
environment(report_worker) <- environment(kill_worker) <- environment(slow_worker) <- baseenv()
run_entry <- function(entry) {
  over_chunks(entry, 2, core_settings(), function(which, settings) list(settings))
}

test_that("multisession workers give the same results and random stream as one process", {
  alone <- lapply(many_assemblage_calls, with_stream)
  local_plan(future::multisession, workers = 2)
  expect_identical(lapply(many_assemblage_calls, with_stream), alone)

  withr::local_options(unseen.threads = 5)
  workers <- run_entry(report_worker)
  expect_length(setdiff(workers$process, Sys.getpid()), 2)
  expect_equal(workers$threads, c(2, 2))

  withr::local_options(unseen.progress = TRUE)
  shown <- utils::capture.output(invisible(run_entry(slow_worker)), type = "message")
  expect_match(paste(shown, collapse = ""), "Working: 100%")

  expect_input_error(run_entry(kill_worker), "worker of the future plan died")
})

test_that("batchtools workers give the same results, and their death is explained", {
  skip_if_not_installed("future.batchtools")
  alone <- with_stream(many_assemblage_calls$tables)
  local_plan(future.batchtools::batchtools_local)
  expect_identical(with_stream(many_assemblage_calls$tables), alone)
  expect_input_error(suppressWarnings(run_entry(kill_worker)), "worker of the future plan died")
})

test_that("forked workers give the same results after the parent has used threads", {
  skip_if_not_installed("future")
  skip_if_not(future::supportsMulticore())
  alone <- with_stream(many_assemblage_calls$tables)
  local_plan(future::multicore, workers = 2)
  expect_identical(with_stream(many_assemblage_calls$tables), alone)
})

test_that("a sequential plan keeps the work here, and no plan leaves future unloaded", {
  local_plan(future::sequential)
  withr::local_options(unseen.threads = 2)
  expect_equal(run_entry(report_worker), list(process = Sys.getpid(), threads = 2))
  script <- "x <- unseen::richness(unseen::woodland); cat(isNamespaceLoaded('future'))"
  answer <- system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(script)), stdout = TRUE)
  expect_equal(answer, "FALSE")
})
