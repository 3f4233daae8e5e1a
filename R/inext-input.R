# iNEXT's data layouts. Species are rows, and incidence frequencies begin with the number of units.

# A list of the `survey`; the `labels` that the user gave, or NULL; whether there are `several`
# assemblages, as even a list of one is; and each one's `entries`, zeros included.
inext_data <- function(x, datatype, stated, old_name = FALSE) {
  if (!missing(x) && is_list_of(x, is_survey)) {
    x <- survey_input(x)
  }
  require_argument(x, "x", "counts, or a list or table of them")
  layout <- inext_layout(datatype, stated, x, old_name)
  x <- survey_if_read(x, layout)
  data <- if (is_survey(x)) {
    inext_survey(x)
  } else if (layout == "incidence_raw") {
    several <- is.list(x) && !is.data.frame(x)
    inext_frequencies(if (several) lapply(x, raw_as_frequencies) else raw_as_frequencies(x))
  } else if (layout == "incidence_freq") {
    inext_frequencies(x)
  } else {
    inext_abundances(x)
  }
  data$labels <- distinct_labels(data$labels)
  data
}

inext_layout <- function(datatype, stated, x, old_name) {
  if (identical(datatype, "incidence")) {
    if (!old_name) {
      abort_input("`datatype` is \"incidence\", which could mean two layouts.",
                  "Use \"incidence_freq\" for frequencies, or \"incidence_raw\" for 0/1 tables.")
    }
    datatype <- "incidence_freq"
  }
  layouts <- several_community_layouts
  spade_layout(if (stated) datatype else layouts, layouts, x)
}

inext_survey <- function(survey) {
  survey <- migrated(survey)
  if (any(survey$above > 0)) {
    abort_input("`x` has species whose counts are not known, and Hill numbers need them all.",
                "Give every count, or use richness() or accumulation().")
  }
  caution <- noting_design(NA, survey, together = TRUE)
  if (!is.na(caution)) {
    warn_input(caution)
  }
  survey <- without_table(survey)
  survey$sampling <- sub("poisson", "multinomial", survey$sampling)
  several <- !identical(survey$assemblage, "1")
  list(survey = without_design(survey), labels = if (several) survey$assemblage, several = several,
       entries = Inf)
}

inext_abundances <- function(x) {
  if (length(dim(x)) == 2 || isS4(x)) {
    x <- assemblage_columns(x)
    survey <- abundance_survey(x, species_in = "rows", keep_table = FALSE)
    return(list(survey = survey, labels = colnames(x), several = TRUE, entries = nrow(x),
                is_table = TRUE))
  }
  vectors <- if (is.list(x)) assemblage_vectors(x) else x
  list(survey = abundance_survey(vectors, keep_table = FALSE), labels = if (is.list(x)) names(x),
       several = is.list(x), entries = if (is.list(x)) lengths(vectors) else length(x))
}

inext_frequencies <- function(x) {
  is_table <- length(dim(x)) == 2
  if (is_table) {
    x <- count_matrix(assemblage_columns(x), "x")
    if (max(x) <= 1 && nrow(x) > 1) {
      abort_input("`x` holds only 0 and 1, so it cannot begin with numbers of sampling units.",
                  "For a table of species by units, use datatype = \"incidence_raw\".")
    }
    x <- stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x))
  }
  vectors <- lapply(assemblage_vectors(if (is.list(x)) x else list(x)), function(counts) {
    unname(whole_counts(counts))
  })
  units <- check_leading_units(vapply(vectors, `[`, 0, 1, USE.NAMES = FALSE), "x")
  check_frequencies(rbind(vapply(vectors, max, 0)), units, "x")
  list(survey = incidence_from_frequencies(unname(lapply(vectors, `[`, -1)), units),
       labels = if (is.list(x)) names(x), several = is.list(x), entries = lengths(vectors) - 1,
       is_table = is_table)
}

# A table that should have a column for each assemblage.
assemblage_columns <- function(x) {
  x <- numbers_only(x)
  turn <- "If its rows are the assemblages, give t(x)."
  if (nrow(x) == 1 && ncol(x) > 1) {
    warn_input(paste("`x` has one row, so each of its", format_count(ncol(x)),
                     "columns was read as an assemblage of one species."), turn, "unseen_lookalike")
  } else if (ncol(x) > 2 && columns_look_like_species(x)) {
    warn_input(paste0("The columns of `x` were read as assemblages, but are named like species: ",
                      list_text(colnames(x), 2), "."), turn, "unseen_lookalike")
  }
  warn_of_totals(rownames(x))
  x
}

# Spreadsheets often end with one, and it would double every sample.
warn_of_totals <- function(species) {
  last <- as_cell_text(as.character(utils::tail(species, 3)))
  totals <- last[is_word(last, "total")]
  if (length(totals) > 0) {
    warn_input(paste0("Row ", quoted(totals[1]), " of `x` was read as a species."),
               "If it holds totals, leave it out.", "unseen_lookalike")
  }
}

columns_look_like_species <- function(x) {
  !is.null(colnames(x)) &&
    likeness(spread(colnames(x), 200)) - likeness(spread(rownames(x), 200)) >= 0.6
}

# A data frame becomes a matrix. Leaving a column out would shift those that a script counts on.
numbers_only <- function(x) {
  if (inherits(x, c("otu_table", "phyloseq", "SummarizedExperiment"))) {
    return(t(as.matrix(keep_view(table_view(x), whole = FALSE))))
  }
  if (!is.data.frame(x)) {
    return(x)
  }
  text <- which(!vapply(x, holds_numbers, NA))
  if (length(text) > 0 && nrow(x) > 0) {
    abort_input(paste0("`x` has text in ", name_position("column", text[1], names(x)), "."),
                "Leave that column out, or make it the row names.")
  }
  as_plain_matrix(x, "x")
}

# Species are told apart by position, so a repeated name must not join two of them.
assemblage_vectors <- function(x) {
  if (length(x) == 0) {
    abort_input("`x` is an empty list.", "Give a vector of counts for each assemblage.")
  }
  lapply(x, function(counts) {
    if (length(dim(counts)) == 2 && min(dim(counts)) > 1) {
      abort_input("`x` is a list of tables, where a vector for each assemblage was expected.",
                  "Use datatype = \"incidence_raw\", or sum each table with as.abucount().")
    }
    if (length(dim(counts)) == 2) counts <- as.vector(as.matrix(counts))
    if (anyDuplicated(names(counts))) unname(counts) else counts
  })
}

raw_as_frequencies <- function(x) {
  if (length(dim(x)) != 2) {
    abort_input("\"incidence_raw\" data are a table of species by units, or a list of such tables.",
                "For a vector that begins with the number of units, use \"incidence_freq\".")
  }
  warn_of_totals(rownames(x))
  as.incfreq(x)
}

distinct_labels <- function(labels) {
  unnamed <- is.na(labels) | labels == ""
  if (all(unnamed)) {
    return(NULL)
  }
  labels[unnamed] <- paste0("assemblage", which(unnamed))
  if (anyDuplicated(labels)) {
    warn_input(paste0("Several assemblages are called ", quoted(labels[anyDuplicated(labels)]),
                      ", so their names were numbered."), "Give each a name of its own.")
  }
  distinct_names(labels)
}

# Each of iNEXT's functions has its own words for `one` assemblage, and for each of `several`.
inext_labels <- function(data, one, several) {
  data$labels %||% if (data$several) paste0(several, seq_along(data$survey$assemblage)) else one
}

# The summary of the survey, with each assemblage's `size` in individuals or units.
inext_samples <- function(data, labels) {
  samples <- unclass(summary(data$survey))
  empty <- which(samples$observed == 0)
  if (length(empty) > 0) {
    abort_input(paste0("`x` has no species in ", name_position("assemblage", empty[1], labels),
                       "."), "Leave out the empty assemblages.")
  }
  samples$size <- sample_sizes(data$survey, samples)
  # Beyond this, doubles cannot tell a size from the next.
  huge <- which(samples$size >= 2^53)
  if (length(huge) > 0) {
    abort_input(paste0("`x` has over 9e15 individuals in ",
                       name_position("assemblage", huge[1], labels), ", too many to count."),
                "Give raw counts, not scaled ones.")
  }
  samples
}

#' Sum a table of species by sampling units, as in iNEXT
#'
#' @param x (matrix, data frame or vector) A row for each species and a column for each unit. A
#'   vector is a single unit.
#' @return `as.incfreq()` gives the number of units, followed by the number in which each species
#'   was found. Any amount above 0 is a presence, with a warning unless it is 1. `as.abucount()`
#'   gives each species' total. Both keep the row names.
#' @family iNEXT functions
#' @examples
#' as.incfreq(t(woodland) > 0)[1:6]
#' as.abucount(t(woodland))[1:5]
#' @export
as.incfreq <- function(x) { # nolint: object_name_linter.
  cells <- species_rows(x)
  if (any(cells != 0 & cells != 1)) {
    warn_input("`x` has values other than 0 and 1, and each was read as a presence.",
               "Give `x > 0` if that is right.")
  }
  c(as.double(ncol(cells)), rowSums(cells > 0))
}

#' @rdname as.incfreq
#' @export
as.abucount <- function(x) { # nolint: object_name_linter.
  totals <- rowSums(species_rows(x))
  if (is_plain_vector(x)) x else totals
}

# A matrix of amounts from 0 up.
species_rows <- function(x) {
  require_argument(x, "x", "a table of species by sampling units")
  if (is.list(x) && !is.data.frame(x)) {
    abort_input("`x` is a list, and must be one table of species by sampling units.",
                "Use lapply() for a list of tables.")
  }
  table <- as_plain_matrix(numbers_only(x), "x")
  cells <- as_numbers(table, function(i) name_matrix_cell(table, i))
  bad <- which(!is.finite(cells) | cells < 0)
  if (length(bad) > 0) {
    abort_bad_count(cells[bad[1]], name_matrix_cell(table, bad[1]))
  }
  matrix(cells, nrow(table), dimnames = list(rownames(table), NULL))
}
