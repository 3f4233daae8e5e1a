# Which columns of a table of records name the sampling units.

choose_unit <- function(sheet, species, taken) {
  unit <- unit_evidence(sheet, species, taken)
  score <- weigh(reading_weights$unit, unit$evidence)
  is_guess <- names(unit$sets) == "" & !unit$evidence$place_word & !is_frame(sheet)
  close <- unit$sets[contenders(score, guess_margins(score, is_guess & unit$evidence$one_row_each))]
  if (length(close) > 1) {
    offered <- Filter(length, unit$sets[sort(utils::head(contenders(score, doubtful_margin), 6))])
    ask(sprintf("The sampling units could be named by %s.",
                list_text(column_names(sheet, unique(unlist(close))))),
        c(column_choices(sheet, "unit", offered),
          list(`all one sample` = list(unit = FALSE))))
  }
  if (is_guess[which.max(score)] && length(contenders(score, doubtful_margin)) > 1) {
    add_warning(sheet, sprintf("Column %s was taken for the units, going by its cells.",
                               column_labels(sheet, close[[1]])), "Confirm or change that with `unit`.")
  }
  # A lone place still gives the sample its name.
  places <- setdiff(role_columns(sheet, c("sample", "place")), taken)
  if (length(close[[1]]) > 0) close[[1]] else utils::head(places[sheet$levels[places] == 1], 1)
}

# Places make the units, with whatever else tells them apart: plot 1 of two sites is two plots.
# Failing that, dates do, or any one column, or none.
unit_sets <- function(sheet, species, taken) {
  named <- function(roles) setdiff(role_columns(sheet, roles), taken)
  others <- setdiff(possible_unit_columns(sheet, species), taken)
  # "Sample_n" may hold counts, and "vertical_transect" keep its records together.
  is_place <- sheet$place_noun & !sheet$measure_word & sheet$runs > 0.5
  places <- c(named(c("sample", "place")), others[is_place[others]])
  places <- dividing_columns(sheet, whole_places(sheet, places, species))
  size <- group_count(sheet, places)
  divides <- function(j) size < cutoff$enough_places && group_count(sheet, c(places, j)) > size
  sets <- c(
    list(none = integer(), places = places,
         split = if (length(places) > 0) dividing_columns(sheet, c(places, named("group"))),
         times = dividing_columns(sheet, without_date_parts(sheet, named(c("time", "group"))))),
    as.list(Filter(divides, others))
  )
  codes <- function(j) if (length(j) > 0) joined_columns(sheet, j, sheet$body)$index
  sets[!duplicated(lapply(sets, codes))]
}

# Beside a place that keeps its records together, one that follows the species and does not may say
# where on a plant each was found. One that is often blank names only some of the units.
whole_places <- function(sheet, places, species) {
  places <- places[sheet$ones[places] < 1 | sheet$runs[places] > 0]
  is_whole <- !vapply(places, has_gaps, NA, sheet)
  is_together <- sheet$runs[places] > 0.5
  places[!any(is_whole & is_together) | is_whole & (is_together | places < species[1])]
}

has_gaps <- function(columns, sheet) {
  is_gappy <- function(j) {
    sheet$blanks[j] > cutoff$stray + max(sheet$blanks[species_column(sheet)], 0) &&
      !is_filled_down(unit_codes(sheet, j, sheet$body))
  }
  length(columns) > 0 && all(vapply(columns, is_gappy, NA))
}

unit_evidence <- function(sheet, species, taken) {
  sets <- unit_sets(sheet, species, taken)
  kind <- names(sets)
  each <- function(evidence) vapply(sets, function(j) as.double(evidence(j)), 0)
  size <- each(function(j) group_count(sheet, j))
  is_some <- kind != "none"
  is_open <- kind == ""
  is_listed <- has_one_row_each(NULL, sheet, species)
  is_tally <- each(function(j) has_one_row_each(j, sheet, species)) * !is_listed
  about <- utils::head(setdiff(which(sheet$levels > 1 & sheet$role != "ignored"), taken), 60)
  describes <- each(function(j) sum(fixed_by(sheet, j, setdiff(about, j))))
  is_numbered <- function(j) mean(grepl("[0-9]|^.$", sheet$sample[, j])) > 0.5
  is_renumbered <- is_frame(sheet) | any(vapply(sets$places, is_numbered, NA))
  own <- column_evidence(sheet, "unit", vapply(sets, `[`, 0L, 1))
  list(sets = sets, evidence = c(lapply(own, function(x) ifelse(is_open, x, 0)), list(
    none = !is_some, none_listed = !is_some & is_listed, none_for_frame = !is_some & is_frame(sheet),
    places = kind == "places", split = kind == "split",
    times = kind == "times",
    renumbered = kind == "split" & is_renumbered,
    one_row_each = is_tally, describes = ramp(describes, c(0, 3)),
    slight = kind == "split" & !is_renumbered & size < 1.5 * group_count(sheet, sets$places),
    few = (is_open / 2 + (kind == "times")) * (1 - ramp(size, cutoff$few_units)),
    tiny = ramp(size / nrow(sheet$sample), cutoff$tiny_units) * (nrow(sheet$sample) >= 20),
    gaps = each(function(j) has_gaps(j, sheet)),
    beside_places = is_open & "places" %in% kind, pooled_times = kind == "times" & "places" %in% kind,
    finest = is_open * (size == max(size[!is_open | own$runs > 0.5])),
    taxonomic = is_open * each(function(j) is_nested(sheet, j, species)),
    detail = is_open * each(function(j) any(sheet$role[j] == "detail")),
    leading = is_open * each(function(j) all(j < species[1])),
    unit_labels = is_open * each(function(j) max(-sheet$likeness[j], 0)),
    species_labels = is_open * each(function(j) max(sheet$likeness[j], 0))
  )))
}

# Columns that divide the records, and not merely by species, though they are headed like no place.
possible_unit_columns <- function(sheet, species) {
  is_open <- sheet$role %in% c("", "index", "detail") &
    sheet$content %in% c("number", "text") & sheet$fractions == 0 & sheet$blanks < 0.5 &
    sheet$levels > 1 & sheet$levels < nrow(sheet$sample)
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
