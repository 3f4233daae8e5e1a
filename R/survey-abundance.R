#' Make a survey from counts of individuals
#'
#' Reduces the data, once, to the frequency counts that estimators need. Every estimator calls
#' this on anything that is not yet a survey, so you need it only to pool rows, to turn a table
#' round, or to declare Poisson sampling.
#'
#' Counts must be raw whole numbers. Proportions, rarefied means and normalised reads have lost
#' their singletons, and are refused. Numbers held as text or as a factor are read as numbers.
#'
#' @param x (vector, table or list) One of:
#' * counts per species: a numeric vector or a [table()];
#' * one name per individual: a character vector or factor;
#' * a table with a row per assemblage: a matrix, data frame, sparse `Matrix` or the result of
#'   [read_survey()]. A data frame may be in any layout that [read_survey()] knows, and a message
#'   says how it was read unless it is plain counts with a column of labels;
#' * a `phyloseq` object or a `SummarizedExperiment` (its assay `"counts"`, or else its first).
#'   Their samples are the rows, and `by` looks in their sample data;
#' * a list of such vectors, one per assemblage.
#' @param by (vector or `character(1)`) Pools the rows: a group for each row, the name of a column
#'   that holds the groups, or any other single value to pool all rows.
#' @param species_in (`character(1)`) Whether the species of a table are its `"columns"` or its
#'   `"rows"`. If it is left out and the rows are clearly named like species, a data frame is
#'   turned round, with a message, and a matrix draws a warning.
#' @param sampling (`character(1)`) `"multinomial"` if the number of individuals was fixed, or
#'   `"poisson"` if the time was. Poisson sampling drops the factor \eqn{(n-1)/n} from formulas,
#'   which matters only in small samples.
#' @return An `unseen_survey`, with [print()] and [summary()][summary.unseen_survey()] methods.
#' @family surveys
#' @examples
#' as_abundance(c(oak = 12, ash = 3, elm = 1, yew = 1))
#' as_abundance(c("oak", "ash", "oak", "elm"))
#' as_abundance(woodland, by = woodland_habitat)
#' @export
as_abundance <- function(x, by = NULL, species_in = "columns", sampling = "multinomial") {
  species_in <- if (!missing(species_in)) check_species_in(species_in)
  if (missing(sampling) && is_abundance_survey(x)) {
    sampling <- x$sampling
  }
  sampling <- check_choice(sampling, "sampling", c("multinomial", "poisson"))
  if (!is_survey(x)) {
    return(abundance_survey(x, by, species_in, sampling))
  }
  if (all(x$type == "abundance", is.null(by))) {
    x$sampling <- sampling
    return(x)
  }
  if (is.null(by) && is.null(x$table)) {
    return(x)
  }
  table <- survey_table(x, "pooled")
  abundance_survey(table, if (is.null(by)) x$assemblage[x$group + 1L] else by, sampling = sampling)
}

is_abundance_survey <- function(x) {
  is_survey(x) && x$type == "abundance"
}

check_species_in <- function(species_in) {
  if (!is.null(species_in)) check_choice(species_in, "species_in", c("columns", "rows"))
}

abundance_survey <- function(x, by = NULL, species_in = NULL, sampling = "multinomial",
                             keep_table = TRUE) {
  x <- understand_frame(x, species_in, by)
  if (is_survey(x)) {
    return(x)
  }
  by <- table_groups(x, by)
  if (is.data.frame(x)) x <- plain_frame_view(x, species_in %||% "columns", by)
  view <- if (is_plain_vector(x)) vector_view(x) else table_view(x, species_in, by = by)
  if (!is.null(view$presence_only)) {
    abort_input(paste0("`x` has no counts of individuals: ", sub("\\.$", "", view$presence_only),
                       "."), "Use as_incidence().")
  }
  if (!is.null(by)) {
    return(grouped_survey(keep_view(view, whole = TRUE), unit_groups(by, view), sampling))
  }
  if (length(view$units) > 1 && view[[if (view$species_in_rows) "rows" else "columns"]] == 1) {
    warn_input(paste("`x` was read as", length(view$units), "assemblages of one species each."),
               "If it is one assemblage, give it as a vector or set `species_in`.")
  }
  counts <- stop_at_bad_cell(tally_units_(view, core_settings()), view)
  new_survey(counts, view$units, sampling,
             table = if (keep_table) keep_view(view, whole = TRUE),
             group = if (keep_table) seq_along(view$units) - 1L)
}
