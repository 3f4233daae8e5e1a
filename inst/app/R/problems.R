# Bad input becomes a `page_problem`, which names the field that it belongs beside.

# A `field` of NULL puts the message where the answer would be. `blank` marks a field that has
# only not been filled in yet.
new_problem <- function(field, ..., blank = FALSE) {
  errorCondition(paste0(...), field = field, blank = blank, class = "page_problem")
}

refuse <- function(field, ...) {
  stop(new_problem(field, ...))
}

is_problem <- function(x) {
  inherits(x, "page_problem")
}

# The value of `work`, or the problem that stopped it. An error of the package goes beside the
# first of `fields` whose argument it names, or else beside `otherwise`.
attempt <- function(work, fields = list(), otherwise = NULL) {
  tryCatch(work, error = function(error) {
    if (is_problem(error)) {
      return(error)
    }
    if (inherits(error, "shiny.silent.error")) {
      stop(error)
    }
    if (inherits(error, "unseen_question")) {
      return(new_question(error, fields))
    }
    text <- conditionMessage(error)
    if (!inherits(error, "unseen_error")) {
      # It may hold paths on the server, so only the log gets it.
      message("unseen page: ", text)
      return(new_problem(otherwise, "Something went wrong in the page itself, and the server's ",
                         "log has the details. Try other settings."))
    }
    named <- intersect(regmatches(text, gregexpr("(?<=`)\\w+(?=`| = )", text, perl = TRUE))[[1]],
                       names(fields))
    new_problem(c(named, otherwise)[1], in_page_words(text, fields))
  })
}

problem_output <- function(id) {
  tagAppendAttributes(textOutput(paste0(id, "_problem")), class = "problem", role = "alert")
}

# Fills the place for a message beside each of `ids`, from a reactive that may hold a problem.
show_problems <- function(output, ids, outcome) {
  lapply(ids, function(id) {
    output[[paste0(id, "_problem")]] <- renderText({
      if (is_problem(outcome()) && identical(outcome()$field, id)) conditionMessage(outcome())
    })
  })
}
