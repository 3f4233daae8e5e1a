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
#' * a list of tables, one per assemblage, or a list of surveys;
#' * with `units`, a vector of incidence frequencies (the number of units in which each species
#'   was found), or a list of such vectors, one per assemblage.
#' @param units (`numeric`) The number of sampling units behind incidence frequencies: one value,
#'   or one per assemblage, matched by name if it has names. `"first"` takes it from the start of
#'   each vector, or of each column of a table, as iNEXT and SpadeR do.
#' @param by (vector, list or `character`) Splits the units into assemblages, and is given as for
#'   [as_abundance()]. By default all units are one assemblage.
#' @param cluster (vector or `character`) The site or transect of each unit, if these were
#'   chosen at random. This and the next two may name columns of `x`, and are matched to its rows
#'   as `by` is. See [survey-design].
#' @param time (vector or `character`) The date or number of each unit, if they are a run of
#'   consecutive visits. Several columns go from the year down.
#' @param coords (matrix, data frame or `character(2)`) Two coordinates for each unit, if the units
#'   fill one part of the area.
#' @inherit as_abundance return
#' @family surveys
#' @examples
#' as_incidence(woodland)
#' as_incidence(woodland, by = woodland_habitat)
#' as_incidence(c(1, 1, 1, 2, 3, 6), units = 6)
#' as_incidence(list(monday = c("wren", "robin"), tuesday = c("wren", "jay")))
#' @export
as_incidence <- function(x, units = NULL, by = NULL, species_in = "columns", cluster = NULL,
                         time = NULL, coords = NULL, singletons = "trusted") {
  x <- survey_input(x)
  species_in <- if (!missing(species_in)) check_species_in(species_in, x)
  design <- list(cluster = cluster, time = time, coords = coords)
  # The columns that an argument names hold no species.
  if (is.matrix(x) && any(unlist(Filter(is.character, design)) %in% colnames(x))) {
    x <- as.data.frame(x, optional = TRUE)
  }
  described <- if (is.data.frame(x)) unlist(lapply(c(list(by), design), grouping_names, x = x))
  survey <- incidence_survey(x, units, by, species_in, described = unname(unique(described)))
  survey <- declare_unit_design(survey, design)
  if (missing(singletons)) survey else with_singletons(survey, singletons)
}

# `purpose` is "capture" where the species are meant to be animals. `described` names the columns
# that describe the units.
incidence_survey <- function(x, units = NULL, by = NULL, species_in = NULL, purpose = "incidence",
                             described = by) {
  if (identical(units, "first")) {
    return(incidence_with_units_first(x, by, species_in))
  }
  if (is_plain_vector(x) || (!is.null(units) && is_list_of(x, is_numeric_vector))) {
    survey <- incidence_from_frequencies(x, units, by)
    warn_of_lookalike(x, NULL, "frequencies", units = survey$units)
    return(survey)
  }
  table <- understand_frame(x, species_in, described)
  by <- table_groups(table, by)
  survey <- if (is_survey(table)) {
    regrouped_incidence(table, by)
  } else if (is_list_of(table, function(element) length(dim(element)) == 2)) {
    stacked_incidence(table, species_in, by)
  } else {
    view <- table_view(table, species_in, by = described)
    found <- table_incidence(view, by)
    warn_of_lookalike(x, view, purpose, species_in)
    found
  }
  if (!is.null(units)) {
    check_units_agree(units, survey)
  }
  survey
}

check_units_agree <- function(units, survey) {
  units <- check_whole(match_each(units, "units", survey$assemblage, "assemblage"), "units", 1)
  if (anyNA(survey$units)) {
    abort_input("`units` was given, but `x` is a list of species seen once or more.",
                "Give `units` to SuperDuplicates().")
  }
  if (any(units != survey$units)) {
    abort_input(
      paste0("`units` is ", describe_value(units), ", but `x` is a table of ",
             describe_value(survey$units), " sampling units."),
      paste("Leave `units` out, and give each empty unit a row of zeros.",
            "Give incidence frequencies as a vector or a list of vectors.")
    )
  }
}

table_incidence <- function(view, by) {
  table <- keep_view(view, whole = FALSE)
  grouped_survey(table, unit_groups(by %||% 1, table), "binomial")
}

regrouped_incidence <- function(survey, by) {
  once_or_more <- all(survey$last_known == 1)
  if (is.null(by) && (survey$type == "incidence" || once_or_more)) {
    return(survey)
  }
  table <- matched_table(survey, "split into sampling units")
  pooled <- length(survey$assemblage) < length(table$units)
  if (is.null(by) && pooled) {
    by <- survey_groups(survey)
  }
  inherit_design(table_incidence(table_view(table), by), survey)
}

# One table for each assemblage.
stacked_incidence <- function(tables, species_in, by) {
  assemblages <- distinct_names(names_or_positions(names(tables), length(tables)))
  views <- lapply(unname(tables), table_view, species_in)
  stacked <- stack_tables(lapply(views, keep_view, whole = FALSE))
  Find(function(i) warn_of_lookalike(tables[[i]], views[[i]], "incidence", species_in),
       seq_along(tables))
  n_units <- lengths(lapply(views, `[[`, "units"))
  table_incidence(table_view(stacked), by %||% factor(rep(assemblages, n_units), assemblages))
}

incidence_from_frequencies <- function(x, units, by = NULL) {
  if (is.null(units)) {
    abort_input(
      "A vector of incidence frequencies needs the number of sampling units.",
      if (are_history_strings(x)) use_histories else
        "Give `units`, which is \"first\" if the vector begins with it, or the whole table."
    )
  }
  if (!is.null(by)) {
    abort_input("`by` groups the rows of a table, and `x` holds incidence frequencies.",
                "Leave `by` out, and give a list with a vector for each assemblage.")
  }
  view <- if (is.list(x)) table_view(x) else vector_view(x)
  units <- check_whole(match_each(units, "units", view$units, "assemblage"), "units", 1)
  counts <- stop_at_bad_cell(tally_units_(view, core_settings()), view)
  check_within_units(new_survey(counts, view$units, "binomial", units))
}

# The layout of iNEXT and SpadeR, whose tables have a column for each assemblage.
incidence_with_units_first <- function(x, by, species_in) {
  if (length(dim(x)) == 2) {
    x <- as.data.frame(if (identical(species_in, "columns")) t(x) else x, optional = TRUE)
    x <- Filter(holds_numbers, as.list(x))
  }
  vectors <- if (is_plain_vector(x)) list(x) else x
  if (!is_list_of(vectors, function(counts) length(counts) > 0 && holds_numbers(counts))) {
    abort_input("With `units = \"first\"`, `x` must hold numbers.",
                "Give a vector, a list of vectors, or a table with a column for each assemblage.")
  }
  vectors <- lapply(vectors, function(counts) unname(species_counts(counts)))
  incidence_from_frequencies(lapply(vectors, `[`, -1), unname(vapply(vectors, `[`, 0, 1)), by)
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
