# Unit-by-species tables, in two forms. A view points at the user's own cells, unchecked and
# uncopied. An `unseen_table` is sparse, with species as columns, and is what surveys keep.

new_count_table <- function(start, unit, count, units, species, metadata = NULL,
                            presence_only = NULL) {
  structure(
    list(start = start, unit = unit, count = count, units = units, species = species,
         metadata = metadata, presence_only = presence_only),
    class = "unseen_table"
  )
}

# `unit` and `species` index `units` and `species_names`. Repeated cells are summed.
count_table_from_records <- function(unit, species, count, units, species_names, ...,
                                     n_species = length(species_names)) {
  records <- list(unit = as.integer(unit), species = as.integer(species),
                  count = as.double(count), n_units = length(units), n_species = n_species)
  cells <- from_core(table_from_records_(records, core_settings()))
  new_count_table(cells$start, cells$unit, cells$count, units, species_names, ...)
}

# `cells` run down the columns, or are a list of them. A sparse table also has `start` and `row`.
new_table_view <- function(cells, dim, dimnames, species_in, start = NULL, row = NULL,
                           metadata = NULL, presence_only = NULL) {
  unit_axis <- if (species_in == "rows") 2 else 1
  structure(
    list(cells = cells, start = start, row = row, rows = dim[1], columns = dim[2],
         species_in_rows = species_in == "rows",
         units = names_or_positions(dimnames[[unit_axis]], dim[unit_axis]),
         species = dimnames[[3 - unit_axis]], metadata = metadata, presence_only = presence_only),
    class = "unseen_view"
  )
}

# A view of anything that is a table.
table_view <- function(x, species_in = NULL, ...) {
  table <- as_count_table(x, species_in, ...)
  if (inherits(table, "unseen_table")) {
    table <- new_table_view(table$count, c(length(table$units), length(table$start) - 1),
                            list(table$units, table$species), "columns", table$start, table$unit,
                            table$metadata, table$presence_only)
  }
  if (length(table$units) == 0) {
    abort_input("`x` has no sampling units or assemblages.", "Give a table with at least one.")
  }
  table
}

# Some rows and columns of a dense view, as a matrix.
view_cells <- function(view, rows, columns) {
  cells <- if (is.list(view$cells)) {
    unlist(lapply(view$cells[columns], `[`, rows), use.names = FALSE)
  } else if (length(rows) * length(columns) == length(view$cells)) {
    view$cells
  } else {
    view$cells[rows + rep((columns - 1) * view$rows, each = length(rows))]
  }
  matrix(cells, length(rows))
}

# Validates a view and keeps it. `whole` demands counts; otherwise any amount will do.
# `filled` is the number of cells above 0, if that is known.
keep_view <- function(view, whole, filled = NULL) {
  view$filled <- filled
  if (!is.null(view$start) && !view$species_in_rows && is.double(view$cells)) {
    stop_at_bad_cell(validate_table_(view, whole, core_settings()), view)
    cells <- list(start = view$start, unit = view$row, count = view$cells)
  } else {
    cells <- stop_at_bad_cell(sparse_table_(view, whole, core_settings()), view)
  }
  new_count_table(cells$start, cells$unit, cells$count, view$units, view$species, view$metadata,
                  view$presence_only)
}

stop_at_bad_cell <- function(result, view) {
  cell <- from_core(result)[["bad_cell"]]
  if (is.null(cell)) {
    return(result)
  }
  names <- list(view$units, view$species)[if (view$species_in_rows) 2:1 else 1:2]
  abort_bad_count(cell$value, name_cell(cell$row, cell$column, names))
}

# The units marked by the logical `keep`. Unlike `[`, this cannot reorder, so it sorts no cells.
subset_table_units <- function(table, keep) {
  kept <- keep[table$unit + 1L]
  table$start <- c(0L, cumsum(kept))[table$start + 1L]
  table$unit <- cumsum(keep)[table$unit[kept] + 1L] - 1L
  table$count <- table$count[kept]
  table$units <- table$units[keep]
  if (!is.null(table$metadata)) {
    table$metadata <- table$metadata[keep, , drop = FALSE]
  }
  table
}

# The units of all the `tables`. Species are matched by name where all have names, and otherwise by
# position, unless they are to be kept `apart`.
stack_tables <- function(tables, apart = FALSE) {
  field <- function(name) lapply(unname(tables), `[[`, name)
  n_units <- lengths(field("units"))
  widths <- lengths(field("start")) - 1L
  named <- !apart && all(lengths(field("species")) == widths)
  labels <- if (named) lapply(field("species"), function(x) distinct_names(as.character(x)))
  species <- unique(unlist(labels))
  before <- apart * (cumsum(widths) - widths)
  columns <- lapply(seq_along(tables), function(i) {
    own <- if (named) match(labels[[i]], species) else before[i] + seq_len(widths[i])
    own[cell_species(tables[[i]])]
  })
  count_table_from_records(
    unlist(Map(`+`, field("unit"), cumsum(n_units) - n_units + 1L)), unlist(columns),
    unlist(field("count")), unlist(field("units")), species,
    metadata = stack_metadata(field("metadata")), presence_only = unlist(field("presence_only"))[1],
    n_species = if (named) length(species) else max(before + widths)
  )
}

# The columns that all have.
stack_metadata <- function(parts) {
  shared <- Reduce(intersect, lapply(parts, names))
  if (length(shared) > 0) {
    do.call(rbind.data.frame, c(lapply(parts, `[`, shared), make.row.names = FALSE))
  }
}

# The species, by number, of each stored cell.
cell_species <- function(table) {
  rep.int(seq_len(length(table$start) - 1), diff(table$start))
}

# `by` for a table from a file, whose own structure may group its units.
table_groups <- function(x, by) {
  if (!inherits(x, "unseen_table")) {
    return(by)
  }
  varying <- if (is.character(by) && !anyDuplicated(by)) intersect(by, x$varying)
  if (length(varying) > 0) {
    abort_input(paste0("`by` is ", quoted(varying[1]),
                       ", a column that is empty or varies within a unit."),
                "Add it to `unit` in read_survey().")
  }
  by %||% x$groups
}
