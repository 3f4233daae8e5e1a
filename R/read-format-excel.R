# Excel sheets, through readxl, which holds a whole sheet in memory, blank cells included.

max_excel_cells <- 5e7

is_excel <- function(path, type, members) {
  type == "xls" || any(grepl("^xl/workbook.*xml$", members$Name))
}

read_excel <- function(path, job, members, scratch) {
  need_package("readxl", "an Excel file", "save the sheet as .csv")
  check_file_size(max(sum(members$Length), file.size(path)), max_file_bytes() / 8)
  # readxl believes a file's extension, and a copy has none.
  copy <- tempfile(tmpdir = scratch)
  if (file.copy(path, copy)) path <- copy
  sheets <- or_damaged(readxl::excel_sheets(path))
  sheet <- choose_sheet(job, sheets, "sheet")
  job$log$is_workbook <- TRUE
  # A glance at the `top_rows` needs none of the checks that the sheet's XML serves.
  last <- job$options$top_rows %||% NA
  is_checked <- !is.null(members) && is.na(last)
  xml <- if (is_checked) or_damaged(sheet_xml(path, members, match(sheet, sheets))) else ""
  check_sheet_extent(xml)
  read <- if (is.null(members)) readxl::read_xls else readxl::read_xlsx
  # Old specimens have dates before 1900, which readxl leaves blank with a warning.
  allow_old <- function(warning) {
    if (grepl("prior to 1900", conditionMessage(warning))) invokeRestart("muffleWarning")
  }
  columns <- or_damaged(withCallingHandlers(warning = allow_old, read(
    path, sheet,
    range = readxl::cell_limits(c(1, 1), c(last, NA)), col_names = FALSE, col_types = "list",
    .name_repair = "minimal", progress = FALSE
  )))
  if (length(columns) == 0) abort_empty()
  columns <- mark_error_cells(lapply(columns, excel_column_text), xml)
  understand_cells(cells_from_columns(columns), job)
}

excel_column_text <- function(column) {
  column <- rapply(column, format, "POSIXct", how = "replace")
  column <- rapply(column, as_cell_text, "numeric", how = "replace")
  column <- rapply(column, as.character, "logical", how = "replace")
  column <- unlist(column)
  replace(column, is.na(column), "")
}

all_matches <- function(pattern, text) {
  regmatches(text, gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1]]
}

sheet_xml <- function(path, members, position) {
  read_part <- function(pattern) {
    part <- grep(pattern, members$Name, useBytes = TRUE)[1]
    connection <- unz(path, members$Name[part], "rb")
    on.exit(close(connection))
    rawToChar(readBin(connection, "raw", members$Length[part]))
  }
  id <- all_matches("<(\\w+:)?sheet [^>]*?:id=\"\\K[^\"]+", read_part("^xl/workbook[.]xml$"))
  links <- all_matches("<(\\w+:)?Relationship [^>]*", read_part("^xl/_rels/workbook[.]xml[.]rels$"))
  link <- links[grepl(sprintf("Id=\"%s\"", id[position]), links, fixed = TRUE)]
  read_part(paste0(all_matches("Target=\"[/.]*\\K[^\"]+", link), "$"))
}

# The row and column of references such as "AB12".
cell_positions <- function(references) {
  letters <- sub("[0-9]+$", "", references)
  number <- function(name) Reduce(function(a, b) 26 * a + b, utf8ToInt(name) - 64)
  list(row = as.numeric(sub("^[A-Z]+", "", references)),
       column = vapply(unique(letters), number, numeric(1))[letters])
}

# One stray cell in a far corner would have readxl fill the whole rectangle.
check_sheet_extent <- function(xml) {
  # Only cells past column Z or row 99,999 can make the rectangle too large.
  pattern <- "<(\\w+:)?c [^>]*?r=\"\\K([A-Z]{2,}[0-9]+|[A-Z][0-9]{6,})(?=\"(>|[^>]*[^/]>))"
  far <- cell_positions(all_matches(pattern, xml))
  # Rows and cells that are only formatted cost nothing.
  filled_row <- paste0("<(\\w+:)?row [^>]*?r=\"\\K[0-9]+",
                       "(?=[^>/]*>(?:\\s*<(?:\\w+:)?c [^>/]*/>)*+\\s*<(\\w+:)?c[ >])")
  rows <- if (length(far$row) > 0) all_matches(filled_row, xml)
  if (max(far$row, as.numeric(rows), 0) * max(far$column, 0) > max_excel_cells) {
    abort_input(
      sprintf("The sheet spans more than the limit of %s.", count_of(max_excel_cells, "cell")),
      "Delete stray cells far from the table, or save the sheet as .csv."
    )
  }
}

# readxl gives #DIV/0! and its kin as blanks, which would count as zeros.
mark_error_cells <- function(columns, xml) {
  at <- cell_positions(all_matches("<(\\w+:)?c (?=[^>]*t=\"e\")[^>]*?r=\"\\K[A-Z]+[0-9]+", xml))
  is_inside <- at$row <= length(columns[[1]])
  for (j in intersect(at$column, seq_along(columns))) {
    columns[[j]][at$row[is_inside & at$column == j]] <- "#ERROR"
  }
  columns
}
