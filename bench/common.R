# Timing and reporting for the benchmarks. Run them from the repository root, with `make bench`.

library(unseen)

# The median seconds per call, over as many calls as fit in `budget` seconds (at least one).
seconds <- function(call, budget = 1) {
  call <- substitute(call)
  frame <- parent.frame()
  times <- numeric()
  invisible(gc())
  while (sum(times) < budget && length(times) < 1000) {
    start <- Sys.time()
    eval(call, frame)
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  stats::median(times)
}

has_peer <- function(package) {
  installed <- requireNamespace(package, quietly = TRUE)
  if (!installed) {
    cat(package, "is not installed, so its comparisons are left out.\n")
  }
  installed
}

format_time <- function(time) {
  if (time < 1) sprintf("%.3g ms", 1000 * time) else sprintf("%.3g s", time)
}

# One line: our time and, where a peer ran, its time, the ratio, and the target ratio.
report <- function(task, ours, peer = NULL, target = NULL) {
  line <- sprintf("%-62s %9s", task, format_time(ours))
  if (!is.null(peer)) {
    line <- sprintf("%s  peer %9s  %.4gx", line, format_time(peer), peer / ours)
  }
  if (!is.null(peer) && !is.null(target)) {
    line <- sprintf("%s (target %.4gx: %s)", line, target,
                    if (peer / ours >= target) "met" else "MISSED")
  }
  cat(line, "\n", sep = "")
}

has_censuses <- function() {
  found <- dir.exists(file.path(Sys.getenv("UNSEEN_SHARED"), "censuses"))
  if (!found) {
    cat("UNSEEN_SHARED does not lead to the censuses, so the runs on them are left out.\n")
  }
  found
}

# For read_census().
source("tests/testthat/helper-shared.R")
