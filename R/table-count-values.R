# Reading counts from vectors, and the errors that name a bad one.

abort_bad_count <- function(value, where, argument = "x") {
  fault <- if (is.na(value)) {
    c("a missing value", "Use 0 if the species was absent, or leave out a sample that was lost.")
  } else if (value < 0) {
    c(paste("the negative value", value), "Counts must be 0 or more.")
  } else if (value > size_limits$count) {
    c(paste("the value", value), paste0("Counts must be finite and at most ",
                                        size_limits$count, "."))
  } else {
    c(paste("the fractional value", value),
      paste("These methods need raw counts, not proportions or normalised values.",
            "If there are none, use presences with as_incidence()."))
  }
  abort_input(paste0("`", argument, "` has ", fault[1], " at ", where, "."), fault[2])
}

trim_spaces <- function(text) {
  trimws(text, whitespace = "[\\h\\v]")
}

# Decimal notation only: as.numeric() would also take species called "Inf" or "0xA".
looks_numeric <- function(text) {
  grepl("^[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?$", trim_spaces(text))
}

# Text counts as numbers when at least half of it is, so that one typing slip is reported as such.
holds_numbers <- function(x) {
  if (!is.character(x) && !is.factor(x)) {
    return(is.numeric(x) || is.logical(x))
  }
  text <- as.character(x[!is.na(x)])
  length(text) > 0 && mean(looks_numeric(text)) >= 0.5
}

# Numbers from numbers or their text, never a factor's codes. `locate(i)` names a bad element.
as_numbers <- function(x, locate, argument = "x") {
  if (inherits(x, "integer64")) {
    return(without_integer64(list(x))[[1]])
  }
  if (is.numeric(x) || is.logical(x)) {
    return(as.double(x))
  }
  text <- as.character(x)
  bad <- which(!is.na(text) & !looks_numeric(text))
  if (length(bad) > 0) {
    abort_input(paste0("`", argument, "` has ", quoted(text[bad[1]]), " at ", locate(bad[1]),
                       ", among numbers."),
                "Correct it; or, if these are species codes, count them with table() first.")
  }
  as.double(trim_spaces(text))
}

# The count of each species, from counts or from one name per individual.
species_counts <- function(x, within = NULL, argument = "x") {
  check_counts_or_names(x, within, argument)
  locate <- function(i) paste(c(name_position("position", i, names(x)), within), collapse = " of ")
  if (!holds_numbers(x)) {
    return(count_names(trim_spaces(as.character(x)), locate))
  }
  counts <- as_numbers(x, locate, argument)
  if (anyNA(counts) || any(counts < 0)) {
    bad <- which(is.na(counts) | counts < 0)[1]
    abort_bad_count(counts[bad], locate(bad), argument)
  }
  if (inherits(x, "table") && anyNA(names(x)[counts > 0])) {
    abort_input(paste0("`", argument, "` counts NA as a species."), "Leave those records out.")
  }
  stats::setNames(counts, names(x))
}

check_counts_or_names <- function(x, within, argument) {
  if (!is_plain_vector(x) || !any(is.numeric(x), is.logical(x), is.character(x), is.factor(x))) {
    abort_input(paste0("`", argument, "`", if (!is.null(within)) paste0(", ", within, ","),
                       " is not a vector of counts or names; it is ", describe_value(x), "."))
  }
  if (length(x) > size_limits$vector) {
    abort_input(paste0("`", argument, "` has ", format_count(length(x)), " values, and the ",
                       "limit is ", format_count(size_limits$vector), "."),
                "Give as_frequencies() the number of species with each count.")
  }
}

count_names <- function(individuals, locate) {
  unnamed <- which(is.na(individuals) | individuals == "")
  if (length(unnamed) > 0) {
    abort_input(paste0("`x` has no species name at ", locate(unnamed[1]), "."),
                "Leave out individuals that were not identified.")
  }
  species <- unique(individuals)
  stats::setNames(as.double(tabulate(match(individuals, species), length(species))), species)
}

# Counts that must be whole.
whole_counts <- function(x, argument = "x") {
  counts <- species_counts(x, argument = argument)
  stop_at_bad_count(counts, function(i) name_position("position", i, names(counts)), argument)
  round(counts)
}

# `place` names a position in `counts`.
stop_at_bad_count <- function(counts, place, argument) {
  view <- new_table_view(counts, c(length(counts), 1L), NULL, "rows")
  cell <- from_core(validate_table_(view, TRUE, core_settings()))[["bad_cell"]]
  if (!is.null(cell)) {
    abort_bad_count(cell$value, place(cell$row), argument)
  }
}

# A vector of counts as a table of one assemblage.
vector_view <- function(x) {
  counts <- whole_counts(x)
  new_table_view(counts, c(length(counts), 1L), list(names(counts), NULL), "rows",
                 presence_only = if (is.logical(x)) logical_presences)
}
