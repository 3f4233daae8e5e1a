# The `by` argument: which assemblage each unit of a table belongs to.

# A factor over the units, with its levels in the user's order or else in order of appearance.
unit_groups <- function(by, table) {
  if (is.character(by) && length(by) == 1 && !is.na(by)) {
    by <- metadata_column(by, table$metadata)
  }
  if (is.data.frame(by) && ncol(by) == 1) {
    by <- by[[1]]
  }
  if (!is_plain_vector(by)) {
    abort_input(paste0("`by` must be a vector or the name of a column; it is ",
                       describe_value(by), "."))
  }
  labels <- check_one_or_each(as.character(by), "by", length(table$units), "sampling unit")
  if (anyNA(labels)) {
    abort_input(paste0("`by` is missing for ",
                       name_position("unit", which(is.na(labels))[1], table$units), "."),
                "Give that unit a group, or leave it out of the table.")
  }
  factor(labels, if (is.factor(by)) intersect(levels(by), labels) else unique(labels))
}

# The column called `name`. Any other word labels one pooled assemblage, unless it looks like a
# misspelt column, where pooling would be a silent mistake.
metadata_column <- function(name, metadata) {
  if (name %in% names(metadata)) {
    return(metadata[[name]])
  }
  close <- closest_choice(name, as.character(names(metadata)))
  if (length(close) > 0) {
    abort_input(paste0("`by` is ", quoted(name), ", which is not a column of `x`."),
                paste0("Did you mean ", quoted(close[1]), "? To pool all units, use by = 1."))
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

# The table of a survey that is to be grouped or read anew.
survey_table <- function(survey, purpose) {
  if (is.null(survey$table)) {
    abort_input(paste0("This survey holds only frequency counts, so it cannot be ", purpose, "."),
                "Start again from the unit-by-species table.")
  }
  survey$table
}
