# Errors and warnings: the problem, then the remedy. Their text is never used as a format.

abort_input <- function(problem, remedy = NULL) {
  stop(errorCondition(paste(c(problem, remedy), collapse = "\n"), class = "unseen_error"))
}

warn_input <- function(problem, remedy = NULL, class = NULL) {
  warning(warningCondition(paste(c(problem, remedy), collapse = "\n"),
                           class = c(class, "unseen_warning")))
}

quoted <- function(text) {
  paste0("\"", text, "\"")
}

# Whole numbers in full, with thousands marked.
format_count <- function(x) {
  trimws(formatC(x, format = "fg", digits = 15, big.mark = ","))
}

# A short account of a value, for the message that rejects it.
describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (!is.atomic(x) || is.object(x)) {
    paste("an object of class", class(x)[1])
  } else if (length(x) == 0) {
    "empty"
  } else {
    toString(if (is.character(x)) quoted(utils::head(x, 20)) else utils::head(x, 20), width = 60)
  }
}

# The choice that `word` was probably meant to be, if any.
closest_choice <- function(word, choices) {
  distance <- utils::adist(word, choices, ignore.case = TRUE)
  choices[distance == min(distance, Inf) & distance <= min(2, nchar(word) %/% 3)]
}

# 'row 3', or 'row 3 ("oak")' where it has a name.
name_position <- function(kind, position, names = NULL) {
  name <- names[position]
  named <- length(name) == 1 && !is.na(name) && !name %in% c("", position)
  paste0(kind, " ", format_count(position), if (named) paste0(" (", quoted(name), ")"))
}

# 'row 3 ("oak"), column 2', from the table's `names` for its rows and columns.
name_cell <- function(row, column, names = NULL) {
  paste0(name_position("row", row, names[[1]]), ", ", name_position("column", column, names[[2]]))
}

name_matrix_cell <- function(table, index) {
  at <- arrayInd(index, dim(table))
  name_cell(at[1], at[2], dimnames(table))
}
