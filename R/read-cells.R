# Cells: what a text file, an Excel sheet and a data frame all become before they are understood.
# `text` holds each distinct cell, the first being blank. Columns lie end to end as runs: `code`
# indexes `text`, `span` is the length of each run, and `start` the offset of each column's runs.
# `line` is the number that the user sees beside each row, and `width` its number of cells.

new_cells <- function(text, start, code, span, line, width = NULL, typed = FALSE) {
  ncol <- length(start) - 1L
  list(
    text = text, start = start, code = code, span = span, line = line,
    width = width %||% rep(ncol, length(line)), nrow = length(line), ncol = ncol, typed = typed
  )
}

# From a list of vectors, with `header` as an extra first row. Their numbers have a decimal point.
cells_from_columns <- function(columns, header = NULL) {
  levels <- lapply(columns, unique)
  labels <- lapply(levels, as_cell_text)
  tidied <- from_core(tidy_text_(enc2utf8(c(header, unlist(labels, use.names = FALSE), "")),
                                 core_settings()))
  text <- unique(c("", tidied))
  recode <- match(tidied, text)
  offset <- length(header) + cumsum(c(0, lengths(levels)))
  filled <- logical(length(columns[[1]]) + !is.null(header))
  runs <- lapply(seq_along(columns), function(j) {
    code <- recode[c(if (!is.null(header)) j, offset[j] + match(columns[[j]], levels[[j]]))]
    filled[code != 1L] <<- TRUE
    rle(code)
  })
  if (!all(filled)) {
    runs <- lapply(runs, function(run) rle(inverse.rle(run)[filled]))
  }
  code <- lapply(runs, `[[`, "values")
  new_cells(
    text, c(0L, cumsum(lengths(code))), unlist(code), unlist(lapply(runs, `[[`, "lengths")),
    line = which(filled) - !is.null(header), typed = TRUE
  )
}

as_cell_text <- function(x) {
  text <- if (is.double(x) && !is.object(x)) sprintf("%.15g", x) else as.character(x)
  if (is.character(text) && !all(validEnc(text))) {
    text[!validEnc(text)] <- iconv(text[!validEnc(text)], "latin1", "UTF-8")
  }
  text[is.na(x)] <- if (is.numeric(x) || is.logical(x)) "NA" else ""
  text
}

column_runs <- function(cells, column) {
  seq.int(cells$start[column] + 1L, length.out = diff(cells$start[column + 0:1]))
}

column_codes <- function(cells, column, rows = NULL) {
  runs <- column_runs(cells, column)
  code <- rep.int(cells$code[runs], cells$span[runs])
  if (is.null(rows)) code else code[rows]
}

column_text <- function(cells, column, rows = NULL) {
  cells$text[column_codes(cells, column, rows)]
}

# The codes of whole rows, as a matrix.
row_codes <- function(cells, rows) {
  # A column's first n rows lie within its first n runs, so a long file's top is cheap to reach.
  taken <- pmin(diff(cells$start), max(rows, 0L))
  runs <- sequence(taken, cells$start[-length(cells$start)] + 1L)
  ends <- cumsum(as.double(cells$span[runs]))
  column_offset <- c(0, ends[cumsum(taken)])[seq_len(cells$ncol)]
  position <- rep(column_offset, each = length(rows)) + rows
  matrix(cells$code[runs[findInterval(position - 1, ends) + 1L]], length(rows), cells$ncol)
}

row_text <- function(cells, rows) {
  code <- row_codes(cells, rows)
  array(cells$text[code], dim(code))
}

# Row, column and code of every cell whose text is `wanted` (a flag for each of `cells$text`).
find_cells <- function(cells, wanted) {
  runs <- which(wanted[cells$code])
  column <- findInterval(runs - 1L, cells$start)
  span <- cells$span[runs]
  check_filled_cells(sum(as.double(span)))
  last <- cumsum(as.double(cells$span))[runs] - (column - 1) * cells$nrow
  list(
    row = sequence(span, as.integer(last - span + 1)),
    column = rep.int(column, span),
    code = rep.int(cells$code[runs], span)
  )
}

first_columns <- function(cells, n) {
  cells$ncol <- min(n, cells$ncol)
  cells$start <- cells$start[seq_len(cells$ncol + 1)]
  cells
}

describe_cell <- function(sheet, row, column) {
  name_cell(sheet$cells$line[row], column, list(NULL, shorten(sheet$header)))
}

column_labels <- function(sheet, columns) {
  name <- sheet$header[columns]
  ifelse(is.na(name) | name == "", columns, quote_text(name))
}
