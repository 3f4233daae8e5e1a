# Sets a plan until the calling test ends.
local_plan <- function(strategy, ..., frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  # batchtools keeps its registry in the working directory, and its workers read only R_LIBS.
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "",
                      .local_envir = frame)
  previous <- future::plan(strategy, ..., substitute = FALSE)
  withr::defer(future::plan(previous), frame)
}

# The value of `call()` from a fixed seed, and the state that it leaves the random stream in.
with_stream <- function(call) {
  withr::with_seed(11, list(value = call(), stream = globalenv()[[".Random.seed"]]))
}

# Starts long `work` in a forked child, where Ctrl-C must stop it and reach R's handlers.
expect_interruptible <- function(work) {
  testthat::skip_on_os("windows")
  ready <- withr::local_tempfile()
  child <- parallel::mcparallel(tryCatch({
    file.create(ready)
    work
  }, interrupt = function(condition) "stopped"))
  withr::defer(tools::pskill(child$pid, tools::SIGKILL))
  while (!file.exists(ready)) Sys.sleep(0.05)
  # The handler is now in place. This only lets the work get from R into the core.
  Sys.sleep(1)
  tools::pskill(child$pid, tools::SIGINT)
  result <- parallel::mccollect(child, wait = FALSE, timeout = 60)
  testthat::expect_identical(result[[1]], "stopped")
}
