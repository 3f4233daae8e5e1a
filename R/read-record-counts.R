# Which column of a table of records holds the counts, if any does.

choose_count <- function(sheet, species, unit, status) {
  times <- which(sheet$role == "time" | has_header_word(sheet$header, "date_part") &
                   sheet$role %in% c("", "detail") & !has_header_word(sheet$header, "count"))
  is_tally <- has_one_row_each(c(unit, times), sheet, species)
  count <- count_candidates(sheet, c(species, unit), has_status = length(status) > 0, is_tally)
  j <- count$column
  score <- count_scores(sheet, count, species, unit, is_tally)
  is_guess <- !count$is_headed & !count$is_flag & is.null(sheet$options$usual_species_in)
  close <- c(j, 0L)[contenders(c(score, weigh("count", none = 1)), c(is_guess, FALSE))]
  # A column of ones counts the same as none.
  is_one_each <- function(k) k == 0 || identical(column_labelling(sheet, k, sheet$body)$labels, "1")
  if (length(close) > 1 && all(vapply(close, is_one_each, NA))) close <- 0L
  best <- utils::head(sort(setdiff(close, 0L)), 6)
  if (length(close) > 1) {
    added <- list(`added up` = list(count = column_references(sheet, best)))
    ask(sprintf("It is not clear whether the counts are in %s.",
                list_text(column_names(sheet, best))),
        c(column_choices(sheet, "count", best), added[length(best) > 1],
          list(`each row is one individual` = list(count = FALSE))))
  }
  check_counts(sheet, count, best, is_guess, score >= 0, is_tally)
  best
}

# Where the choice of `best`, or of no column, rests on little.
check_counts <- function(sheet, count, best, is_guess, is_possible, is_tally) {
  j <- count$column
  could_count <- is_guess & is_possible & count$has_ones &
    vapply(count$values, function(x) all(x >= 0, x %% 1 == 0, mean(x == 0) < 0.9), NA)
  is_doubtful <- is_guess | vapply(count$values, function(x) length(x) > 20 && all(x > 2), NA)
  if (length(best) == 0 && any(could_count)) {
    add_warning(sheet, sprintf("Each record was taken as one individual, but %s could be counts.",
                               list_text(column_names(sheet, j[could_count]))),
                "If so, name the column with `count`; if not, set `count = FALSE`.")
  } else if (any(is_doubtful[j %in% best]) && !is_tally && !is_cover(sheet$header[best])) {
    add_warning(sheet, sprintf("Column %s was taken as counts, though species repeat within units.",
                               column_labels(sheet, best)),
                "If each row is one individual, set `count = FALSE`; if not, name it with `count`.")
  }
}

# The columns that could hold counts, headed ones first, and what their cells and headers show.
count_candidates <- function(sheet, taken, has_status, is_tally) {
  header <- sheet$header
  is_number <- sheet$content == "number"
  has_word <- grepl(amount_pattern("count"), name_key(header), perl = TRUE) |
    has_header_word(header, "count", except = "filler")
  # A fish's "total length" is no total of anything, but the cells can vouch for "day total".
  is_measure <- has_measure_word(header)
  open <- which(is_measure & is_number & sheet$fractions == 0 & header == without_brackets(header) &
                  !has_header_word(header, c("trait", "measure")))
  is_measure[open] <- !is_tally | colMeans(sheet$sample[, open, drop = FALSE] == "1") <
    cutoff$ones * (1 - sheet$zeros[open])
  totals <- role_columns(sheet, "total", "number")
  totals <- totals[has_word[totals] | !is_measure[totals]]
  is_open <- is_number & sheet$role %in% c("", "detail")
  is_amount <- has_word & !is_measure & is_open
  # A column called "count" that is full of words is an error to report, but "nombre" is a name,
  # and a code beside the numbers says what they measure.
  has_numbers <- any(is_amount) || length(role_columns(sheet, "count", "number")) > 0
  wordy <- setdiff(role_columns(sheet, "count", "text"),
                   c(keyed_column(sheet, c("nombre", "value", "observations", "n")),
                     which(has_numbers & endsWith(name_key(header), "code"))))
  # The total of something unknown is only a hint, unless it has singletons as "Total birds" does.
  has_ones <- colSums(sheet$sample[, totals, drop = FALSE] == "1") > 0
  hinted <- totals[is.na(sheet$rank[totals]) & !has_word[totals] & !has_ones]
  headed <- c(role_columns(sheet, "count", c("number", "marks")), setdiff(totals, hinted),
              role_columns(sheet, "cover"), wordy)
  # "Canopy cover" is the species' own only where each has one row.
  covers <- is_cover(header) & !has_header_word(header, "flag") &
    (is_tally | !has_header_word(header, "detail"))
  has_word <- replace(is_amount, hinted, TRUE)
  # Counts outrank cover, unless they are 0 where it is not, as those of flowers are.
  fewest_zeros <- min(sheet$zeros[has_word & sheet$fractions == 0 & !covers], Inf)
  has_word <- has_word | covers & is_open & sheet$zeros < fewest_zeros
  # "No." and "#" number the rows only if their values differ.
  numbers <- Filter(function(k) mean(duplicated(sheet$sample[, k])) > cutoff$repeats[1],
                    which(is_number & (header == "#" | name_key(header) %in% c("no", "nr"))))
  unnamed <- if (!has_status) c(which(has_word), free_columns(sheet), numbers)
  j <- utils::head(setdiff(c(headed, unnamed), c(taken, which(sheet$role == "ignored"))), 50)
  values <- lapply(j, function(k) stats::na.omit(parse_measurements(sheet$sample[, k])))
  list(column = j, values = values, is_headed = j %in% headed, has_word = has_word[j],
       is_flag = vapply(values, function(x) all(x %in% 0:1), NA),
       has_ones = vapply(values, function(x) any(x == 1), NA))
}

count_scores <- function(sheet, count, species, unit, is_listed) {
  j <- count$column
  header <- sheet$header[j]
  is_unnamed <- !count$is_headed
  each <- function(test) vapply(count$values, function(x) isTRUE(test(x)), NA)
  is_mostly_one <- each(function(x) names(which.max(table(x))) == 1) &
    sheet$zeros[j] < cutoff$mostly_zero
  is_tally <- is_unnamed & (is_listed | is_mostly_one | !sheet$has_header)
  units <- group_count(sheet, unit)
  is_grid <- units > 1 && nrow(sheet$sample) >= cutoff$filled * units * group_count(sheet, species)
  is_fixed_by <- function(columns) {
    group <- sample_groups(sheet, columns)
    is_repeat <- duplicated(rep_len(group, nrow(sheet$sample)))
    vapply(j, function(k) {
      sum(is_repeat & sheet$sample[, k] != "1") >= 10 &&
        group_count(sheet, c(columns, k)) == max(group)
    }, NA)
  }
  weigh(
    "count",
    headed = !is_unnamed, best_header = !is_unnamed & j == j[1], header_word = count$has_word,
    tally = is_tally, alone = is_tally & (sum(sheet$content != "empty") <= 5 | !sheet$has_header),
    number_of = is_tally & !count$has_word & grepl("^(n|nb|num|number) ", fold_names(header)),
    measured = is_unnamed & !count$has_word & sheet$fractions[j] > 0 & length(j) > 1,
    measure_word = is_unnamed & !count$has_word & has_measure_word(header),
    mere_flag = is_unnamed & count$is_flag & length(sheet$header) >= cutoff$crowd & !is_grid &
      !(is_listed & units > 1 & sum(count$is_flag) == 1),
    scaled = !is_unnamed & !count$has_ones & any(count$has_ones & !is_unnamed) &
      is.null(sheet$options$usual_species_in),
    of_unit = is_fixed_by(unit), of_species = is_unnamed & is_fixed_by(species),
    serial = each(function(x) {
      is_next <- diff(x) == 1
      restarts <- length(x) > 10 & mean(is_next) > 0.5 & all(is_next | x[-1] == 1) & any(x > 2)
      restarts | length(x) > 20 & mean(is_next) > cutoff$serial["up"] &
        mean(diff(x) < 0) < cutoff$serial["down"]
    })
  )
}
