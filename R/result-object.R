# Results: data frames with a thin subclass for printing and plotting.

# Faster than data.frame(), which would take most of the time of a small call.
new_frame <- function(columns, class = NULL, ...) {
  structure(columns, class = c(class, "data.frame"),
            row.names = .set_row_names(length(columns[[1]])), ...)
}

# `survey` is what the column `assemblage` refers to.
new_result <- function(columns, class, ..., survey = NULL) {
  samples <- if (!is.null(survey)) samples_of_rows(survey, columns$assemblage)
  new_frame(columns, c(class, "unseen_result"), ..., samples = samples)
}

#' Print a result
#'
#' Results are data frames that hold unrounded numbers. Printing rounds them, moves each distinct
#' `note` below the table, and leaves out the columns `cutoff` and `note` when they add nothing.
#' Use `as.data.frame()` to see a result exactly as it is stored.
#'
#' @param x (`unseen_result`) A result of [richness()], [predict_new()] or a similar function.
#' @param digits (`integer(1)`) Significant digits for the smallest number in a column.
#' @param ... (any) Passed to [print.data.frame()].
#' @return `x`, invisibly.
#' @examples
#' print(richness(butterflies), digits = 6)
#' @export
print.unseen_result <- function(x, digits = 4, ...) {
  shown <- as.data.frame(x)
  notes <- unique(stats::na.omit(shown[["note"]]))
  marks <- match(shown[["note"]], notes)
  shown[["note"]] <- if (length(notes) > 0) ifelse(is.na(marks), "", paste0("[", marks, "]"))
  if (ncol(shown) > 1 && length(unique(stats::na.omit(shown[["cutoff"]]))) < 2) {
    shown[["cutoff"]] <- NULL
  }
  # One tiny standard error would otherwise put its whole column in scientific notation.
  errors <- names(shown) == "se" & vapply(shown, is.double, NA)
  shown[errors] <- lapply(shown[errors], round, max(digits - 2, 0))
  print(shown, digits = digits, ...)
  for (i in seq_along(notes)) {
    writeLines(strwrap(paste0("[", i, "] ", notes[i]), exdent = 4))
  }
  invisible(x)
}

# Leaves minor columns out of a printout, unless the user has picked the columns.
print_without <- function(x, hidden, ...) {
  whole <- all(c("assemblage", "note", hidden) %in% names(x))
  print.unseen_result(if (whole) x[setdiff(names(x), hidden)] else x, ...)
  invisible(x)
}
