# Small tools for vectors, lists and their names.

# In base R from 4.4.
`%||%` <- function(x, fallback) {
  if (is.null(x)) fallback else x
}

is_plain_vector <- function(x) {
  is.atomic(x) && !is.null(x) && length(dim(x)) < 2
}

is_numeric_vector <- function(x) {
  is.numeric(x) && length(dim(x)) < 2
}

is_list_of <- function(x, test) {
  is.list(x) && !is.object(x) && length(x) > 0 && all(vapply(x, test, NA))
}

names_or_positions <- function(names, n) {
  positions <- as.character(seq_len(n))
  if (is.null(names)) positions else ifelse(is.na(names) | names == "", positions, names)
}

# Numbers the repeats of a name: "oak", "oak #1".
distinct_names <- function(names) {
  make.unique(names, " #")
}

row_keys <- function(columns) {
  do.call(paste, c(unname(as.list(columns)), sep = "\r"))
}
