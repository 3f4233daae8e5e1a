# A sheet is cells with their header and body found, and each column described from a sample:
# `header`, `body` (rows of the cells), `role` and `rank` (see header_roles()), `content`, and
# `sample`, the text of the first rows. It carries the job's `options` and `log` along.

unit_roles <- c("sample", "place", "time", "group")
taxon_roles <- c("species", "genus", "epithet", "lineage")

# A known format gives the `first` row of its table.
new_sheet <- function(cells, job, first = NULL) {
  sheet <- c(job, list(cells = cells))
  top <- row_text(cells, seq_len(min(cells$nrow, max_title_rows, max(2e6 %/% cells$ncol, 12))))
  first <- first %||% first_table_row(top, cells$line)
  # Row 0 holds the names of a data frame, which are a header unless a list had none.
  is_frame_header <- cells$line[first] == 0 && (cells$ncol > 1 || name_scores(top[1]) < 1)
  sheet$has_header <- job$options$header %||%
    (is_frame_header || is_header(top[first:nrow(top), , drop = FALSE]))
  sheet$header <- character(cells$ncol)
  if (sheet$has_header) sheet$header <- without_namespace(top[first, ])
  sheet$above <- top[seq_len(first - 1), , drop = FALSE]
  leave_out(sheet, joined_rows(sheet$above), "above the table", "line")

  sheet$body <- seq.int(first + sheet$has_header,
                        length.out = cells$nrow - first + !sheet$has_header)
  sheet <- drop_remarks(drop_idle_formulas(drop_legend(drop_repeated_headers(sheet))))
  if (length(sheet$body) == 0) {
    abort_input("The table has a header but no data below it.", "Check that it was saved whole.")
  }
  sheet$sample <- row_text(cells, utils::head(sheet$body, min(5000, max(1e6 %/% cells$ncol, 10))))
  if (sheet$has_header) sheet <- align_header(sheet, cells$width[first])
  sheet[c("role", "rank")] <- header_roles(sheet$header)
  sheet$content <- sheet_content(sheet)
  if (has_row_numbers(sheet)) sheet$role[1] <- "index"
  sheet$role <- with_times(sheet)
  sheet$role[sheet$header %in% job$options$by & !sheet$role %in% unit_roles] <- "group"
  ignore_columns(sheet)
}

# Dates and times of day are known by their cells, whatever their header.
with_times <- function(sheet) {
  open <- utils::head(which(sheet$role == "" & sheet$content == "text"), 500)
  top <- utils::head(sheet$sample, 100)[, open, drop = FALSE]
  holds <- function(pattern) colMeans(array(grepl(pattern, top), dim(top))) > cutoff$filled
  is_dated <- holds(date_pattern) & holds("(^|[-/.])(19|20)[0-9]{2}($|[-/. T])")
  role <- replace(sheet$role, open[is_dated], "time")
  # Where nothing else names the units, their starting times may.
  is_clock <- holds("^(1899-12-3. )?[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?$") & any(role %in% unit_roles)
  replace(role, open[is_clock], "detail")
}

without_namespace <- function(header) {
  sub("^(dwc|dcterms):", "", header)
}

sheet_content <- function(sheet) {
  content <- column_content(sheet$sample)
  if (length(sheet$body) > nrow(sheet$sample)) {
    # A column may be filled only further down.
    is_late <- content == "empty" & diff(sheet$cells$start) > 2
    for (j in which(is_late & (sheet$role != "" | sum(is_late) < 200))) {
      text <- sheet$cells$text[unique(column_codes(sheet$cells, j, sheet$body))]
      content[j] <- column_content(matrix(utils::head(text, 2000)))
    }
  }
  if (sheet$options$presence) {
    is_class <- colSums(nchar(sheet$sample) > 5) == 0 | name_scores(sheet$header) == 1
    content[content == "text" & sheet$role == "" & is_class & seq_along(content) > 1] <- "marks"
  }
  content
}

# What most of each column holds: "number", "marks", "text" or "empty".
column_content <- function(text) {
  distinct <- unique(as.vector(text))
  kind <- cell_kinds(distinct)
  # P and A are marks on their own, but labels among other letters.
  kind[kind %in% c("present", "absent") & grepl("^[A-Za-z]$", distinct)] <- "letter"
  index <- match(text, distinct)
  total <- function(...) .colSums((kind %in% c(...))[index], nrow(text), ncol(text))
  numbers <- total(numeric_kinds)
  marks <- total("present", "absent")
  letters <- total("letter")
  words <- total("text")
  content <- ifelse(numbers > 0, "number", ifelse(marks + letters > 0, "marks", "empty"))
  replace(content, words > 0 & words + letters > numbers + marks, "text")
}

# 1, 2, 3, ... under no header, or under "N" beside other numbers.
has_row_numbers <- function(sheet) {
  first <- sheet$sample[, 1]
  is_open <- sheet$header[1] == "" ||
    (sheet$role[1] == "count" && length(first) >= 5 && sum(sheet$content == "number") > 1)
  all(sheet$has_header, is_open, first[1] %in% 0:1, length(first) >= 3) &&
    all(diff(parse_numbers(first)) %in% 1)
}

ignore_columns <- function(sheet) {
  ignore <- sheet$options$ignore
  if (is.character(ignore)) {
    # The other names are those of species or units, which are left out once they are known.
    ignore <- ignore[name_key(ignore) %in% name_key(sheet$header)]
    sheet$log$ignored <- ignore
  }
  ignored <- find_columns(sheet, ignore, "ignore")
  leave_out(sheet, column_names(sheet, ignored), "`ignore`", "column")
  sheet$role[c(ignored, sheet$cells$skipped)] <- "ignored"
  if (all(sheet$role == "ignored")) abort_input("`ignore` leaves no column.", "Name fewer.")
  sheet$sample[, ignored] <- ""
  sheet$content[ignored] <- "empty"
  sheet
}

column_names <- function(sheet, columns = seq_along(sheet$header)) {
  name <- sheet$header[columns]
  replace(name, name == "", sprintf("column %d", columns[name == ""]))
}

# How an argument would name these columns.
column_references <- function(sheet, columns) {
  name <- sheet$header[columns]
  if (any(name %in% c("", sheet$header[duplicated(sheet$header)]))) columns else name
}

# The columns that an argument names, by position or by header, however that is spelled.
find_columns <- function(sheet, wanted, argument) {
  if (length(wanted) == 0 || isFALSE(wanted)) {
    return(integer())
  }
  found <- match(wanted, if (is.numeric(wanted)) seq_along(sheet$header) else sheet$header)
  if (is.character(wanted) && anyNA(found)) {
    loose <- match(name_key(wanted), name_key(column_names(sheet)), incomparables = "")
    found[is.na(found)] <- loose[is.na(found)]
  }
  if (anyNA(found)) {
    abort_input(
      sprintf("`%s` names the column %s, which the table lacks.", argument,
              list_text(wanted[is.na(found)])),
      sprintf("Its columns are %s.", list_text(column_names(sheet), 12))
    )
  }
  unique(found)
}

# The columns with any of these roles that hold something, best first.
role_columns <- function(sheet, roles, content = c("number", "marks", "text")) {
  found <- which(sheet$role %in% roles & sheet$content %in% content)
  found[order(sheet$rank[found])]
}

# The columns with these headers, given as name_key() would write them.
keyed_column <- function(sheet, keys) {
  found <- match(keys, name_key(utils::head(sheet$header, 5000)))
  found[!is.na(found) & sheet$role[found] != "ignored"]
}
