# Excel sheets, through readxl, which holds a whole sheet in memory, blank cells included.

max_excel_cells <- 5e7

read_excel_cells <- function(path, job, members = NULL) {
  if (!requireNamespace("readxl", quietly = TRUE)) {
    abort_input(
      "Reading an Excel file needs the readxl package.",
      "Install it, or save the sheet as .csv."
    )
  }
  check_file_size(max(sum(members$Length), file.size(path)), max_file_bytes() / 8)
  for (member in grep("^xl/worksheets/[^/]*xml$", members$Name, value = TRUE, useBytes = TRUE)) {
    check_sheet_extent(path, member, members$Length[members$Name == member][1])
  }
  sheet <- choose_sheet(job, or_damaged(readxl::excel_sheets(path)), "sheet")
  read <- if (is.null(members)) readxl::read_xls else readxl::read_xlsx
  columns <- or_damaged(read(
    path, sheet,
    range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = "list",
    .name_repair = "minimal", progress = FALSE
  ))
  if (length(columns) == 0) abort_empty()
  cells_from_columns(lapply(columns, excel_column_text))
}

excel_column_text <- function(column) {
  column <- rapply(column, format, "POSIXct", how = "replace")
  column <- rapply(column, as_cell_text, "numeric", how = "replace")
  column <- rapply(column, as.character, "logical", how = "replace")
  unlist(column)
}

# One stray cell in a far corner would have readxl fill the whole rectangle.
check_sheet_extent <- function(path, member, size) {
  xml <- or_damaged(read_zip_text(path, member, size))
  # Only cells past column Z or row 99,999 can make the rectangle too large.
  pattern <- "<(\\w+:)?c [^>]*?r=\"\\K([A-Z]{2,}[0-9]+|[A-Z][0-9]{6,})(?=\"(>|[^>]*[^/]>))"
  far <- regmatches(xml, gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE))[[1]]
  if (length(far) == 0) {
    return(invisible())
  }
  near <- gregexpr("<(\\w+:)?row [^>]*?r=\"\\K[0-9]+", xml, perl = TRUE, useBytes = TRUE)
  rows <- c(sub("^[A-Z]+", "", far), utils::tail(regmatches(xml, near)[[1]], 1))
  column_number <- function(name) Reduce(function(a, b) 26 * a + b, utf8ToInt(name) - 64)
  columns <- vapply(unique(sub("[0-9]+$", "", far)), column_number, numeric(1))
  if (max(as.numeric(rows)) * max(columns) > max_excel_cells) {
    abort_input(
      sprintf("A sheet spans more than the limit of %s.", count_of(max_excel_cells, "cell")),
      "Delete stray cells far from the table, or save the sheet as .csv."
    )
  }
}

read_zip_text <- function(path, member, size) {
  connection <- unz(path, member, "rb")
  on.exit(close(connection))
  rawToChar(readBin(connection, "raw", size))
}
