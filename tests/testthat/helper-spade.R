# The recorded outputs of SpadeR, and the comparison of a result with one of them.

spade_cases <- function(name) {
  jsonlite::read_json(shared_path("reference", "spader", paste0(name, ".json")))$cases
}

run_spade_case <- function(name, case, ...) {
  columns <- lapply(case$data$columns, function(column) as.double(unlist(column)))
  data <- switch(case$data$kind, vector = columns[[1]], matrix = do.call(cbind, columns),
                 data.frame = as.data.frame(do.call(cbind, columns)))
  arguments <- utils::modifyList(lapply(case$args, unlist), list(...))
  quietly(do.call(name, c(list(data), arguments)))
}

recorded_numbers <- function(rows) {
  cell <- function(value) if (is.numeric(value)) as.double(value) else NA_real_
  do.call(rbind, lapply(rows, function(row) vapply(row, cell, 0)))
}

# A component such as "pairwise$C22", as a matrix laid out like its recording.
spade_component <- function(result, name) {
  part <- unclass(result)[[strsplit(name, "$", fixed = TRUE)[[1]]]]
  if (is.data.frame(part)) {
    as.matrix(if ("Value" %in% names(part)) part["Value"] else part)
  } else if (is.matrix(part)) {
    part
  } else {
    t(unlist(Filter(is.numeric, part)))
  }
}

# Each table of a case: its right `values`, which of its cells are `random`, and its labels.
right_tables <- function(case) {
  tables <- lapply(case$spec_tables, function(rows) {
    values <- recorded_numbers(rows)
    list(values = values, random = is.na(values))
  })
  for (name in names(case$tables)) {
    table <- case$tables[[name]]
    values <- recorded_numbers(table$values)
    random <- row(values) %in% unlist(table$random_rows) &
      col(values) %in% unlist(table$random_cols)
    for (fix in Filter(function(fix) fix$table == name, case$corrections)) {
      values[fix$row, fix$col] <- recorded_numbers(list(list(fix$right)))
    }
    tables[[name]] <- list(values = values, random = array(random, dim(values)),
                           rows = unlist(table$rows), cols = unlist(table$cols))
  }
  tables
}

# The last place that SpadeR keeps, for each row of a table.
spade_precision <- function(name, result, rows) {
  if (inherits(result, "ChaoSpecies")) {
    return(1e-3)
  }
  if (inherits(result, "spadeDiv")) {
    return(switch(name, Species_richness = 0.1, Simpson_index = , Simpson_diversity = 1e-5, 1e-3))
  }
  pair <- inherits(result, "spadeTwo")
  rounded <- grepl("\\$[CU]02", name) || (pair && endsWith(name, "richness"))
  if (pair && endsWith(name, "_relative")) {
    rounded <- startsWith(rows, "Chao")
  }
  ifelse(rounded, 1e-4, 1e-7)
}

# Our bootstrap errors over the recorded ones, with a row for each.
error_ratios <- function(result, case) {
  tables <- right_tables(case)
  do.call(rbind, lapply(names(tables), function(name) {
    ours <- spade_component(result, name)
    right <- tables[[name]]$values
    if (!any(tables[[name]]$random & !is.na(right))) {
      return(NULL)
    }
    rows <- which(rowSums(tables[[name]]$random) > 0)
    # Hill numbers show their errors only through their limits.
    error <- function(x) {
      if (name == "Hill_numbers") c(x[rows, c(4, 7)] - x[rows, c(2, 5)]) / 1.96 else x[rows, 2]
    }
    data.frame(table = name, row = trimws(rownames(ours)[rows]), ours = error(ours),
               recorded = error(right), row.names = NULL)
  }))
}

# The row of a table whose label starts with `label`, as (estimate, s.e., lower, upper).
spade_row <- function(table, label) {
  unname(as.matrix(table)[which(startsWith(trimws(rownames(table)), label))[1], ])
}

# For calls whose warnings are tested elsewhere.
quietly <- function(call) {
  suppressWarnings(call, classes = "unseen_warning")
}
