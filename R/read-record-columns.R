# Which columns of a table of records hold the species, the unit and the count.

# Columns of the portals' exports that are needed although their headers name no role.
portal_columns <- c("organismquantitytype", "category", "groupidentifier")

# The portal that a table of records came from, or NULL.
record_source <- function(sheet) {
  if (!any(sheet$role %in% c("species", "genus"))) {
    return(NULL)
  }
  key <- name_key(utils::head(sheet$header, 2000))
  has <- function(...) any(c(...) %in% key)
  if (has("submissionid", "samplingeventidentifier") || (has("subid") && has("howmany"))) {
    "eBird"
  } else if (has("observedon", "qualitygrade", "taxonspeciesname", "iconictaxonname")) {
    "iNaturalist"
  } else if (has("gbifid", "occurrenceid", "basisofrecord", "occurrencestatus") ||
    (has("scientificname") && has("eventid", "eventdate"))) {
    "Darwin Core"
  }
}

record_columns <- function(sheet) {
  source <- record_source(sheet)
  options <- sheet$options
  species <- record_species_columns(sheet)
  status <- setdiff(role_columns(sheet, "status", c("marks", "number", if (!is.null(source)) "text")), species)
  count <- find_columns(sheet, options$count, "count")
  if (is.null(options$count)) count <- named_count_column(sheet, source, species)
  unit <- find_columns(sheet, options$unit, "unit")
  taken <- c(species, status, count, unit)
  if (is.null(options$unit)) {
    unit <- if (is.null(source)) named_unit_columns(sheet, taken) else portal_unit_columns(sheet, source)
  }
  unit <- union(unit, setdiff(which(sheet$header %in% options$by), taken))
  columns <- list(species = species, unit = unit, count = count, status = utils::head(setdiff(status, count), 1))
  if (is.null(source)) columns <- infer_unnamed_columns(sheet, columns)
  columns
}

record_species_columns <- function(sheet) {
  species <- species_column(sheet)
  if (!is.null(sheet$options$species)) {
    return(species)
  }
  if (length(species) == 0) {
    species <- which(sheet$role == "" & sheet$content == "text")
    species <- species[column_likeness(sheet, species) > if (length(species) > 1) -0.25 else -0.75]
    if (length(species) == 0) species <- role_columns(sheet, "lineage", "text")
    if (length(species) == 0 && length(role_columns(sheet, "count")) > 0) species <- free_columns(sheet)
    if (length(species) == 2) {
      likeness <- column_likeness(sheet, species)
      if (abs(diff(likeness)) >= 0.25) species <- species[which.max(likeness)]
    }
    if (length(species) != 1) {
      abort_input(
        "The table looks like a list of records, but no column clearly names the species.",
        sprintf(
          "Name it with `species` (the columns are %s), or give `species_in` for a wide table.",
          list_text(column_names(sheet, seq_along(sheet$header)), 8)
        )
      )
    }
  }
  with_genus(sheet, species)
}

# Epithets such as "major" mean nothing without the genus beside them.
with_genus <- function(sheet, species) {
  genus <- utils::head(role_columns(sheet, "genus", "text"), 1)
  if (length(genus) == 0) {
    return(species)
  }
  if (genus == species) {
    return(c(genus, utils::head(role_columns(sheet, "epithet", "text"), 1)))
  }
  names <- sheet$sample[, species]
  is_epithet <- grepl("^([[:alpha:]-]+|sp+[. ]*[0-9A-Za-z]*)$", names[names != ""])
  is_named_so <- is_word(sheet$header[species], "species") && !grepl("code|name", tolower(sheet$header[species]))
  if (is_named_so && isTRUE(mean(is_epithet) > 0.7)) c(genus, species) else species
}

named_count_column <- function(sheet, source, species) {
  if (!is.null(source)) {
    keys <- c("individualcount", "organismquantity", "count", "observationcount", "howmany", "abundance")
    found <- keyed_column(sheet, keys)
    if (source != "iNaturalist") found <- c(found, role_columns(sheet, "count", "number"))
    return(utils::head(found[sheet$content[found] != "empty"], 1))
  }
  found <- c(
    role_columns(sheet, "count", c("number", "marks")), role_columns(sheet, "total", "number"),
    role_columns(sheet, "cover")
  )
  # A column called "count" that is full of words is an error to report, but "nombre" is a name.
  wordy <- role_columns(sheet, "count", "text")
  found <- setdiff(c(found, wordy[!name_key(sheet$header[wordy]) %in% c("nombre", "value", "observations", "n")]), species)
  utils::head(found, 1)
}

portal_unit_columns <- function(sheet, source) {
  choices <- list(
    "submissionid", "samplingeventidentifier", "subid", "eventid", "observedon", "eventdate",
    c("year", "month", "day"), "timeobservedat", "datetime", "date"
  )
  found <- lapply(choices, keyed_column, sheet = sheet)
  found <- found[lengths(found) == lengths(choices)]
  filled <- vapply(found, function(j) mean(column_codes(sheet$cells, j[length(j)], sheet$body) != 1L), numeric(1))
  if (any(filled >= 0.5)) found[[which(filled >= 0.9 * max(filled))[1]]] else named_unit_columns(sheet, integer())
}

# Places make the units, with whatever else tells them apart: plot 1 of two sites is two plots.
# Dates do so only where there is one place.
named_unit_columns <- function(sheet, taken) {
  candidates <- function(roles) setdiff(role_columns(sheet, roles), taken)
  places <- dividing_columns(sheet, candidates(c("sample", "place")))
  if (length(places) > 0) {
    return(dividing_columns(sheet, c(places, candidates("group"))))
  }
  times <- dividing_columns(sheet, candidates(c("time", "group")))
  if (length(times) > 0) times else utils::head(candidates(c("sample", "place")), 1)
}

# The fewest of `columns` that divide the records as finely as all of them do.
dividing_columns <- function(sheet, columns) {
  index <- lapply(columns, function(j) unit_codes(sheet, j, sheet$body))
  levels <- vapply(index, function(x) length(x$labels), numeric(1))
  is_blank <- function(x) (x$labels == "")[x$index]
  blank <- vapply(index, function(x) mean(is_blank(x)), numeric(1))
  usable <- levels > 1 & (blank <= 0.5 | vapply(index, is_filled_down, logical(1)))
  # A different value in every record is the record's own number.
  is_serial <- levels == length(sheet$body) & levels > 3
  if (any(usable & !is_serial)) usable <- usable & !is_serial
  chosen <- integer()
  joint <- rep(1L, length(sheet$body))
  for (i in intersect(order(blank > 0.5, -levels), which(usable))) {
    code <- replace(fill_down(index[[i]])$index + 1L, is_blank(fill_down(index[[i]])), 1L)
    if (length(chosen) == 0 || is.null(unit_values(code, joint))) {
      joint <- if (length(chosen) == 0) code else number_pairs(joint, code)
      chosen <- c(chosen, columns[i])
    }
  }
  sort(chosen)
}

# Headers in an unknown language, or none: the data must show the unit and the count.
infer_unnamed_columns <- function(sheet, columns) {
  species <- joined_columns(sheet, columns$species, utils::head(sheet$body, nrow(sheet$sample)))$index
  has_one_row_each <- function(unit) {
    key <- Reduce(number_pairs, lapply(unit, function(j) number_levels(sheet$sample[, j])), species)
    mean(duplicated(key)) <= 0.1
  }
  free <- setdiff(free_columns(sheet), unlist(columns))
  is_measure <- function(j) any(parse_measurements(sheet$sample[, j]) %% 1 != 0, na.rm = TRUE)
  if (length(free) > 1) free <- free[!vapply(free, is_measure, logical(1))]
  needs_count <- is.null(sheet$options$count) && length(c(columns$count, columns$status)) == 0
  if (is.null(sheet$options$unit) && length(columns$unit) == 0 && anyDuplicated(species)) {
    words <- setdiff(which(sheet$role %in% c("", "index") & sheet$content == "text"), unlist(columns))
    candidates <- c(words, if (length(free) > needs_count) free)
    columns$unit <- infer_unit_column(sheet, candidates, species, has_one_row_each)
    free <- setdiff(free, columns$unit)
  }
  if (needs_count && length(free) > 0) {
    is_tally <- has_one_row_each(c(columns$unit, role_columns(sheet, "time")))
    if (length(free) == 1 && (is_tally || !sheet$has_header)) {
      columns$count <- free
    } else if (is_tally) {
      abort_input(
        sprintf("Any of the columns %s could hold the counts.", list_text(column_names(sheet, free))),
        "Name it with `count` (several are added up), or set `count = FALSE` if each row is one individual."
      )
    }
  }
  columns
}

infer_unit_column <- function(sheet, candidates, species, has_one_row_each) {
  groups_records <- function(j) {
    code <- number_levels(sheet$sample[, j])
    # A second name for the species, or a record number, groups nothing.
    max(code) < length(code) && mean(sheet$sample[, j] != "") > 0.9 &&
      is.null(unit_values(code + 1L, species))
  }
  candidates <- Filter(groups_records, candidates)
  narrow <- function(keep) if (any(keep)) candidates[keep] else candidates
  candidates <- narrow(vapply(candidates, has_one_row_each, logical(1)))
  candidates <- narrow(column_likeness(sheet, candidates) <= -0.5)
  candidates <- narrow(sheet$content[candidates] == "text")
  if (length(candidates) > 1) {
    abort_input(
      sprintf("Any of the columns %s could name the sampling units.", list_text(column_names(sheet, candidates))),
      "Name it with `unit`, or set `unit = FALSE` if the records are one sample."
    )
  }
  candidates
}
