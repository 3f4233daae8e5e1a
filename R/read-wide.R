# Wide tables: a cell for each unit and species, either way round.

read_wide <- function(sheet) {
  sheet$log$layout <- sheet$log$layout %||% "a wide table"
  # The units are pooled once the table has been read.
  if (isFALSE(sheet$options$unit)) sheet$options$unit <- NULL
  sheet <- find_descriptor_rows(sheet)
  in_rows <- sheet$log$species_in == "rows"
  cells <- sheet$cells
  kind <- cell_kinds(cells$text)
  filled <- find_cells(cells, !kind %in% c("blank", "zero", "absent"))
  filled <- subset_each(filled, is_among(filled$row, sheet$body, cells$nrow))

  labels <- if (in_rows) wide_species_labels(sheet) else wide_unit_labels(sheet)
  columns <- count_columns(sheet, labels$columns, in_rows)
  if (!in_rows && is.null(sheet$log$is_fixed)) {
    header <- sheet$header[columns]
    held <- if (all(is_cover(header))) "cover" else if (all(is_rate(header))) "rates"
    if (!is.null(held)) {
      limit_to_presence(sheet, sprintf("the columns hold %s, and do not count individuals", held))
    }
  }
  rows <- count_rows(sheet, labels, columns, in_rows)
  is_count <- is_among(filled$column, columns, cells$ncol) & is_among(filled$row, rows, cells$nrow)
  filled <- subset_each(filled, is_count)
  locate <- function(i) describe_cell(sheet, filled$row[i], filled$column[i])
  count <- read_counts(sheet, filled$code, locate)
  margins <- drop_unnamed_totals(sheet, count, list(
    rows = wide_margin(rows, filled$row, labels$text[match(rows, sheet$body)], "row"),
    columns = wide_margin(columns, filled$column, sheet$header[columns], "column")
  ))
  warn_doubtful_columns(sheet, margins$columns, if (in_rows) "unit" else "species")
  species <- check_named(sheet, margins[[sheet$log$species_in]])
  zeros <- tally_zeros(cells, kind, margins)
  unit <- drop_lost_units(sheet, margins[[if (in_rows) "columns" else "rows"]], species, count,
                          zeros)
  count[!(unit$kept[unit$index] & species$kept[species$index])] <- 0
  missing <- sheet$options$missing %||% na_as_blank(sheet, count, zeros)
  count <- settle_missing(sheet, count, locate, missing)
  metadata <- (if (in_rows) descriptor_metadata else column_metadata)(sheet, columns, rows)
  assemble_wide(sheet, unit, species, count, metadata,
                pool = !in_rows && !is.null(sheet$options$unit))
}

is_among <- function(x, set, n) {
  replace(logical(n), set, TRUE)[x]
}

# The rows or the columns that hold counts, and which of them each filled cell lies in.
wide_margin <- function(position, cell_position, name, noun) {
  index <- replace(integer(max(position, 0)), position, seq_along(position))[cell_position]
  list(position = position, index = index, name = name, noun = noun,
       kept = rep(TRUE, length(position)))
}

assemble_wide <- function(sheet, unit, species, count, metadata, pool) {
  number <- function(margin, stem) {
    ifelse(nzchar(margin$name), margin$name, trimws(paste(stem, seq_along(margin$name))))
  }
  unit_names <- number(unit, "")
  last <- length(unit_names)
  is_nameless <- unit$name == "" & unit$kept & !unit_names %in% sheet$options$ignore
  if (all(last > 3, identical(which(is_nameless), last), unit$noun == "row")) {
    add_warning(sheet, "The last row has no name, and was read as a unit.",
                sprintf("If it is a summary, set %s.", as_code(list(ignore = unit_names[last]))))
  }
  if (!pool && anyDuplicated(unit_names[unit$kept])) {
    repeated <- unique(unit_names[duplicated(unit_names)])
    add_note(sheet, "Units that share a name were kept apart: %s.", list_text(repeated))
    unit_names <- distinct_names(unit_names)
  }
  species_names <- number(species, "Species")
  repeated <- unique(species_names[species$kept][duplicated(species_names[species$kept])])
  if (length(repeated) > 0 && sheet$options$rank == "species") {
    add_note(sheet, "Counts under the same species name were added up: %s.", list_text(repeated))
  }
  units <- unique(unit_names[unit$kept])
  all_species <- unique(species_names[species$kept])
  unit_of_row <- match(replace(unit_names, !unit$kept, NA), units)
  same_in_unit <- function(values) {
    !is.null(unit_values(number_levels(values)[unit$kept] + 1L, unit_of_row[unit$kept]))
  }
  if (pool) metadata <- Filter(same_in_unit, metadata)
  present <- count > 0
  list(
    unit = unit_of_row[unit$index[present]],
    species = match(species_names, all_species)[species$index[present]],
    count = count[present], units = units, species_names = all_species,
    metadata = subset_each(metadata, match(seq_along(units), unit_of_row))
  )
}

# Rows of words just under the header (habitat, date, a second name) describe the columns.
find_descriptor_rows <- function(sheet) {
  top <- utils::head(sheet$sample, 30)[, sheet$role != "ignored", drop = FALSE]
  kind <- array(cell_kinds(top), dim(top))
  words <- rowSums(kind == "text")
  usual <- min(words[rowSums(kind != "text" & kind != "blank") > 0], ncol(top))
  role <- header_roles(top[, 1])$role
  is_captioned <- endsWith(top[, 1], ":")
  is_wordy <- words - usual >= max(cutoff$descriptors * (ncol(top) - usual), 2) &
    (role != "" | name_scores(top[, 1]) == 0 | is_captioned)
  is_labelled <- role %in% c(unit_roles, "detail") & name_scores(top[, 1]) <= 0
  leading <- cumsum(!(is_wordy | is_labelled)) == 0
  found <- which(is_wordy & leading & (is_captioned | !isTRUE(sheet$options$presence)))
  if (length(found) > 0) {
    sheet$descriptors <- sheet$body[found]
    sheet <- drop_rows(sheet, sheet$descriptors, "describes the columns")
    sheet$sample <- sheet$sample[-found, , drop = FALSE]
    sheet$content <- column_content(sheet$sample)
    sheet <- profile_columns(sheet)
  }
  sheet
}

row_label_column <- function(sheet) {
  words <- which(sheet$content == "text" & sheet$role != "ignored")
  numbers <- numbered_label_column(sheet)
  in_turn <- if (sheet$role[1] == "index") c(words, numbers) else c(numbers, words)
  utils::head(c(species_column(sheet), in_turn), 1)
}

# A few clear species names settle it, however many other columns stand beside them.
header_likeness <- function(headers) {
  score <- set_scores(spread(headers[nzchar(headers)], 2000))
  if (sum(score == 1) > max(2, sum(score == -1))) 1 else sum(score) / max(length(score), 1)
}

wide_species_labels <- function(sheet) {
  columns <- find_columns(sheet, sheet$options$species, "species")
  if (length(columns) == 0) {
    columns <- row_label_column(sheet)
    if (length(columns) == 1) {
      columns <- if (has_row_identifiers(sheet)) 1L else with_genus(sheet, columns)
    }
  }
  row_labels(sheet, columns, "species")
}

# The first column gives each row an OTU of its own, whatever the taxonomy beside it says.
has_row_identifiers <- function(sheet) {
  first <- sheet$sample[, 1]
  sheet$role[1] %in% c("species", "index", "") && !anyDuplicated(first) && all(first != "") &&
    (sheet$likeness[1] > cutoff$latin_names ||
       grepl("^(otu|asv|feature)", name_key(sheet$header[1])) ||
       sheet$text[1] && any(sheet$blanks[species_column(sheet)] > cutoff$repeats[1]) &&
         sum(sheet$siblings > 0.5) > cutoff$few)
}

row_labels <- function(sheet, columns, what) {
  if (length(columns) == 0) {
    return(list(columns = integer(), text = character(length(sheet$body))))
  }
  if (all(nzchar(sheet$header[columns]))) {
    sheet$log$columns <- stats::setNames(list(sheet$header[columns]), what)
  }
  joined <- joined_columns(sheet, columns, sheet$body)
  list(columns = columns, text = joined$labels[joined$index])
}

# A first column of numbers labels the rows if its header is blank or says so.
numbered_label_column <- function(sheet) {
  is_label <- sheet$role[1] %in% c("index", "species", unit_roles) ||
    (sheet$has_header && sheet$header[1] == "")
  if (is_label && sheet$content[1] != "empty") 1L
}

# Each row is a unit; its label is the first column, or set of columns, that tells rows apart.
wide_unit_labels <- function(sheet) {
  columns <- find_columns(sheet, sheet$options$unit, "unit")
  if (length(columns) == 0) {
    places <- role_columns(sheet, c("sample", "place"))
    unnamed <- which(sheet$role %in% c("", "index", "species") & sheet$content == "text")
    unnamed <- unnamed[name_scores(sheet$header[unnamed]) < cutoff$likely_name]
    if (identical(numbered_label_column(sheet), 1L) && sheet$role[1] == "") unnamed <- 1L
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
  row_labels(sheet, columns, "units")
}

column_metadata <- function(sheet, count_columns, rows) {
  describes <- nzchar(sheet$header) & !sheet$role %in% c("ignored", "total", "summary", "count")
  columns <- setdiff(which(describes), count_columns)
  values <- lapply(columns, function(j) as_metadata(column_text(sheet$cells, j, rows)))
  stats::setNames(values, sheet$header[columns])
}

# With species in rows, labelled rows above and below the header describe the units.
descriptor_metadata <- function(sheet, count_columns, ...) {
  rows <- rbind(sheet$above, row_text(sheet$cells, c(sheet$descriptors, sheet$log$described_by)))
  margin <- rows[, seq_len(min(count_columns) - 1), drop = FALSE]
  name <- sub(":$", "", joined_rows(margin))
  kept <- which(nzchar(name) & rowMeans(rows[, count_columns, drop = FALSE] != "") > 0.5)
  header <- sheet$header[count_columns]
  c(stats::setNames(lapply(kept, function(i) as_metadata(rows[i, count_columns])), name[kept]),
    if (all(grepl(paste0(date_pattern, "$"), header))) list(date = header))
}
