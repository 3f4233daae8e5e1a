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

shorten <- function(x) {
  x <- as.character(x)
  long <- which(nchar(x, allowNA = TRUE) > 60)
  x[long] <- paste0(substr(x[long], 1, 57), "...")
  x
}

quote_text <- function(x) {
  quoted(shorten(x))
}

list_text <- function(x, most = 5, quote = quote_text) {
  if (length(x) == 0) {
    return("none")
  }
  shown <- paste(quote(utils::head(x, most)), collapse = ", ")
  if (length(x) > most) sprintf("%s and %s more", shown, format_count(length(x) - most)) else shown
}

count_of <- function(n, noun) {
  paste0(format_count(n), " ", noun, if (n != 1 && noun != "species") "s")
}

wrap_lines <- function(lines) {
  strwrap(lines, width = getOption("width"), exdent = 2)
}
