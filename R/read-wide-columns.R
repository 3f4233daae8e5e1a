# Which columns of a wide table hold counts.

count_columns <- function(sheet, label_columns, in_rows) {
  argument <- if (in_rows) "unit" else "species"
  given <- find_columns(sheet, sheet$options[[argument]], argument)
  if (length(given) > 0) {
    return(sort(given[sheet$role[given] != "ignored"]))
  }
  header <- sheet$header
  is_label <- seq_along(header) %in% c(label_columns, numbered_label_column(sheet))
  is_total <- !is_label & total_columns(sheet, is_label, in_rows)
  is_open <- !is_label & !is_total & sheet$role != "ignored" &
    (nzchar(header) | diff(sheet$cells$start) > 1)
  score <- cell_scores(sheet, is_open, is_total, in_rows)
  is_count <- is_open & score > 0
  if (!any(is_count)) {
    abort_input("No column of the table holds counts.",
                "Name its columns with `species`, `unit` and `count`, or check `sep` and `sheet`.")
  }
  leave_out(sheet, header[is_total], "a total", "column")
  is_lost <- is_open & !is_count & nzchar(header) == in_rows
  leave_out(sheet, column_names(sheet, which(is_lost)), "not counts", "column")
  is_doubtful <- is_open & abs(score) < doubtful_cell & sheet$content %in% c("number", "marks")
  is_sum <- function(j) is_row_total(sheet, j, setdiff(which(is_count), j))
  doubtful <- setdiff(which(is_doubtful), Filter(is_sum, utils::head(which(is_doubtful), 20)))
  if (length(doubtful) > 0) warn_doubtful_columns(sheet, doubtful, which(is_count), argument)
  note_unused_numbers(sheet, which(is_count), which(is_open & !is_count))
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

in_long_run <- function(flag) {
  run <- rle(flag)
  rep(run$values & run$lengths >= 3, run$lengths)
}

cell_scores <- function(sheet, is_open, is_total, in_rows) {
  has_role <- !sheet$role %in% c("", "total", "count")
  is_soft <- sheet$role %in% c(unit_roles, "detail", "status") & sheet$content != "empty"
  is_text <- sheet$content == "text"
  named <- if (in_rows) -name_scores(sheet$header) else set_scores(sheet$header)
  named <- pmax(named, 0) * !has_role
  is_plain <- is_open & !is_text & (!has_role | (is_soft & (in_rows | sheet$siblings > 0.5)))
  # The fellows are the columns that are named most clearly.
  is_fellow <- is_plain & named >= max(0.25, 0.5 * stats::median(named[is_plain]), na.rm = TRUE)
  is_full <- sheet$zeros == 0 & nrow(sheet$sample) >= 4
  zeros <- sum(sheet$zeros[is_plain]) / max(sum(is_plain), 1)
  shape <- name_shapes(sheet$header)
  style <- c("-", ifelse(is_plain, shape, "-"), "-")
  is_dense <- in_long_run(is_full & is_open & named < 0.5 & sheet$fractions > 0) & !in_rows &
    zeros >= 0.2 & sheet$siblings <= 0.5
  is_symbol <- sheet$header %in% vocabulary("chemical") & sheet$zeros < 0.25
  is_flanked <- utils::head(style, -2) == shape & style[-(1:2)] == shape
  do.call(weigh, c(
    list(
      "cell", numbers = !is_text, words = is_text, named_right = named * !is_dense,
      spoilt = is_text & !has_role &
        ((named >= 0.5 & sheet$words < 0.5) | (sheet$zeros > 0.5 & within_span(is_plain))),
      other_role = has_role & !(in_rows & is_soft), unit_word = in_rows & is_soft,
      series = has_role * is_soft * sheet$siblings * (sheet$siblings > 0.5),
      between = is_soft & sheet$zeros >= 0.5 & is_flanked,
      sparse = sheet$zeros >= 0.2, never_zero = is_full & zeros >= 0.2,
      chemical = is_symbol & sum(is_symbol & nchar(sheet$header) > 1) >= 2 & !in_rows,
      measure_word = is_full & !has_role & named < 0.8 & !in_rows &
        grepl(amount_pattern("detail", "(%1$s)$"), name_key(sheet$header), perl = TRUE),
      dense_run = is_dense,
      everywhere = is_full & zeros >= 0.3 & nrow(sheet$sample) >= 15 & !is_fellow &
        (in_rows | !within_span(is_fellow) & sum(is_fellow) > 0.7 * sum(is_plain))
    ),
    unlike_in_values(sheet, is_plain, is_fellow, is_full),
    unlike_in_name(shape, named, is_plain, is_fellow, is_total | sheet$role == "ignored", is_full,
                   in_rows)
  ))
}

unlike_in_values <- function(sheet, is_plain, is_fellow, is_full) {
  is_measure <- is_plain & sheet$fractions >= 0.3
  is_whole <- is_plain & !is_measure & sheet$content == "number"
  is_core <- if (sum(is_fellow) >= 2) is_fellow else is_plain
  is_inside <- within_span(is_whole & is_core)
  are_whole <- sum(is_whole & is_core) > sum(is_measure & is_core) &
    sum(is_measure & is_inside & !is_full) <= 0.05 * sum(is_inside)
  is_answer <- sheet$content == "marks" & sum(is_whole) > sum(is_plain) / 2 & !is_inside
  is_answer[is_answer] <- colSums(nchar(sheet$sample[, is_answer, drop = FALSE]) > 1) > 0
  value <- matrix(parse_measurements(sheet$sample[, is_full]), nrow(sheet$sample))
  is_steady <- replace(is_full, is_full, apply(value, 2, function(x) min(x) > max(1, 0.9 * max(x))))
  is_steady <- is_steady %in% TRUE & is_plain
  list(
    measured = is_measure & (!is_inside | is_full) & are_whole, answers = is_answer,
    steady = is_steady & sheet$siblings <= 0.5 & sum(is_steady) < sum(is_plain) / 2,
    serial = seq_along(is_plain) == 1 & sum(is_plain) > 1 & is_consecutive(sheet$sample[, 1], 5)
  )
}

unlike_in_name <- function(shape, named, is_plain, is_fellow, is_passed_over, is_full, in_rows) {
  is_foreign <- is_plain & !is_fellow & !shape %in% c("", shape[is_fellow]) & sum(is_fellow) >= 3
  if (in_rows || isTRUE(mean(named[is_fellow] == 1) < 0.7)) {
    # Places, common names and genera come in many styles, so only codes such as "env_12" stand out.
    has_digit <- grepl("9", shape, fixed = TRUE)
    is_foreign <- is_foreign & (has_digit & !in_rows | mean(shape[is_fellow] == "A") > 0.9 |
                                  in_rows & !has_digit & mean(has_digit[is_fellow]) > 0.9)
  }
  run <- cumsum(!is_plain & !is_passed_over) + 1L
  size <- tabulate(run[is_plain], max(run))
  is_cut_off <- !is_fellow & size[run] < max(size) & (size[run] <= 3 | is_foreign)
  is_outside <- is_foreign & !within_span(is_fellow)
  list(
    foreign = is_foreign, apart = is_plain & is_cut_off | (is_outside & cumsum(is_fellow) == 0),
    crowd = !in_rows & ((is_foreign & sum(is_foreign) >= 10 & sum(is_full & is_foreign) >
                           sum(is_foreign) / 3) | (is_outside & sum(is_outside) >= 10))
  )
}

name_shapes <- function(x) {
  runs <- c(A = "\\p{Lu}+", a = "\\p{Ll}+", `9` = "[0-9]+", ` ` = "[ ._]+")
  for (shape in names(runs)) {
    x <- gsub(runs[[shape]], shape, x, perl = TRUE)
  }
  x
}
