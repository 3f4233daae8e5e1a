#' Make a survey from counts of individuals
#'
#' Reduces the data, once, to the frequency counts that estimators need. Every estimator calls
#' this on anything that is not yet a survey, so you need it only to pool rows, to turn a table
#' round, or to declare Poisson sampling.
#'
#' Counts must be raw whole numbers. Proportions, rarefied means and normalised reads have lost
#' their singletons, and are refused. Numbers held as text or as a factor are read as numbers.
#'
#' Data that look like another layout are read as the call says, with a warning that names the
#' call to use: presences, frequency counts, capture histories, or incidence frequencies that begin
#' with their number of units.
#'
#' @param x (vector, table or list) One of:
#' * counts per species: a numeric vector or a [table()];
#' * one name per individual: a character vector or factor;
#' * a table with a row per assemblage: a matrix, data frame, sparse `Matrix` or the result of
#'   [read_survey()]. A data frame may be in any layout that [read_survey()] knows, and a message
#'   says how it was read unless it is plain counts with a column of labels;
#' * a `phyloseq` object or a `SummarizedExperiment` (its assay `"counts"`, or else its first).
#'   Their samples are the rows, and `by` looks in their sample data;
#' * a list of such vectors, one per assemblage, or a list of surveys.
#' @param by (vector, list or `character`) Pools the rows: a group for each row, the name of a
#'   column that holds the groups, or `"all"` or any other single value to pool all rows. Several
#'   names, a list or a data frame give the combinations of their groups. Groups that have names,
#'   or row names, are matched by them to the rows of `x`.
#' @param species_in (`character(1)`) Whether the species of a table are its `"columns"` or its
#'   `"rows"`. If it is left out and the rows are clearly named like species, a data frame is
#'   turned round, with a message. Any other table whose rows look like species draws a warning.
#' @param sampling (`character(1)`) `"multinomial"` if the number of individuals was fixed, or
#'   `"poisson"` if the time was. Poisson sampling drops the factor \eqn{(n-1)/n} from formulas,
#'   which matters only in small samples.
#' @param singletons (`character`) `"unreliable"` if the species seen once may be false (misreads,
#'   misidentifications) or may have been removed (denoising). Their true number is then estimated:
#'   see [survey-design]. One value, or one per assemblage.
#' @return An `unseen_survey`, which can be [summarised][summary.unseen_survey()], and
#'   [taken apart or joined][unseen_survey].
#' @family surveys
#' @examples
#' as_abundance(c(oak = 12, ash = 3, elm = 1, yew = 1))
#' as_abundance(c("oak", "ash", "oak", "elm"))
#' as_abundance(woodland, by = woodland_habitat)
#' @export
as_abundance <- function(x, by = NULL, species_in = "columns", sampling = "multinomial",
                         singletons = "trusted") {
  x <- survey_input(x)
  species_in <- if (!missing(species_in)) check_species_in(species_in, x)
  sampling <- if (!missing(sampling)) check_sampling(sampling)
  survey <- if (is_survey(x)) pooled_survey(x, by) else abundance_survey(x, by, species_in)
  if (survey$type == "abundance") {
    survey$sampling <- sampling %||% survey$sampling
  } else {
    warn_input("`x` holds incidence frequencies, and was left as it is.",
               "Counts of individuals cannot be had from them. Leave out as_abundance().")
  }
  if (missing(singletons)) survey else with_singletons(survey, singletons)
}

pooled_survey <- function(survey, by) {
  if (is.null(by) && (survey$type == "abundance" || is.null(survey$table))) {
    return(survey)
  }
  pooled <- abundance_survey(
    matched_table(survey, "pooled"), by %||% survey_groups(survey),
    sampling = if (survey$type == "abundance") survey$sampling else "multinomial"
  )
  inherit_design(pooled, survey)
}

check_sampling <- function(sampling) {
  check_choice(sampling, "sampling", c("multinomial", "poisson"))
}

# Only a bare table, or a list of them, leaves it open which way round it is.
check_species_in <- function(species_in, x) {
  if (is.null(species_in)) {
    return(NULL)
  }
  species_in <- check_choice(species_in, "species_in", c("columns", "rows"))
  if (is_plain_vector(x) || is_list_of(x, is_plain_vector) ||
        inherits(x, c("unseen_survey", "unseen_table"))) {
    own <- "columns"
  } else if (inherits(x, c("phyloseq", "otu_table", "SummarizedExperiment"))) {
    in_rows <- inherits(x, "SummarizedExperiment") || phyloseq::taxa_are_rows(x)
    own <- if (in_rows) "rows" else "columns"
  } else {
    return(species_in)
  }
  if (species_in != own) {
    warn_unused("species_in", "`x` leaves no doubt which are its species",
                "Leave it out. A table is turned round where it is read or made.")
  }
  species_in
}

abundance_survey <- function(x, by = NULL, species_in = NULL, sampling = "multinomial",
                             keep_table = TRUE) {
  table <- understand_frame(x, species_in, by)
  if (is_survey(table)) {
    return(if (is.null(by)) table else pooled_survey(table, by))
  }
  by <- table_groups(table, by)
  if (is.data.frame(table)) table <- plain_frame_view(table, species_in %||% "columns", by)
  view <- if (is_plain_vector(table)) vector_view(table) else table_view(table, species_in, by = by)
  if (!is.null(view$presence_only)) {
    abort_input(paste0("`x` has no counts of individuals: ", sub("\\.$", "", view$presence_only),
                       "."), "Use as_incidence().")
  }
  if (is.null(by)) {
    counts <- stop_at_bad_cell(tally_units_(view, core_settings()), view)
    survey <- new_survey(counts, view$units, sampling,
                         table = if (keep_table) keep_view(view, whole = TRUE, sum(counts$f)),
                         group = if (keep_table) seq_along(view$units) - 1L)
    attr(survey, "metadata") <- if (!keep_table) view$metadata
    cells <- list(largest = max(counts$k, 0), filled = sum(counts$f))
  } else {
    kept <- keep_view(view, whole = TRUE)
    survey <- grouped_survey(kept, unit_groups(by, kept), sampling)
    cells <- list(largest = max(survey$table$count, 0), filled = length(survey$table$count))
  }
  warn_of_lookalike(x, view, "abundance", species_in, largest = cells$largest,
                    filled = cells$filled)
  survey
}
