# The account of how a table was read: gathered in a job's `log`, and kept on the result.

new_job <- function(options) {
  log <- new.env(parent = emptyenv())
  log$left_out <- list()
  list(options = options, log = log)
}

# A data frame that is given straight to a constructor, which has none of the reader's arguments.
is_frame <- function(job) {
  isTRUE(job$options$is_frame)
}

add_note <- function(job, template, ...) {
  job$log$notes <- union(job$log$notes, sprintf(template, ...))
}

# A question is an error whose `choices` each hold the arguments that settle it, under a label.
ask <- function(problem, choices, remedy = NULL) {
  offers <- vapply(choices, as_code, "")
  is_plain <- mapply(grepl, names(choices), offers, fixed = TRUE)
  offers <- ifelse(is_plain, offers, sprintf("%s (%s)", offers, names(choices)))
  answer <- sprintf("Tell `read_survey()` which: %s.", paste(offers, collapse = ", or "))
  stop(errorCondition(paste(c(problem, answer, remedy), collapse = "\n"), choices = choices,
                      class = c("unseen_question", "unseen_error")))
}

# Arguments as the user would type them.
as_code <- function(arguments) {
  value <- function(x) {
    if (is.character(x)) x <- encodeString(x, quote = "\"")
    if (is.numeric(x)) {
      runs <- split(x, cumsum(c(1, diff(x) != 1)))
      x <- vapply(runs, function(run) paste(unique(range(run)), collapse = ":"), "")
    }
    if (length(x) > 1) sprintf("c(%s)", toString(x)) else as.character(x)
  }
  paste(sprintf("`%s = %s`", names(arguments), vapply(arguments, value, "")), collapse = " and ")
}

# Warnings wait until the reading has succeeded.
add_warning <- function(job, problem, remedy) {
  job$log$warnings <- c(job$log$warnings, list(c(problem, remedy)))
  add_note(job, "%s", problem)
}

# `n` is the number of things left out, where that is not the number of names.
leave_out <- function(job, names, why, noun, n = length(names)) {
  if (n > 0) {
    job$log$left_out <- c(job$log$left_out,
                          list(list(names = names, why = why, noun = noun, n = n)))
  }
}

limit_to_presence <- function(job, reason) {
  job$log$presence_only <- job$log$presence_only %||% reason
}

new_reading <- function(job, source, size) {
  log <- job$log
  left_out <- log$left_out
  field <- function(name) as.character(unlist(lapply(left_out, `[[`, name)))
  each <- lengths(lapply(left_out, `[[`, "names"))
  structure(
    list(
      source = source, layout = log$layout, species_in = log$species_in, columns = log$columns,
      encoding = log$encoding, size = size,
      left_out = data.frame(name = field("names"), kind = rep(field("noun"), each),
                            why = rep(field("why"), each)),
      similar = log$similar, presence_only = log$presence_only,
      notes = c(log$other_sheets, vapply(left_out, describe_left_out, ""), log$notes)
    ),
    class = "unseen_reading"
  )
}

describe_left_out <- function(item) {
  quote <- function(x) ifelse(grepl("^(row|column) [0-9]+$", x), x, quote_text(x))
  sprintf("Left out %s (%s): %s.", count_of(item$n, item$noun), item$why,
          list_text(item$names, 4, quote))
}

#' @export
format.unseen_reading <- function(x, ...) {
  columns <- Filter(length, x$columns)
  from <- sprintf("%s from %s", names(columns),
                  vapply(columns, function(name) paste(quote_text(name), collapse = " + "), ""))
  way <- if (!is.null(x$species_in)) {
    sprintf("species in %s and units in %s", x$species_in,
            setdiff(c("rows", "columns"), x$species_in))
  }
  how <- paste(c(way, from), collapse = ", ")
  encoding <- if (!is.null(x$encoding) && x$encoding != "UTF-8") sprintf(" (%s)", x$encoding)
  c(
    paste0("Read ", x$source, encoding, " as ", x$layout, if (nzchar(how)) ": ", how, "."),
    x$size,
    x$notes,
    if (!is.null(x$presence_only)) sprintf("Presence only, so use `as_incidence()`: %s.",
                                           x$presence_only),
    describe_similar(x$similar)
  )
}

#' @export
print.unseen_reading <- function(x, ...) {
  writeLines(wrap_lines(format(x)))
  invisible(x)
}

describe_similar <- function(pairs) {
  if (NROW(pairs) > 0) {
    sprintf(
      "Possible misspellings, which make false singletons: %s. `merge` joins them.",
      list_text(paste(quote_text(pairs$name), "for", quote_text(pairs$like)), 5, identity)
    )
  }
}

tell_reading <- function(result) {
  message(paste(wrap_lines(format(result$reading)), collapse = "\n"))
}

#' @export
format.unseen_read_survey <- function(x, ...) {
  format(x$reading)
}

#' @export
print.unseen_read_survey <- function(x, ...) {
  print(x$reading)
  NextMethod()
}
