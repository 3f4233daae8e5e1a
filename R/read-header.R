# Finding the table within its cells: what lies above and beside it, its header, and its body.

# The parser keeps this many rows whole when it skips columns.
max_title_rows <- 60L

abort_empty <- function() {
  abort_input("The table is empty.", "Check that the right file and `sheet` were given.")
}

joined_rows <- function(text) {
  vapply(seq_len(nrow(text)), function(i) paste(text[i, nzchar(text[i, ])], collapse = " "), "")
}

# Beyond an empty column, cells that start or end elsewhere, or label their own rows, are apart.
without_side_table <- function(cells, job) {
  last <- cells$start[-1]
  depth <- cells$nrow - (cells$code[last] == 1L) * cells$span[last]
  gap <- which(depth == 0 & cumsum(depth > 0) >= 2 & c(depth[-1], 0) > 0)[1]
  if (any(is.na(gap), cells$ncol > 1e4, cells$nrow > 1e5)) {
    return(cells)
  }
  top <- row_text(cells, seq_len(min(cells$nrow, max_title_rows)))
  left <- seq_len(gap - 1)
  right <- which(seq_along(depth) > gap & depth > 0)
  rows <- first_table_row(top[, left, drop = FALSE], cells$line):nrow(top)
  header <- top[rows[1], right]
  content <- column_content(top[rows[-1], right, drop = FALSE])
  is_apart <- mean(header == "") > 0.5 | content[1] == "text" & any(content == "number") &
    (header[1] %in% top[rows[1], left] | abs(max(depth[right]) - max(depth[left])) > 1)
  is_named <- any(unlist(job$options[c("species", "unit", "count")]) %in% c(right, header))
  if (is_named || !is_apart || !is_header(top[rows, left, drop = FALSE])) {
    return(cells)
  }
  leave_out(job, sprintf("column %d", right), "beside the table", "column")
  if (length(right) >= length(left)) {
    add_warning(job, "Only the first of the tables that lie side by side was read.",
                "Save each table on its own.")
  }
  table <- relined(cells_from_columns(lapply(left, column_text, cells = cells)), cells$line)
  utils::modifyList(table, list(typed = cells$typed, separator = cells$separator))
}

# The first row that fills about as many columns as the rows below it use.
first_table_row <- function(top, line) {
  filled <- top != ""
  count <- rowSums(filled)
  left <- max.col(filled, "first")
  first_cell <- top[cbind(seq_len(nrow(top)), left)]
  is_remark <- grepl("^(#|sep=|//)", first_cell, ignore.case = TRUE)
  # Of several comment lines, only the last can be a header, as "#OTU ID" is.
  is_title <- is_remark & (c(is_remark[-1], FALSE) | (count == 1 & first_cell != "#")) | count == 0
  if (all(is_title)) abort_empty()
  usual <- stats::quantile(count[!is_title], 0.75, type = 1)
  # A header may leave the corner blank, and the cell above a column of totals.
  has_no_gap <- max.col(filled, "last") - left + 1 == count
  lacks_corner <- left > min(left) & count >= usual - 1 - (usual > 3 & has_no_gap)
  candidates <- which(!is_title & (count > cutoff$header * usual | lacks_corner))
  first <- candidates[1]
  for (row in setdiff(utils::head(candidates[-1], 7), nrow(top))) {
    if (outranks_as_header(top, row, first, line)) first <- row
  }
  # A short header may name few of the columns.
  earlier <- which(!is_title & count >= 2 & seq_along(count) < first)
  c(Filter(function(row) length(describe_row(top[row, ])$roles) >= 2, earlier), first)[1]
}

describe_row <- function(row) {
  row <- utils::head(row, 300)
  words <- row[nzchar(row)]
  roles <- header_roles(words)$role
  list(
    words = words, is_about_rank = "rank" %in% roles,
    known = mean(roles != "" | is_word(words, "times")),
    roles = intersect(roles, c("species", "genus", "count", "status", unit_roles)),
    counts = sum(!cell_kinds(words) %in% c("text", "missing"))
  )
}

# A title with a comma, a "Site:, Oak wood" line or a row of group names can be as full as a header.
outranks_as_header <- function(top, row, first, line) {
  upper <- describe_row(top[first, ])
  # The word "species" also fills a column of ranks, in rows that are no repeat of this one.
  is_same <- top == rep(top[row, ], each = nrow(top))
  is_common <- colMeans(is_same & rowSums(!is_same) > 0) > max(0.2, 1 / nrow(top))
  lower <- describe_row(replace(top[row, ], is_common & is_word(top[row, ], "species"), "-"))
  if ("species" %in% upper$roles || upper$is_about_rank) {
    return(FALSE)
  }
  if ("species" %in% lower$roles) {
    return(length(upper$roles) < max(2, length(lower$roles)))
  }
  is_after_gap <- line[row] > line[row - 1] + 1 & line[row + 1] == line[row] + 1
  spans_columns <- length(unique(upper$words)) <= length(unique(lower$words)) / 2 |
    length(lower$words) > length(upper$words) & anyDuplicated(upper$words) > 0
  is_better_known <- upper$known == 0 & lower$known > 0.5 & top[first, 1] != ""
  looks_like_header <- lower$counts == 0 && describe_row(top[row + 1, ])$counts > 0
  all(length(upper$roles) < 2, looks_like_header,
      is_after_gap | (row == first + 1 & (spans_columns | is_better_known)))
}

# Whether the first of these rows names the columns.
is_header <- function(rows) {
  rows <- rows[, utils::head(which(colSums(rows != "") > 0), 2000), drop = FALSE]
  first <- rows[1, ]
  below <- rows[-1, , drop = FALSE]
  is_repeated <- colSums(below == rep(first, each = nrow(below))) > 0
  kind <- cell_kinds(first)
  # A header may be "f" or "N", which as cells would be marks.
  kind[grepl("^[A-Za-z]$", first) & !first %in% c(below, "x")] <- "text"
  kind[kind == "present" & !is_repeated & is_word(first, "status")] <- "text"
  if (all(is_word(first[1], "units"), length(first) > 1, kind[-1] == "number")) {
    return(FALSE)
  }
  names_a_role <- any(header_roles(first)$role != "" & kind == "text" & !is_repeated)
  has_blank_corner <- all(first[1] == "", first[-1] != "", below[, 1] != "")
  if ((names_a_role && name_scores(first[1]) < 1) || has_blank_corner) {
    return(TRUE)
  }
  nrow(below) > 0 && differs_from_body(first, kind, below, is_repeated)
}

differs_from_body <- function(first, kind, below, is_repeated) {
  holds_counts <- column_content(below) %in% c("number", "marks")
  if (any(holds_counts & kind == "text" & !is_times_word(first))) {
    return(mean(kind[holds_counts] %in% c("text", "blank")) > 0.5 || first[1] == "")
  }
  score <- name_scores(first)
  likeness <- apply(below, 2, species_likeness)
  if (any(holds_counts)) {
    # Plots and years make headers of rising numbers.
    value <- parse_numbers(first[-1])
    is_rising <- length(value) >= 3 && isFALSE(is.unsorted(value, strictly = TRUE))
    return(is_rising && kind[1] == "text" && abs(score[1] - likeness[1]) > 0.5)
  }
  # Nothing but words: a header is unlike the names below it.
  is_unlike <- if (length(first) > 1) abs(likeness - score) > 0.7 else likeness > 0.9 & score <= 0
  any(is_unlike & pmax(likeness, score) > 0.5 & !is_repeated)
}

drop_rows <- function(sheet, rows, why) {
  if (length(rows) > 0) {
    leave_out(sheet, sprintf("row %d", sheet$cells$line[rows]), why, "row")
    sheet$body <- sheet$body[!sheet$body %in% rows]
  }
  sheet
}

# Files joined end to end repeat their header, and templates give it again in another language.
drop_repeated_headers <- function(sheet) {
  named <- utils::head(which(cell_kinds(utils::head(sheet$header, 50)) == "text"), 4)
  is_same <- function(j) {
    code <- match(sheet$header[j], sheet$cells$text)
    runs <- column_runs(sheet$cells, j)
    comes_again <- sum(sheet$cells$span[runs[which(sheet$cells$code[runs] == code)]]) > 1
    if (comes_again) column_codes(sheet$cells, j, sheet$body) == code else FALSE
  }
  same <- lapply(named, is_same)
  # Some names may have changed, but no record says "species" under that header.
  is_telling <- header_roles(sheet$header[named])$role %in% c("species", "count", unit_roles)
  differs <- length(named) - Reduce(`+`, same, 0)
  is_again <- differs <= (length(named) - 2) * Reduce(`|`, same[is_telling], FALSE) | differs == 0
  repeated <- sheet$body[is_again & length(named) > 0]
  for (j in named[length(repeated) > 0]) {
    repeated <- repeated[!cell_kinds(column_text(sheet$cells, j, repeated)) %in% numeric_kinds]
  }
  second <- describe_row(row_text(sheet$cells, utils::head(sheet$body, +sheet$has_header)))
  is_header <- "species" %in% second$roles && length(second$roles) > 2 && second$counts == 0
  drop_rows(sheet, union(repeated, sheet$body[1][is_header]), "the header again")
}

# Under the header, a row such as ",m,%,kg", or of sentences that explain the columns.
drop_legend <- function(sheet) {
  if (!sheet$has_header || length(sheet$body) < 3 || sheet$cells$ncol > 1e4) {
    return(sheet)
  }
  rows <- row_text(sheet$cells, utils::head(sheet$body, 20))
  first <- rows[1, ]
  holds_words <- column_content(rows[-1, , drop = FALSE]) == "text"
  has_numbers <- any(cell_kinds(first) %in% c(numeric_kinds, "present"))
  is_measures <- grepl("^([(\\[]|-?$)", first[1]) && all(grepl("^([-(\\[]|$)", first[holds_words]))
  is_prose <- grepl("( .+){4}", first) &
    nchar(first) > 2 * apply(nchar(rows[-1, , drop = FALSE]), 2, max)
  drop_rows(sheet, sheet$body[1][!has_numbers && (is_measures || sum(is_prose) >= 2)],
            "units of measure or explanations")
}

# Formulas that were filled down past the last record leave rows of #N/A and 0.
drop_idle_formulas <- function(sheet) {
  cells <- sheet$cells
  is_error <- startsWith(cells$text, "#")
  is_error[is_error] <- grepl("^#[A-Z/0]+[!?]?$", cells$text[is_error])
  if (!any(is_error)) {
    return(sheet)
  }
  is_used <- !(is_error | cells$text %in% c("", "0"))[cells$code]
  last <- max((cumsum(as.double(cells$span))[is_used] - 1) %% cells$nrow + 1, 0)
  rows <- sheet$body[sheet$body > last]
  drop_rows(sheet, rows[column_text(cells, 1L, rows) != "0"], "formulas with no data")
}

# Remarks under the table, and comment lines within it.
drop_remarks <- function(sheet) {
  cells <- sheet$cells
  if (length(sheet$body) < 2) {
    return(sheet)
  }
  rows <- utils::tail(sheet$body[-1], min(10, max(1e6 %/% cells$ncol, 2)))
  text <- row_text(cells, rows)
  line <- joined_rows(text)
  filled <- rowSums(text != "")
  opening <- "^[#*(\u00a9]|^[[:alpha:] ]+: |^(source|notes?|exported|generated)\\b"
  is_marked <- grepl(opening, tolower(line)) & filled <= min(2, max(cells$ncol - 1, 1))
  is_after_gap <- cumsum(cells$line[rows] > cells$line[rows - 1L] + 1) > 0
  is_cut_off <- cells$width[rows] == 1 & cells$width[sheet$body[1]] > 1
  is_prose <- lengths(strsplit(line, " ", fixed = TRUE)) >= 4
  score <- name_scores(line)
  is_apart <- filled == 1 & cells$ncol > 1 & cell_kinds(line) == "text" &
    ((is_prose & score < 1 & (is_after_gap | is_cut_off)) | (is_after_gap & score == 0))
  is_footer <- rev(cumsum(rev(!is_marked & !is_apart)) == 0)
  is_comment <- startsWith(cells$text, "# ")
  comments <- if (any(is_comment)) sheet$body[is_comment[column_codes(cells, 1L, sheet$body)]]
  drop_rows(sheet, union(comments, rows[is_footer]), "a remark")
}

# `write.table()` gives its row names no header.
lacks_row_name_header <- function(sheet, header_width) {
  labels <- sheet$sample[, 1]
  is_one_short <- all(sheet$cells$width[sheet$body] == header_width + 1) &&
    any(sheet$sample[, header_width + 1] != "")
  names_labels <- header_roles(sheet$header[1])$role %in% c(taxon_roles, unit_roles)
  is_one_short && !anyDuplicated(labels) && (!names_labels || all(cell_kinds(labels) == "number"))
}

# Any other cell beyond the header would shift a row's counts.
align_header <- function(sheet, header_width) {
  cells <- sheet$cells
  if (header_width < cells$ncol && lacks_row_name_header(sheet, header_width)) {
    sheet$header <- c("", sheet$header[-cells$ncol])
    return(sheet)
  }
  beyond <- seq.int(header_width + 1, length.out = min(cells$ncol - header_width, 50))
  for (j in setdiff(beyond, sheet$options$ignore)) {
    surplus <- sheet$body[column_codes(cells, j, sheet$body) != 1L]
    if (length(surplus) > 0) {
      abort_input(
        sprintf("Row %d has a cell in column %s, but the header names only %s.",
                cells$line[surplus[1]], j, count_of(header_width, "column")),
        sprintf("Quote any cell that holds the separator, name the column, or set `ignore = %s`.",
                j)
      )
    }
  }
  sheet
}
