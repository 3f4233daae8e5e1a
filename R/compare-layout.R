# The layout of a comparison: the survey of its `rows`, and each row's `group` and `cluster`.

comparison_layout <- function(x, by, cluster, datatype) {
  described <- if (is.data.frame(x)) unique(c(grouping_names(x, by), grouping_names(x, cluster)))
  survey <- if (is_survey(x) && (datatype %||% x$type) == x$type) {
    x
  } else if (identical(datatype, "incidence")) {
    as_incidence(x, by = described)
  } else {
    as_abundance(x, by = described)
  }
  # Columns were named there only so as not to be read as species.
  owner <- if (is.null(described)) survey$group %||% (seq_along(survey$assemblage) - 1L)
  group <- comparison_groups(by, survey, owner)
  cluster <- comparison_clusters(cluster, survey, owner)
  # Units that the survey has already joined within a group are not separate replicates.
  joined <- length(survey$assemblage) > nlevels(group) && lies_within(owner, group)
  row <- if (joined || is.null(survey$table)) owner + 1L else seq_along(group)
  first <- match(seq_len(max(row)), row)
  names <- if (joined || is.null(survey$table)) survey$assemblage else survey$table$units
  list(rows = survey_of_rows(survey, row, names), group = group[first],
       cluster = clusters_of_rows(cluster, row)[first], note = dependence_note(survey))
}

lies_within <- function(inner, outer) {
  length(inner) > 0 && all(outer == outer[match(inner, inner)])
}

comparison_groups <- function(by, survey, owner) {
  if (is.null(by) && !(anyDuplicated(owner) && length(survey$assemblage) > 1)) {
    abort_input("`by` is missing.", "Give each row's group, or the name of a column that has them.")
  }
  group <- if (is.null(by)) survey_groups(survey) else for_units(unit_groups, by, survey, owner)
  if (nlevels(group) < 2) {
    abort_input(paste0("`by` gives only the group ", quoted(levels(group)), "."),
                "Give two groups or more, with several rows in each.")
  }
  group
}

comparison_clusters <- function(cluster, survey, owner) {
  if (!is.null(cluster)) {
    read <- function(value, table) unit_clusters(design_columns(value, "cluster", table))
    return(for_units(read, cluster, survey, owner))
  }
  if (anyNA(unit_design(survey)$cluster)) {
    abort_input("Some of the joined surveys have clusters, and others have none.",
                "Give `cluster` for every row.")
  }
  unit_design(survey)$cluster
}

# What `read` makes of an argument with a value for each unit, or else for each assemblage.
for_units <- function(read, value, survey, owner) {
  table <- survey$table
  assemblages <- survey$assemblage
  fits_assemblages <- length(owner) > length(assemblages) && length(assemblages) > 1 &&
    !(is.character(value) && all(value %in% names(table$metadata))) &&
    (NROW(value) == length(assemblages) || all(assemblages %in% setdiff(names(value), table$units)))
  if (is.null(table) || fits_assemblages) {
    read(value, list(units = assemblages))[owner + 1L]
  } else {
    read(value, table)
  }
}

# Clusters within a row add nothing, since the row is already taken whole.
clusters_of_rows <- function(cluster, row) {
  if (is.null(cluster) || lies_within(cluster, row)) {
    return(NULL)
  }
  if (!lies_within(row, cluster)) {
    abort_input("`cluster` cuts across the assemblages of `x`, so neither can be the replicates.",
                "Give the table itself as `x`, before its rows are pooled.")
  }
  cluster
}

# An assemblage for each `row` of the survey's units. Of the design, only the singletons are kept.
survey_of_rows <- function(survey, row, names) {
  survey <- with_design(survey, unit_design(NULL))
  if (is.null(survey$table) || identical(survey$group + 1L, row)) {
    return(survey)
  }
  rows <- factor(row, seq_along(names), distinct_names(names))
  inherit_design(grouped_survey(survey$table, rows, survey$sampling), survey)
}

dependence_note <- function(survey) {
  declared <- unit_designs[-1][lengths(unit_design(survey))[-1] > 0]
  if (length(declared) > 0) {
    paste0("The survey says that ", paste(declared, collapse = " and "), ", which this test ",
           "cannot allow for. Give `cluster` with blocks large enough to be independent.")
  }
}

# Each row's cluster as a number, or its own position if there are none.
row_owners <- function(layout) {
  as.integer(layout$cluster %||% seq_along(layout$group))
}

# Numbers each row's replicate: the row itself, or its cluster's part of its group.
replicate_numbers <- function(layout) {
  number_levels(paste(as.integer(layout$group), row_owners(layout)))
}

# The layout with each replicate as one row.
with_replicates_joined <- function(layout) {
  replicate <- replicate_numbers(layout)
  first <- !duplicated(replicate)
  layout$rows <- survey_of_rows(layout$rows, replicate[layout$rows$group + 1L],
                                as.character(layout$cluster[first]))
  layout[c("group", "cluster")] <- list(layout$group[first], layout$cluster[first])
  layout
}

subset_layout <- function(layout, kept) {
  if (!all(kept)) {
    layout$rows <- subset_survey(layout$rows, which(kept))
    layout[c("group", "cluster")] <- list(layout$group[kept], layout$cluster[kept])
  }
  layout
}
