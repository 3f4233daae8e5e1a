# The containers that a table may come in. Each method returns a view or an `unseen_table`.
# `species_in` is NULL where the user did not say.

as_count_table <- function(x, species_in, ...) {
  UseMethod("as_count_table")
}

#' @export
as_count_table.default <- function(x, species_in, ...) {
  if (isS4(x) && methods::is(x, "Matrix")) {
    return(sparse_matrix_view(x, species_in %||% "columns"))
  }
  if (isS4(x) && methods::is(x, "DelayedMatrix")) {
    return(as_count_table(realised(x), species_in))
  }
  if (length(dim(x)) == 2 && is.atomic(x)) {
    return(as_count_table.matrix(x, species_in))
  }
  abort_input(paste0("`x` is ", if (is.array(x)) "an array" else describe_value(x),
                     ", which cannot be read as counts."),
              "Give a vector, a list of vectors, a matrix or a data frame.")
}

#' @export
as_count_table.unseen_table <- function(x, species_in, ...) {
  x
}

#' @export
as_count_table.unseen_view <- as_count_table.unseen_table

#' @export
as_count_table.matrix <- function(x, species_in, ...) {
  species_in <- species_in %||% "columns"
  cells <- if (is.numeric(x) && !inherits(x, "integer64")) {
    x
  } else if (is.logical(x)) {
    as.integer(x)
  } else {
    as_numbers(x, function(i) name_matrix_cell(x, i))
  }
  new_table_view(cells, dim(x), dimnames(x), species_in,
                 presence_only = if (is.logical(x)) logical_presences)
}

logical_presences <- "it holds TRUE and FALSE, which are presences"

sparse_matrix_view <- function(x, species_in) {
  presence_only <- if (methods::is(x, "lMatrix") || methods::is(x, "nMatrix")) logical_presences
  if (!inherits(x, "dgCMatrix")) {
    x <- Reduce(methods::as, c("dMatrix", "generalMatrix", "CsparseMatrix"), x)
  }
  new_table_view(x@x, x@Dim, x@Dimnames, species_in, x@p, x@i, presence_only = presence_only)
}

# Each element is a row. Species are matched by name where all have names, else by position.
#' @export
as_count_table.list <- function(x, species_in, ...) {
  units <- names_or_positions(names(x), length(x))
  rows <- lapply(seq_along(x), function(i) {
    species_counts(if (is.null(x[[i]])) numeric() else x[[i]], name_position("element", i, units))
  })
  labels <- unlist(lapply(rows, names), use.names = FALSE)
  named <- length(labels) == sum(lengths(rows)) && all(nzchar(labels))
  species <- if (named) unique(labels)
  count_table_from_records(
    rep(seq_along(rows), lengths(rows)),
    if (named) match(labels, species) else sequence(lengths(rows)),
    unlist(rows, use.names = FALSE), units, species,
    n_species = if (named) length(species) else max(lengths(rows))
  )
}
