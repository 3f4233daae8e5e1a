# Recorded points of species against effort, for fit_curve().

# Lists of `effort` and `species` with a sorted vector for each assemblage, and the effort's
# `label`; or NULL if `x` holds something else.
recorded_points <- function(x, effort, species) {
  if (inherits(x, "unseen_accumulation")) {
    return(accumulated_points(x))
  }
  x <- listed_points(x) %||% x
  columns <- point_columns(x, effort, species)
  if (is.null(columns)) {
    warn_if_curve(x)
    return(NULL)
  }
  x <- as.data.frame(x)
  if (nrow(x) == 0) {
    abort_input("`x` has no rows.", "Give a row for each effort at which species were counted.")
  }
  assemblage <- if (is.null(x[["assemblage"]])) rep("1", nrow(x)) else x[["assemblage"]]
  label <- if (grepl("^(V[12]|effort)$", names(x)[columns[1]])) "Effort" else names(x)[columns[1]]
  split_points(point_values(x, columns[1]), point_values(x, columns[2]), assemblage, label)
}

accumulated_points <- function(x) {
  if (!all(c("assemblage", "size", "multiple", "part", "estimate", "estimator") %in% names(x))) {
    abort_input("`x` is a result of accumulation() that has lost some of its columns.",
                "Keep them all, or give as.data.frame(x) and name `effort` and `species`.")
  }
  kept <- x$estimator == "observed" & !is.na(x$estimate) & !x$part %in% "extrapolation" &
    (x[["q"]] %||% 0) == 0
  if (!any(kept)) {
    abort_input("`x` has no counts of species within the sample.",
                "Call accumulation() without `estimator` or `q`, at sizes within the sample.")
  }
  effort <- if (anyNA(x$size[kept])) x$multiple else x$size
  split_points(effort[kept], x$estimate[kept], x$assemblage[kept],
               size_label(shared_setting(x, "type"), x$size[kept]))
}

species_headers <- c("species", "richness")

# The columns of a list that names its species as a curve would, vegan's specaccum() among them.
listed_points <- function(x) {
  if (inherits(x, "specaccum")) {
    return(data.frame(effort = x$sites, species = x$richness))
  }
  is_columns <- is.list(x) && !is.object(x) && length(x) > 1 && all(lengths(x) == length(x[[1]]))
  if (is_columns && any(tolower(names(x)) %in% species_headers)) new_frame(x)
}

# The positions of the effort and species columns, or NULL if `x` is not a table of points.
point_columns <- function(x, effort, species) {
  names <- if (is.data.frame(x) || is.matrix(x)) names_or_positions(colnames(x), ncol(x))
  columns <- c(find_point_column(names, effort, "effort", c("effort", "time", "area")),
               find_point_column(names, species, "species", species_headers))
  others <- setdiff(which(names != "assemblage"), columns)
  if (length(others) == sum(is.na(columns))) {
    columns[is.na(columns)] <- others
  }
  if (is.null(c(effort, species))) {
    return(unnamed_point_columns(x, columns))
  }
  if (anyNA(columns)) {
    abort_input("It is not clear which columns of `x` hold effort and species.",
                "Name both, with `effort` and `species`.")
  }
  columns
}

# The same when the user named neither, from the `columns` that headers and elimination gave.
unnamed_point_columns <- function(x, columns) {
  if (identical(is.na(columns), c(TRUE, FALSE))) {
    columns[1] <- effort_beside(as.data.frame(x), columns[2])
  }
  # A survey's long records also have a column of species, but it holds their names.
  measured <- function(column) holds_measurements(x[, column, drop = TRUE])
  if (!anyNA(columns) && all(vapply(columns, measured, NA))) columns
}

find_point_column <- function(names, given, argument, usual) {
  if (is.null(given)) {
    return(match(TRUE, tolower(names) %in% usual))
  }
  if (!is.character(given) || length(given) != 1 || !given %in% names) {
    abort_input(paste0("`", argument, "` must name a column of the data frame `x`; it is ",
                       describe_value(given), "."))
  }
  match(given, names)
}

holds_measurements <- function(values) {
  is.numeric(values) || inherits(values, c("difftime", "Date", "POSIXt")) ||
    any(looks_numeric(as.character(values)))
}

point_values <- function(x, column) {
  values <- x[[column]]
  name <- quoted(names(x)[column])
  if (inherits(values, c("Date", "POSIXt"))) {
    abort_input(paste0("Column ", name, " holds dates, which have no zero."),
                "Give the time spent since the survey began.")
  }
  if (inherits(values, "difftime") || is.numeric(values)) {
    numbers <- as.double(values)
  } else {
    numbers <- suppressWarnings(as.double(as.character(values)))
  }
  bad <- match(FALSE, is.finite(numbers) & numbers >= 0 & numbers <= size_limits$count)
  if (!is.na(bad)) {
    abort_input(paste0("Row ", bad, " of column ", name, " is ", quoted(format(values[bad])), "."),
                "Effort and species must be numbers from 0 to 1e15. Mend the row, or drop it.")
  }
  numbers
}

split_points <- function(effort, species, assemblage, label) {
  assemblage <- as.character(assemblage)
  if (anyNA(assemblage)) {
    abort_input(paste0("Row ", which(is.na(assemblage))[1], " of column \"assemblage\" is NA."),
                "Give every point its assemblage.")
  }
  sorted <- order(effort, species)
  sorted <- sorted[effort[sorted] > 0]
  rows <- split(sorted, factor(assemblage, unique(assemblage))[sorted])
  if (any(lengths(rows) > 1e5)) {
    abort_input("A curve has more than 100,000 points.", "Keep evenly spaced rows of `x`.")
  }
  for (own in rows) {
    check_cumulative(species[own], own)
  }
  list(effort = lapply(rows, function(own) effort[own]),
       species = lapply(rows, function(own) species[own]), label = label)
}

# Slight dips are left to a note, since smoothed or digitised curves have them.
check_cumulative <- function(species, rows) {
  fall <- match(TRUE, cummax(species) - species > 0.05 * max(species, 0))
  if (!is.na(fall)) {
    abort_input(
      paste0("The species fall from ", signif(cummax(species)[fall], 6), " to ",
             signif(species[fall], 6), " in row ", rows[fall], " of `x`, as effort grows."),
      paste("Give the running total of distinct species. If `x` is a table of counts, pass it",
            "through as_abundance() or as_incidence().")
    )
  }
}
