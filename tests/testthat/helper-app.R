# The functions of the web page, loaded as Shiny loads them: seeing only what is exported.
load_page <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("shiny")
  withr::local_package("shiny", .local_envir = frame)
  page <- new.env(parent = globalenv())
  for (file in dir(system.file("app", "R", package = "unseen"), full.names = TRUE)) {
    sys.source(file, page)
  }
  page
}

# Reads a form as it first appears, but for what is typed in `...`.
form_with <- function(page, fields, ...) {
  page$form_reader(utils::modifyList(lapply(fields, `[[`, "value"), list(...)), fields)
}

# The data of a source, with the answers in `...` to the questions of the data screen.
source_data <- function(page, source, ...) {
  fields <- c(page$survey_fields(), page$collection_fields())
  page$make_survey(page$read_source(source), "data", form_with(page, fields, ...))
}

pasted_data <- function(page, lines, ...) {
  source_data(page, page$pasted_source(lines, "pasted"), ...)
}

screen_outcome <- function(page, id, data, ...) {
  screen <- page$analysis_screens()[[id]]
  page$attempt(screen$analyse(form_with(page, screen$fields, ...), data), screen$fields)
}

page_text <- function(tags) {
  trimws(gsub("\\s+", " ", gsub("<[^>]*>", "", paste(as.character(tags), collapse = " "))))
}

expect_problem <- function(outcome, field, pattern) {
  testthat::expect_s3_class(outcome, "page_problem")
  testthat::expect_identical(outcome$field, field)
  testthat::expect_match(outcome$message, pattern)
}

# The `result` of a script, as a visitor would run it.
script_result <- function(script) {
  workspace <- new.env(parent = globalenv())
  withr::with_preserve_seed(suppressMessages(eval(parse(text = script), workspace)))
  workspace$result
}
