# Which rows of a wide table hold counts, and which rows and columns are totals or lost.

count_rows <- function(sheet, labels, columns, in_rows) {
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
  is_total <- is_total | footer_rows(sheet, text, is_total, columns)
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

# Under a table come rows with no name, or summaries after its only total. One nameless row of
# numbers may be a sum or a slip, which is settled later.
footer_rows <- function(sheet, text, is_total, columns) {
  after <- function(flag) rev(cumsum(rev(flag))) == 0
  is_footer <- after(text != "" & !is_total) & text == "" & !is_total
  is_footer <- is_footer & sum(text == "" & !is_footer) <= 0.1 * length(text) &
    sum(is_footer) <= min(20, length(text) / 2)
  has_words <- "text" %in% cell_kinds(row_text(sheet$cells, sheet$body[is_footer])[, columns])
  is_summary <- after(is_total) & sum(is_total) == 1
  is_summary <- is_summary & sum(is_summary) < min(10, length(text) / 3)
  is_footer <- (is_footer & any(sum(is_footer) > 1, is_total, has_words)) |
    (is_summary & all(abs(name_scores(text[is_summary])) < cutoff$likely_name))
  leave_out(sheet, sprintf("row %d", sheet$cells$line[sheet$body[is_footer]]), "a footer", "row")
  is_footer
}

# Which of these codes are words for a total: "Total", "Sum:", "Total birds", "Plot A Total".
total_codes <- function(cells, code, entries = "total") {
  used <- unique(code)
  folded <- fold_names(cells$text[used], FALSE)
  used[gsub(" ", "", folded, fixed = TRUE) %in% vocabulary(entries) |
    grepl("^(grand |sub )?total |(^| )(sub)?total$", folded, perl = TRUE)]
}

# Totals and subtotals under any name, among the rows and columns that no argument has named.
drop_unnamed_totals <- function(sheet, count, margins) {
  count[is.na(count)] <- 0
  is_given <- !is.null(sheet$options[[if (sheet$log$species_in == "rows") "unit" else "species"]])
  for (side in if (is.null(sheet$log$is_fixed)) seq_len(2 - is_given)) {
    margin <- margins[[side]]
    across <- margins[[3 - side]]$index
    tally <- richness_line(count, margin, across)
    count[margin$index %in% tally] <- 0
    leave_out(sheet, line_names(sheet, margin)[tally], "how many others are not 0", margin$noun)
    sums <- subtotal_lines(count, margin, across)
    count[margin$index %in% sums] <- 0
    sums <- c(sums, regrouped_lines(count, margin, across) %||%
                total_line(sheet, count, margin, across))
    count[margin$index %in% sums] <- 0
    margins[[side]]$kept[c(tally, sums)] <- FALSE
    leave_out(sheet, line_names(sheet, margin)[sums], "the sum of the others", margin$noun)
  }
  margins
}

line_names <- function(sheet, margin) {
  number <- if (margin$noun == "row") sheet$cells$line[margin$position] else margin$position
  ifelse(nzchar(margin$name), margin$name, paste(margin$noun, number))
}

is_named_like_data <- function(name) {
  abs(name_scores(name)) >= cutoff$likely_name | grepl("^([A-Z]|.*[0-9])$", name)
}

# A line that counts the filled cells across from it, less itself and any other summaries.
richness_line <- function(count, margin, across) {
  filled <- tabulate(across[count > 0])
  size <- tabulate(margin$index[count > 0], length(margin$name))
  lines <- which(size == sum(filled > 0) & size >= 6)
  is_tally <- function(line) {
    is_own <- margin$index == line & count > 0
    extra <- unique(filled[across[is_own]] - count[is_own])
    length(extra) == 1 && extra %in% 1:4 && length(unique(count[is_own])) >= 3
  }
  Find(is_tally, utils::head(lines[name_scores(margin$name[lines]) < cutoff$clear_name], 20))
}

# A few small counts can add up by chance, so a line that is named like the others needs many.
total_line <- function(sheet, count, margin, across) {
  total <- sum_by(count, margin$index, length(margin$name))
  line <- which.max(total)
  if (!isTRUE(all(sum(total > 0) >= 3, total[line] >= 10,
                  abs(2 * total[line] / sum(total) - 1) <= 0.2))) {
    return(integer())
  }
  is_own <- margin$index == line
  agrees <- abs(rowsum(ifelse(is_own, -count, count), across)) < 1e-6
  name <- margin$name[line]
  proof <- if (line == length(total)) sum(is_own) else length(unique(count[is_own])) - 1
  if (all(agrees) && proof >= 3 * (name != "") + 4 * is_named_like_data(name)) {
    return(line)
  }
  if (mean(agrees) >= cutoff$sums && proof >= 3) {
    add_warning(sheet, paste(quote_text(name), "was kept, but looks like the sum of the others."),
                sprintf("If it is a total, set %s.", as_code(list(ignore = name))))
  }
  integer()
}

# Each line boiled down to one number, and summed up to each line, so that equal runs show at once.
running_digests <- function(count, margin, across) {
  cumsum(sum_by(round(100 * count) * (1 + (across^2 * 7919) %% 65521), margin$index,
                length(margin$name)))
}

# Two runs of lines that hold the same individuals: the shorter has them by phylum, or by year.
regrouped_lines <- function(count, margin, across) {
  upto <- running_digests(count, margin, across)
  last <- match(2 * upto, upto)
  split <- which(upto > 0 & is.finite(upto) & last > seq_along(upto) + 1 & seq_along(upto) > 1)[1]
  if (is.na(split) || 2 * split == last[split]) {
    return(NULL)
  }
  sign <- (margin$index <= last[split]) - 2 * (margin$index <= split)
  sums <- rowsum(count * (sign > 0), across)
  if (length(unique(sums)) >= 5 && all(abs(rowsum(count * sign, across)) < 1e-6)) {
    if (2 * split < last[split]) seq_len(split) else (split + 1):last[split]
  }
}

# Lines that sum a run of lines just before them.
subtotal_lines <- function(count, margin, across) {
  n <- length(margin$name)
  size <- tabulate(margin$index[count > 0], n)
  lines <- which(size >= 5 | (size > 1 & margin$name %in% margin$name[duplicated(margin$name)]))
  lines <- lines[!is_named_like_data(margin$name[lines])]
  if (length(lines) == 0) {
    return(integer())
  }
  before <- c(0, running_digests(count, margin, across))
  first <- match(2 * before[lines] - before[lines + 1], before)
  is_sum <- function(line, first) {
    is_in <- margin$index >= first & margin$index <= line
    sum(size[first:line] > 0) > 2 && sum(count[is_in]) >= 40 &&
      all(abs(rowsum(ifelse(margin$index == line, -count, count)[is_in], across[is_in])) < 1e-6)
  }
  found <- utils::head(which(!is.na(first)), 100)
  lines[found][vapply(found, function(i) is_sum(lines[i], first[i]), NA)]
}

# Where species have names, counts without one cannot be given to a species.
check_named <- function(sheet, species) {
  has_counts <- tabulate(species$index, length(species$name)) > 0
  is_nameless <- species$name == "" & species$kept & has_counts & any(species$name != "")
  nameless <- line_names(sheet, species)[is_nameless]
  if (length(nameless) > 0 && sheet$options$rank == "species") {
    abort_input(sprintf("There are counts but no species name in %s.", nameless[1]),
                "Name or delete it, or say with `species` where the names are.")
  }
  leave_out(sheet, nameless, paste("not placed in any", sheet$options$rank), species$noun)
  species$kept[is_nameless] <- FALSE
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
  name <- line_names(sheet, unit)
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
