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
    ask(sprintf("The first sheet may not be the survey. It gives %s", result$reading$size[1]),
        c(sheet_choices(others), list(`the first` = list(sheet = 1))))
  }
  warn_of_sequel(result, job, read)
  give_warnings(job)
  result
}

try_sheet <- function(sheet, job, read, ...) {
  job <- new_job(utils::modifyList(job$options, list(sheet = sheet, sheet_given = TRUE, ...)))
  list(result = tryCatch(suppressWarnings(read(job)), unseen_error = identity), job = job)
}

# A survey may go on in a sheet for each year or site: laid out alike, and sharing species.
warn_of_sequel <- function(first, job, read) {
  goes_on <- function(sheet) {
    other <- try_sheet(sheet, job, read, top_rows = 500, missing = "zero")
    how <- function(x) x$reading[c("layout", "species_in")]
    inherits(other$result, "unseen_table") && identical(how(other$result), how(first)) &&
      sheet_merit(other$result, other$job) >= sheet_merit(first, job) &&
      mean(other$result$species %in% first$species) >= cutoff$sequel
  }
  is_open <- isTRUE(job$log$is_workbook) & !job$options$sheet_given & !is_survey(first)
  sequel <- if (is_open) Find(goes_on, utils::head(job$log$sheets, 6))
  if (!is.null(sequel)) {
    warn_input(sprintf("Only the first sheet was read, though %s is laid out alike.",
                       quote_text(sequel)),
               "Choose one with `sheet`. If each holds part of the survey, join them in one.")
  }
}

# 0 if a sheet was refused, 2 if it is plainly a survey, and between if it asks or is a guess.
sheet_merit <- function(result, job) {
  if (inherits(result, "error")) {
    return(if (is.null(result$choices)) 0 else if (asks_of(result, "species")) 0.5 else 1)
  }
  if (is_survey(result)) {
    return(2L)
  }
  is_named <- any(is_word(job$log$columns$species, "species")) ||
    ncol(result) >= 5 && species_likeness(result$species) >= cutoff$faint_name
  # A key to the species has each of them once.
  if (length(result$count) == 1) 0.5 else 1 + (is_named && sum(result$count) != ncol(result))
}

asks_of <- function(result, arguments) {
  any(unlist(lapply(result[["choices"]], names)) %in% arguments)
}

better_sheets <- function(job, read, than) {
  sheets <- utils::head(job$log$sheets, 6)
  merit <- vapply(sheets, function(sheet) {
    other <- try_sheet(sheet, job, read)
    # A sheet that asks only about its cells has found its species.
    sheet_merit(other$result, other$job) + asks_of(other$result, c("missing", "presence"))
  }, 0)
  sheets[order(-merit)[seq_len(sum(merit > than))]]
}
