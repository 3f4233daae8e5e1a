# A sheet is cells with their header and body found, and each column described from a sample:
# `header`, `body` (rows of the cells), `role` and `rank` (see header_roles()), `content`, and
# `sample`, the text of the first rows. It carries the job's `options` and `log` along.

# The parser keeps this many rows whole when it skips columns.
max_title_rows <- 60L
unit_roles <- c("sample", "place", "time", "group")
taxon_roles <- c("species", "genus", "epithet", "lineage")

new_sheet <- function(cells, job) {
  sheet <- c(job, list(cells = cells))
  top <- row_text(cells, seq_len(min(cells$nrow, max_title_rows, max(2e6 %/% cells$ncol, 8))))
  first <- first_table_row(top, cells)
  has_header <- job$options$header %||% is_header(top[first:nrow(top), , drop = FALSE], cells$line[first])
  sheet$header <- if (has_header) top[first, ] else character(cells$ncol)
  sheet$has_header <- has_header
  sheet$above <- top[seq_len(first - 1), , drop = FALSE]
  titles <- apply(sheet$above, 1, function(row) paste(row[nzchar(row)], collapse = " "))
  leave_out(sheet, titles[cells$line[seq_len(first - 1)] > 0], "title", "line")

  sheet$body <- seq.int(first + has_header, length.out = cells$nrow - first + !has_header)
  sheet <- drop_footer(drop_repeated_headers(sheet))
  if (length(sheet$body) == 0) {
    abort_input("The table has a header but no data below it.", "Check that it was saved whole.")
  }
  sampled <- utils::head(sheet$body, min(2000, max(1e6 %/% cells$ncol, 10)))
  sheet$sample <- row_text(cells, sampled)
  if (has_header) sheet <- align_header(sheet, cells$width[first])
  describe_columns(sheet)
}

abort_empty <- function() {
  abort_input("The table is empty.", "Check that the right file and `sheet` were given.")
}

# The first row that fills about as many columns as the rows below it use.
first_table_row <- function(top, cells) {
  filled <- top != ""
  count <- rowSums(filled)
  first_cell <- top[cbind(seq_len(nrow(top)), max.col(filled, "first"))]
  is_remark <- grepl("^(#|sep=|//)", first_cell, ignore.case = TRUE)
  # Of several comment lines, only the last can be a header, as "#OTU ID" is.
  is_title <- is_remark & (c(is_remark[-1], FALSE) | (count == 1 & first_cell != "#"))
  if (all(is_title)) abort_empty()
  usual <- max(stats::quantile(count[!is_title], 0.75, type = 1), 1)
  # A header may leave the corner blank, and the cell above a column of totals.
  has_no_gap <- max.col(filled, "last") - max.col(filled, "first") + 1 == count
  lacks_corner <- count >= usual - 1 - (usual > 3 & has_no_gap) & !filled[, which(colSums(filled) > 0)[1]]
  candidates <- which(!is_title & (count > 0.7 * usual | lacks_corner))
  first <- candidates[1]
  for (row in utils::head(candidates, 8)) {
    if (outranks_as_header(top, row, first, cells$line)) first <- row
  }
  # Sparse rows under a header may leave it the only full one; a short header may name few columns.
  earlier <- which(!is_title & count >= 2 & seq_along(count) < first)
  named <- earlier[vapply(earlier, function(row) count_role_words(top[row, ]) >= 2, logical(1))]
  c(named, first)[1]
}

count_role_words <- function(row) {
  roles <- header_roles(utils::head(row[nzchar(row)], 300))$role
  length(intersect(roles, c("species", "genus", "count", "status", unit_roles)))
}

# A title with a comma, a "Site:, Oak wood" line or a row of group names can be as full as the header.
outranks_as_header <- function(top, row, first, line) {
  if (row == first || row == nrow(top)) {
    return(FALSE)
  }
  names_species <- function(i) "species" %in% header_roles(utils::head(top[i, ], 300))$role
  numbers <- function(i) sum(cell_kinds(utils::head(top[i, ], 300)) %in% numeric_kinds)
  after_gap <- line[row] > line[row - 1] + 1 && row <= first + 2 && all(diff(line[row + 0:1]) == 1)
  if (names_species(row)) {
    !identical(top[row, ], top[first, ]) && !names_species(first) &&
      (numbers(row) == 0 || top[row, 1] != "") && !any(top[row, ] %in% c("species", "genus")[
        count_role_words(top[first, ]) > 0 && "rank" %in% header_roles(top[first, ])$role
      ]) && count_role_words(top[first, ]) < max(2, count_role_words(top[row, ]))
  } else {
    after_gap && count_role_words(top[first, ]) < 2 && !names_species(first) &&
      (sum(top[row, ] != "") > sum(top[first, ] != "") || numbers(row) < numbers(row + 1) ||
        all(top[, -1] == ""))
  }
}

# Whether the first of these rows names the columns.
is_header <- function(rows, line) {
  used <- utils::head(which(colSums(rows != "") > 0), 2000)
  rows <- rows[, used, drop = FALSE]
  first <- rows[1, ]
  kind <- array(cell_kinds(rows), dim(rows))
  kind[1, grepl("^[A-Za-z]$", first) & !first %in% rows[-1, ] & first != "x"] <- "text"
  roles <- header_roles(first)$role
  if (line == 0 && (length(first) > 1 || name_scores(first) < 1)) {
    return(TRUE)
  }
  if (is_word(first[1], "units") && all(kind[1, -1] == "number") && length(first) > 1) {
    return(FALSE)
  }
  if (first[1] == "" && all(first[-1] != "") && all(rows[-1, 1] != "") && nrow(rows) > 1) {
    return(TRUE)
  }
  repeats_below <- vapply(seq_along(first), function(j) first[j] %in% rows[-1, j], logical(1))
  if (any(roles != "" & kind[1, ] == "text" & !repeats_below) && name_scores(first[1]) < 1) {
    return(TRUE)
  }
  is_count <- array(!kind %in% c("text", "blank"), dim(rows))
  counts_below <- colSums(is_count[-1, , drop = FALSE]) > colSums(kind[-1, , drop = FALSE] == "text")
  if (any(counts_below & kind[1, ] == "text" & !is_times_word(first))) {
    return(mean(is_count[1, counts_below]) < 0.5 || first[1] == "")
  }
  if (any(counts_below) && length(first) > 1) {
    return(is_numbered_header(first, kind[1, ], rows[-1, 1]))
  }
  # Nothing but text: a header is unlike the names below it.
  below <- apply(rows[-1, , drop = FALSE], 2, species_likeness)
  nrow(rows) > 1 && any(abs(below - name_scores(first)) > 0.7 & !repeats_below & (below > 0.5 | name_scores(first) == 1) & length(first) > 1 | below > 0.9 & name_scores(first) <= 0 & !repeats_below)
}

# Plots and years make headers of numbers.
is_numbered_header <- function(first, kind, labels) {
  value <- parse_numbers(first[-1])
  rising <- length(value) >= 3 && !anyNA(value) && !is.unsorted(value, strictly = TRUE)
  (first[1] == "" && all(labels != "")) ||
    (rising && kind[1] == "text" && abs(name_scores(first[1]) - species_likeness(labels)) > 0.5)
}

# Files joined end to end repeat their header.
drop_repeated_headers <- function(sheet) {
  named <- utils::head(which(nzchar(sheet$header)), 3)
  repeated <- if (any(cell_kinds(sheet$header[named]) == "text")) sheet$body
  for (j in named) {
    if (length(repeated) == 0) break
    code <- match(sheet$header[j], sheet$cells$text)
    repeated <- repeated[column_codes(sheet$cells, j, repeated) == code]
  }
  if (length(repeated) > 0) {
    leave_out(sheet, sprintf("row %d", sheet$cells$line[repeated]), "the header again", "row")
    sheet$body <- setdiff(sheet$body, repeated)
  }
  sheet
}

# Remarks under the table, and comment lines within it.
drop_footer <- function(sheet) {
  cells <- sheet$cells
  if (length(sheet$body) < 2) {
    return(sheet)
  }
  lead <- column_codes(cells, 1L, sheet$body)
  is_comment <- startsWith(cells$text, "# ")[lead]
  rows <- utils::tail(sheet$body[-1], min(10, max(1e6 %/% cells$ncol, 2)))
  text <- row_text(cells, rows)
  line <- apply(text, 1, function(row) paste(row[nzchar(row)], collapse = " "))
  is_lone <- rowSums(text != "") == 1
  is_remark <- grepl("^[#*(\u00a9]|^[[:alpha:] ]+: |^(source|notes?|exported|generated)\\b", tolower(line))
  is_prose <- lengths(strsplit(line, " ", fixed = TRUE)) >= 4 & name_scores(line) < 1
  after_gap <- cumsum(cells$line[rows] > cells$line[rows - 1L] + 1) > 0
  is_cut_off <- cells$width[rows] == 1 & cells$width[sheet$body[1]] > 1
  is_footer <- (is_remark & rowSums(text != "") <= min(2, max(cells$ncol - 1, 1))) |
    (is_lone & cells$ncol > 1 & name_scores(line) < 0.5 & is_prose & (after_gap | is_cut_off)) |
    (is_lone & cells$ncol > 1 & name_scores(line) == 0 & after_gap & !cell_kinds(line) %in% numeric_kinds)
  is_footer <- rev(cumsum(rev(!is_footer)) == 0)
  if (any(is_footer) || any(is_comment)) {
    dropped <- union(rows[is_footer], sheet$body[is_comment])
    leave_out(sheet, sprintf("row %d", cells$line[dropped]), "a remark", "row")
    sheet$body <- setdiff(sheet$body, dropped)
  }
  sheet
}

# `write.table()` gives its row names no header. Any other surplus cell would shift a row's counts.
align_header <- function(sheet, header_width) {
  cells <- sheet$cells
  if (header_width == cells$ncol) {
    return(sheet)
  }
  labels <- sheet$sample[, 1]
  if (all(cells$width[sheet$body] == header_width + 1) && any(sheet$sample[, header_width + 1] != "")) {
    names_first <- header_roles(sheet$header[1])$role %in% c(taxon_roles, unit_roles)
    if (!anyDuplicated(labels) && (!names_first || all(cell_kinds(labels) == "number"))) {
      sheet$header <- c("", sheet$header[-cells$ncol])
      return(sheet)
    }
  }
  for (j in seq(header_width + 1, min(cells$ncol, header_width + 50))) {
    surplus <- sheet$body[column_codes(cells, j, sheet$body) != 1L]
    if (length(surplus) > 0 && !j %in% sheet$options$ignore) {
      abort_input(
        sprintf(
          "Row %d has a cell in column %d, but the header names only %s.",
          cells$line[surplus[1]], j, count_of(header_width, "column")
        ),
        sprintf("Quote any cell that holds the separator, name the column, or set `ignore = %d`.", j)
      )
    }
  }
  sheet
}

describe_columns <- function(sheet) {
  sheet[c("role", "rank")] <- header_roles(sheet$header)
  sheet$content <- column_content(sheet$sample)
  if (sheet$cells$nrow > nrow(sheet$sample) + max_title_rows) {
    # A column may be filled only further down.
    runs <- diff(sheet$cells$start)
    for (j in which(sheet$content == "empty" & sheet$role != "" & runs > 2)) {
      text <- sheet$cells$text[unique(column_codes(sheet$cells, j, sheet$body))]
      sheet$content[j] <- column_content(matrix(utils::head(text, 2000)))
    }
  }
  if (sheet$options$presence) {
    is_class <- colSums(nchar(sheet$sample) > 5) == 0 | name_scores(sheet$header) == 1
    sheet$content[sheet$content == "text" & sheet$role == "" & is_class & seq_along(is_class) > 1] <- "marks"
  }
  first <- sheet$sample[, 1]
  is_serial <- length(first) >= 3 && all(diff(parse_numbers(first)) %in% 1) && first[1] %in% 0:1
  may_be_serial <- sheet$role[1] == "count" && length(first) >= 5 && sum(sheet$content == "number") > 1
  if (is_serial && sheet$has_header && (sheet$header[1] == "" || may_be_serial)) {
    sheet$role[1] <- "index"
  }
  sheet$role[sheet$header %in% sheet$options$by & !sheet$role %in% unit_roles] <- "group"
  ignore <- sheet$options$ignore
  if (is.character(ignore)) {
    # The other names are those of species or units, which are left out once they are known.
    ignore <- ignore[name_key(ignore) %in% name_key(sheet$header)]
    sheet$log$ignored <- ignore
  }
  ignored <- find_columns(sheet, ignore, "ignore")
  leave_out(sheet, column_names(sheet, ignored), "`ignore`", "column")
  sheet$role[c(ignored, sheet$cells$skipped)] <- "ignored"
  sheet
}

# What most of each column holds: "number", "marks", "text" or "empty".
column_content <- function(text) {
  distinct <- unique(as.vector(text))
  kind <- cell_kinds(distinct)
  # P and A are marks on their own, but labels among other letters.
  kind[kind %in% c("present", "absent") & grepl("^[A-Za-z]$", distinct)] <- "letter"
  kind <- array(kind[match(text, distinct)], dim(text))
  total <- function(...) colSums(array(kind %in% c(...), dim(kind)))
  numbers <- total(numeric_kinds)
  marks <- total("present", "absent", "letter")
  words <- total("text")
  content <- ifelse(numbers > 0, "number", ifelse(marks > 0, "marks", "empty"))
  content[words > 0 & words + total("letter") > numbers + total("present", "absent")] <- "text"
  content
}

column_names <- function(sheet, columns) {
  ifelse(nzchar(sheet$header[columns]), sheet$header[columns], paste("column", columns))
}

# The columns that an argument names, by position or by header, however that is spelled.
find_columns <- function(sheet, wanted, argument) {
  if (length(wanted) == 0 || isFALSE(wanted)) {
    return(integer())
  }
  found <- if (is.numeric(wanted)) match(wanted, seq_along(sheet$header)) else match(wanted, sheet$header)
  if (is.character(wanted) && anyNA(found)) {
    found[is.na(found)] <- match(name_key(wanted[is.na(found)]), name_key(sheet$header), incomparables = "")
  }
  if (anyNA(found)) {
    abort_input(
      sprintf("`%s` names the column %s, which the table lacks.", argument, list_text(wanted[is.na(found)])),
      sprintf("Its columns are %s.", list_text(column_names(sheet, seq_along(sheet$header)), 12))
    )
  }
  unique(found)
}

# The columns with any of these roles that hold something, best first.
role_columns <- function(sheet, roles, content = c("number", "marks", "text")) {
  found <- which(sheet$role %in% roles & sheet$content %in% content)
  found[order(sheet$rank[found])]
}

keyed_column <- function(sheet, keys) {
  found <- match(keys, name_key(sheet$header))
  found[!is.na(found) & sheet$role[found] != "ignored"]
}
