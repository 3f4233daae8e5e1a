# Decides which layout a table has, and hands it to that layout's reader.

understand_cells <- function(cells, job) {
  if (cells$nrow == 0) abort_empty()
  layout <- job$options$layout
  start <- if (is.null(layout)) estimates_start(cells)
  if (!is.null(start)) {
    return(read_estimates(c(job, list(cells = cells, header = character())), start))
  }
  sheet <- new_sheet(split_typed_list(cells), job)
  switch(layout %||% detect_layout(sheet),
    wide = read_wide(sheet),
    long = read_records(sheet),
    lists = read_lists(sheet),
    once_or_more = read_once_or_more(sheet),
    frequencies = read_frequency_counts(sheet),
    incidence_frequencies = read_incidence_frequencies(sheet)
  )
}

detect_layout <- function(sheet) {
  options <- sheet$options
  if (is_mothur(sheet) || length(options$species) > 2) {
    "wide"
  } else if (!is.null(options$count) || !is.null(record_source(sheet))) {
    "long"
  } else if (!is.null(once_or_more_columns(sheet))) {
    "once_or_more"
  } else if (is.null(options$species_in) && is_frequency_counts(sheet)) {
    "frequencies"
  } else if (is_incidence_frequencies(sheet)) {
    "incidence_frequencies"
  } else if (is_lists(sheet)) {
    "lists"
  } else if (is_long(sheet)) {
    "long"
  } else {
    "wide"
  }
}

# Columns of numbers or marks whose header gives them no other meaning.
free_columns <- function(sheet) {
  which(sheet$role == "" & sheet$content %in% c("number", "marks"))
}

# The column that names species, by the user's word, its header, or the look of its names.
species_column <- function(sheet) {
  if (!is.null(sheet$options$species)) {
    return(find_columns(sheet, sheet$options$species, "species"))
  }
  named <- role_columns(sheet, "species", "text")
  # In a wide table, a "species" column of numbers is the richness of each row.
  has_count <- length(role_columns(sheet, c("count", "status"))) > 0
  if (length(named) == 0 && (has_count || length(free_columns(sheet)) < 2)) {
    named <- role_columns(sheet, "species")
  }
  if (length(named) > 0) {
    filled <- colMeans(sheet$sample[, named, drop = FALSE] != "")
    return(named[filled >= 0.5 * max(filled) | !is.null(record_source(sheet))][1])
  }
  unnamed <- utils::head(which(sheet$role %in% c("", "index") & sheet$content == "text"), 500)
  likeness <- column_likeness(sheet, unnamed)
  if (any(likeness >= 0.45)) {
    return(unnamed[which.max(likeness)])
  }
  utils::head(role_columns(sheet, "genus", "text"), 1)
}

column_likeness <- function(sheet, columns) {
  vapply(columns, function(j) species_likeness(unique(sheet$sample[, j])), numeric(1))
}

is_long <- function(sheet) {
  species <- species_column(sheet)
  free <- setdiff(free_columns(sheet), species)
  count <- role_columns(sheet, c("count", "cover", "status"), c("number", "marks"))
  if (length(species) == 0 || all(sheet$content[species] != "text") && length(species) > 1) {
    return(length(species) == 0 && is_long_without_species(sheet, free, count))
  }
  if (sum(name_scores(spread(sheet$header[free], 500)) >= 0.8) >= 2 && length(count) == 0) {
    return(FALSE)
  }
  if (!is.null(sheet$options$unit) && is.null(sheet$options$species_in)) {
    return(TRUE)
  }
  names <- sheet$sample[, species[1]]
  repeated <- mean(duplicated(names[names != ""]))
  units <- role_columns(sheet, unit_roles)
  if (length(count) > 0) {
    return(!sums_columns(sheet, count[1], free) && (length(units) > 0 || species_likeness(sheet$header[free]) > -0.5 || length(free) < 2))
  }
  if (!is.null(sheet$options$species_in)) {
    return(length(free) + length(units) == 0)
  }
  if (any(sheet$content[units] == "text") || (length(units) > 0 && isTRUE(repeated > 0))) {
    return(TRUE)
  }
  other_text <- setdiff(which(sheet$role == "" & sheet$content == "text"), species)
  length(c(free, units)) < 2 ||
    (isTRUE(repeated > 0.3) && (length(free) == 2 || length(other_text) > 0) &&
      species_likeness(sheet$header[free]) > -0.25)
}

is_long_without_species <- function(sheet, free, count) {
  text <- which(sheet$role %in% c("", "lineage") & sheet$content == "text")
  units <- role_columns(sheet, unit_roles)
  if (!is.null(sheet$options$species_in) || species_likeness(sheet$header[free]) >= 0.3) {
    return(FALSE)
  }
  if (length(text) == 0) {
    return(length(count) > 0 && length(free) == 1 && length(units) > 0)
  }
  repeats <- function(j) anyDuplicated(sheet$sample[, j]) > 0
  is_list <- length(c(text, units)) == 1 && column_likeness(sheet, text) > -0.5
  labels <- c(text, units)
  (length(c(free, count)) <= 1 && (is_list || length(labels) > 1)) ||
    (length(labels) > 1 && (length(count) > 0 || length(free) <= 2) &&
      all(vapply(labels, repeats, logical(1))))
}

sums_columns <- function(sheet, total, parts) {
  value <- array(parse_numbers(sheet$sample[, c(total, parts)]), c(nrow(sheet$sample), length(parts) + 1))
  length(parts) >= 2 && !anyDuplicated(sheet$sample[, species_column(sheet)[1]]) &&
    isTRUE(all(value[, 1] == rowSums(value[, -1, drop = FALSE], na.rm = TRUE)))
}

# Columns of a large file of records that play no part and cannot describe units, going by its
# first rows. A preview that is not understood leaves the whole file to say why.
unneeded_columns <- function(cells, options) {
  find <- function() {
    sheet <- new_sheet(cells, new_job(options))
    if (!is.null(estimates_start(cells)) || (options$layout %||% detect_layout(sheet)) != "long") {
      return(integer())
    }
    columns <- record_columns(sheet)
    unit <- record_units(sheet, columns$unit, sheet$body, allow_blank = TRUE)$index
    spare <- which(sheet$role %in% c("", "index", "detail", "lineage", "trait", "ignored"))
    spare <- setdiff(spare, c(unlist(columns), keyed_column(sheet, portal_columns)))
    varies <- function(j) is.null(unit_values(column_codes(cells, j, sheet$body), unit))
    spare[vapply(spare, varies, logical(1))]
  }
  tryCatch(find(), unseen_error = function(error) integer())
}
