# The reader's questions, whose choices are buttons that settle them.

# `error` is of the class `unseen_question`. The buttons take the place of its advice on arguments.
new_question <- function(error, fields) {
  lines <- strsplit(conditionMessage(error), "\n", fixed = TRUE)[[1]]
  text <- paste(lines[!startsWith(lines, "Tell `read_survey()`")], collapse = "\n")
  question <- new_problem(NULL, in_page_words(text, fields))
  question$choices <- error$choices
  question
}

is_question <- function(x) {
  is_problem(x) && !is.null(x$choices)
}

# With the label in it, a second click on a button cannot answer the next question.
choice_keys <- function(question) {
  paste(seq_along(question$choices), gsub("\\s", " ", names(question$choices)))
}

question_ui <- function(question) {
  buttons <- Map(function(key, label) {
    tags$button(type = "button", class = "btn btn-primary", `data-choice` = key, label)
  }, choice_keys(question), names(question$choices), USE.NAMES = FALSE)
  div(class = "question", role = "group", `aria-label` = "A question about your data",
      h3("Which is right?"), p(conditionMessage(question)), div(class = "buttons", buttons))
}

# Adds each choice that is clicked to `answers`, a reactive value that holds argument lists under
# their labels. The reactive `outcome` holds the question.
collect_answers <- function(input, outcome, answers) {
  observeEvent(input$choice, {
    req(is_question(outcome()))
    answers(c(answers(), outcome()$choices[choice_keys(outcome()) == sent_text(input$choice)]))
  })
  observeEvent(input$ask_again, answers(NULL))
}

# The arguments of read_survey() that `answers` and then `corrections` set.
reading_arguments <- function(answers, corrections) {
  Reduce(utils::modifyList, c(unname(answers), list(Filter(Negate(is.null), corrections))), list())
}

answers_ui <- function(answers) {
  if (length(answers) > 0) {
    p(paste0("You answered ", toString(in_quotes(names(answers))), "."),
      tags$button(type = "button", class = "btn btn-default", `data-again` = NA, "Ask me again"))
  }
}
