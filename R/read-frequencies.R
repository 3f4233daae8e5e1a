# Files that are already reduced to frequencies. They give a survey, not a table.

# The columns of numbers, after any column of labels.
frequency_columns <- function(sheet, labels_anywhere = FALSE) {
  used <- which(sheet$role != "ignored" & sheet$content != "empty")
  if (sheet$role[1] == "index" && sheet$header[1] == "" && length(used) > 2) used <- used[-1]
  if (labels_anywhere) used <- used[order(sheet$content[used] != "text")]
  used[sheet$content[used] != "text" | seq_along(used) == 1]
}

order_pattern <- "^(?:[fFqQ][_ .(]?)?(> ?)?([0-9]+)(?:[.,]0+)?\\)?( ?[+]| or more)?$"

is_frequency_counts <- function(sheet) {
  used <- frequency_columns(sheet)
  if (length(used) < 2 || any(sheet$content[used[-1]] != "number") || has_taxon_names(sheet)) {
    return(FALSE)
  }
  header <- sheet$header[used]
  labels <- sheet$sample[, used[1]]
  labels <- labels[!is_word(labels, c("units", "total"))]
  if (has_frequency_headers(sheet, used)) {
    TRUE
  } else if (length(labels) == 0 || !all(grepl(order_pattern, labels, perl = TRUE))) {
    FALSE
  } else if (any(grepl("^[fFqQ]", labels))) {
    # Plots are often called F1 or Q1.
    !sheet$role[used[1]] %in% unit_roles && (length(used) == 2 || all(startsWith(labels, "f")))
  } else {
    lists_times_seen(header, labels)
  }
}

has_taxon_names <- function(sheet) {
  length(role_columns(sheet, taxon_roles, "text")) > 0
}

# The headers are f1, f2, ..., or "number of species" and then the number of times.
has_frequency_headers <- function(sheet, used) {
  header <- sheet$header[used[sheet$content[used] == "number"]]
  is_series <- all(grepl("^[fFQ]_?[0-9]+$", header)) && grepl("^._?1$", header[1])
  is_reversed <- length(header) == 2 && is_word(header[2], "times") &&
    is_word(header[1], "how_many") && grepl("[ _]", header[1])
  is_reversed || (is_series && (startsWith(header[1], "f") || length(sheet$body) == 1))
}

lists_times_seen <- function(header, labels) {
  k <- as.numeric(sub(order_pattern, "\\2", labels, perl = TRUE))
  if (anyDuplicated(labels)) {
    FALSE
  } else if (all(header == "")) {
    length(header) == 2 && length(k) > 1 && k[1] <= 2 && !is.unsorted(k)
  } else if (length(header) == 2) {
    (is_word(header[1], "times") || header_roles(header[1])$role == "count") &&
      is_word(header[2], "how_many")
  } else {
    name_key(header[1]) %in% c("k", "frequency", "timesseen") && species_likeness(header[-1]) < 0.3
  }
}

read_frequency_counts <- function(sheet) {
  sheet$log$layout <- "frequency counts"
  used <- frequency_columns(sheet)
  across <- grepl("^[fFQ]_?[0-9]+$", sheet$header[used])
  if (sum(across) > 1) {
    f <- frequency_matrix(sheet, used[across], sheet$body)
    name <- if (!across[1]) column_text(sheet$cells, used[1], sheet$body)
    return(frequency_survey(sheet, sheet$header[used[across]], t(f), name))
  }
  if (length(used) == 1 || (length(sheet$body) == 1 && !sheet$has_header)) {
    return(read_frequency_pairs(sheet, used))
  }
  if (length(used) == 2 && has_frequency_headers(sheet, used)) used <- rev(used)
  labels <- column_text(sheet$cells, used[1], sheet$body)
  is_total <- is_word(labels, "total")
  leave_out(sheet, labels[is_total], "a total", "row")
  rows <- sheet$body[!is_total]
  bad <- rows[!grepl(order_pattern, labels[!is_total], perl = TRUE) & !is_word(labels[!is_total],
                                                                               "units")]
  if (length(bad) > 0) {
    abort_input(
      sprintf("The cell in %s is not a number of times seen.",
              describe_cell(sheet, bad[1], used[1])),
      "Write a whole number there, or \"10+\" in the last row."
    )
  }
  name <- if (length(used) > 2) column_names(sheet, used[-1])
  frequency_survey(sheet, labels[!is_total], frequency_matrix(sheet, used[-1], rows), name)
}

# SpadeR's single line of pairs, k then f_k, after the number of units if the length is odd.
read_frequency_pairs <- function(sheet, used) {
  values <- as.vector(frequency_matrix(sheet, used, sheet$body))
  labels <- as_cell_text(values)
  if (length(values) %% 2 == 1) {
    labels <- c("units", labels)
    values <- c(0, values)
  }
  frequency_survey(sheet, labels[c(TRUE, FALSE)], matrix(values[c(FALSE, TRUE)]), NULL)
}

frequency_matrix <- function(sheet, columns, rows) {
  if (length(columns) == 0 || length(rows) == 0) abort_empty()
  code <- unlist(lapply(columns, column_codes, cells = sheet$cells, rows = rows))
  locate <- function(i) {
    describe_cell(sheet, rows[(i - 1) %% length(rows) + 1], columns[(i - 1) %/% length(rows) + 1])
  }
  value <- matrix(read_counts(sheet, code, locate), length(rows))
  if (!is.null(sheet$log$presence_only)) {
    abort_input(sprintf("Frequencies are whole numbers, but %s.", sheet$log$presence_only),
                "Correct the cell.")
  }
  # Assemblages with fewer species are padded at the end.
  is_padding <- apply(is.na(value) | value == 0, 2, function(x) rev(cumsum(rev(!x)) == 0))
  value[as.vector(is_padding)] <- 0
  settle_missing(sheet, value, locate)
}

# `f` has a column for each assemblage and a row for each of `labels`: "3", "f3", "10+" or "units".
frequency_survey <- function(sheet, labels, f, name) {
  is_units <- is_word(labels, "units")
  units <- if (any(is_units)) f[which(is_units)[1], ]
  f <- f[!is_units, , drop = FALSE]
  labels <- labels[!is_units]
  k <- suppressWarnings(as.numeric(sub(order_pattern, "\\2", labels, perl = TRUE))) +
    startsWith(labels, ">")
  is_open <- grepl("[>+]|more", labels)
  if (anyNA(k) || anyDuplicated(k) || any(k[is_open] < max(k, 0)) || all(is_open | k == 0)) {
    abort_input(
      "The times seen must be different whole numbers; only the last may be open, like \"10+\".",
      "Correct them, or choose another `layout`."
    )
  }
  leave_out(sheet, labels[k == 0], "species never seen", "row")
  is_exact <- !is_open & k > 0
  # An explicit zero tells `as_frequencies()` where the open class begins.
  edge <- setdiff(k[is_open] - 1, k)
  surveys <- lapply(seq_len(ncol(f)), function(j) {
    pairs <- cbind(c(k[is_exact], edge), c(f[is_exact, j], 0 * edge))
    as_frequencies(pairs[order(pairs[, 1]), , drop = FALSE], above = sum(f[is_open, j]),
                   units = units[j])
  })
  bind_surveys(surveys, name)
}

# iNEXT and SpadeR put the number of units above the species' frequencies.
is_incidence_frequencies <- function(sheet) {
  used <- frequency_columns(sheet, labels_anywhere = TRUE)
  numbers <- used[sheet$content[used] == "number"]
  if (!length(used) %in% (length(numbers) + 0:1) || length(numbers) == 0) {
    return(FALSE)
  }
  labels <- as.vector(sheet$sample[, setdiff(used, numbers)])
  if (has_units_column(sheet, used)) {
    return(TRUE)
  }
  if (length(labels) > 0 && is_word(labels[1], "units")) {
    return(all(!duplicated(labels), any(nchar(labels) > 1)))
  }
  is_decided <- !is.null(sheet$options$species_in %||% sheet$options$usual_species_in)
  if (all(!is_decided, sum(sheet$content == "text") <= 1)) {
    check_first_row(sheet, numbers, labels)
  }
  FALSE
}

# The same layout turned round: a label, the number of units, and then the species.
has_units_column <- function(sheet, used) {
  length(used) > 3 && sheet$content[used[1]] == "text" &&
    name_key(sheet$header[used[2]]) %in% setdiff(vocabulary("units"),
                                                 c("plots", "samples", "plotno")) &&
    header_likeness(sheet$header[used[-(1:2)]]) >= 0.45
}

# Without its label, a row of units looks like the commonest species of a sorted table.
check_first_row <- function(sheet, numbers, labels) {
  text <- sheet$sample[, numbers, drop = FALSE]
  value <- array(parse_numbers(text), dim(text))
  if (nrow(value) == 1 && !sheet$has_header) value <- t(value)
  leads <- nrow(value) > 2 && isTRUE(all(value[1, ] > 1)) &&
    all(t(value) <= value[1, ], na.rm = TRUE)
  is_unexplained <- if (length(labels) > 0) {
    name_scores(labels[1]) <= 0 && species_likeness(labels[-1]) > 0.9 &&
      !name_shapes(labels[1]) %in% name_shapes(labels[-1])
  } else {
    all(sheet$role[numbers] == "") && species_likeness(sheet$header[numbers]) < 0.3
  }
  if (leads && is_unexplained) {
    abort_input(
      "The first row could be the number of sampling units, or the counts of a common species.",
      "Say which: `layout = \"incidence_frequencies\"`, or `species_in = \"rows\"` for counts."
    )
  }
}

read_incidence_frequencies <- function(sheet) {
  sheet$log$layout <- "incidence frequencies, after the number of units"
  used <- frequency_columns(sheet, labels_anywhere = TRUE)
  columns <- used[sheet$content[used] != "text" & sheet$role[used] != "total"]
  labels <- row_labels(sheet, used[sheet$content[used] == "text"], "labels")$text
  is_total <- c(FALSE, is_word(labels[-1], c("total", "summary")))
  leave_out(sheet, labels[is_total], "a total", "row")
  rows <- sheet$body[!is_total]
  value <- frequency_matrix(sheet, columns, rows)
  is_turned <- has_units_column(sheet, used) || (length(rows) == 1 && !sheet$has_header)
  units <- if (is_turned) value[, 1] else value[1, ]
  over <- which(value > units[if (is_turned) row(value) else col(value)], arr.ind = TRUE)
  if (nrow(over) > 0) {
    abort_input(
      sprintf("The frequency %s in %s exceeds the %s.", format_count(value[over][1]),
              describe_cell(sheet, rows[over[1, 1]], columns[over[1, 2]]),
              count_of(units[over[1, 2 - is_turned]], "unit")),
      "The number of sampling units must come first."
    )
  }
  if (is_turned) value <- t(value)
  surveys <- lapply(seq_along(units), function(j) as_incidence(value[-1, j], units = units[j]))
  bind_surveys(surveys, if (is_turned) labels[!is_total] else sheet$header[columns])
}

# Surveys of one assemblage each, as one survey.
bind_surveys <- function(surveys, name) {
  field <- function(field) unlist(lapply(surveys, `[[`, field))
  counts <- list(start = c(0, cumsum(lengths(lapply(surveys, `[[`, "k")))), k = field("k"),
                 f = field("f"))
  new_survey(counts, names_or_positions(name, length(surveys)), surveys[[1]]$sampling,
             field("units"), field("above"), field("last_known"))
}
