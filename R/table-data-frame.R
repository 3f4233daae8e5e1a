# Data frames. A plain one is counts with labels beside them, and is used as it stands. Any other
# is understood as a file would be.

#' @export
as_count_table.data.frame <- function(x, species_in, by = NULL, ...) { # nolint: object_name_linter.
  x <- understand_frame(x, species_in, by)
  if (is_survey(x)) {
    abort_input("`x` holds frequencies, not a table of units and species.",
                "Pass it through read_survey() first, or set `species_in`.")
  }
  if (is.data.frame(x)) plain_frame_view(x, species_in %||% "columns", by) else x
}

# A plain data frame, or anything else, comes back as it is.
understand_frame <- function(x, species_in, by) {
  if (is.data.frame(x)) x <- without_integer64(x)
  if (!is.data.frame(x) || is_plain_frame(x, species_in, by)) {
    return(x)
  }
  grouping <- grouping_names(x, by)
  options <- as.list(formals(read_survey))[-1]
  options[c("species_in", "is_frame", "by")] <- list(species_in, TRUE, grouping)
  result <- read_frame(x, new_job(options))
  tell_reading(result)
  result
}

is_plain_frame <- function(x, species_in, by) {
  columns <- some_columns(x, !names(x) %in% grouping_names(x, by))
  if (min(nrow(x), length(columns)) == 0) {
    return(TRUE)
  }
  is_number <- are_number_columns(columns)
  labels <- c(.subset(columns, !is_number), list(attr(x, "row.names")))[[1]]
  has_one_label <- all(sum(!is_number) <= 1, any(is_number), is_plain_vector(labels))
  if (!has_one_label || anyDuplicated(labels) ||
        has_meaningful_na(some_columns(columns, is_number))) {
    return(FALSE)
  }
  labels <- if (!is.numeric(labels)) as.character(labels)
  remembered(has_plain_names, names(columns), is_number, labels, species_in)
}

# Tables can be so wide that a call for each column, or a copy of their list, costs more than
# counting their cells. So this gives a list only if some are left out, and else `x` itself.
some_columns <- function(x, kept) {
  if (all(kept)) x else .subset(x, kept)
}

# The positions of the columns that are not bare numbers, and pass the `test`.
other_columns <- function(x, test, ...) {
  others <- which(!bare_numbers_(x))
  others[vapply(.subset(x, others), test, NA, ..., USE.NAMES = FALSE)]
}

are_number_columns <- function(x) {
  replace(rep(TRUE, length(x)), other_columns(x, Negate(holds_numbers)), FALSE)
}

# The columns that `by` names, which describe the units. It may instead hold a label for each unit.
grouping_names <- function(x, by) {
  if (is.character(by) && all(by %in% names(x)) && (length(by) != nrow(x) || !anyDuplicated(by))) by
}

# bit64 keeps a signed integer in the bytes of a double, and its methods may not be loaded.
without_integer64 <- function(x) {
  for (j in other_columns(x, inherits, "integer64")) {
    bytes <- matrix(as.integer(writeBin(as.vector(unclass(x[[j]])), raw(), endian = "little")), 8)
    is_negative <- bytes[8, ] > 127
    value <- colSums((bytes - rep(255 * is_negative, each = 8)) * 256^(0:7)) - is_negative
    x[[j]] <- replace(value, value == -2^63, NA)
  }
  x
}

# A lost sample, or NA for every zero, as opposed to a stray NA.
has_meaningful_na <- function(columns) {
  # A lost sample would show in the first column, and one zero spares a search of the whole table.
  has_zero <- function(column) any(column == 0, na.rm = TRUE)
  is_ordinary <- !anyNA(.subset2(columns, 1)) &&
    !is.na(Position(has_zero, .subset(columns, spread(seq_along(columns), 50))))
  if (is_ordinary || !anyNA(columns, recursive = TRUE)) {
    return(FALSE)
  }
  is_na <- lapply(columns, is.na)
  (length(columns) > 1 && any(Reduce(`&`, is_na))) ||
    (sum(unlist(is_na)) >= 4 && !any(unlist(columns) %in% 0))
}

has_plain_names <- function(header, is_number, labels, species_in) {
  header <- as_cell_text(header)
  labels <- as_cell_text(labels)
  all_counted <- header[is_number]
  judged <- seq_along(header) <= 300 | !is_number | !duplicated(without_serials(header))
  header <- header[judged]
  is_number <- is_number[judged]
  role <- header_roles(header)$role
  counted <- header[is_number]
  edge <- c(utils::head(labels, 3), utils::tail(labels, 3))
  has_extras <- any(is_word(edge, c("total", "summary")), grepl("^(X|[.]{3}1)?$", header[1]))
  if (identical(species_in, "rows")) {
    return(!any(has_extras, role[is_number] %in% c("total", "summary", "trait", "index")))
  }
  score <- name_scores(counted)
  shape <- name_shapes(counted)
  # Among three or more columns, a single letter is a species' label and not "n".
  has_roles <- any(role[is_number] != "" & (nchar(counted) > 1 | length(counted) < 3),
                   role[!is_number] %in% taxon_roles, is_ground_cover(counted))
  has_frequencies <- any(is_word(utils::head(labels, 1), "units"), identical(counted, c("k", "f")),
                         identical(counted[1:2], c("f1", "f2")))
  is_mixed <- sum(score == 1) >= 3 & !all(shape %in% shape[score >= 0.25])
  is_turned <- is.null(species_in) && look_like_species_in_rows(labels, all_counted)
  !any(has_extras, has_roles, has_frequencies, is_mixed, is_turned)
}

look_like_species_in_rows <- function(row_names, column_names) {
  likeness <- species_likeness(as_cell_text(row_names))
  weight <- diff(reading_weights$layout["species_labels", 1:2])
  likeness >= 0.45 &&
    weight * (likeness - header_likeness(as_cell_text(column_names))) >= clearly_in_rows
}

# Loops pass the same names again and again, and judging them costs more than the estimate.
remembered <- function(judge, ...) {
  name <- paste("last", deparse1(substitute(judge)))
  question <- list(...)
  if (!identical(question, reader_cache[[name]]$question)) {
    reader_cache[[name]] <- list(question = question, answer = judge(...))
  }
  reader_cache[[name]]$answer
}

cells_from_frame <- function(x) {
  if (is.matrix(x)) {
    x <- as.data.frame(unclass(x), optional = TRUE)
  }
  if (nrow(x) == 0 || ncol(x) == 0) abort_empty()
  columns <- as.list(without_integer64(x))
  # Lists and matrices within a column cannot be cells.
  columns[!vapply(columns, is_plain_vector, NA)] <- list(character(nrow(x)))
  header <- as_cell_text(names(x) %||% character(ncol(x)))
  # The names that read.csv() and readr give to columns that have none.
  header[grepl("^(X[.]|[.]{3})[0-9]+$", header) | (header == "X" & !"Y" %in% header)] <- ""
  labels <- attr(x, "row.names")
  if (is.character(labels) && !all(grepl("^[0-9.]+$", labels))) {
    columns <- c(list(labels), columns)
    header <- c("", header)
  }
  is_unnamed <- identical(header, paste0("V", seq_along(header))) &&
    !all(vapply(columns, is.numeric, NA))
  cells_from_columns(columns, if (!is_unnamed) header)
}

plain_frame_view <- function(x, species_in, by) {
  columns <- unclass(x)
  describes <- !are_number_columns(columns)
  grouping <- (names(columns) %||% character(length(columns))) %in% grouping_names(x, by)
  counted <- which(!describes & !grouping)
  if (length(counted) == 0) {
    abort_input("`x` has no column of numbers.", "Give a table of counts.")
  }
  labels <- which(describes & !grouping)
  row_names <- if (length(labels) > 0) as.character(columns[[labels[1]]]) else row.names(x)
  nested <- counted[lengths(columns, use.names = FALSE)[counted] != nrow(x)]
  if (length(nested) > 0) {
    abort_input(paste0("`x` has a table within ", name_position("column", nested[1], names(x)),
                       "."),
                "Give each species a column of its own, as do.call(data.frame, x) does.")
  }
  as_text <- intersect(other_columns(columns, Negate(is.numeric)), counted)
  presences <- length(as_text) == length(counted) && all(vapply(columns[counted], is.logical, NA))
  for (j in as_text) {
    columns[[j]] <- as_numbers(columns[[j]], function(i) name_cell(i, j, list(row_names, names(x))))
  }
  new_table_view(
    some_columns(columns, !describes & !grouping), c(nrow(x), length(counted)),
    list(row_names, names(x)[counted]), species_in,
    metadata = if (species_in == "columns" && any(describes | grouping)) {
      new_frame(columns[describes | grouping])
    },
    presence_only = if (presences) logical_presences
  )
}
