# Immune repertoires, where a clonotype is the species.

# A row is one sequence, seen `duplicate_count` times. In single-cell data that is the number of
# molecules in a cell, so there the rows are counted.
airr_columns <- function(sheet) {
  is_single_cell <- length(filled_column(sheet, "cellid")) > 0
  if (is.null(sheet$options$species)) {
    add_note(sheet, "A clonotype is a junction; `species` can name other columns, such as %s.",
             "\"clone_id\"")
  }
  if (is_single_cell) add_note(sheet, "These are single cells, and each chain was counted apart.")
  format_columns(
    sheet, filled_column(sheet, c("junction", "junctionaa")),
    unit = filled_column(sheet, c("repertoireid", "sampleid")),
    count = if (!is_single_cell) filled_column(sheet, "duplicatecount"), uses = "cellid"
  )
}

# Older versions wrote longer headers.
vdjtools_columns <- function(sheet) {
  clonotype <- c("cdr3nt", "nsequence", "v", "vsegments", "d", "dsegment", "dsegments", "j",
                 "jsegments")
  format_columns(sheet, keyed_column(sheet, clonotype),
                 count = filled_column(sheet, c("count", "seqcount")))
}

immunarch_columns <- function(sheet) {
  clonotype <- c(filled_column(sheet, c("cdr3nt", "cdr3aa")),
                 keyed_column(sheet, c("vname", "dname", "jname")))
  format_columns(sheet, clonotype, filled_column(sheet, "sample"), keyed_column(sheet, "clones"))
}
