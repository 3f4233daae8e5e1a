# Long tables: a row for each record, from a plain species list to a portal's download.

read_records <- function(sheet) {
  columns <- with_grouping(sheet, sheet$columns)
  is_portal <- isTRUE(sheet$is_portal)
  log <- sheet$log
  is_inferred <- is.null(log$layout)
  if (is_inferred) check_not_prose(sheet, columns)
  log$layout <- log$layout %||% if (length(columns$unit) > 0) "long records" else "a species list"
  log$columns <- lapply(
    list(species = columns$species, units = columns$unit, counts = columns$count),
    column_names,
    sheet = sheet
  )
  rows <- drop_idle_records(sheet, columns, drop_total_records(sheet, columns))
  unit <- record_units(sheet, columns$unit, rows, allow_blank = is_portal)
  if (anyNA(unit$index)) {
    rows <- rows[!is.na(unit$index)]
    unit$index <- unit$index[!is.na(unit$index)]
  }
  # A record that a format does not count still shows that its unit was sampled.
  counted <- if (is.null(sheet$is_counted)) TRUE else sheet$is_counted[rows]
  taxa <- record_taxa(sheet, columns$species, rows[counted], unit$index[counted], is_portal)
  taxa$index <- replace(rep(NA_integer_, length(rows)), counted, taxa$index)
  count <- record_counts(sheet, columns, rows, unit, taxa, is_portal)
  metadata <- record_metadata(sheet, columns, rows, unit$index)
  if (is_inferred && is.null(sheet$options$unit)) check_units(sheet, columns, rows, unit$index)
  if (is_inferred && !(any(sheet$role[columns$count] == "count") && length(unit$labels) > 1)) {
    note_unused_numbers(sheet, columns$species[1], which(sheet$header %in% log$varying))
  }

  is_lost <- attr(count, "is_lost")
  present <- which(count > 0 & !is.na(taxa$index))
  list(
    unit = cumsum(!is_lost)[unit$index[present]], species = taxa$index[present],
    count = count[present],
    units = unit$labels[!is_lost], species_names = taxa$labels,
    metadata = subset_each(metadata, !is_lost)
  )
}

# Any column of words would pass for a species list, a workbook's sheet of notes included.
check_not_prose <- function(sheet, columns) {
  species <- columns$species[1]
  is_chosen <- !is.null(sheet$options$layout %||% sheet$options$species) ||
    sheet$role[species] != "" || length(unlist(columns)) > 1
  if (is_chosen || sheet$likeness[species] >= cutoff$surely_names) {
    return(invisible())
  }
  words <- lengths(strsplit(sheet$sample[, species], " ", fixed = TRUE))
  is_first_of_many <- !is.null(sheet$log$other_sheets) && !isTRUE(sheet$options$sheet_given)
  if (is_first_of_many || length(words) == 1 || mean(words) >= 5) {
    abort_input(
      sprintf("There are only lines of text, such as %s.", quote_text(sheet$sample[1, species])),
      "If they are species, set `layout = \"long\"`; otherwise check `sep` and `sheet`."
    )
  }
}

# A data frame that is to be grouped needs units that lie within the groups.
with_grouping <- function(sheet, columns) {
  grouping <- setdiff(which(sheet$header %in% sheet$options$by), unlist(columns))
  if (length(grouping) > 0) {
    columns$unit <- union(columns$unit, dividing_columns(sheet, c(columns$unit, grouping)))
  }
  columns
}

# A labelling is `labels`, all different, and an `index` into them for each record.
labelling <- function(index, labels, used = unique(index)) {
  distinct <- unique(labels[used])
  recode <- replace(integer(length(labels)), used, match(labels[used], distinct))
  list(index = recode[index], labels = distinct)
}

join_labellings <- function(a, b, separator) {
  index <- number_pairs(a$index, b$index)
  first <- which(!duplicated(index))
  left <- a$labels[a$index[first]]
  right <- b$labels[b$index[first]]
  labelling(index, paste0(left, ifelse(left == "" | right == "", "", separator), right))
}

column_labelling <- function(sheet, column, rows) {
  text <- sheet$cells$text
  code <- column_codes(sheet$cells, column, rows)
  # The runs give the order of first appearance, and are often far fewer than the rows.
  in_order <- unique(sheet$cells$code[column_runs(sheet$cells, column)])
  used <- in_order[tabulate(code, length(text))[in_order] > 0]
  text[used[text[used] %in% c("NA", "N/A", "#N/A", "NULL", "\\N")]] <- ""
  labelling(code, text, used)
}

joined_columns <- function(sheet, columns, rows) {
  parts <- lapply(columns, column_labelling, sheet = sheet, rows = rows)
  Reduce(function(a, b) join_labellings(a, b, " "), parts)
}

date_pattern <- "^([0-9]{1,4}[-/.](?:[0-9]{1,2}|[A-Z][a-z]{2})[-/.][0-9]{1,4})"

# One column's units. Times of day are dropped, so that a date column gives days.
unit_codes <- function(sheet, column, rows) {
  unit <- column_labelling(sheet, column, rows)
  if (sheet$role[column] %in% c("time", "detail")) {
    day <- sub(paste0(date_pattern, "[T ][0-9]{1,2}:.*"), "\\1", unit$labels, perl = TRUE)
    if (!identical(day, unit$labels)) unit <- labelling(unit$index, day)
  }
  unit
}

# Merged cells and tidy typists name each unit only on its first row.
is_filled_down <- function(unit) {
  blank <- match("", unit$labels)
  if (is.na(blank) || unit$index[1] == blank) {
    return(FALSE)
  }
  named <- unit$index[unit$index != blank]
  length(named) <= 0.7 * length(unit$index) && all(diff(named) != 0)
}

fill_down <- function(unit) {
  if (!is_filled_down(unit)) {
    return(unit)
  }
  is_named <- (unit$labels != "")[unit$index]
  labelling(unit$index[is_named][cumsum(is_named)], unit$labels)
}

# The unit of each record; NA where a portal's record has none.
record_units <- function(sheet, columns, rows, allow_blank) {
  if (length(rows) == 0) abort_empty()
  if (length(columns) == 0) {
    return(list(index = rep(1L, length(rows)), labels = "all"))
  }
  parts <- lapply(columns, unit_codes, sheet = sheet, rows = rows)
  for (i in which(!allow_blank & vapply(parts, is_filled_down, logical(1)))) {
    add_note(sheet, "Blank cells in %s were read as the cell above.",
             column_labels(sheet, columns[i]))
    parts[[i]] <- fill_down(parts[[i]])
  }
  unit <- Reduce(function(a, b) join_labellings(a, b, " / "), parts)
  blank <- match("", unit$labels)
  if (!is.na(blank)) {
    nameless <- rows[unit$index == blank]
    problem <- sprintf("The sampling unit in %s is missing.",
                       describe_cell(sheet, nameless[1], columns[1]))
    is_stray <- length(nameless) <= cutoff$stray * length(rows) || !is.null(sheet$options$unit)
    if (!(allow_blank || is_stray) || length(unit$labels) == 1) {
      choices <- list(`leave those records out` = list(unit = column_references(sheet, columns)),
                      `all one sample` = list(unit = FALSE))
      ask(problem, choices[c(length(unit$labels) > 1, TRUE)],
          "Or fill it in, or choose another column with `unit`.")
    }
    if (!allow_blank) {
      add_warning(
        sheet, sprintf("%s Left out %s with none.", problem, count_of(length(nameless), "record")),
        "Fill it in, choose another column with `unit`, or pool all records with `unit = FALSE`."
      )
    }
    why <- sprintf("no %s; `unit = FALSE` keeps them", column_labels(sheet, columns[1]))
    leave_out(sheet, sprintf("row %d", sheet$cells$line[nameless]), why, "record")
    unit <- list(index = match(unit$index, seq_along(unit$labels)[-blank]),
                 labels = unit$labels[-blank])
  }
  unit
}

# The spare rows of a form name neither a species nor a unit.
drop_idle_records <- function(sheet, columns, rows) {
  idle <- if (length(columns$unit) > 0) rows
  for (j in c(columns$species, columns$unit)) {
    if (length(idle) > 0) idle <- idle[column_codes(sheet$cells, j, idle) == 1L]
  }
  leave_out(sheet, sprintf("row %d", sheet$cells$line[idle]), "no species name", "record")
  if (length(idle) > 0) setdiff(rows, idle) else rows
}

# A total is never below the counts that it sums, which tells it from a species or word so named.
drop_total_records <- function(sheet, columns) {
  rows <- sheet$body
  is_total <- logical(length(rows))
  for (column in unique(c(columns$species[1], columns$unit, which(sheet$role[1] != "ignored")))) {
    code <- column_codes(sheet$cells, column, rows)
    totals <- total_codes(sheet$cells, code)
    if (length(totals) == 0) next
    found <- which(code %in% totals)
    if (column == columns$species[1] && length(columns$count) > 0 && length(found) < length(rows)) {
      count <- parse_numbers(sheet$cells$text)[column_codes(sheet$cells, columns$count[1], rows)]
      unit <- joined_columns(sheet, columns$unit, rows)$index %||% rep(1L, length(rows))
      largest <- tapply(replace(count, c(found, which(is.na(count))), 0), unit, max)
      found <- found[is.na(count[found]) | count[found] >= largest[unit[found]]]
    }
    is_total[found] <- TRUE
  }
  leave_out(sheet, sprintf("row %d", sheet$cells$line[rows[is_total]]), "a total", "row")
  rows[!is_total]
}

# The count of each record, with an attribute that flags the units that were lost.
record_counts <- function(sheet, columns, rows, unit, taxa, is_portal) {
  is_open <- !is.na(taxa$index)
  has_status <- length(columns$status) > 0
  if (has_status) is_open <- is_open & is_present(sheet, columns$status, rows, is_portal)
  if (length(columns$count) > 0) {
    return(sum_count_columns(sheet, columns$count, rows, which(is_open), unit, taxa, is_portal))
  }
  if (has_status && !is_portal) {
    label <- column_labels(sheet, columns$status)
    limit_to_presence(sheet, sprintf("column %s gives only presence", label))
  } else {
    add_note(sheet, "Each record was counted as one individual; `count` can name a column.")
  }
  structure(as.double(is_open), is_lost = logical(length(unit$labels)))
}

# `open` picks the records that name a species and are not marked absent.
sum_count_columns <- function(sheet, columns, rows, open, unit, taxa, is_portal) {
  count <- numeric(length(rows))
  is_lost <- logical(length(unit$labels))
  missing <- sheet$options$missing %||% if (is_portal) "present"
  header <- sheet$header[columns[1]]
  if (any(is_cover(header), is_rate(header))) limit_to_amounts(sheet, columns[1])
  for (column in columns) {
    code <- column_codes(sheet$cells, column, rows[open])
    locate <- function(i) describe_cell(sheet, rows[open[i]], column)
    value <- read_counts(sheet, code, locate)
    is_zero <- is.null(missing) && blank_is_zero(sheet, column, code, unit, taxa)
    if (length(columns) == 1 && !is_zero) value[code == 1L] <- NA
    if (all(is.null(missing), anyNA(value), length(is_lost) > 1)) {
      is_lost <- is_lost | lost_units(value, code, unit$index[open], length(is_lost))
      value[is_lost[unit$index[open]]] <- 0
    }
    count[open] <- count[open] + settle_missing(sheet, value, locate, missing)
  }
  leave_out(sheet, unit$labels[is_lost], "all NA, a lost sample", "unit")
  if (any(is_lost)) count[is_lost[unit$index]] <- 0
  zeros <- sum(count[open] == 0)
  if (zeros > 0) add_note(sheet, "Not presences: %s with a count of 0.", count_of(zeros, "record"))
  structure(count, is_lost = is_lost)
}

limit_to_amounts <- function(sheet, column) {
  limit_to_presence(sheet, sprintf("column %s does not count individuals",
                                   column_labels(sheet, column)))
}

# Units whose every count is NA. Where absences have no rows, one that lists several species was
# surveyed, but not counted.
lost_units <- function(value, code, unit, n) {
  records <- tabulate(unit, n)
  is_unknown <- tabulate(unit[!is.na(value) | code == 1L], n) == 0 & records > 0
  is_unknown & (any(value %in% 0) | all(records[is_unknown] == 1))
}

# On a checklist, where every unit has a row for every species, blank means not seen.
blank_is_zero <- function(sheet, column, code, unit, taxa) {
  is_checklist <- length(unit$index) == as.double(length(unit$labels)) * length(taxa$labels)
  sheet$content[column] == "marks" || (is_checklist && sum(code == 1L) > 1)
}

is_present <- function(sheet, column, rows, is_portal) {
  code <- column_codes(sheet$cells, column, rows)
  used <- unique(code)
  text <- sheet$cells$text[used]
  kind <- cell_kinds(sub("^.*[/#:](?=.)", "", text, perl = TRUE))
  word <- name_key(sub("^.*/", "", text))
  for (status in c("present", "absent")) {
    kind[kind == "text" & nchar(word) > 1 & word %in% name_key(vocabulary(status))] <- status
  }
  kind[word == "excluded"] <- "absent"
  if (is_portal && any(kind == "text")) {
    add_warning(sheet, sprintf("Records with the unknown status %s were read as present.",
                               list_text(text[kind == "text"])),
                "Delete any that are absences, or change their status to \"absent\".")
  } else if (any(kind == "text")) {
    first <- match(used[kind == "text"][1], code)
    abort_input(
      sprintf("The cell in %s holds %s, which is neither present nor absent.",
              describe_cell(sheet, rows[first], column), quote_text(text[kind == "text"][1])),
      "Correct the cell, or leave its column out with `ignore`."
    )
  }
  # A column of ticks leaves absences blank.
  is_absence <- kind %in% c("absent", "zero")
  if (!is_portal && !any(is_absence)) is_absence <- kind %in% c("blank", "missing")
  absent <- code %in% used[is_absence]
  if (any(absent)) {
    add_note(sheet, "Not presences: %s marked absent.", count_of(sum(absent), "record"))
  }
  !absent
}

# The code that each unit has in a column, ignoring blanks; NULL if it varies within a unit.
unit_values <- function(code, unit) {
  is_known <- code != 1L & !is.na(unit)
  values <- rep(1L, max(unit, 0L, na.rm = TRUE))
  if (!all(is_known)) {
    code <- code[is_known]
    unit <- unit[is_known]
  }
  values[unit] <- code
  if (all(values[unit] == code)) values
}

# The columns that hold one value for each unit.
record_metadata <- function(sheet, columns, rows, unit) {
  about_records <- c(columns$species, columns$count, columns$status)
  is_candidate <- nzchar(sheet$header) & !sheet$role %in% c("ignored", "species")
  candidates <- setdiff(which(is_candidate), about_records)
  values <- lapply(candidates, function(j) {
    if (j %in% columns$unit || sheet$role[j] == "time") {
      part <- unit_codes(sheet, j, rows)
      if (j %in% columns$unit) part <- fill_down(part)
      labels <- unique(c("", part$labels))
      code <- unit_values(match(part$labels, labels)[part$index], unit)
      return(if (any(code != 1L)) as_metadata(labels[code]))
    }
    code <- unit_values(column_codes(sheet$cells, j, rows), unit)
    if (any(code != 1L)) as_metadata(sheet$cells$text[code])
  })
  is_kept <- lengths(values) > 0
  unused <- sort(c(candidates[!is_kept], sheet$cells$skipped))
  leave_out(sheet, column_names(sheet, unused), "empty or varying within a unit", "column")
  sheet$log$varying <- sheet$header[unused]
  stats::setNames(values[is_kept], sheet$header[candidates[is_kept]])
}
