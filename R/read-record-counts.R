# Which column of a table of records holds the counts, if any does.

choose_count <- function(sheet, species, unit, status) {
  count <- count_evidence(sheet, species, unit, status)
  j <- count$column
  score <- c(weigh(reading_weights$count, count$evidence), 0)
  is_guess <- c(!count$is_vouched & (!sheet$flag | sheet$part_word)[j], FALSE) & !is_frame(sheet)
  close <- c(j, 0L)[contenders(score, guess_margins(score, is_guess))]
  close <- close[!duplicated(lapply(close, count_outcome, sheet = sheet))]
  # Males are not all the count while there are females beside them, however few.
  is_split <- any(sheet$part_word[close]) & !any(count$evidence$sums_parts)
  parts <- j[is_split & (sheet$part_word & !sheet$measure_word & sheet$fractions == 0)[j]]
  close <- union(close, parts)
  best <- sort(utils::head(setdiff(close, 0L), 6))
  if (length(close) > 1) {
    parts <- union(parts, best[(sheet$has_one & sheet$fractions == 0)[best]])
    parts <- without_sums(sheet, sort(parts))
    added <- list(`added up` = list(count = column_references(sheet, parts)))
    ask(sprintf("It is not clear whether the counts are in %s.",
                list_text(column_names(sheet, best))),
        c(column_choices(sheet, "count", best), added[length(parts) > 1],
          list(`each row is one individual` = list(count = FALSE))))
  }
  check_counts(sheet, count, best, score[seq_along(j)])
  best
}

# Adults are not added to the males and females that they are made of.
without_sums <- function(sheet, parts) {
  pairs <- if (length(parts) %in% 3:10) utils::combn(parts, 2, simplify = FALSE)
  is_sum <- function(k, pair) {
    !k %in% pair && all(sheet$zeros[c(k, pair)] < cutoff$sums) && is_row_total(sheet, k, pair)
  }
  Filter(function(k) !any(vapply(pairs, is_sum, NA, k = k)), parts)
}

# There is no need to choose between a column of ones and none, or between density and biomass.
count_outcome <- function(column, sheet) {
  text <- if (column > 0) column_labelling(sheet, column, sheet$body)
  if (column == 0 || identical(text$labels, "1")) {
    0
  } else if (sheet$cover_word[column] && sheet$fractions[column] > 0) {
    cell_kinds(text$labels)[text$index]
  } else {
    column
  }
}

# Where the choice of `best`, or of no column, rests on little. Cells that look like counts are not
# passed over in silence, whatever their header.
check_counts <- function(sheet, count, best, score) {
  j <- count$column
  is_silent <- sheet$role[j] == "" & !sheet$measure_word[j]
  is_near <- score > -ifelse(is_silent, reading_margin$faint, reading_margin$doubtful) &
    (sheet$has_one | sheet$skewed > 0.5)[j]
  is_like <- (sheet$peaked > 0.5 & !sheet$size_word & sheet$serial + sheet$runs == 0)[j] &
    sheet$blanks[j] < 0.5 & count$evidence$of_unit + count$evidence$of_species == 0
  # A long table that is sorted by its counts opens with nothing but ones.
  is_sorted <- (sheet$flag & sheet$zeros == 0 & sheet$content == "number")[j] &
    length(sheet$body) > nrow(sheet$sample)
  is_sorted[is_sorted] <- vapply(j[is_sorted], count_outcome, 0, sheet) > 0
  rivals <- j[(is_like | is_near) & (sheet$fractions == 0 & !sheet$flag)[j] | is_sorted]
  sheet$log$doubtful <- rivals
  is_doubtful <- best %in% c(j[!count$is_vouched], which(sheet$no_small == 1))
  if (length(best) == 0 && length(rivals) > 0) {
    add_warning(sheet, sprintf("Each record was taken as one individual, but %s could be counts.",
                               list_text(column_names(sheet, rivals))),
                "If so, name the column with `count`; if not, set `count = FALSE`.")
  } else if (any(sheet$size_word[best] & !sheet$count_word[best])) {
    limit_to_amounts(sheet, best)
  } else if (any(is_doubtful & !sheet$cover_word[best]) && !count$is_listed) {
    add_warning(sheet, sprintf("Column %s was taken as counts, though species repeat within units.",
                               column_labels(sheet, best)),
                "If each row is one individual, set `count = FALSE`; if not, name it with `count`.")
  }
}

# Every column of numbers could hold counts. The evidence weighs each against there being none.
count_evidence <- function(sheet, species, unit, status) {
  is_headed <- sheet$role %in% c("count", "total", "cover")
  # Words under "count" are an error to report, but "nombre" may hold names.
  is_open <- sheet$content %in% c("number", "marks") & sheet$role != "ignored" |
    sheet$role %in% c("count", "cover") & sheet$text & !sheet$species_word &
      !name_key(sheet$header) %in% c("nombre", "value", "observations", "n")
  j <- setdiff(which(is_open), c(species, unit, status))
  j <- utils::head(j[order(!is_headed[j], sheet$rank[j])], 60)
  role <- sheet$role[j]
  is_headed <- is_headed[j]
  is_listed <- has_one_row_each(c(unit, which(sheet$role == "time" | sheet$time_word)), sheet,
                                species)
  units <- group_count(sheet, unit)
  is_grid <- is_listed & units > 1 &
    nrow(sheet$sample) >= cutoff$filled * units * group_count(sheet, species)
  is_alone <- (is_listed | !sheet$has_header) & sum(sheet$content != "empty") <= 5
  parts <- j[sheet$part_word[j]]
  is_sum <- vapply(j, function(k) is_row_total(sheet, k, setdiff(parts, k)), NA)
  is_vouched <- is_headed | is_sum | (sheet$number_of & is_listed & sheet$ones == 1)[j] |
    (sheet$count_word & !sheet$measure_word & !sheet$id_word)[j]
  # "Canopy cover" is the species' own only where each has one row.
  is_own_cover <- sheet$cover_word[j] & is_listed
  list(column = j, is_listed = is_listed, is_vouched = is_vouched, evidence = column_evidence(
    sheet, "count", j,
    count_role = role == "count", total_role = role == "total", cover_role = role == "cover",
    best_header = is_headed & j == j[1], sums_parts = is_sum,
    leading = !is_vouched & length(unit) > 0 & j < min(species, unit),
    other_role = !is_headed & role != "" & !is_own_cover & !sheet$number_of[j],
    measure_word = sheet$measure_word[j] & role != "count" & !is_own_cover,
    size_word = (sheet$size_word & !sheet$cover_word)[j],
    tally = is_listed & (units > 1 | is_alone), alone = is_alone,
    grid = is_grid & sheet$zeros[j] > cutoff$sparse,
    zeros = ramp(sheet$zeros[j], c(cutoff$sparse, 1)) * !is_grid,
    flag = sheet$flag[j] & !is_headed, part_word = (sheet$part_word & !sheet$flag)[j],
    lone_flag = is_listed & sheet$flag[j] & sum(sheet$flag[j]) == 1,
    status = length(status) > 0 & !is_vouched, steady = (sheet$steady & !sheet$part_word)[j],
    measured = (sheet$fractions > 0 & !sheet$cover_word)[j] & (length(j) > 1 | !is_listed),
    scaled = !sheet$has_one[j] & any((sheet$has_one & !sheet$flag)[j] & is_vouched),
    of_unit = fixed_by(sheet, unit, j), of_species = fixed_by(sheet, species, j)
  ))
}
