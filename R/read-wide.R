# Wide tables: a cell for each unit and species, either way round.

# The evidence that it takes to overrule the convention that species are columns.
clearly_in_rows <- -0.75

read_wide <- function(sheet) {
  sheet <- find_descriptor_rows(select_mothur_label(sheet))
  kind <- cell_kinds(sheet$cells$text)
  filled <- find_cells(sheet$cells, !kind %in% c("blank", "zero", "absent"))
  filled <- subset_each(filled, is_among(filled$row, sheet$body, sheet$cells$nrow))
  filled$kind <- kind[filled$code]

  orientation <- wide_orientation(sheet)
  sheet$log$layout <- wide_layout_name(sheet)
  sheet$log$species_in <- orientation
  in_rows <- orientation == "rows"
  labels <- if (in_rows) wide_species_labels(sheet) else wide_unit_labels(sheet)
  columns <- count_columns(sheet, filled, labels$columns, in_rows)
  rows <- count_rows(sheet, labels, in_rows)

  filled <- subset_each(filled, is_among(filled$column, columns, sheet$cells$ncol) & is_among(filled$row, rows, sheet$cells$nrow))
  locate <- function(i) describe_cell(sheet, filled$row[i], filled$column[i])
  count <- read_counts(sheet, filled$code, locate)
  margins <- list(
    rows = wide_margin(rows, filled$row, labels$text[match(rows, sheet$body)], "row"),
    columns = wide_margin(columns, filled$column, sheet$header[columns], "column")
  )
  margins <- drop_unnamed_totals(sheet, margins, count)
  check_named(sheet, margins, in_rows)
  unit <- margins[[if (in_rows) "columns" else "rows"]]
  species <- margins[[if (in_rows) "rows" else "columns"]]

  tally <- tally_cells(sheet$cells, kind, margins)
  unit <- drop_lost_units(sheet, unit, species, count, tally)
  count[!(unit$kept[unit$index] & species$kept[species$index])] <- 0
  count <- settle_missing(sheet, count, locate, sheet$options$missing %||% na_as_blank(sheet, count, tally))
  metadata <- if (in_rows) {
    descriptor_metadata(sheet, columns)
  } else {
    described <- setdiff(which(nzchar(sheet$header) & !sheet$role %in% c("ignored", "total")), columns)
    column_metadata(sheet, described, rows)
  }
  assemble_wide(sheet, unit, species, count, metadata, pool = !in_rows && !is.null(sheet$options$unit))
}

is_among <- function(x, set, n) {
  replace(logical(n), set, TRUE)[x]
}

# The rows or the columns that hold counts, and which of them each filled cell lies in.
wide_margin <- function(position, cell_position, name, noun) {
  index <- replace(integer(max(position, 0)), position, seq_along(position))[cell_position]
  list(position = position, index = index, name = name, noun = noun, kept = rep(TRUE, length(position)))
}

assemble_wide <- function(sheet, unit, species, count, metadata, pool) {
  number <- function(margin, stem) {
    ifelse(nzchar(margin$name), margin$name, trimws(paste(stem, seq_along(margin$name))))
  }
  unit_names <- number(unit, "")
  if (!pool && anyDuplicated(unit_names[unit$kept])) {
    repeated <- unique(unit_names[duplicated(unit_names)])
    add_note(sheet, "Units that share a name were kept apart: %s.", list_text(repeated))
    unit_names <- make.unique(unit_names, " #")
  }
  species_names <- number(species, "Species")
  repeated <- unique(species_names[species$kept][duplicated(species_names[species$kept])])
  if (length(repeated) > 0) {
    add_note(sheet, "Counts under the same species name were added up: %s.", list_text(repeated))
  }
  units <- unique(unit_names[unit$kept])
  all_species <- unique(species_names[species$kept])
  unit_of_row <- match(replace(unit_names, !unit$kept, NA), units)
  same_in_unit <- function(values) !is.null(unit_values(number_levels(values)[unit$kept] + 1L, unit_of_row[unit$kept]))
  if (pool) metadata <- Filter(same_in_unit, metadata)
  present <- count > 0
  list(
    unit = unit_of_row[unit$index[present]],
    species = match(species_names, all_species)[species$index[present]],
    count = count[present], units = units, species_names = all_species,
    metadata = subset_each(metadata, match(seq_along(units), unit_of_row))
  )
}

is_mothur <- function(sheet) {
  key <- name_key(utils::head(sheet$header, 3))
  length(key) == 3 && identical(key[1:2], c("label", "group")) && startsWith(key[3], "num")
}

wide_layout_name <- function(sheet) {
  if (is_mothur(sheet)) {
    "a mothur shared file"
  } else if (any(grepl("biom file", sheet$above, ignore.case = TRUE)) || startsWith(toupper(sheet$header[1]), "#OTU")) {
    "a BIOM table"
  } else {
    "a wide table"
  }
}

# A shared file may hold the same samples clustered at several distances.
select_mothur_label <- function(sheet) {
  if (is_mothur(sheet)) {
    label <- column_text(sheet$cells, 1L, sheet$body)
    sheet$body <- sheet$body[label == choose_sheet(sheet, unique(label), "label")]
    sheet$role[1:3] <- c("ignored", "sample", "ignored")
    sheet$options$species_in <- "columns"
    leave_out(sheet, sheet$header[c(1, 3)], "not OTUs", "column")
  }
  sheet
}

# Rows of words just under the header (habitat, date, a second name) describe the columns.
find_descriptor_rows <- function(sheet) {
  top <- utils::head(sheet$sample, 30)[, sheet$role != "ignored", drop = FALSE]
  kind <- array(cell_kinds(top), dim(top))
  words <- rowSums(kind == "text")
  usual <- min(words[rowSums(kind != "text" & kind != "blank") > 0], ncol(top))
  is_wordy <- words - usual >= max(0.6 * (ncol(top) - usual), 2) &
    (header_roles(top[, 1])$role != "" | name_scores(top[, 1]) == 0)
  is_labelled <- header_roles(top[, 1])$role %in% c(unit_roles, "detail") & name_scores(top[, 1]) <= 0
  leading <- cumsum(!(is_wordy | is_labelled)) == 0
  found <- which(is_wordy & leading & !isTRUE(sheet$options$presence))
  if (length(found) > 0) {
    sheet$descriptors <- sheet$body[found]
    leave_out(sheet, sprintf("row %d", sheet$cells$line[sheet$body[found]]), "describes the columns", "row")
    sheet$body <- sheet$body[-found]
    sheet$sample <- sheet$sample[-found, , drop = FALSE]
    sheet$content <- column_content(sheet$sample)
  }
  sheet
}

# Weighs the corner cell, the other headers and the names on both margins.
wide_orientation <- function(sheet) {
  options <- sheet$options
  if (!is.null(options$species_in)) {
    return(options$species_in)
  }
  if (!is.null(options$species)) {
    return(if (all(sheet$content[species_column(sheet)] == "text") || length(options$species) == 1) "rows" else "columns")
  }
  if (!is.null(options$unit)) {
    return("columns")
  }
  if (sum(sheet$content != "empty") == 1 && length(sheet$body) > 1) {
    return("rows")
  }
  if (length(sheet$body) == 1 && !any(sheet$content == "text")) {
    return("columns")
  }
  label <- c(species_column(sheet), which(sheet$content == "text" & sheet$role != "ignored"), 1L)[1]
  is_named <- sheet$content[label] == "text" || length(numbered_label_column(sheet)) > 0
  row_names <- if (is_named && sheet$role[label] != "index" || sheet$content[label] == "text") sheet$sample[, label]
  about_units <- length(role_columns(sheet, unit_roles, "text")) > 0 || any(sheet$role[1:2] %in% unit_roles)
  about_species <- length(role_columns(sheet, taxon_roles, "text")) > 0 || sheet$role[1] == "species"
  headers <- sheet$header[setdiff(which(sheet$role == "" & sheet$content != "text"), label)]
  evidence <- header_likeness(headers) - species_likeness(unique(row_names) %||% "") +
    0.8 * (about_units - about_species)
  if (!is.null(options$usual_species_in)) {
    return(if (evidence <= clearly_in_rows) "rows" else options$usual_species_in)
  }
  if (abs(evidence) < 0.45) {
    abort_input(
      sprintf(
        "The names do not show whether the species are in the rows (%s) or the columns (%s).",
        list_text(unique(row_names), 3), list_text(headers[nzchar(headers)], 3)
      ),
      "Say which: `species_in = \"rows\"` or `species_in = \"columns\"`."
    )
  }
  if (evidence > 0) "columns" else "rows"
}

# A few clear species names settle it, however many other columns stand beside them.
header_likeness <- function(headers) {
  score <- name_scores(spread(headers[nzchar(headers)], 2000))
  if (sum(score == 1) >= 3 && sum(score == 1) > sum(score == -1)) 1 else sum(score) / max(length(score), 1)
}

wide_species_labels <- function(sheet) {
  column <- species_column(sheet)
  if (length(column) == 0) {
    column <- c(which(sheet$content == "text" & sheet$role != "ignored"), numbered_label_column(sheet))[1]
  }
  if (anyNA(column)) {
    return(list(columns = integer(), text = character(length(sheet$body))))
  }
  if (is.null(sheet$options$species)) {
    # Beside a taxonomy, the rows are those of the first column: OTUs may share a species name.
    first <- sheet$sample[, 1]
    is_id <- sheet$role[1] %in% c("species", "index", "") && !anyDuplicated(first) && all(first != "")
    has_gaps <- anyDuplicated(sheet$sample[, column]) || any(sheet$sample[, column] == "")
    if (is_id && (species_likeness(first) > 0.9 && has_gaps || sheet$role[1] == "species" && sheet$rank[1] < sheet$rank[column] && !is.na(sheet$rank[column]))) column <- 1L
    column <- with_genus(sheet, column)
  }
  taxa <- joined_columns(sheet, column, sheet$body)
  list(columns = column, text = taxa$labels[taxa$index])
}

# A first column of numbers labels the rows if its header is blank or says so.
numbered_label_column <- function(sheet) {
  is_label <- sheet$role[1] %in% c("index", "species", unit_roles) || (sheet$has_header && sheet$header[1] == "")
  if (is_label && sheet$content[1] != "empty") 1L
}

# Each row is a unit; its label is the first column, or set of columns, that tells rows apart.
wide_unit_labels <- function(sheet) {
  columns <- find_columns(sheet, sheet$options$unit, "unit")
  if (length(columns) == 0) {
    places <- role_columns(sheet, c("sample", "place"))
    unnamed <- which(sheet$role %in% c("", "index", "species") & sheet$content == "text")
    unnamed <- unnamed[name_scores(sheet$header[unnamed]) < 0.5]
    times <- role_columns(sheet, c("time", "group"))
    choices <- c(
      as.list(places), as.list(utils::head(unnamed, 1)), list(sort(places)),
      lapply(times, function(time) sort(c(places, time))), list(numbered_label_column(sheet))
    )
    choices <- choices[lengths(choices) > 0]
    tells_apart <- function(columns) {
      joined <- joined_columns(sheet, columns, sheet$body)
      text <- joined$labels[joined$index]
      !anyDuplicated(text[text != ""]) && mean(text != "") >= 0.5
    }
    columns <- Find(tells_apart, choices) %||% unlist(utils::head(choices, 1))
  }
  if (length(columns) == 0) {
    return(list(columns = integer(), text = character(length(sheet$body))))
  }
  sheet$log$columns$units <- column_names(sheet, columns)
  joined <- joined_columns(sheet, columns, sheet$body)
  list(columns = columns, text = joined$labels[joined$index])
}

column_metadata <- function(sheet, columns, rows) {
  values <- lapply(columns, function(j) as_metadata(column_text(sheet$cells, j, rows)))
  stats::setNames(values, sheet$header[columns])
}

# With species in rows, labelled rows above and below the header describe the units.
descriptor_metadata <- function(sheet, columns) {
  rows <- rbind(sheet$above, row_text(sheet$cells, c(sheet$descriptors, sheet$log$described_by)))
  name <- apply(rows[, seq_len(min(columns) - 1), drop = FALSE], 1, function(row) c(row[nzchar(row)], "")[1])
  kept <- which(nzchar(name) & rowMeans(rows[, columns, drop = FALSE] != "") > 0.5)
  stats::setNames(lapply(kept, function(i) as_metadata(rows[i, columns])), sub(":$", "", name[kept]))
}
