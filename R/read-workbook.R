# Which sheet holds the survey. The first is often notes, sites or a key to the species.

read_best_sheet <- function(job, read) {
  first <- try_reading(job, read)
  is_doubted <- first$merit == 0 |
    isTRUE(job$log$is_workbook) & first$merit < 2 & is.null(job$options$species)
  others <- if (is_doubted && !job$options$sheet_given) try_sheets(job, read)
  merit <- vapply(others, `[[`, 0, "merit")
  better <- names(sort(-merit[merit > first$merit]))
  if (length(better) == 0) {
    return(settle_reading(first, read))
  }
  # A sheet that has species may be the survey, though they are unknown or a cell is spoilt.
  is_clear <- sum(merit == 2) == 1 & !isTRUE(job$log$has_species)
  if (is_clear && !inherits(others[[better[1]]]$result, "error")) {
    warn_input(sprintf("The first sheet does not look like a survey, so %s was read.",
                       quote_text(better[1])), "Confirm or change that with `sheet`.")
    return(settle_reading(others[[better[1]]], read))
  }
  ask("The first sheet may not be the survey.",
      c(sheet_choices(better), list(`the first` = list(sheet = 1))[first$merit > 0]),
      if (first$merit == 0) paste("Of the first:", conditionMessage(first$result)))
}

try_reading <- function(job, read) {
  result <- tryCatch(suppressWarnings(read(job), "unseen_warning"), unseen_error = identity)
  list(result = result, job = job, merit = sheet_merit(result, job))
}

try_sheets <- function(job, read, ...) {
  sapply(utils::head(job$log$sheets, 8), simplify = FALSE, function(sheet) {
    options <- utils::modifyList(job$options, list(sheet = sheet, sheet_given = TRUE, ...))
    try_reading(new_job(options), read)
  })
}

settle_reading <- function(tried, read) {
  result <- tried$result
  if (inherits(result, "error")) {
    result$message <- paste(c(result$message, tried$job$log$other_sheets), collapse = "\n")
    stop(result)
  }
  if (isTRUE(tried$job$log$is_workbook) && !tried$job$options$sheet_given && !is_survey(result)) {
    warn_of_sequel(tried, read)
  }
  give_warnings(tried$job)
  result
}

# A survey may go on in a sheet for each year or site: laid out alike, and sharing species.
warn_of_sequel <- function(first, read) {
  goes_on <- function(other) {
    how <- function(x) x$result$reading[c("layout", "species_in")]
    inherits(other$result, "unseen_table") && identical(how(other), how(first)) &&
      other$merit >= first$merit &&
      mean(other$result$species %in% first$result$species) >= cutoff$sequel
  }
  sequels <- names(Filter(goes_on, try_sheets(first$job, read, top_rows = 500, missing = "zero")))
  if (length(sequels) > 0) {
    warn_input(sprintf("Only the first sheet was read, though %s is laid out alike.",
                       quote_text(sequels[1])),
               "Choose one with `sheet`. If each holds part of the survey, join them in one.")
  }
}

# 0 if a sheet was refused, 2 if it is plainly a survey, and between if it is a guess. One that asks
# only about its cells, counts or units has found its species.
sheet_merit <- function(result, job) {
  if (inherits(result, "error")) {
    asked <- unlist(lapply(result[["choices"]], names))
    is_named <- isTRUE(job$log$has_species)
    return(if (is.null(asked)) 0 else if ("species" %in% asked) 0.5 else 1 + is_named)
  }
  if (is_survey(result)) {
    return(2)
  }
  least <- if (ncol(result) >= 5) cutoff$faint_name else cutoff$latin_names
  is_named <- any(is_word(job$log$columns$species, "species")) |
    (ncol(result) >= 5 | !is.null(job$log$species_in)) & species_likeness(result$species) >= least
  # A key to the species has each of them once.
  if (length(result$count) == 1) 0.5 else 1 + (is_named && sum(result$count) != ncol(result))
}
