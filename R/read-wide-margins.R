# Which rows and columns of a wide table hold counts, and which are totals, metadata or lost.

count_columns <- function(sheet, filled, label_columns, in_rows) {
  given <- if (in_rows) "unit" else "species"
  if (length(sheet$options[[given]]) > 0) {
    return(sort(find_columns(sheet, sheet$options[[given]], given)))
  }
  header <- sheet$header
  tally <- function(keep) tabulate(filled$column[keep], length(header))
  is_total <- sheet$role %in% c("total", "summary") | (sheet$role == "count" & (in_rows | nchar(header) > 1))
  if (all(is_total | sheet$content != "number" | seq_along(header) %in% label_columns)) {
    # With nothing to sum, the first "total" is the count itself.
    is_total[utils::head(which(is_total & sheet$content == "number"), 1)] <- FALSE
    sheet$role[!is_total & sheet$role %in% c("total", "count")] <- ""
  }
  # Units may well be called Day, Lake or Soil.
  open_roles <- c("", if (in_rows) c(unit_roles, "detail", "status", "cover") else "count")
  is_open <- sheet$role %in% open_roles & !is_total & !seq_along(header) %in% label_columns
  is_open[c(numbered_label_column(sheet), which(header == "" & sheet$content == "empty" & tally(TRUE) == 0))] <- FALSE

  score <- name_scores(header) * if (in_rows) -1 else 1
  is_text <- sheet$content == "text" | (sheet$content == "empty" & tally(filled$kind == "text") > 0)
  is_open <- is_open & !(sheet$role != "" & (is_text | sheet$content == "empty"))
  # A column with a bad cell must not pass for a column of words.
  is_sparse <- tally(filled$kind == "text") < 0.5 * length(sheet$body)
  is_count <- is_open & (!is_text | (score >= 0.5 & (is_sparse | isTRUE(sheet$options$presence))))
  is_count <- is_count | (is_open & is_sparse & within_span(is_count))
  if (isTRUE(sheet$options$presence) && !any(is_count)) is_count <- is_open

  measured <- measured_columns(sheet, filled)
  is_count <- is_count & !unlike_their_fellows(sheet, score, is_count, measured)
  if (!any(is_count)) {
    abort_input(
      "No column of the table holds counts.",
      "Name its columns with `species`, `unit` and `count`, or check `sep` and `sheet`."
    )
  }
  others <- setdiff(which(!is_count & sheet$role != "ignored" & nzchar(header)), label_columns)
  leave_out(sheet, header[others[is_total[others]]], "a total", "column")
  if (in_rows) leave_out(sheet, header[others[!is_total[others]]], "not units", "column")
  which(is_count)
}

within_span <- function(flag) {
  cumsum(flag) > 0 & rev(cumsum(rev(flag))) > 0
}

# Columns that hold a negative or fractional number.
measured_columns <- function(sheet, filled) {
  used <- unique(filled$code[filled$kind == "number"])
  text <- sheet$cells$text[used]
  is_measure <- grepl("^[-\u2212]|[.,]([0-9]*[1-9][0-9]*)$", text) & !grepl("^[1-9][0-9]{0,2}([.,][0-9]{3})+$", text)
  tabulate(filled$column[filled$code %in% used[is_measure]], length(sheet$header))
}

name_shapes <- function(x) {
  shape <- gsub("[0-9]+", "9", gsub("\\p{Ll}+", "a", gsub("\\p{Lu}+", "A", x, perl = TRUE), perl = TRUE), perl = TRUE)
  gsub("[ ._]+", " ", shape, perl = TRUE)
}

# Numeric columns with unknown headers that are nonetheless not counts. `score` is how much each
# header looks like what the columns should be, and `measured` its number of fractional cells.
unlike_their_fellows <- function(sheet, score, is_count, measured) {
  is_fellow <- is_count & score >= 0.25
  filled <- colSums(sheet$sample != "" & sheet$sample != "0")
  is_full <- filled == nrow(sheet$sample) & nrow(sheet$sample) >= 4
  is_measure <- measured > 1 & measured >= 0.3 * filled
  is_whole <- is_count & !is_measure & sheet$content == "number"
  outside <- !within_span(if (sum(is_fellow) >= 2) is_fellow else is_whole)
  # Measurements beside whole counts, and yes-or-no answers beside numbers.
  has_whole_counts <- if (sum(is_fellow) >= 2) !any(is_measure[is_fellow]) else sum(is_whole) > sum(is_measure & is_count)
  is_answer <- sheet$content == "marks" & sum(is_whole) > sum(is_count) / 2
  is_answer[is_answer] <- colSums(nchar(sheet$sample[, is_answer, drop = FALSE]) > 1) > 0
  unlike <- score < 0.8 & ((has_whole_counts & is_measure & (outside | is_full)) | (is_answer & outside))
  if (sum(is_fellow) < 3) {
    first <- parse_numbers(sheet$sample[, 1])
    unlike[1] <- unlike[1] || (score[1] <= 0 && length(first) >= 5 && all(diff(first) %in% 1))
    return(unlike)
  }
  shape <- name_shapes(sheet$header)
  is_foreign <- is_count & score < 0.25 & !shape %in% shape[is_fellow] & nzchar(sheet$header)
  if (mean(score[is_fellow] == 1) < 0.7) {
    # Common names and genera come in many shapes, so only codes such as "env_12" stand out.
    is_foreign <- is_foreign & (grepl("9", shape) | mean(shape[is_fellow] == "A") > 0.9)
  }
  is_leading <- cumsum(is_fellow) == 0
  is_described <- !is_count & sheet$role != "ignored"
  is_cut_off <- cumsum(is_described & rev(cumsum(rev(is_fellow))) == 0) > 0
  is_many <- sum(is_foreign) >= 10 && sum(is_full[is_foreign]) > sum(is_foreign) / 3
  is_unit_header <- sheet$log$species_in == "rows"
  unlike | (is_foreign & if (is_unit_header) {
    outside & (is_cut_off | is_many)
  } else {
    is_many | (outside & (is_leading | is_full | is_cut_off | sum(is_foreign & outside) >= 10))
  })
}

count_rows <- function(sheet, labels, in_rows) {
  is_total <- logical(length(sheet$body))
  # "Total" is typed in the first column, whichever one holds the labels.
  for (column in unique(c(labels$columns, which(sheet$content[1] != "empty")))) {
    code <- column_codes(sheet$cells, column, sheet$body)
    is_total <- is_total | code %in% total_codes(sheet$cells, code, c("total", "summary"))
  }
  text <- labels$text
  if (any(is_total)) {
    text[is_total & text == ""] <- column_text(sheet$cells, 1L, sheet$body[is_total & text == ""])
    leave_out(sheet, text[is_total], "a total", "row")
  }
  describes <- logical(length(text))
  if (in_rows) {
    edge <- unique(c(utils::head(seq_along(text), 30), utils::tail(seq_along(text), 30)))
    role <- header_roles(text[edge])$role
    describes[edge] <- role %in% c(unit_roles, "detail") & !is_total[edge] & nchar(text[edge]) > 1
    is_total[edge][role == "count" & nchar(text[edge]) > 3] <- TRUE
    sheet$log$described_by <- sheet$body[describes]
  }
  if (all(is_total | describes)) {
    abort_input("No row of the table holds counts.", "Check `species_in` and `layout`.")
  }
  sheet$body[!is_total & !describes]
}

# Which of these codes are words for a total: "Total", "Sum:", "Total birds", "Plot A Total".
total_codes <- function(cells, code, entries = "total") {
  used <- unique(code)
  folded <- fold_names(cells$text[used], FALSE)
  used[gsub(" ", "", folded, fixed = TRUE) %in% vocabulary(entries) |
    grepl("^(grand |sub )?total |(^| )(sub)?total$", folded, perl = TRUE)]
}

# A last row or column that is the sum of the others, and is not named like them, is a total.
drop_unnamed_totals <- function(sheet, margins, count) {
  count[is.na(count)] <- 0
  for (side in 1:2) {
    margin <- margins[[side]]
    across <- margins[[3 - side]]
    n <- length(margin$name)
    is_last <- margin$index == n
    if (n < 3 || sum(count[is_last]) < 10 || 2 * sum(count[is_last]) != sum(count)) next
    balance <- rowsum(ifelse(is_last, -count, count), across$index)
    if (any(balance != 0) || (length(balance) < 3 && nzchar(margin$name[n]))) next
    if (abs(name_scores(margin$name[n])) < 0.5 && !name_shapes(margin$name[n]) %in% c("A", "9", "A9", "a9")) {
      margins[[side]]$kept[n] <- FALSE
      name <- if (nzchar(margin$name[n])) margin$name[n] else paste("the last", margin$noun)
      leave_out(sheet, name, "the sum of the others", margin$noun)
    }
  }
  margins
}

# Where species have names, counts without one cannot be given to a species.
check_named <- function(sheet, margins, in_rows) {
  species <- margins[[if (in_rows) "rows" else "columns"]]
  nameless <- which(species$name == "" & species$kept & tabulate(species$index, length(species$name)) > 0)
  if (length(nameless) > 0 && any(species$name != "")) {
    position <- species$position[nameless[1]]
    abort_input(
      sprintf(
        "There are counts but no species name in %s %d.",
        species$noun, if (in_rows) sheet$cells$line[position] else position
      ),
      if (in_rows) "Name it, or choose the column of names with `species`." else "Name it, or leave it out with `ignore`."
    )
  }
}

# The number of zeros in each row and column of the counts, found from the runs alone.
tally_cells <- function(cells, kind, margins) {
  run_column <- rep.int(seq_len(cells$ncol), diff(cells$start))
  runs <- which((kind %in% c("zero", "absent"))[cells$code])
  runs <- runs[is_among(run_column[runs], margins$columns$position, cells$ncol)]
  last <- cumsum(as.double(cells$span))[runs] - (run_column[runs] - 1) * cells$nrow
  steps <- tabulate(last - cells$span[runs] + 1, cells$nrow) - tabulate(last + 1, cells$nrow)
  row <- cumsum(steps)[margins$rows$position]
  column <- tabulate(run_column[runs], cells$ncol)[margins$columns$position]
  size <- as.double(length(row)) * length(column)
  list(row = row, column = column, size = size, blanks = size - sum(row) - length(margins$rows$index))
}

# A unit with nothing but NA was lost. So was a blank one, if every other cell is filled in.
drop_lost_units <- function(sheet, unit, species, count, tally) {
  n <- length(unit$name)
  has_zero <- tally[[unit$noun]] > 0
  has_count <- tabulate(unit$index[!is.na(count)], n) > 0
  unknown <- tabulate(unit$index[is.na(count)], n)
  is_blank <- !has_zero & !has_count & unknown == 0
  zeros_are_written <- any(has_zero) && tally$blanks <= sum(is_blank) * length(species$name)
  is_lost <- !has_zero & !has_count & unknown >= max(sum(species$kept) / 2, 1) & is.null(sheet$options$missing)
  is_void <- is_blank & (zeros_are_written | (unit$name == "" & any(unit$name != "")))
  name <- ifelse(nzchar(unit$name), unit$name, paste(unit$noun, unit$position))
  leave_out(sheet, name[is_lost], "all NA, a lost sample", "unit")
  leave_out(sheet, name[is_void], "all blank, where other units have zeros", "unit")
  unit$kept <- unit$kept & !is_lost & !is_void
  unit
}

# `read.csv()` and `pivot_wider()` turn blanks into NA, which then stands where every zero would.
na_as_blank <- function(sheet, count, tally) {
  unknown <- sum(is.na(count))
  if (sum(tally$row) == 0 && tally$blanks == 0 && unknown >= max(4, 0.2 * tally$size) && min(length(tally$row), length(tally$column)) > 1) {
    add_warning(
      sheet, "The table has many NA and no zeros, so NA was read as zero.",
      "Confirm that with `missing = \"zero\"` in `read_survey()`."
    )
    "zero"
  }
}
