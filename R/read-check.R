# Checks of a finished reading. What is implausible draws a warning that says how to correct it.

check_reading <- function(table, job) {
  unused <- if (is.null(job$options$layout %||% job$options$count)) job$log$unused_numbers
  are_single <- ncol(table) >= 5 & sum(table$count) == ncol(table)
  if (all(are_single, !is.null(unused), is.null(table$presence_only))) {
    add_warning(job, "Every species was seen exactly once, as in a checklist.",
                "If the table has counts, name their column with `count`.")
  }
  if (length(unused$names) > 1 && (unused$are_most || nrow(table) == 1)) {
    fault <- if (unused$are_most) "Most numbers were left out" else "There is one unit"
    add_warning(job, sprintf("%s, yet %s look like counts.", fault, list_text(unused$names)),
                "If they are, name them with `species`, `unit` or `count`; if not, `ignore` them.")
  }
  alike <- table$units[duplicated(tolower(table$units))]
  if (length(alike) > 0) {
    add_note(job, "Units that differ from another only in case were kept apart: %s.",
             list_text(alike))
  }
  if (nrow(table) >= 3 && length(table$metadata) > 0) note_design(table$metadata, job)
}

# Of the `others`, those that hold whole numbers with zeros under headers that explain nothing.
note_unused_numbers <- function(sheet, used, others) {
  others <- intersect(others, free_columns(sheet))
  others <- others[(sheet$content == "number" & sheet$fractions == 0 & sheet$zeros > 0)[others]]
  sheet$log$unused_numbers <- list(
    names = column_names(sheet, others),
    are_most = sum(1 - sheet$zeros[others]) > sum(1 - sheet$zeros[used])
  )
}

# The remedy reverses every doubtful decision.
warn_doubtful_columns <- function(sheet, doubtful, counted, argument) {
  listed <- function(columns) list_text(column_names(sheet, columns))
  other <- sort(c(setdiff(counted, doubtful), setdiff(doubtful, counted)))
  other <- stats::setNames(list(sheet$log$species_in, other), c("species_in", argument))
  add_warning(
    sheet,
    sprintf("Some columns may or may not be counts. Read as counts: %s. Left out: %s.",
            listed(intersect(doubtful, counted)), listed(setdiff(doubtful, counted))),
    sprintf("For the reverse, set %s.", as_code(other))
  )
}

# Says where visits were pooled. A column that splits just one unit may hold a slip.
check_units <- function(sheet, columns, rows, unit) {
  codes <- function(j) fill_down(unit_codes(sheet, j, rows))$index
  setting <- function(j) as_code(list(unit = column_references(sheet, j)))
  time <- Find(function(j) is.null(unit_values(codes(j) + 1L, unit)),
               setdiff(role_columns(sheet, "time"), unlist(columns)))
  if (!is.null(time)) {
    add_note(sheet, "Visits to a unit were pooled; %s keeps them apart.",
             setting(c(columns$unit, time)))
  }
  for (j in columns$unit[sheet$role[columns$unit] == "group" & length(columns$unit) > 1]) {
    rest <- setdiff(columns$unit, j)
    if (max(unit) > 3 && max(Reduce(number_pairs, lapply(rest, codes), 1L)) == max(unit) - 1) {
      add_warning(sheet, sprintf("Column %s splits just one unit in two.", column_labels(sheet, j)),
                  sprintf("If that is a slip, set %s.", setting(rest)))
    }
  }
}

# Bare ground and its like, unless the "species" are the words of a text.
is_ground_cover <- function(species) {
  is_word(species, "ground") & !(length(species) > 200 && mean(grepl("^[a-z]+$", species)) > 0.9)
}

# Only the user knows how the units were chosen, so a design is mentioned and never assumed.
note_design <- function(metadata, job) {
  name <- names(metadata)
  levels <- vapply(metadata, function(x) if (anyNA(x)) 0L else length(unique(x)), 0L)
  roles <- header_roles(name)
  best <- function(is) name[utils::head(intersect(order(roles$rank), which(is & levels > 1)), 1)]
  axis <- function(entry) best(is_word(name, entry) & vapply(metadata, is.numeric, NA))
  coords <- c(axis("east"), axis("north"))
  hints <- Filter(length, list(
    time = best(roles$role == "time"), coords = if (length(coords) == 2) coords,
    cluster = best(roles$role == "place" & levels < nrow(metadata))
  ))
  when <- c(time = "are a run of visits", cluster = "lie in a few sites",
            coords = "fill one part of the area")
  offers <- vapply(names(hints), function(x) sprintf("%s (%s)", when[x], as_code(hints[x])), "")
  if (length(hints) > 0) {
    add_note(job, "Tell `as_incidence()` if the units %s.", paste(offers, collapse = ", or "))
  }
}
