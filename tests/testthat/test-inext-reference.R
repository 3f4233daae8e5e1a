# The recorded outputs of iNEXT 3.0.2, and the same tables with its faults mended.

inext_cases <- function(name) {
  skip_if_not_installed("jsonlite")
  jsonlite::read_json(shared_path("reference", "inext", paste0(name, ".json")))$cases
}

case_data <- function(data) {
  names <- unlist(data$names)
  if (data$kind == "list") {
    return(stats::setNames(lapply(data$items, case_data), names))
  }
  columns <- stats::setNames(lapply(data$columns, function(x) as.double(unlist(x))), names)
  switch(data$kind, vector = columns[[1]], matrix = do.call(cbind, columns),
         data.frame = as.data.frame(columns))
}

# The result's tables, named as they are recorded.
case_tables <- function(name, case, ...) {
  arguments <- lapply(case$args, function(x) utils::type.convert(unlist(x), as.is = TRUE))
  arguments <- c(list(case_data(case$data)), utils::modifyList(arguments, list(...)))
  result <- quietly(if (name == "fortify") {
    ggplot2::fortify(do.call(iNEXT, arguments[names(arguments) != "type"]), type = arguments$type)
  } else {
    do.call(name, arguments)
  })
  if (name == "iNEXT") {
    return(c(result[c("DataInfo", "AsyEst")], result$iNextEst))
  }
  list(result = if (is.data.frame(result)) result else data.frame(value = unname(result)))
}

recorded_table <- function(table) {
  columns <- lapply(seq_along(table$cols), function(j) {
    cells <- lapply(table$values, `[[`, j)
    is_text <- !all(vapply(cells, function(x) is.numeric(x) || x %in% c("NA", "NaN", "Inf"), NA))
    if (is_text) unlist(cells) else vapply(cells, function(x) suppressWarnings(as.double(x)), 0)
  })
  stats::setNames(columns, unlist(table$cols))
}

corrected_table <- function(case, name) {
  table <- recorded_table(case$tables[[name]])
  for (fix in Filter(function(fix) fix$table == name, case$corrections)) {
    table[[fix$col]][fix$row] <- if (identical(fix$right, "NA")) NA else fix$right
  }
  table
}

expect_column <- function(ours, right, tolerance, relative, info) {
  if (is.character(right)) {
    return(expect_identical(ours, right, info = info))
  }
  within <- tolerance * if (relative) pmax(1, abs(right)) else 1
  same <- ifelse(is.finite(right), abs(ours - right) <= within, ours %in% Inf == right %in% Inf &
                   is.na(ours) == is.na(right))
  expect_true(length(ours) == length(right) && all(same), info = info)
}

# The Chao functions round to three decimals, so their tolerances are absolute.
expect_mended_table <- function(ours, case, table, rounded) {
  mended <- recorded_table(case$spec_tables[[table]])
  expect_identical(names(ours), names(mended), info = case$id)
  for (column in names(Filter(function(x) !all(is.na(x)), mended))) {
    expect_column(ours[[column]], mended[[column]], if (rounded) 5.01e-4 else 1e-8, !rounded,
                  paste(case$id, table, column, "mended"))
  }
}

expect_recorded_table <- function(ours, case, table, rounded) {
  right <- corrected_table(case, table)
  for (column in setdiff(names(right), unlist(case$tables[[table]]$random_cols))) {
    expect_column(ours[[column]], right[[column]], case$tolerance[[table]], !rounded,
                  paste(case$id, table, column))
  }
  if (table != "coverage_based") {
    expect_identical(row.names(ours), unlist(case$tables[[table]]$rows), info = case$id)
  }
}

for (name in c("iNEXT", "estimateD", "DataInfo", "ChaoRichness", "ChaoShannon", "ChaoSimpson",
               "as.incfreq", "as.abucount", "fortify")) {
  test_that(paste(name, "gives every recorded cell that is not random"), {
    if (name == "fortify") skip_if_not_installed("ggplot2")
    rounded <- startsWith(name, "Chao")
    for (case in inext_cases(name)) {
      tables <- case_tables(name, case)
      expect_setequal(names(tables), names(case$spec_tables))
      Map(expect_mended_table, tables, list(case), names(tables), rounded)
      sound <- setdiff(names(case$tables), vapply(case$spoiled_tables, `[[`, "", "table"))
      lapply(sound, function(table) expect_recorded_table(tables[[table]], case, table, rounded))
    }
  })
}

expect_recorded_margins <- function(name, case) {
  margins <- function(table) {
    if (is.null(table$qD)) table[[grep("s[.]e", names(table))]] else table$qD.UCL - table$qD
  }
  tables <- if (startsWith(name, "Chao")) case_tables(name, case, B = 1000) else
    case_tables(name, case, nboot = 1000)
  for (table in names(Filter(function(table) length(table$random_cols) > 0, case$tables))) {
    right <- margins(recorded_table(case$tables[[table]]))
    ratios <- (margins(tables[[table]]) / right)[right > 1e-3]
    expect_lt(abs(stats::median(ratios) - 1), 0.2, label = paste(case$id, table))
    expect_true(all(ratios > 0.6 & ratios < 1.6), info = paste(case$id, table))
  }
}

test_that("bootstrap limits are as wide as the recorded ones", {
  set.seed(1)
  for (case in inext_cases("iNEXT")) expect_recorded_margins("iNEXT", case)
  for (name in c("estimateD", "ChaoShannon", "ChaoSimpson")) {
    sound <- Filter(function(case) length(case$corrections) == 0, inext_cases(name))
    for (case in sound) expect_recorded_margins(name, case)
  }
})
