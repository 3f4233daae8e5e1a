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
  is_close <- abs(score) < cutoff$doubtful_cell | odd_edge_columns(sheet, is_count, in_rows)
  is_doubtful <- is_open & is_close & sheet$content %in% c("number", "marks")
  is_doubtful[is_doubtful] <- !is_ground_cover(header[is_doubtful])
  is_sum <- function(j) is_row_total(sheet, j, setdiff(which(is_count), j))
  # What describes a unit usually comes before its species.
  if (!in_rows && is.null(sheet$options$usual_species_in) && !all(is_doubtful[is_count])) {
    is_count <- is_count & cumsum(is_count & !is_doubtful) > 0
  }
  sheet$log$doubtful <- setdiff(which(is_doubtful),
                                Filter(is_sum, utils::head(which(is_doubtful), 20)))
  note_unused_numbers(sheet, which(is_count), which(is_open & !is_count))
  which(is_count)
}

# Numbers are counts by default, which is too little for a column at either end of the block whose
# header says nothing and is unlike all those within.
odd_edge_columns <- function(sheet, is_count, in_rows) {
  shape <- name_shapes(sheet$header)
  style <- tabulate(match(shape, shape)[is_count], length(shape))[match(shape, shape)]
  is_usual <- is_count & style > 2
  is_odd <- !within_span(is_usual) & sum(is_usual) >= max(5, cutoff$fellows * sum(is_count))
  # Before the commonest style, even several columns that are alike stand out. Common names of
  # one word and of two are a single style.
  is_main <- is_count & !in_rows & style > max(4, sum(is_count) / 2)
  are_latin <- species_likeness(sheet$header[if (any(is_main)) is_main else is_usual]) >
    cutoff$clear_name
  is_main <- is_main & (are_latin | !grepl("^A?a A?a$", shape))
  is_odd <- is_odd | any(is_main) & cumsum(is_main) == 0 & !shape %in% shape[within_span(is_main)]
  is_odd <- is_odd & is_count & is.null(sheet$options$usual_species_in)
  name <- sheet$header[is_odd]
  # Among Latin names, "Carex" is one more and "Trampling" is not.
  could_be_taxon <- name_scores(name) >= cutoff$clear_name |
    grepl(paste0("^[A-Z][a-z]+", latin_ending[are_latin], "( [a-z]+)*$"), name)
  replace(is_odd, is_odd, if (in_rows) name_scores(name) > -cutoff$likely_name else !could_be_taxon)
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

in_long_run <- function(flag, at_least = 3) {
  run <- rle(flag)
  rep(run$values & run$lengths >= at_least, run$lengths)
}

in_alphabetical_run <- function(header, shape) {
  rank <- order(order(header, method = "radix"))
  rises <- in_long_run(diff(rank) > 0 & shape[-1] == shape[-length(shape)], 5)
  c(rises, FALSE) | c(FALSE, rises)
}

cell_scores <- function(sheet, is_open, is_total, in_rows) {
  has_role <- !sheet$role %in% c("", "total", "count")
  is_soft <- sheet$role %in% c(unit_roles, "detail", "status") & sheet$content != "empty"
  is_text <- sheet$content == "text"
  shape <- name_shapes(sheet$header)
  named <- header_fit(sheet, shape, in_rows) * !has_role
  is_plain <- is_open & !is_text & (!has_role | (is_soft & (in_rows | sheet$siblings > 0.5)))
  # The fellows are the columns that are named most clearly.
  is_fellow <- is_plain &
    named >= max(cutoff$faint_name, stats::median(named[is_plain]) / 2, na.rm = TRUE)
  is_full <- sheet$zeros == 0 & nrow(sheet$sample) >= 4
  zeros <- sum(sheet$zeros[is_plain]) / max(sum(is_plain), 1)
  style <- c("-", ifelse(is_plain, shape, "-"), "-")
  is_dense <- in_long_run(is_full & is_open & named < cutoff$likely_name & sheet$fractions > 0) &
    !in_rows & zeros >= cutoff$sparse & sheet$siblings <= 0.5 &
    !(is_fellow & within_span(is_fellow & !is_full))
  is_flanked <- utils::head(style, -2) == shape & style[-(1:2)] == shape
  is_everywhere <- is_full & zeros >= cutoff$very_sparse & nrow(sheet$sample) >= 15 & !is_fellow &
    (in_rows | !within_span(is_fellow) & sum(is_fellow) > cutoff$fellows * sum(is_plain))
  do.call(weigh, c(
    list(
      "cell", numbers = !is_text, words = is_text, named_right = named * !is_dense,
      spoilt = is_text & !has_role &
        ((named >= cutoff$likely_name & sheet$words < 0.5) |
           (sheet$zeros > cutoff$mostly_zero & within_span(is_plain))),
      other_role = has_role & !(in_rows & is_soft), unit_word = in_rows & is_soft,
      series = has_role * is_soft * sheet$siblings * (sheet$siblings > 0.5),
      between = is_soft & sheet$zeros >= cutoff$mostly_zero & is_flanked,
      sparse = sheet$zeros >= cutoff$sparse, never_zero = is_full & zeros >= cutoff$sparse,
      chemical = chemical_columns(sheet, is_plain) & !in_rows,
      measure_word = is_full & !has_role & named < cutoff$clear_name & !in_rows &
        grepl(amount_pattern("detail", "(%1$s)$"), name_key(sheet$header), perl = TRUE),
      dense_run = is_dense,
      everywhere = is_everywhere,
      in_order = is_everywhere & !in_rows & in_alphabetical_run(sheet$header, shape)
    ),
    unlike_in_values(sheet, is_plain, is_fellow, is_full),
    unlike_in_name(shape, named, is_plain, is_fellow, is_total, sheet$role == "ignored", is_full,
                   in_rows)
  ))
}

# How well each header names a column of counts. Nearly all in one style, they outweigh a faint
# likeness in another.
header_fit <- function(sheet, shape, in_rows) {
  if (in_rows) {
    return(pmax(-name_scores(sheet$header), 0))
  }
  named <- pmax(set_scores(sheet$header), 0)
  named[shape == "9" & sheet$siblings > 0.5] <- cutoff$faint_name
  share <- prop.table(table(shape[sheet$content != "text" & sheet$role == ""]))
  usual <- intersect(names(share)[share > cutoff$usual_style], shape[named >= cutoff$faint_name])
  named * (named >= cutoff$clear_name | length(usual) == 0 | shape %in% usual)
}

# Among many short codes, such as those of birds, a few spell elements by chance.
chemical_columns <- function(sheet, is_plain) {
  is_symbol <- sheet$header %in% vocabulary("chemical") & sheet$zeros < cutoff$rarely_zero
  is_code <- is_plain & !is_symbol & grepl("^[A-Za-z]{1,2}$", sheet$header)
  is_symbol & sum(is_symbol & nchar(sheet$header) > 1) >= 2 &
    (sum(is_symbol) > sum(is_code) | sheet$fractions > 0)
}

unlike_in_values <- function(sheet, is_plain, is_fellow, is_full) {
  is_measure <- is_plain & sheet$fractions >= cutoff$fractions
  is_whole <- is_plain & !is_measure & sheet$content == "number"
  is_core <- if (sum(is_fellow) >= 2) is_fellow else is_plain
  is_inside <- within_span(is_whole & is_core)
  are_whole <- sum(is_whole & is_core) > sum(is_measure & is_core) &
    sum(is_measure & is_inside & !is_full) <= cutoff$stray_measures * sum(is_inside)
  is_answer <- sheet$content == "marks" & sum(is_whole) > sum(is_plain) / 2 & !is_inside
  # A species that was only ticked is absent in the same way as those that were counted.
  usual <- if (any(is_answer)) unique(as.vector(sheet$sample[, is_whole]))
  is_answer[is_answer] <- vapply(which(is_answer), function(j) {
    any(nchar(sheet$sample[, j]) > 1, cell_kinds(setdiff(sheet$sample[, j], usual)) == "absent")
  }, NA)
  value <- matrix(parse_measurements(sheet$sample[, is_full]), nrow(sheet$sample))
  hardly_varies <- function(x) min(x) > max(1, cutoff$steady * max(x))
  is_steady <- replace(is_full, is_full, apply(value, 2, hardly_varies)) %in% TRUE & is_plain
  list(
    measured = is_measure & (!is_inside | is_full) & are_whole, answers = is_answer,
    steady = is_steady & sheet$siblings <= 0.5 & sum(is_steady) < sum(is_plain) / 2,
    serial = seq_along(is_plain) == 1 & sum(is_plain) > 1 & is_consecutive(sheet$sample[, 1], 5)
  )
}

unlike_in_name <- function(shape, named, is_plain, is_fellow, is_total, is_ignored, is_full,
                           in_rows) {
  is_foreign <- is_plain & !is_fellow & !shape %in% c("", shape[is_fellow]) & sum(is_fellow) >= 3
  are_latin <- !in_rows && !isTRUE(mean(named[is_fellow] == 1) < cutoff$fellows)
  if (!are_latin) {
    # Places, common names and genera come in many styles, so only codes such as "env_12" stand out.
    has_digit <- grepl("9", shape, fixed = TRUE)
    is_usual <- function(flag, among) mean(flag[among]) > cutoff$usual_style
    are_codes <- is_usual(shape %in% c("A", "9"), is_plain & within_span(is_fellow))
    is_foreign <- is_foreign &
      (has_digit & !in_rows | are_codes | in_rows & !has_digit & is_usual(has_digit, is_fellow))
  }
  run <- cumsum(!is_plain & !is_total & !is_ignored) + 1L
  size <- tabulate(run[is_plain], max(run))
  is_cut_off <- !is_fellow & size[run] < max(size) & (size[run] <= 3 | is_foreign)
  # Scores and indices follow the total of each site's samples.
  is_cut_off <- is_cut_off | in_rows & is_foreign & c(FALSE, utils::head(is_total, -1))
  is_outside <- is_foreign & !within_span(is_fellow)
  is_crowd <- function(flag) flag & sum(flag) >= cutoff$crowd
  list(
    foreign = is_foreign, apart = is_plain & is_cut_off | (is_outside & cumsum(is_fellow) == 0),
    trailing = are_latin & is_outside & cumsum(is_fellow) > 0 & named == 0 & !is_full &
      startsWith(shape, "a") & !any(startsWith(shape[is_fellow], "a")),
    crowd = !in_rows & (is_crowd(is_foreign) & sum(is_full & is_foreign) > sum(is_foreign) / 3 |
                          is_crowd(is_outside))
  )
}

name_shapes <- function(x) {
  # The digits of plant codes such as "ACSA3" only tell homonyms apart.
  is_code <- grepl("^[A-Z]{4,5}$", x, perl = TRUE)
  if (sum(is_code) >= 3) x <- sub("^([A-Z]{4,5})[0-9]{1,2}$", "\\1", x, perl = TRUE)
  runs <- c(A = "\\p{Lu}+", a = "\\p{Ll}+", `9` = "[0-9]+", ` ` = "[ ._]+")
  for (shape in names(runs)) {
    x <- gsub(runs[[shape]], shape, x, perl = TRUE)
  }
  x
}
