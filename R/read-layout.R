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
  utils::head(c(keyed_column(sheet, "taxonid"), role_columns(sheet, "genus", "text")), 1)
}

is_long <- function(sheet) {
  species <- species_column(sheet)
  parts <- list(
    free = setdiff(free_columns(sheet), species), units = role_columns(sheet, unit_roles),
    count = role_columns(sheet, c("count", "cover", "status"), c("number", "marks")),
    words = setdiff(which(sheet$role %in% c("", "lineage") & sheet$content == "text"), species)
  )
  parts$scores <- name_scores(spread(sheet$header[parts$free], 500))
  if (length(species) == 0) {
    is.null(sheet$options$species_in) && is_long_without_species(sheet, parts)
  } else if (length(species) > 1 && all(sheet$content[species] != "text")) {
    FALSE
  } else if (length(parts$count) > 0) {
    !is_row_total(sheet, species[1], parts)
  } else if (!is.null(sheet$options$species_in)) {
    length(c(parts$free, parts$units)) == 0
  } else {
    sum(parts$scores >= 0.8) < 2 && is_long_without_count(sheet, species[1], parts)
  }
}

is_long_without_count <- function(sheet, species, parts) {
  names <- sheet$sample[, species]
  repeated <- sum(duplicated(names[names != ""])) / length(names)
  has_unit <- any(!is.null(sheet$options$unit), sheet$content[parts$units] == "text",
                  length(parts$units) > 0 & repeated > 0)
  has_unnamed_unit <- all(repeated > 0.3, length(parts$free) == 2 | length(parts$words) > 0,
                          !isTRUE(mean(parts$scores) <= -0.25), !has_row_identifiers(sheet))
  has_unit || has_unnamed_unit || length(c(parts$free, parts$units)) < 2
}

# The first column gives each row an OTU of its own, whatever the taxonomy beside it says.
has_row_identifiers <- function(sheet) {
  first <- sheet$sample[, 1]
  sheet$role[1] %in% c("species", "index", "") && !anyDuplicated(first) && all(first != "") &&
    (species_likeness(first) > 0.9 || grepl("^(otu|asv|feature)", name_key(sheet$header[1])))
}

is_long_without_species <- function(sheet, parts) {
  labels <- c(parts$words, parts$units)
  numbers <- length(c(parts$free, parts$count))
  if (isTRUE(mean(parts$scores) >= 0.3)) {
    return(FALSE)
  }
  if (length(parts$words) == 0) {
    return(all(length(parts$count) > 0, length(parts$free) <= 1, length(parts$units) > 0))
  }
  if (length(labels) == 1) {
    return(numbers <= 1 && column_likeness(sheet, labels) > -0.5)
  }
  all_repeat <- all(apply(sheet$sample[, labels, drop = FALSE], 2, anyDuplicated) > 0)
  numbers <= 1 || (all_repeat && (length(parts$count) > 0 || length(parts$free) <= 2))
}

# With species in rows, an "abundance" column may stand beside the units' columns.
is_row_total <- function(sheet, species, parts) {
  if (length(parts$free) < 2 || anyDuplicated(sheet$sample[, species])) {
    return(FALSE)
  }
  text <- sheet$sample[, c(parts$count[1], parts$free), drop = FALSE]
  value <- array(parse_numbers(text), dim(text))
  isTRUE(all(2 * value[, 1] == rowSums(value, na.rm = TRUE))) ||
    (length(parts$units) == 0 && (mean(parts$scores) <= -0.5 || !is.null(sheet$options$species_in)))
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
