# Whatever SpadeR takes as a table, as a validated matrix of doubles in the same orientation.

count_matrix <- function(data, argument, presences = FALSE) {
  data <- as_plain_matrix(data, argument)
  if (is.logical(data) && !presences && !anyNA(data)) {
    abort_input(paste0("`", argument, "` holds TRUE and FALSE, which are presences, not counts."),
                "Use datatype = \"incidence_raw\".")
  }
  counts <- as_numbers(data, function(i) name_matrix_cell(data, i), argument)
  stop_at_bad_count(counts, function(i) name_matrix_cell(data, i), argument)
  matrix(round(counts), nrow(data), dimnames = dimnames(data))
}

# The cells are not yet checked.
as_plain_matrix <- function(data, argument) {
  data <- with_plain_integers(data)
  if (isS4(data) && methods::is(data, "Matrix")) {
    check_table_size(nrow(data), ncol(data), argument)
    data <- as.matrix(data)
  }
  if (is_plain_vector(data)) {
    data <- matrix(if (is.factor(data)) as.character(data) else data,
                   dimnames = list(names(data), NULL))
  } else if (is.list(data) && length(data) > 0) {
    data <- columns_as_matrix(data, argument)
  }
  if (!is.matrix(data) || !is.atomic(data) || length(data) == 0) {
    abort_input(paste0("`", argument, "` must hold counts; it is ", describe_value(data), "."),
                "Give a vector, matrix, data frame, list of vectors or survey.")
  }
  data
}

with_plain_integers <- function(data) {
  if (!inherits(data, "integer64")) {
    return(data)
  }
  structure(as_numbers(data), dim = dim(data), dimnames = dimnames(data), names = names(data))
}

presence_matrix <- function(data, argument) {
  presences <- count_matrix(data, argument, presences = TRUE)
  if (max(presences) > 1) {
    cell <- which.max(presences > 1)
    abort_input(
      paste0("`", argument, "` has ", format_count(presences[cell]), " at ",
             name_matrix_cell(presences, cell), ", but \"incidence_raw\" data are 0 or 1."),
      paste0("To take every count as a presence, give `", argument, " > 0`.")
    )
  }
  presences
}

# A data frame or a list of vectors. In a data frame, a column of text names the species.
columns_as_matrix <- function(data, argument) {
  columns <- lapply(without_integer64(as.list(data)), function(column) {
    if (is.list(column)) unlist(column, use.names = FALSE) else column
  })
  check_equal_lengths(lengths(columns), argument)
  species <- names(columns[[1]])
  if (is.data.frame(data)) {
    counted <- vapply(columns, holds_numbers, NA)
    species <- if (!all(counted)) {
      as.character(columns[[which.min(counted)]])
    } else if (.row_names_info(data) > 0) {
      row.names(data)
    }
    columns <- columns[counted]
  } else if (length(unique(Filter(length, lapply(columns, names)))) > 1 && length(species) > 1) {
    warn_input(paste0("The vectors in `", argument, "` have different names, but were matched by ",
                      "position."), "To match species by name, give as_abundance() of the list.")
  }
  if (length(columns) == 0 || length(columns[[1]]) == 0) {
    abort_input(paste0("`", argument, "` has no counts."), "Give at least one column of numbers.")
  }
  # Text is read column by column, since combining first would round the numbers beside it.
  for (j in which(!vapply(columns, function(x) is.numeric(x) || is.logical(x), NA))) {
    columns[[j]] <- as_numbers(columns[[j]], function(i) {
      name_cell(i, j, list(species, names(columns)))
    }, argument)
  }
  matrix(unlist(columns, use.names = FALSE), ncol = length(columns),
         dimnames = list(species, names(columns)))
}

check_equal_lengths <- function(lengths, argument) {
  if (any(lengths != lengths[1])) {
    abort_input(
      paste0("The communities in `", argument, "` list different numbers of species: ",
             describe_value(unname(lengths)), "."),
      "Give each a 0 for the species that it lacks; as_abundance() can match named vectors."
    )
  }
}

check_table_size <- function(rows, columns, argument) {
  if (as.double(rows) * columns > spade_limits$cells) {
    abort_input(paste0("`", argument, "` has ", format_count(rows), " species by ",
                       format_count(columns), " columns, and the limit is ",
                       format_count(spade_limits$cells), " cells."),
                "Compare fewer communities at a time.")
  }
}
