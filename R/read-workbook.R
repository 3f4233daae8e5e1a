# Which sheet holds the survey. The first is often notes, sites or a key to the species.

read_first_sheet <- function(job, read) {
  result <- tryCatch(suppressWarnings(read(job), "unseen_warning"), unseen_error = identity)
  is_error <- inherits(result, "error")
  is_doubted <- isTRUE(job$log$is_workbook) && is.null(job$options$species) &&
    sheet_merit(result, job) < 2
  is_refused <- is_error && is.null(result$choices)
  others <- if (!job$options$sheet_given && (is_refused || is_doubted)) {
    better_sheets(job, read, than = sheet_merit(result, job))
  }
  if (is_error) {
    result$message <- paste(c(result$message, job$log$other_sheets), collapse = "\n")
    if (length(others) == 0) stop(result)
    ask(result$problem %||% result$message, c(sheet_choices(others), result$choices))
  }
  if (length(others) > 0) {
    ask(sprintf("The first sheet may not be the survey. It gives %s", result$reading$size),
        c(sheet_choices(others), list(`the first` = list(sheet = 1))))
  }
  give_warnings(job)
  result
}

# 0 if a sheet was refused, 2 if it is plainly a survey, and 1 if it draws a question or is a guess.
sheet_merit <- function(result, job) {
  if (inherits(result, "error")) {
    return(as.integer(!is.null(result$choices)))
  }
  if (is_survey(result)) {
    return(2L)
  }
  is_named <- any(is_word(job$log$columns$species, "species")) ||
    ncol(result) >= 5 && species_likeness(result$species) >= cutoff$faint_name
  # A key to the species has each of them once.
  1L + (is_named && sum(result$count) != ncol(result))
}

better_sheets <- function(job, read, than) {
  sheets <- utils::head(job$log$sheets, 6)
  merit <- vapply(sheets, function(sheet) {
    other <- new_job(utils::modifyList(job$options, list(sheet = sheet, sheet_given = TRUE)))
    result <- tryCatch(suppressWarnings(read(other)), unseen_error = identity)
    # A sheet that asks only about its cells has found its species.
    is_found <- any(vapply(result[["choices"]], function(choice) {
      any(names(choice) %in% c("missing", "presence"))
    }, NA))
    sheet_merit(result, other) + is_found
  }, 0L)
  sheets[order(-merit)[seq_len(sum(merit > than))]]
}
