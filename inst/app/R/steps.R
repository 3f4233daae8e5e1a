# An analysis is a list of R calls, which is both evaluated and shown, so the code that a visitor
# copies is the code that ran. What visitors type enters a call only as a constant, never parsed.

# `target <- name(...)`, without the arguments that are NULL.
assignment <- function(target, name, ...) {
  call("<-", as.name(target), as.call(c(as.name(name), Filter(Negate(is.null), list(...)))))
}

# Returns the variables that the steps leave, and their `warnings`. Files are sought in `folder`.
run_steps <- function(steps, variables = list(), folder = ".") {
  workspace <- list2env(variables, parent = as.environment("package:unseen"))
  directory <- setwd(folder)
  seed <- globalenv()$.Random.seed
  on.exit({
    setwd(directory)
    restore_seed(seed)
  })
  warnings <- character()
  withCallingHandlers(
    within_time_limit(for (step in steps) eval(step, workspace)),
    unseen_warning = function(warning) {
      warnings <<- union(warnings, conditionMessage(warning))
      invokeRestart("muffleWarning")
    },
    # The page shows the account of a reading from the result itself.
    message = function(message) invokeRestart("muffleMessage")
  )
  c(as.list(workspace), list(warnings = warnings))
}

restore_seed <- function(seed) {
  if (!is.null(seed)) {
    assign(".Random.seed", seed, globalenv()) # nolint: object_name_linter.
  } else if (exists(".Random.seed", globalenv())) {
    rm(".Random.seed", envir = globalenv())
  }
}

script_text <- function(steps) {
  lines <- lapply(steps, function(step) {
    paste(trimws(deparse(step, width.cutoff = 60)), collapse = "\n  ")
  })
  script <- paste(c("library(unseen)", "", lines), collapse = "\n")
  # R refuses to parse the characters that change the direction of writing unless they are escaped.
  for (code in c(0x202a:0x202e, 0x2066:0x2069)) {
    script <- gsub(intToUtf8(code), sprintf("\\u%04x", code), script, fixed = TRUE)
  }
  script
}
