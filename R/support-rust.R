# Calling the Rust core: `from_core(entry_point_(..., core_settings(...)))`.

# A seed is drawn only for `random` work, so that other calls leave the user's stream alone.
core_settings <- function(..., random = FALSE) {
  list(
    ...,
    seed = if (random) sample.int(2^50, 1),
    threads = thread_count(),
    progress = isTRUE(getOption("unseen.progress", interactive()))
  )
}

# NULL stands for all cores.
thread_count <- function() {
  threads <- getOption("unseen.threads")
  if (!is.null(threads)) {
    return(check_whole(threads, "options(unseen.threads)", 1, size_limits$threads, single = TRUE))
  }
  under_check <- any(nzchar(Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"))))
  if (under_check) 2
}

# The core returns its failures as data; this raises them.
from_core <- function(result) {
  if (!inherits(result, "unseen_failure")) {
    return(result)
  }
  switch(
    result$kind,
    input = abort_input(result$message),
    interrupt = raise_interrupt(),
    memory = abort_input("There is not enough memory left for this call.",
                         "Ask for fewer rows or replicates, or split it into several calls."),
    time_limit = stop(simpleError(result$message)),
    abort_input(paste("unseen met an internal error:", result$message),
                "If the data were edited by hand, build them again; otherwise please report it.")
  )
}

# For handlers that would otherwise take a limit from setTimeLimit() for a fault of the work.
is_time_limit <- function(error) {
  limits <- paste("reached", c("elapsed", "CPU", "session elapsed", "session CPU"), "time limit")
  conditionMessage(error) %in% gettext(limits, domain = "R")
}

# Looking for Ctrl-C from Rust consumes it, so it is signalled afresh.
raise_interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}
