# Bioconductor's containers, which say for themselves which way round they are.

# nolint start: object_name_linter, object_length_linter.

#' @export
as_count_table.otu_table <- function(x, species_in, ...) {
  as_count_table.matrix(x@.Data, if (phyloseq::taxa_are_rows(x)) "rows" else "columns")
}

#' @export
as_count_table.phyloseq <- function(x, species_in, ...) {
  view <- as_count_table(phyloseq::otu_table(x))
  samples <- phyloseq::sample_data(x, errorIfNULL = FALSE)
  if (!is.null(samples)) {
    view$metadata <- methods::as(samples, "data.frame")[view$units, , drop = FALSE]
  }
  view
}

#' @export
as_count_table.SummarizedExperiment <- function(x, species_in, ...) {
  if (length(SummarizedExperiment::assays(x, withDimnames = FALSE)) == 0) {
    abort_input("`x` has no assay.", "Give it one called \"counts\".")
  }
  chosen <- match("counts", tolower(SummarizedExperiment::assayNames(x)), nomatch = 1L)
  counts <- SummarizedExperiment::assay(x, chosen, withDimnames = FALSE)
  if (methods::is(counts, "DelayedMatrix")) {
    counts <- realised(counts)
  } else if (!methods::is(counts, "Matrix") && !is.array(counts)) {
    counts <- as.matrix(counts)
  }
  view <- as_count_table(counts, "rows")
  view$units <- names_or_positions(colnames(x), ncol(x))
  view$species <- rownames(x)
  samples <- Filter(is_plain_vector, lapply(SummarizedExperiment::colData(x), decoded))
  view$metadata <- if (length(samples) > 0) new_frame(samples)
  view
}

# nolint end

# A DelayedMatrix as a sparse one. The conversion would turn NA into 0, so such a table is kept
# whole for its first NA to be named.
realised <- function(x) {
  if (anyNA(x)) as.matrix(x) else methods::as(x, "sparseMatrix")
}

# S4Vectors' encoded vectors, as plain ones.
decoded <- function(x) {
  if (!isS4(x) || !(methods::is(x, "Rle") || methods::is(x, "Factor"))) {
    return(x)
  }
  if (is.null(levels(x))) as.vector(x) else factor(as.vector(x), levels(x))
}
