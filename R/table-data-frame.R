# Data frames. Columns of numbers are counts; the others describe the rows.

#' @export
as_count_table.data.frame <- function(x, species_in, by = NULL, ...) {
  columns <- as.list(x)
  describes <- !vapply(columns, holds_numbers, NA)
  grouping <- names(columns) %in% if (is.character(by) && length(by) == 1) by
  counted <- which(!describes & !grouping)
  if (length(counted) == 0) {
    abort_input("`x` has no column of numbers.", "Give a table of counts.")
  }
  labels <- which(describes & !grouping)
  row_names <- if (length(labels) > 0) as.character(columns[[labels[1]]]) else row.names(x)
  as_text <- counted[!vapply(columns[counted], is.numeric, NA)]
  presences <- all(vapply(columns[counted], is.logical, NA))
  columns[as_text] <- lapply(as_text, function(j) {
    as_numbers(columns[[j]], function(i) {
      paste0(name_position("row", i, row_names), ", ", name_position("column", j, names(x)))
    })
  })
  new_table_view(
    unlist(columns[counted], use.names = FALSE), c(nrow(x), length(counted)),
    list(row_names, names(x)[counted]), species_in,
    metadata = if (species_in == "columns" && any(describes | grouping)) {
      new_frame(columns[describes | grouping])
    },
    presence_only = if (presences) logical_presences
  )
}
