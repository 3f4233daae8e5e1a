# The `by` argument: which assemblage each unit of a table belongs to.

# A factor over the units, with its levels in the user's order or else in order of appearance.
unit_groups <- function(by, table) {
  columns <- grouping_columns(by, table)
  factors <- lapply(columns, function(column) {
    column <- decoded(column)
    if (!is_plain_vector(column)) {
      abort_input(paste0("`by` must be a vector or the names of columns; it is ",
                         describe_value(column), "."))
    }
    values <- match_each(column, "by", table$units, "sampling unit")
    warn_if_counted(values, "by", table)
    labels <- as.character(values)
    if (anyNA(labels)) {
      abort_input(paste0("`by` is missing for ",
                         name_position("unit", which(is.na(labels))[1], table$units), "."),
                  "Give that unit a group, or leave it out of the table.")
    }
    factor(labels, if (is.factor(values)) intersect(levels(values), labels) else unique(labels))
  })
  if (length(factors) == 1) factors[[1]] else combinations(unname(factors))
}

# `by = x$block` leaves a numeric column "block" among the species. In a few units, a real species
# may match by chance.
warn_if_counted <- function(values, argument, table) {
  if (!is.numeric(values) || length(values) < 8 || length(unique(values)) == 1) {
    return(invisible())
  }
  filled <- which(values != 0)
  is_same <- function(j) {
    at <- table$start[j] + seq_along(filled)
    all(table$unit[at] + 1L == filled, table$count[at] == values[filled])
  }
  same <- Find(is_same, which(diff(table$start) == length(filled)))
  if (!is.null(same)) {
    warn_input(paste0("`", argument, "` has the same values as ",
                      name_position("column", same, table$species),
                      " of `x`, which was counted as a species."),
               "If it is not one, take it out of `x`.", class = "unseen_lookalike")
  }
}

# The combinations that occur, labelled as by interaction(), which would merge "a.b" and "c" with
# "a" and "b.c".
combinations <- function(factors) {
  key <- row_keys(lapply(factors, as.integer))
  first <- which(!duplicated(key))
  first <- first[do.call(order, lapply(factors, `[`, first))]
  labels <- do.call(paste, c(lapply(factors, `[`, first), sep = "."))
  factor(key, key[first], distinct_names(labels))
}

# A list of vectors, whose names, if they have any, are those of units.
grouping_columns <- function(by, table) {
  if (inherits(by, "DataFrame")) {
    by <- as.data.frame(by, optional = TRUE)
  }
  if (is.data.frame(by) && ncol(by) > 0) {
    return(lapply(by, stats::setNames, units_of_rows(by, table$units)))
  }
  if (is_list_of(by, function(column) length(column) == length(table$units))) {
    return(by)
  }
  if (!names_columns(by, table)) {
    return(list(by))
  }
  lapply(unname(by), metadata_column, table, pooling = length(by) == 1)
}

# The row names of `frame`, where they name units. Whole numbers may instead be left over from
# sorting or filtering, and then identify nothing.
units_of_rows <- function(frame, units) {
  labels <- row.names(frame)
  if (is.character(attr(frame, "row.names"))) {
    return(labels)
  }
  if (identical(labels, units) || !all(units %in% labels)) {
    return(NULL)
  }
  if (!setequal(units, seq_along(units))) {
    return(labels)
  }
  warn_input("The rows of `by` were taken in order, but are numbered otherwise than those of `x`.",
             paste("If the numbers name the units, sort `by` to match. If the order is right,",
                   "give its columns as a list."))
  NULL
}

names_columns <- function(by, table) {
  is.character(by) && length(by) > 0 && !anyNA(by) && !anyDuplicated(by) &&
    (length(by) == 1 || all(by %in% names(table$metadata)) ||
       (length(by) != length(table$units) && any(by %in% names(table$metadata))))
}

# The column called `name`. Any other word labels one pooled assemblage, unless it could have been
# meant for a column, where pooling would be a silent mistake.
metadata_column <- function(name, table, pooling = TRUE) {
  columns <- as.character(names(table$metadata))
  if (name %in% columns) {
    return(unname(table$metadata[[name]]))
  }
  problem <- paste0("`by` names ", quoted(name), ", which is not a column of sample data.")
  choose <- paste0("Choose from ", list_text(columns, 10), ", or use by = \"all\" to pool.")
  close <- closest_choice(name, columns)
  if (length(close) > 0 || !pooling) {
    abort_input(problem, c(if (length(close) > 0) paste0("Did you mean ", quoted(close[1]), "?"),
                           choose))
  }
  if (name %in% table$species && length(table$units) > 1) {
    abort_input(paste0("`by` names ", quoted(name), ", which was read as a species."),
                "Take that column out of `x`, and give its values as `by`.")
  }
  groupings <- Filter(anyDuplicated, as.list(table$metadata))
  if (length(groupings) > 0 && !grepl("^(all|pool|total|whole|combined)", tolower(name))) {
    warn_input(paste(problem, "All units were pooled under that name."), choose)
  }
  name
}

# A survey of the table's units, pooled into `groups`.
grouped_survey <- function(table, groups, sampling) {
  group <- as.integer(groups) - 1L
  incidence <- sampling == "binomial"
  counts <- from_core(tally_groups_(table, group, nlevels(groups), incidence, core_settings()))
  units <- if (incidence) tabulate(groups, nlevels(groups)) else NA
  new_survey(counts, levels(groups), sampling, units, table = table, group = group)
}

# The groups of a survey's units, as a factor.
survey_groups <- function(survey) {
  factor(survey$assemblage[survey$group + 1L], survey$assemblage)
}

# The table of a survey that is to be grouped or read anew.
survey_table <- function(survey, purpose) {
  if (is.null(survey$table)) {
    abort_input(paste0("This survey holds only frequency counts, so it cannot be ", purpose, "."),
                "Start again from the unit-by-species table.")
  }
  survey$table
}

# The table, for a `purpose` that takes a column to be one species in every assemblage.
matched_table <- function(survey, purpose) {
  if (isTRUE(survey$table$anonymous) && length(survey$assemblage) > 1) {
    abort_input(paste0("The joined surveys cannot be ", purpose, ", since nothing says which of ",
                       "their species or animals are the same."),
                "Name the species of each, or make one survey from one table of all the data.")
  }
  survey_table(survey, purpose)
}
