#' The sample data of each assemblage
#'
#' Gives what the data say about each assemblage, ready to be joined to a result:
#' `merge(richness(x), assemblage_data(x), by = "assemblage")`. A result also remembers these
#' columns, so that [plot()][plot.unseen_result] can take one as `by`.
#'
#' @param x (survey or table) What was given to the estimator: a survey, a data frame, the result
#'   of [read_survey()], a `phyloseq` object or a `SummarizedExperiment`.
#' @return A data frame with a row for each `assemblage`. Its other columns are those of the
#'   sample data that have one value within every assemblage.
#' @family surveys
#' @examples
#' ponds <- read_survey(system.file("extdata", "ponds.csv", package = "unseen"), quiet = TRUE)
#' merge(richness(ponds, "chao1"), assemblage_data(ponds), by = "assemblage")
#' @export
assemblage_data <- function(x) {
  survey <- as_survey(x)
  columns <- c(list(assemblage = survey$assemblage), sample_columns(survey))
  new_frame(stats::setNames(columns, make.unique(names(columns))))
}

# The columns of sample data that have one value in each assemblage, as those values.
sample_columns <- function(survey) {
  # A survey made in passing has no table, and its units are its assemblages.
  metadata <- survey$table$metadata %||% attr(survey, "metadata")
  if (is.null(metadata)) {
    return(NULL)
  }
  group <- if (is.null(survey$group)) seq_along(survey$assemblage) else survey$group + 1L
  first <- match(seq_along(survey$assemblage), group)
  columns <- lapply(Filter(is_plain_vector, as.list(metadata)), unname)
  lapply(Filter(function(column) identical(column, column[first[group]]), columns), `[`, first)
}

# The attribute `samples` of a result whose rows are these `assemblages` of `survey`.
samples_of_rows <- function(survey, assemblages) {
  columns <- Filter(function(x) !identical(x, survey$assemblage), sample_columns(survey))
  if (length(columns) > 0) {
    columns$assemblage <- survey$assemblage
    list(index = match(assemblages, survey$assemblage), items = new_frame(columns))
  }
}

# The sample data of each row of a result, or NULL.
samples_by_row <- function(x) {
  samples <- attr(x, "samples")
  if (length(samples$index) != nrow(x)) {
    return(NULL)
  }
  index <- samples$index
  labels <- as.character(x[["assemblage"]])
  recorded <- samples$items$assemblage[index]
  # data.table and vctrs move rows without telling the result. Then only the names can be trusted.
  if (any(labels != recorded, na.rm = TRUE) && all(recorded %in% c(labels, NA))) {
    if (anyDuplicated(unique(samples$items[unique(index), , drop = FALSE])$assemblage) > 0) {
      return(NULL)
    }
    index <- index[match(labels, recorded)]
  }
  lapply(samples$items, `[`, index)
}
