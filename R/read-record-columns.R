# Which columns of a table of records hold the species, the unit and the count.

# Columns of the portals' exports that are needed although their headers name no role.
portal_columns <- c("organismquantitytype", "category", "groupidentifier")

# The portal that a table of records came from, or NULL.
record_source <- function(sheet) {
  if (!any(sheet$role %in% c("species", "genus"))) {
    return(NULL)
  }
  key <- name_key(utils::head(sheet$header, 5000))
  signs <- list(
    eBird = c("submissionid", "samplingeventidentifier", if ("locid" %in% key) "subid"),
    iNaturalist = c("observedon", "qualitygrade", "taxonspeciesname", "iconictaxonname"),
    `Darwin Core` = c("gbifid", "occurrenceid", "basisofrecord", "occurrencestatus",
                      if ("scientificname" %in% key) c("eventid", "eventdate"))
  )
  Find(function(source) any(signs[[source]] %in% key), names(signs))
}

record_columns <- function(sheet) {
  source <- record_source(sheet)
  options <- sheet$options
  species <- record_species_columns(sheet)
  count <- find_columns(sheet, options$count, "count")
  if (is.null(options$count)) count <- named_count_column(sheet, source, species)
  status <- role_columns(sheet, "status", c("marks", "number", if (!is.null(source)) "text"))
  status <- utils::head(setdiff(status, c(species, count)), 1)
  taken <- c(species, status, count)
  unit <- if (!is.null(options$unit)) {
    find_columns(sheet, options$unit, "unit")
  } else {
    (if (!is.null(source)) portal_unit_columns(sheet)) %||% named_unit_columns(sheet, taken)
  }
  columns <- list(species = species, unit = unit, count = count, status = status)
  if (is.null(source)) columns <- infer_unnamed_columns(sheet, columns)
  # A data frame that is to be grouped needs units that lie within the groups.
  grouping <- setdiff(which(sheet$header %in% options$by), c(taken, columns$unit))
  if (length(grouping) > 0) {
    columns$unit <- c(columns$unit, setdiff(dividing_columns(sheet, c(columns$unit, grouping)),
                                            columns$unit))
  }
  columns
}

record_species_columns <- function(sheet) {
  species <- species_column(sheet)
  if (!is.null(sheet$options$species)) {
    return(species)
  }
  if (length(species) == 0) species <- possible_species_columns(sheet)
  refuse_rival_columns(sheet)
  if (length(species) != 1) {
    abort_input(
      "The table looks like a list of records, but no column clearly names the species.",
      sprintf("Name it with `species` (the columns are %s), or give `species_in` for a wide table.",
              list_text(column_names(sheet), 8))
    )
  }
  with_genus(sheet, species)
}

# With no header, taking one of several columns of species names would drop the rest in silence.
refuse_rival_columns <- function(sheet) {
  words <- which(sheet$role == "" & sheet$content == "text")
  if (!sheet$has_header && sum(column_likeness(sheet, words) >= 0.45) > 1) {
    abort_input(
      "Several columns hold species names, and there is no header to say how they are related.",
      paste("Choose one by its number with `species`. If each row is a list of species, give",
            "one name to a row instead, with its unit beside it.")
    )
  }
}

# Where neither headers nor names show the species, the columns that have no other part to play.
possible_species_columns <- function(sheet) {
  words <- which(sheet$role == "" & sheet$content == "text")
  likeness <- column_likeness(sheet, words)
  if (length(words) == 2 && abs(diff(likeness)) >= 0.25) {
    return(words[which.max(likeness)])
  }
  choices <- list(
    words[likeness > if (length(words) > 1) -0.25 else -0.75],
    role_columns(sheet, "lineage", "text"),
    if (length(role_columns(sheet, "count")) > 0) free_columns(sheet)
  )
  Find(length, choices)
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
  is_named_so <- is_word(sheet$header[species], "species") &&
    !grepl("code|name", tolower(sheet$header[species]))
  if (is_named_so && isTRUE(mean(is_epithet) > 0.7)) c(genus, species) else species
}

named_count_column <- function(sheet, source, species) {
  if (!is.null(source)) {
    keys <- c("individualcount", "organismquantity", "count", "observationcount", "howmany",
              "abundance")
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
  wordy <- setdiff(wordy, keyed_column(sheet, c("nombre", "value", "observations", "n")))
  utils::head(setdiff(c(found, wordy), species), 1)
}

# The event or checklist, or else the day (at each named location); NULL if most records lack them.
portal_unit_columns <- function(sheet) {
  events <- c("submissionid", "samplingeventidentifier", "subid", "eventid")
  choices <- c(as.list(c(events, "observedon", "eventdate")), list(c("year", "month", "day")),
               "timeobservedat", "datetime", "date")
  found <- lapply(choices, keyed_column, sheet = sheet)
  share_filled <- function(j) mean(column_codes(sheet$cells, j[length(j)], sheet$body) != 1L)
  filled <- numeric(length(found))
  is_whole <- lengths(found) == lengths(choices)
  filled[is_whole] <- vapply(found[is_whole], share_filled, numeric(1))
  if (any(filled >= 0.5)) {
    best <- which(filled >= 0.9 * max(filled))[1]
    place <- Filter(function(j) share_filled(j) > 0.9, keyed_column(sheet, "locationid"))
    c(if (best > length(events)) dividing_columns(sheet, place), found[[best]])
  }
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
  sampled <- utils::head(sheet$body, nrow(sheet$sample))
  species <- joined_columns(sheet, columns$species, sampled)$index
  free <- setdiff(free_columns(sheet), unlist(columns))
  is_whole <- function(j) all(parse_measurements(sheet$sample[, j]) %% 1 == 0, na.rm = TRUE)
  if (length(free) > 1) free <- Filter(is_whole, free)
  needs_count <- is.null(sheet$options$count) && length(c(columns$count, columns$status)) == 0
  if (is.null(sheet$options$unit) && length(columns$unit) == 0 && anyDuplicated(species)) {
    labels <- which(sheet$role == "index" | (sheet$role == "" & sheet$content == "text"))
    candidates <- c(setdiff(labels, unlist(columns)), if (length(free) > needs_count) free)
    columns$unit <- infer_unit_column(sheet, candidates, species)
    free <- setdiff(free, columns$unit)
  }
  if (needs_count && length(free) > 0) {
    columns$count <- infer_count_column(sheet, free, columns$unit, species)
  }
  columns
}

# Whether a species hardly ever has two rows that agree in the columns `unit`.
has_one_row_each <- function(unit, sheet, species) {
  key <- Reduce(number_pairs, lapply(unit, function(j) number_levels(sheet$sample[, j])), species)
  mean(duplicated(key)) <= 0.1
}

infer_count_column <- function(sheet, free, unit, species) {
  is_tally <- has_one_row_each(c(unit, role_columns(sheet, "time")), sheet, species)
  # Among measurements of individuals, the commonest value is seldom 1.
  is_mostly_one <- function(j) identical(names(which.max(table(sheet$sample[, j]))), "1")
  if (!is_tally && sheet$has_header) free <- Filter(is_mostly_one, free)
  is_clear <- length(free) == 1 && (sum(sheet$content != "empty") <= 5 || !sheet$has_header)
  if (length(free) > 0 && !is_clear) {
    abort_input(
      sprintf("No header names the counts, which could be in %s.",
              list_text(column_names(sheet, free))),
      paste("Name the column with `count` (several are added up),",
            "or set `count = FALSE` if each row is one individual.")
    )
  }
  free
}

infer_unit_column <- function(sheet, candidates, species) {
  groups_records <- function(j) {
    code <- number_levels(sheet$sample[, j])
    # A second name for the species, or a record number, groups nothing.
    max(code) < length(code) && mean(sheet$sample[, j] != "") > 0.9 &&
      is.null(unit_values(code + 1L, species))
  }
  candidates <- Filter(groups_records, candidates)
  narrow <- function(keep) if (any(keep)) candidates[keep] else candidates
  candidates <- narrow(vapply(candidates, has_one_row_each, logical(1), sheet, species))
  candidates <- narrow(column_likeness(sheet, candidates) <= -0.5)
  candidates <- narrow(sheet$content[candidates] == "text")
  if (length(candidates) > 1) {
    abort_input(
      sprintf("Any of the columns %s could name the sampling units.",
              list_text(column_names(sheet, candidates))),
      "Name it with `unit`, or set `unit = FALSE` if the records are one sample."
    )
  }
  candidates
}
