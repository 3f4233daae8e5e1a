#' A table of counts by sampling unit and species
#'
#' What [read_survey()] returns. Only the non-zero counts are stored. Units are always the rows
#' and species the columns, whichever way round the file was.
#'
#' @param x (`unseen_table`) A table from [read_survey()].
#' @param i,j (`numeric`, `logical` or `character`) The units and the species to keep.
#' @param drop,row.names,optional,... (any) Ignored.
#' @param long (`logical(1)`) Give a row for each non-zero cell, with the columns `unit`, `species`
#'   and `count`, in place of a column for each species.
#' @return `[` gives a table, `as.matrix()` a unit-by-species matrix, and `as.data.frame()` the
#'   same counts as a data frame. `format()` gives the account of how the file was read, as lines
#'   of text. `summary()` gives a data frame with a row per unit: its `observed` species, its
#'   `individuals`, and the columns that describe it, which are also in `x$metadata`.
#' @examples
#' ponds <- read_survey(system.file("extdata", "ponds.csv", package = "unseen"), quiet = TRUE)
#' summary(ponds)
#' as.matrix(ponds[ponds$metadata$habitat == "shaded", 1:3])
#' head(as.data.frame(ponds, long = TRUE))
#' @name unseen_table
NULL

max_dense_cells <- 5e8

#' @rdname unseen_table
#' @export
dim.unseen_table <- function(x) {
  c(length(x$units), length(x$start) - 1L)
}

#' @rdname unseen_table
#' @export
dimnames.unseen_table <- function(x) {
  list(x$units, x$species)
}

#' @rdname unseen_table
#' @export
`[.unseen_table` <- function(x, i, j, drop = FALSE) {
  if (nargs() < 3 + !missing(drop)) {
    return(unclass(x)[i])
  }
  if (!missing(j)) {
    j <- margin_positions(j, x$species, ncol(x), "species")
    sizes <- diff(x$start)[j]
    cells <- sequence(sizes, x$start[j] + 1L)
    x[c("start", "unit", "count")] <- list(c(0L, cumsum(sizes)), x$unit[cells], x$count[cells])
    x$species <- x$species[j]
  }
  if (!missing(i)) {
    i <- margin_positions(i, x$units, nrow(x), "unit")
    cells <- split(seq_along(x$unit), factor(x$unit + 1L, seq_len(nrow(x))))[i]
    taken <- unlist(cells, use.names = FALSE)
    x <- with_records(x, rep(seq_along(i), lengths(cells)), cell_species(x)[taken], x$count[taken],
                      distinct_names(x$units[i]), x$species, ncol(x))
    x$metadata <- x$metadata[i, , drop = FALSE]
  }
  x$reading <- NULL
  x
}

margin_positions <- function(index, names, n, noun) {
  positions_of(index, names, n, paste("The table has no", noun),
               "See dimnames() for its units and species.")
}

positions_of <- function(index, names, n, problem, remedy) {
  if (is.factor(index)) index <- as.character(index)
  positions <- tryCatch(stats::setNames(seq_len(n), names)[index], error = function(error) NA)
  if (anyNA(positions)) {
    abort_input(paste0(problem, " for some of: ", describe_value(index), "."), remedy)
  }
  unname(positions)
}

# The same table with other cells.
with_records <- function(table, unit, species, count, units, species_names,
                         n_species = length(species_names)) {
  fields <- c("start", "unit", "count", "units", "species")
  table[fields] <- count_table_from_records(unit, species, count, units, species_names,
                                            n_species = n_species)[fields]
  table
}

# Column j becomes column `into[j]`.
regroup_species <- function(table, into, species_names) {
  with_records(table, table$unit + 1L, into[cell_species(table)], table$count, table$units,
               species_names)
}

drop_empty_cells <- function(table) {
  is_filled <- table$count > 0
  if (!all(is_filled)) {
    table$start <- c(0L, cumsum(is_filled))[table$start + 1L]
    table[c("unit", "count")] <- subset_each(table[c("unit", "count")], is_filled)
  }
  table
}

species_totals <- function(table) {
  diff(c(0, cumsum(table$count))[table$start + 1L])
}

#' @rdname unseen_table
#' @export
as.matrix.unseen_table <- function(x, ...) {
  if (prod(dim(x)) > max_dense_cells) {
    abort_input(sprintf("As a matrix the table would be past the limit of %s.",
                        count_of(max_dense_cells, "cell")),
                "Take part of it with `[`, or use as.data.frame(x, long = TRUE).")
  }
  counts <- matrix(0, nrow(x), ncol(x), dimnames = dimnames(x))
  counts[cbind(x$unit + 1L, cell_species(x))] <- x$count
  counts
}

#' @rdname unseen_table
#' @export
as.data.frame.unseen_table <- function(x, row.names = NULL, # nolint: object_name_linter.
                                       optional = FALSE, ..., long = FALSE) {
  if (!check_flag(long, "long")) {
    return(as.data.frame(as.matrix(x)))
  }
  by_unit <- order(x$unit)
  species <- names_or_positions(x$species, ncol(x))
  new_frame(list(unit = x$units[x$unit[by_unit] + 1L], species = species[cell_species(x)[by_unit]],
                 count = x$count[by_unit]))
}

#' @param object (`unseen_table`) A table from [read_survey()].
#' @rdname unseen_table
#' @export
summary.unseen_table <- function(object, ...) {
  unit <- factor(object$unit + 1L, seq_len(nrow(object)))
  individuals <- as.vector(tapply(object$count, unit, sum, default = 0))
  columns <- c(
    list(unit = object$units, observed = tabulate(unit, nrow(object)),
         individuals = if (is.null(object$presence_only)) individuals else NA * individuals),
    object$metadata
  )
  new_frame(stats::setNames(columns, make.unique(names(columns))))
}

#' @rdname unseen_table
#' @export
format.unseen_table <- function(x, ...) {
  if (is.null(x$reading)) describe_size(x) else format(x$reading)
}

#' @rdname unseen_table
#' @export
print.unseen_table <- function(x, ...) {
  writeLines(wrap_lines(format(x)))
  if (all(dim(x) > 0)) {
    corner <- as.matrix(x[seq_len(min(nrow(x), 6)), seq_len(min(ncol(x), 4))])
    dimnames(corner) <- lapply(dimnames(corner), strtrim, 24)
    cat(if (any(dim(corner) < dim(x))) "\nThe first units and species:", "\n", sep = "")
    print(corner)
  }
  invisible(x)
}

describe_size <- function(table) {
  amount <- if (is.null(table$presence_only)) {
    count_of(sum(table$count), "individual")
  } else {
    count_of(length(table$count), "presence")
  }
  is_label <- function(column) identical(as.character(column), table$units)
  kept <- names(Filter(Negate(is_label), as.list(table$metadata)))
  c(
    sprintf("%s (%s), %s (%s), %s.", count_of(nrow(table), "unit"), list_text(table$units, 2),
            count_of(ncol(table), "species"), list_text(table$species, 2), amount),
    if (!is.null(table$groups)) {
      groups <- unique(table$metadata[[table$groups]])
      sprintf("Grouped by default into %s: %s.", count_of(length(groups), "set"), list_text(groups))
    },
    if (length(kept) > 0) {
      sprintf("Not species, but kept for `by`: %s.", list_text(kept, 10))
    }
  )
}
