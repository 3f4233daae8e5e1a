# Which columns of a table of records name the sampling units.

choose_unit <- function(sheet, species, taken) {
  unit <- unit_candidates(sheet, species, taken)
  evidence <- unit_evidence(sheet, unit, species)
  score <- weigh(reading_weights$unit, evidence)
  is_guess <- !is.na(unit$column) & !evidence$place_word | evidence$few > 0.5 |
    evidence$places & any(evidence$beside_places) | evidence$none & !evidence$checklist
  is_guess <- is_guess & !is_frame(sheet)
  close <- contenders(score, guess_margins(score, is_guess & evidence$one_row_each))
  near <- contenders(score, reading_margin$doubtful)
  best <- unit$sets[[close[1]]]
  if (length(close) > 1) {
    pair <- unname(unit$sets[close[1:2]])
    both <- if (!is_nested(sheet, pair[[1]], pair[[2]])) sort(unique(unlist(pair)))
    offered <- unique(Filter(length, c(unit$sets[sort(utils::head(near, 6))], list(both))))
    ask(sprintf("The sampling units could be named by %s.",
                list_text(column_names(sheet, unique(unlist(unit$sets[close]))))),
        c(column_choices(sheet, "unit", offered), list(`all one sample` = list(unit = FALSE))))
  }
  # One sample is no rival to a column that gives each species one row.
  rivals <- setdiff(near, c(close, which(evidence$none & evidence$one_row_each[close])))
  if (is_guess[close] && length(rivals) > 0) {
    warn_of_guess(sheet, "unit", best, unique(unlist(unit$sets[rivals])))
  }
  # A lone place still gives the sample its name.
  places <- setdiff(role_columns(sheet, c("sample", "place")), taken)
  if (length(best) > 0) best else utils::head(places[sheet$levels[places] == 1], 1)
}

# Places make the units, with whatever else tells them apart: plot 1 of two sites is two plots.
# Failing that, dates do, or some other `column`, or none.
unit_candidates <- function(sheet, species, taken) {
  named <- function(roles) setdiff(role_columns(sheet, roles), taken)
  others <- setdiff(possible_unit_columns(sheet, species), taken)
  others <- others[order(sheet$measure_word[others])]
  # "vertical_transect" is a place if it keeps its records together.
  noun <- sub(".* ", "", sub("( (id|code|name|no|[0-9]+))+$", "", fold_names(sheet$header[others])))
  is_place <- is_word(noun, c("sample", "place")) & (sheet$runs > 0.5 & !sheet$measure_word)[others]
  places <- whole_places(sheet, c(named(c("sample", "place")), others[is_place]), species)
  size <- group_count(sheet, places)
  others <- Filter(function(j) group_count(sheet, c(places, j)) > size,
                   others[size < cutoff$enough_places])
  with_places <- function(j) if (length(places) > 0) dividing_columns(sheet, c(places, j))
  sets <- c(
    list(none = integer(), places = places, split = with_places(named("group")),
         times = dividing_columns(sheet, without_date_parts(sheet, named(c("time", "group"))))),
    lapply(others, function(j) with_places(j) %||% j)
  )
  is_new <- !duplicated(sets)
  is_new[is_new] <- !duplicated(lapply(sets[is_new], function(j) {
    joined_columns(sheet, j, sheet$body)$index
  }))
  list(sets = sets[is_new], column = c(rep(NA, 4), others)[is_new])
}

# "Sample_n" may hold counts, and "nest" yes or no. Beside a place that keeps its records together,
# plain words that follow the species and do not may say where on a plant each was.
whole_places <- function(sheet, places, species) {
  is_answer <- (sheet$flag & sheet$levels > 1)[places] & places > species[1]
  is_count <- sheet$peaked[places] > 0 & (length(places) > 1 | places > species[1])
  places <- places[!(is_answer | is_count) | sheet$runs[places] > 0.5]
  is_together <- sheet$runs[places] > 0.5
  is_within <- !is_together & any(is_together) & places > species[1] & !are_numbered(sheet, places)
  dividing_columns(sheet, places[!is_within])
}

are_numbered <- function(sheet, columns) {
  vapply(columns, function(j) mean(grepl("[0-9]|^.$", sheet$sample[, j])) > 0.5, NA)
}

has_gaps <- function(columns, sheet, species) {
  is_gappy <- function(j) {
    sheet$blanks[j] > cutoff$stray + sheet$blanks[species[1]] &&
      !is_filled_down(unit_codes(sheet, j, sheet$body))
  }
  length(columns) > 0 && all(vapply(columns, is_gappy, NA))
}

unit_evidence <- function(sheet, unit, species) {
  kind <- names(unit$sets)
  j <- unit$column
  size <- vapply(unit$sets, group_count, 0, sheet = sheet)
  is_tally <- vapply(unit$sets, has_one_row_each, NA, sheet, species)
  places <- unit$sets[["places"]]
  own <- column_evidence(
    sheet, "unit", j, detail = (sheet$role == "detail" & sheet$measure_word)[j],
    leading = j < species[1],
    unit_labels = pmax(-sheet$likeness[j], 0), species_labels = pmax(sheet$likeness[j], 0)
  )
  c(lapply(own, function(x) replace(x, is.na(j), 0)), list(
    none = kind == "none", checklist = kind == "none" & is_tally,
    frame = kind == "none" & is_frame(sheet),
    places = kind %in% c("places", "split"), times = kind == "times",
    renumbered = kind == "split" & any(are_numbered(sheet, places), is_frame(sheet)),
    beside_places = !is.na(j) & length(places) > 0,
    over_places = kind == "times" & length(places) > 0,
    one_row_each = is_tally & !is_tally[1],
    few = ((kind == "") / 2 + (kind == "times")) * (1 - ramp(size, cutoff$few_units)),
    tiny = ramp(size / nrow(sheet$sample), cutoff$tiny_units) * (nrow(sheet$sample) >= 20),
    gaps = vapply(unit$sets, has_gaps, NA, sheet, species)
  ))
}

# Columns that divide the records, and not merely by species, though they are headed like no place.
possible_unit_columns <- function(sheet, species) {
  is_open <- sheet$role %in% c("", "index", "detail") & sheet$content %in% c("number", "text") &
    sheet$fractions == 0 & sheet$blanks < 0.5 & sheet$levels > 1 & sheet$levels < nrow(sheet$sample)
  name <- sample_groups(sheet, species)
  Filter(function(j) is.null(unit_values(sheet$code[, j] + 1L, name)),
         utils::head(setdiff(which(is_open), species), 50))
}

# Beside whole dates, a column of days or months can add nothing but its slips.
without_date_parts <- function(sheet, columns) {
  is_dated <- function(j) mean(grepl(date_pattern, sheet$sample[, j])) > cutoff$filled
  columns[!(is_word(sheet$header[columns], "date_part") & any(vapply(columns, is_dated, NA)))]
}

# The fewest of `columns` that divide the records as finely as all of them do.
dividing_columns <- function(sheet, columns) {
  index <- lapply(columns, function(j) unit_codes(sheet, j, sheet$body))
  levels <- vapply(index, function(x) length(x$labels), numeric(1))
  blank <- vapply(index, function(x) mean((x$labels == "")[x$index]), numeric(1))
  usable <- levels > 1 & (blank <= 0.5 | vapply(index, is_filled_down, logical(1)))
  # A different value in every record is the record's own number.
  is_serial <- levels == length(sheet$body) & levels > 3
  if (any(usable & !is_serial)) usable <- usable & !is_serial
  chosen <- integer()
  joint <- rep(1L, length(sheet$body))
  for (i in intersect(order(blank > 0.5, sheet$role[columns] == "group", -levels), which(usable))) {
    part <- fill_down(index[[i]])
    # A stray capital or full stop divides nothing.
    plain <- sub("[.,;]$", "", tolower(part$labels))
    code <- match(plain, unique(c("", plain)))[part$index]
    if (length(chosen) == 0 || is.null(unit_values(code, joint))) {
      joint <- if (length(chosen) == 0) part$index else number_pairs(joint, code)
      chosen <- c(chosen, columns[i])
    }
  }
  sort(chosen)
}
