# Which rows and columns of a wide table hold counts, and which are totals, metadata or lost.

count_columns <- function(sheet, filled, kind, label_columns, in_rows) {
  given <- if (in_rows) "unit" else "species"
  if (length(sheet$options[[given]]) > 0 && !isFALSE(sheet$options[[given]])) {
    return(sort(find_columns(sheet, sheet$options[[given]], given)))
  }
  header <- sheet$header
  tally <- function(wanted) tabulate(filled$column[wanted[filled$code]], length(header))
  is_label <- seq_along(header) %in% c(label_columns, numbered_label_column(sheet))
  is_total <- !is_label & total_columns(sheet, is_label, in_rows)
  words <- tally(kind == "text")
  is_text <- sheet$content == "text" | (sheet$content == "empty" & words > 0)
  # Units may well be called Day, Lake or Soil.
  other_roles <- c("total", "summary", "count", if (in_rows) c(unit_roles, "detail", "status"))
  is_open <- !is_label & !is_total & (nzchar(header) | tally(kind != "blank") > 0 |
                                        sheet$content != "empty") &
    (sheet$role == "" | (sheet$role %in% other_roles & !is_text & sheet$content != "empty"))

  # A column with bad cells must not pass for a column of words.
  score <- name_scores(header) * if (in_rows) -1 else 1
  is_sparse <- words < 0.5 * length(sheet$body)
  has_digits <- 2 * tally(kind == "text" & grepl("^[^[:alpha:]]*[0-9]", sheet$cells$text)) > words
  is_count <- is_open & (!is_text | (score >= 0.5 & (is_sparse | has_digits)))
  is_count <- is_count | (is_open & is_sparse & within_span(is_count))
  is_count <- is_count &
    !unlike_their_fellows(sheet, score, is_count, tally(is_measurement(sheet$cells$text, kind)))
  if (!any(is_count)) {
    abort_input("No column of the table holds counts.",
                "Name its columns with `species`, `unit` and `count`, or check `sep` and `sheet`.")
  }
  leave_out(sheet, header[is_total], "a total", "column")
  is_other <- !is_count & !is_total & !is_label & sheet$role != "ignored"
  is_lost <- is_other & (if (in_rows) nzchar(header) else !nzchar(header) & is_text)
  leave_out(sheet, column_names(sheet, which(is_lost)), "not counts", "column")
  which(is_count)
}

total_columns <- function(sheet, is_label, in_rows) {
  is_total <- sheet$role %in% c("total", "summary") |
    (sheet$role == "count" & (in_rows | nchar(sheet$header) > 1))
  is_number <- sheet$content == "number" & !is_label
  # With nothing to sum, the first "total" is the count itself.
  if (in_rows && all(is_total[is_number])) is_total[utils::head(which(is_number), 1)] <- FALSE
  is_total
}

within_span <- function(flag) {
  cumsum(flag) > 0 & rev(cumsum(rev(flag))) > 0
}

# Negative and fractional numbers.
is_measurement <- function(text, kind) {
  kind == "number" & grepl("^[-\u2212]|[.,][0-9]*[1-9][0-9]*$", text) &
    !grepl("^[1-9][0-9]{0,2}([.,][0-9]{3})+$", text)
}

name_shapes <- function(x) {
  runs <- c(A = "\\p{Lu}+", a = "\\p{Ll}+", `9` = "[0-9]+", ` ` = "[ ._]+")
  for (shape in names(runs)) {
    x <- gsub(runs[[shape]], shape, x, perl = TRUE)
  }
  x
}

# Numeric columns with unknown headers that are nonetheless not counts. `score` is how much each
# header looks like what the columns should be, and `measured` its number of fractional cells.
unlike_their_fellows <- function(sheet, score, is_count, measured) {
  is_fellow <- is_count & score >= 0.25
  has_fellows <- sum(is_fellow) >= 2
  filled <- colSums(sheet$sample != "" & sheet$sample != "0")
  is_full <- filled == nrow(sheet$sample) & nrow(sheet$sample) >= 4
  is_measure <- is_count & measured > 1 & measured >= 0.3 * filled
  is_whole <- is_count & !is_measure & sheet$content == "number"
  is_outside <- !within_span(if (has_fellows) is_fellow else is_whole)
  # Measurements beside whole counts, and yes-or-no answers beside numbers.
  are_whole <- if (has_fellows) !any(is_measure[is_fellow]) else sum(is_whole) > sum(is_measure)
  is_answer <- sheet$content == "marks" & sum(is_whole) > sum(is_count) / 2
  is_answer[is_answer] <- colSums(nchar(sheet$sample[, is_answer, drop = FALSE]) > 1) > 0
  unlike <- score < 0.8 &
    ((are_whole & is_measure & (is_outside | is_full)) | (is_answer & is_outside))
  unlike[1] <- unlike[1] ||
    (score[1] <= 0 && sum(is_count) > 1 && is_consecutive(sheet$sample[, 1], 5))
  if (sum(is_fellow) < 3) unlike else unlike | named_unlike(sheet, score, is_count, is_full)
}

# Columns whose names have another form than those that are clearly species, or clearly units.
named_unlike <- function(sheet, score, is_count, is_full) {
  is_fellow <- is_count & score >= 0.25
  shape <- name_shapes(sheet$header)
  is_foreign <- is_count & score < 0.25 & !shape %in% shape[is_fellow] & nzchar(sheet$header)
  if (mean(score[is_fellow] == 1) < 0.7) {
    # Common names and genera come in many forms, so only codes such as "env_12" stand out.
    is_foreign <- is_foreign & (grepl("9", shape) | mean(shape[is_fellow] == "A") > 0.9)
  }
  is_outside <- !within_span(is_fellow)
  is_trailing <- rev(cumsum(rev(is_fellow))) == 0
  is_cut_off <- cumsum(!is_count & sheet$role != "ignored" & is_trailing) > 0
  are_many <- sum(is_foreign) >= 10 && mean(is_full[is_foreign]) > 1 / 3
  if (sheet$log$species_in == "rows") {
    return(is_foreign & is_cut_off)
  }
  is_foreign & (are_many | is_outside &
                  (!is_trailing | is_full | is_cut_off | sum(is_foreign & is_outside) >= 10))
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
drop_unnamed_totals <- function(sheet, count, margins) {
  count[is.na(count)] <- 0
  for (side in 1:2) {
    margin <- margins[[side]]
    n <- length(margin$name)
    name <- margin$name[n]
    is_label <- abs(name_scores(name)) >= 0.5 || grepl("^([A-Z]|.*[0-9])$", name)
    if (n >= 3 && !is_label && is_sum(count, margin$index == n, margins[[3 - side]]$index, name)) {
      margins[[side]]$kept[n] <- FALSE
      if (name == "") name <- paste("the last", margin$noun)
      leave_out(sheet, name, "the sum of the others", margin$noun)
    }
  }
  margins
}

# A few small counts can add up by chance.
is_sum <- function(count, is_last, across, name) {
  total <- sum(count[is_last])
  total >= 10 && 2 * total == sum(count) && (name == "" || sum(is_last) >= 3) &&
    all(rowsum(ifelse(is_last, -count, count), across) == 0)
}

# Where species have names, counts without one cannot be given to a species.
check_named <- function(sheet, species) {
  has_counts <- tabulate(species$index, length(species$name)) > 0
  nameless <- species$position[species$name == "" & species$kept & has_counts]
  if (length(nameless) > 0 && any(species$name != "")) {
    in_rows <- species$noun == "row"
    abort_input(
      sprintf("There are counts but no species name in %s %d.", species$noun,
              if (in_rows) sheet$cells$line[nameless[1]] else nameless[1]),
      if (in_rows) "Name it, or choose another column with `species`." else "Name or `ignore` it."
    )
  }
  species
}

# The number of zeros in each row and column of the counts, found from the runs alone.
tally_zeros <- function(cells, kind, margins) {
  run_column <- rep.int(seq_len(cells$ncol), diff(cells$start))
  runs <- which((kind %in% c("zero", "absent"))[cells$code])
  runs <- runs[is_among(run_column[runs], margins$columns$position, cells$ncol)]
  last <- cumsum(as.double(cells$span))[runs] - (run_column[runs] - 1) * cells$nrow
  steps <- tabulate(last - cells$span[runs] + 1, cells$nrow) - tabulate(last + 1, cells$nrow)
  row <- cumsum(steps)[margins$rows$position]
  column <- tabulate(run_column[runs], cells$ncol)[margins$columns$position]
  size <- as.double(length(row)) * length(column)
  list(row = row, column = column, size = size,
       blanks = size - sum(row) - length(margins$rows$index))
}

# A unit with nothing but NA was lost. So was a blank one, if every other cell is filled in.
drop_lost_units <- function(sheet, unit, species, count, tally) {
  n <- length(unit$name)
  has_zero <- tally[[unit$noun]] > 0
  has_count <- tabulate(unit$index[!is.na(count)], n) > 0
  unknown <- tabulate(unit$index[is.na(count)], n)
  is_blank <- !has_zero & !has_count & unknown == 0
  zeros_are_written <- any(has_zero) && tally$blanks <= sum(is_blank) * length(species$name)
  is_lost <- !has_zero & !has_count & unknown >= max(sum(species$kept) / 2, 1) &
    is.null(sheet$options$missing)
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
  if (sum(tally$row) == 0 && tally$blanks == 0 && unknown >= max(4, 0.2 * tally$size) &&
      min(length(tally$row), length(tally$column)) > 1) {
    add_warning(
      sheet, "The table has many NA and no zeros, so NA was read as zero.",
      "Confirm that with `missing = \"zero\"` in `read_survey()`."
    )
    "zero"
  }
}
