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

page_phrases <- c(
  "Use as_incidence()" = "Choose \u201cPresence in each sample\u201d",
  "Presence only, so use `as_incidence()`" = "Presence only",
  ", or raise `options(unseen.max_file_bytes)`" = "",
  "Give `fraction`" = "Under \u201cYour data\u201d, give the percentage covered",
  "An interval needs `nboot` of 2 or more." = "No interval was worked out here.",
  "leave `cluster` out" = "say that the samples were scattered at random",
  "give `coords` in its place" = "say that they were side by side",
  "`nboot` was" = "\u201cBootstrap replicates\u201d was",
  "`cutoff` was" = "The cut-off was",
  "Use level = \"pooled\"" = "Choose \u201cEach group as a whole\u201d",
  "Give `cluster` with blocks" = "Name as sites some blocks of samples",
  "kept for `by`" = "kept for making groups",
  "`x` has" = "The table has"
)

# The package's messages name arguments, which visitors know by the labels of their fields.
in_page_words <- function(text, fields = list()) {
  for (phrase in names(page_phrases)) {
    text <- gsub(phrase, page_phrases[[phrase]], text, fixed = TRUE)
  }
  for (id in names(fields)) {
    field <- fields[[id]]
    label <- in_quotes(field$label)
    for (i in seq_along(field$choices)) {
      setting <- sprintf("`%s = \"?\\Q%s\\E\"?`", id, field$choices[[i]])
      text <- gsub(setting, paste0(label, ": ", names(field$choices)[i]), text, perl = TRUE)
    }
    text <- gsub(sprintf("`%s = ([^`]*)`", id), paste0(label, ": \\1"), text)
    text <- gsub(paste0("`", id, "`"), label, text, fixed = TRUE)
  }
  text
}

in_quotes <- function(text) {
  paste0("\u201c", text, "\u201d")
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
