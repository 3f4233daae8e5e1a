#' Make a survey from presences in sampling units
#'
#' Incidence data record in which plots, traps or visits each species was found. They suit
#' clumped or colonial organisms, for which individuals are not independent or cannot be counted.
#'
#' @inheritParams as_abundance
#' @param x (table, vector or list) One of:
#' * a table whose rows are the sampling units: a matrix, data frame, sparse `Matrix`, `phyloseq`
#'   object, `SummarizedExperiment` or the result of [read_survey()], as for [as_abundance()]. Any
#'   amount above 0, such as a count or a cover value, is a presence. Empty units count as units;
#' * a list with a vector of species names, or of counts, for each unit;
#' * a list of tables, one per assemblage;
#' * with `units`, a vector of incidence frequencies (the number of units in which each species
#'   was found), or a list of such vectors, one per assemblage.
#' @param units (`numeric`) The number of sampling units behind incidence frequencies: one value,
#'   or one per assemblage.
#' @param by (vector or `character(1)`) Splits the units into assemblages: a group for each row,
#'   or the name of a column that holds the groups. By default all units are one assemblage.
#' @inherit as_abundance return
#' @family surveys
#' @examples
#' as_incidence(woodland)
#' as_incidence(woodland, by = woodland_habitat)
#' as_incidence(c(1, 1, 1, 2, 3, 6), units = 6)
#' as_incidence(list(monday = c("wren", "robin"), tuesday = c("wren", "jay")))
#' @export
as_incidence <- function(x, units = NULL, by = NULL, species_in = "columns") {
  species_in <- if (!missing(species_in)) check_species_in(species_in)
  x <- understand_frame(x, species_in, by)
  by <- table_groups(x, by)
  survey <- if (is_survey(x)) {
    regrouped_incidence(x, by)
  } else if (is_list_of(x, function(element) length(dim(element)) == 2)) {
    stacked_incidence(x, species_in, by)
  } else if (is_plain_vector(x) || (!is.null(units) && is_list_of(x, is.numeric))) {
    incidence_from_frequencies(x, units, by)
  } else {
    table_incidence(table_view(x, species_in, by = by), by)
  }
  if (!is.null(units) && !isTRUE(all(check_whole(units, "units", 1) == survey$units))) {
    abort_input(
      paste0("`units` is ", describe_value(units), ", but `x` is a table of ",
             describe_value(survey$units), " sampling units."),
      paste("Leave `units` out, and give each empty unit a row of zeros.",
            "Give incidence frequencies as a vector or a list of vectors.")
    )
  }
  survey
}

is_list_of <- function(x, test) {
  is.list(x) && !is.object(x) && length(x) > 0 && all(vapply(x, test, NA))
}

table_incidence <- function(view, by) {
  groups <- unit_groups(if (is.null(by)) 1 else by, view)
  grouped_survey(keep_view(view, whole = FALSE), groups, "binomial")
}

regrouped_incidence <- function(survey, by) {
  once_or_more <- all(survey$last_known == 1)
  if (is.null(by) && (survey$type == "incidence" || once_or_more)) {
    return(survey)
  }
  table <- survey_table(survey, "split into sampling units")
  pooled <- length(survey$assemblage) < length(table$units)
  if (is.null(by) && pooled) {
    by <- survey$assemblage[survey$group + 1L]
  }
  table_incidence(table_view(table), by)
}

# One table for each assemblage. Species are matched by name where all have names.
stacked_incidence <- function(tables, species_in, by) {
  assemblages <- make.unique(names_or_positions(names(tables), length(tables)), sep = " #")
  tables <- lapply(unname(tables), function(x) keep_view(table_view(x, species_in), whole = FALSE))
  field <- function(name) lapply(tables, `[[`, name)
  n_units <- lengths(field("units"))
  named <- all(lengths(field("species")) > 0)
  species <- if (named) unique(unlist(field("species")))
  columns <- lapply(tables, function(table) {
    if (named) match(table$species, species)[cell_species(table)] else cell_species(table)
  })
  stacked <- count_table_from_records(
    unlist(Map(`+`, field("unit"), cumsum(n_units) - n_units + 1L)), unlist(columns),
    unlist(field("count")), unlist(field("units")), species,
    n_species = if (named) length(species) else max(lengths(field("start"))) - 1
  )
  table_incidence(table_view(stacked), if (is.null(by)) rep(assemblages, n_units) else by)
}

incidence_from_frequencies <- function(x, units, by) {
  if (is.null(units)) {
    abort_input("A vector of incidence frequencies needs the number of sampling units.",
                "Give `units`, or give the unit-by-species table.")
  }
  if (!is.null(by)) {
    abort_input("`by` groups the rows of a table, and `x` holds incidence frequencies.",
                "Leave `by` out, and give a list with a vector for each assemblage.")
  }
  view <- if (is.list(x)) table_view(x) else vector_view(x)
  units <- check_one_or_each(check_whole(units, "units", 1), "units", length(view$units),
                             "assemblage")
  counts <- stop_at_bad_cell(tally_units_(view, core_settings()), view)
  check_within_units(new_survey(counts, view$units, "binomial", units))
}

check_within_units <- function(survey) {
  owner <- rep(seq_along(survey$assemblage), diff(survey$start))
  over <- utils::tail(which(survey$k > survey$units[owner]), 1)
  if (length(over) > 0) {
    abort_input(
      paste0("The incidence frequency ", format_count(survey$k[over]), " exceeds the ",
             format_count(survey$units[owner[over]]), " units of ",
             name_position("assemblage", owner[over], survey$assemblage), "."),
      "Check `units`. If these are counts of individuals, use as_abundance()."
    )
  }
  survey
}
