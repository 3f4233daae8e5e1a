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

sum_by <- function(x, index, n) {
  as.vector(rowsum(c(x, numeric(n)), c(index, seq_len(n))))
}

subset_each <- function(vectors, keep) {
  lapply(vectors, `[`, keep)
}

# Numbers the distinct values of an integer vector in order of first appearance.
number_levels <- function(x) {
  match(x, unique(x))
}

# Numbers the distinct pairs of two vectors of positive integers.
number_pairs <- function(a, b) {
  number_levels(a + (b - 1) * as.double(max(a, 0L)))
}

spread <- function(x, n) {
  if (length(x) <= n) x else x[round(seq(1, length(x), length.out = n))]
}
