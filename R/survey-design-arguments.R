# The arguments `cluster`, `time` and `coords`, as values for each unit of a table.

# `given` lists those three arguments.
declare_unit_design <- function(survey, given) {
  given <- Filter(Negate(is.null), given)
  if (length(given) > 0 && is.null(survey$table)) {
    abort_input(paste0("`", names(given)[1], "` describes sampling units, and `x` holds only ",
                       "frequencies."), "Give the unit-by-species table.")
  }
  readers <- list(cluster = unit_clusters, time = unit_times, coords = unit_coords)
  with_design(survey, Map(function(value, name) {
    readers[[name]](design_columns(value, name, survey$table))
  }, given, names(given)))
}

# A list of complete vectors, in the order of the table's units.
design_columns <- function(value, name, table) {
  if (is.matrix(value)) {
    value <- as.data.frame(value, optional = TRUE)
  }
  if (inherits(value, "POSIXlt")) {
    value <- as.POSIXct(value)
  }
  are_names <- is.character(value) && length(value) <= min(2, length(table$units) - 1)
  columns <- if (are_names || names_columns(value, table)) {
    lapply(unname(value), design_column, name, table)
  } else {
    grouping_columns(value, table)
  }
  columns <- lapply(columns, function(column) design_values(decoded(column), name, table))
  if (name != "cluster" && length(table$units) > 1 && length(unique(row_keys(columns))) == 1) {
    warn_input(paste0("`", name, "` is the same for every unit, so it cannot say which are ",
                      "neighbours."), "Give each unit its own value, or leave the argument out.",
               class = "unseen_lookalike")
  }
  columns
}

design_values <- function(column, name, table) {
  units <- table$units
  if (!is_plain_vector(column) || length(column) < min(length(units), 2)) {
    abort_input(paste0("`", name, "` is ", describe_value(column), "."),
                "Give a value for each sampling unit, or the name of a column.")
  }
  values <- match_each(column, name, units, "sampling unit")
  absent <- which(is.na(values) | trimws(values) %in% c("", "Inf", "-Inf"))
  if (length(absent) > 0) {
    abort_input(paste0("`", name, "` is missing for ", name_position("unit", absent[1], units),
                       "."),
                "Give that unit a value, or leave it out of the table.")
  }
  warn_if_counted(values, name, table)
  values
}

design_column <- function(column, name, table) {
  if (column %in% names(table$metadata)) {
    return(unname(table$metadata[[column]]))
  }
  known <- as.character(names(table$metadata))
  abort_input(
    paste0("`", name, "` names ", quoted(column), ", which is not a column that has one value for ",
           "each sampling unit."),
    if (column %in% table$species) {
      paste0("It was read as a species. Take it out of `x`, and give its values as `", name, "`.")
    } else {
      paste0(if (length(known) > 0) paste0("Choose from ", list_text(known, 10), ", or give") else
        "Give", " the values themselves.")
    }
  )
}

unit_clusters <- function(columns) {
  labels <- lapply(unname(columns), as.character)
  combinations(lapply(labels, function(x) factor(x, unique(x))))
}

# Only the order of times matters. Several columns go from the largest unit of time to the least.
unit_times <- function(columns) {
  times <- lapply(unname(columns), as_days)
  if (length(times) == 1) {
    return(times[[1]])
  }
  key <- row_keys(times)
  as.double(match(key, key[do.call(order, times)]))
}

as_days <- function(x) {
  if (inherits(x, "POSIXct")) {
    return(as.double(x) / 86400)
  }
  if (is.numeric(x) || is.ordered(x) || inherits(x, c("Date", "difftime"))) {
    return(as.double(x))
  }
  text <- trimws(x)
  if (all(looks_numeric(text))) {
    return(as.double(text))
  }
  # With the year last, day and month could be either way round.
  parts <- utils::strcapture(
    "^([0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2})(?:[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9.]+))?Z?)?$",
    text,
    data.frame(date = "", hour = 0, minute = 0, second = 0), perl = TRUE
  )
  days <- as.double(as.Date(chartr("/", "-", parts$date), "%Y-%m-%d")) +
    colSums(t(parts[-1]) / c(24, 1440, 86400), na.rm = TRUE)
  if (anyNA(days)) {
    abort_input(paste0("`time` has ", quoted(text[is.na(days)][1]),
                       ", whose place in time is not clear."),
                paste("Give numbers, an ordered factor, text such as 2024-05-31, or dates from",
                      "as.Date() with their `format`."))
  }
  unname(days)
}

unit_coords <- function(columns) {
  if (length(columns) != 2) {
    abort_input(paste0("`coords` has ", length(columns),
                       ngettext(length(columns), " column.", " columns.")),
                "Give two, such as x and y. For positions along a line, use cbind(position, 0).")
  }
  unname(do.call(cbind, lapply(columns, function(column) {
    as.double(as_numbers(column, function(i) name_position("unit", i), "coords"))
  })))
}
