# One R process serves every visitor, so no visitor may ask for much. The option
# `unseen.app_limits`, which run_app(limits = ) sets, replaces any of these.

default_limits <- list(
  upload_mb = 10, unpacked_mb = 100, paste_mb = 1, replicates = 1000, assemblages = 200,
  communities = 20, points = 200, seconds = 60
)

limit <- function(name) {
  utils::modifyList(default_limits, as.list(getOption("unseen.app_limits")))[[name]]
}

limit_bytes <- function(name) {
  limit(name) * 2^20
}

# Holds while the page is served, and is undone when it stops.
apply_limits <- function() {
  previous <- options(
    shiny.maxRequestSize = limit_bytes("upload_mb"), shiny.sanitize.errors = TRUE,
    unseen.max_file_bytes = limit_bytes("unpacked_mb"), unseen.progress = FALSE
  )
  # Servers often start R in the C locale, where deparse() would mangle accented names.
  locale <- Sys.getlocale("LC_CTYPE")
  for (candidate in c("C.UTF-8", "en_US.UTF-8")) {
    if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", candidate))
  }
  onStop(function() {
    options(previous)
    Sys.setlocale("LC_CTYPE", locale)
  })
}

within_time_limit <- function(work) {
  seconds <- limit("seconds")
  started <- proc.time()[["elapsed"]]
  refuse_if_late <- function(condition) {
    if (proc.time()[["elapsed"]] - started >= seconds) {
      refuse(NULL, "This took more than the ", seconds, " seconds that the page allows. ",
             "Ask for fewer replicates, methods or groups, or use the unseen package in R.")
    }
  }
  setTimeLimit(elapsed = seconds, transient = TRUE)
  on.exit(setTimeLimit())
  withCallingHandlers(work, error = refuse_if_late)
}
