# Which column of a table of records holds the counts, if any does.

choose_count <- function(sheet, species, unit, status) {
  count <- count_evidence(sheet, species, unit, status)
  j <- count$column
  score <- c(weigh(reading_weights$count, count$evidence), 0)
  is_guess <- c(!count$is_vouched & (!sheet$flag | sheet$part_word)[j], FALSE) & !is_frame(sheet)
  close <- c(j, 0L)[contenders(score, guess_margins(score, is_guess))]
  close <- close[!duplicated(lapply(close, count_outcome, sheet = sheet))]
  best <- utils::head(setdiff(close, 0L), 6)
  if (length(close) > 1) {
    parts <- sort(best[sheet$flat[best] < 0.75 & sheet$fractions[best] == 0 | sheet$part_word[best]])
    added <- list(`added up` = list(count = column_references(sheet, parts)))
    ask(sprintf("It is not clear whether the counts are in %s.",
                list_text(column_names(sheet, sort(best)))),
        c(column_choices(sheet, "count", sort(best)), added[length(parts) > 1],
          list(`each row is one individual` = list(count = FALSE))))
  }
  # Cells that look like counts are not passed over in silence, whatever their header.
  is_like <- with(count$evidence, ones + skewed > 1.25 & size_word + of_unit + of_species + serial == 0 & blanks < 0.5)
  is_near <- score[seq_along(j)] > -faint_margin & (sheet$has_one[j] | sheet$skewed[j] > 0.5) &
    (score[seq_along(j)] > -doubtful_margin | !sheet$measure_word[j] & sheet$role[j] == "")
  rivals <- j[(is_like | is_near) & sheet$fractions[j] == 0 & !sheet$flag[j]]
  is_doubtful <- best %in% c(j[!count$is_vouched], which(sheet$no_small == 1))
  if (length(best) == 0 && length(rivals) > 0) {
    add_warning(sheet, sprintf("Each record was taken as one individual, but %s could be counts.",
                               list_text(column_names(sheet, rivals))),
                "If so, name the column with `count`; if not, set `count = FALSE`.")
  } else if (any(is_doubtful & !sheet$cover_word[best]) && !count$is_listed) {
    add_warning(sheet, sprintf("Column %s was taken as counts, though species repeat within units.",
                               column_labels(sheet, best)),
                "If each row is one individual, set `count = FALSE`; if not, name it with `count`.")
  }
  if (any(sheet$size_word[best] & !sheet$count_word[best])) {
    limit_to_presence(sheet, sprintf("column %s does not count individuals", column_labels(sheet, best)))
  }
  best
}

# There is no need to choose between a column of ones and none, or between density and biomass.
count_outcome <- function(column, sheet) {
  if (column == 0) {
    return("1")
  }
  text <- column_labelling(sheet, column, sheet$body)
  if (identical(text$labels, "1")) {
    "1"
  } else if (sheet$cover_word[column] && sheet$fractions[column] > 0) {
    cell_kinds(text$labels)[text$index]
  } else {
    column
  }
}

# The columns that could hold counts, and their evidence against there being none.
count_evidence <- function(sheet, species, unit, status) {
  role <- sheet$role
  # A column called "count" that is full of words is an error to report, but "nombre" is a name.
  is_open <- sheet$content %in% c("number", "marks") & role != "ignored" |
    role %in% c("count", "cover") & sheet$text & sheet$wordy < 0.5
  j <- setdiff(which(is_open), c(species, unit, status))
  j <- utils::head(j[order(!role[j] %in% c("count", "total", "cover"), sheet$rank[j])], 60)
  is_headed <- role[j] %in% c("count", "total", "cover")
  is_listed <- has_one_row_each(c(unit, which(role == "time" | sheet$time_word)), sheet, species)
  units <- group_count(sheet, unit)
  is_grid <- is_listed && units > 1 && nrow(sheet$sample) >= cutoff$filled * units * group_count(sheet, species)
  is_alone <- (is_listed | !sheet$has_header) & sum(sheet$content != "empty") <= 5
  is_vouched <- is_headed | sheet$number_of[j] & is_listed & sheet$ones[j] == 1 |
    sheet$count_word[j] & !sheet$measure_word[j] & !sheet$id_word[j]
  list(column = j, is_listed = is_listed, is_vouched = is_vouched, evidence = column_evidence(
    sheet, "count", j,
    count_role = role[j] == "count", total_role = role[j] == "total", cover_role = role[j] == "cover",
    other_role = !is_headed & role[j] != "" & !(sheet$cover_word[j] & is_listed), best_header = is_headed & j == j[1],
    tally = is_listed & (units > 1 | is_alone), grid = is_grid & sheet$zeros[j] > cutoff$sparse, steady = sheet$steady[j] & !sheet$part_word[j],
    size_word = sheet$size_word[j] & !sheet$cover_word[j], lone_flag = is_listed & sheet$flag[j] & sum(sheet$flag[j]) == 1, status = length(status) > 0 & !is_vouched, flag = sheet$flag[j] & !is_headed,
    alone = is_alone,
    measured = sheet$fractions[j] > 0 & !sheet$cover_word[j] & (length(j) > 1 | !is_listed),
    measure_word = sheet$measure_word[j] & role[j] != "count" & !(sheet$cover_word[j] & is_listed),
    scaled = !sheet$has_one[j] & any(sheet$has_one[j] & is_vouched & !sheet$flag[j]),
    zeros = ramp(sheet$zeros[j], c(cutoff$sparse, 1)) * !is_grid,
    of_unit = fixed_by(sheet, unit, j), of_species = fixed_by(sheet, species, j)
  ))
}
