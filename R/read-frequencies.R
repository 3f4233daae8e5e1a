# Files that are already reduced to frequencies. They give a survey, not a table.

# The columns of numbers, after any column of labels.
frequency_columns <- function(sheet, labels_anywhere = FALSE) {
  used <- which(sheet$role != "ignored" & sheet$content != "empty")
  if (sheet$role[1] == "index" && sheet$header[1] == "" && length(used) > 2) used <- used[-1]
  if (labels_anywhere) used <- used[order(sheet$content[used] != "text")]
  used[sheet$content[used] != "text" | seq_along(used) == 1]
}

order_pattern <- "^(?:[fFqQ][_ .(]?)?(> ?)?([0-9]+)(?:[.,]0+)?\\)?( ?[+]| or more)?$"

# Headers or labels that say "k and f", either way round, or "f1, f2" across or down.
has_frequency_labels <- function(sheet) {
  used <- frequency_columns(sheet)
  header <- sheet$header[used]
  if (any(length(used) < 2, sheet$content[used[-1]] != "number",
          length(role_columns(sheet, taxon_roles, "text")) > 0)) {
    return(FALSE)
  }
  numbers <- header[sheet$content[used] == "number"]
  is_across <- all(grepl("^[fFQ]_?[0-9]+$", numbers), grepl("^._?1$", numbers[1]),
                   startsWith(numbers[1], "f") | length(sheet$body) == 1)
  labels <- sheet$sample[!is_word(sheet$sample[, used[1]], c("units", "total")), used[1]]
  is_pair <- length(used) == 2
  is_down <- if (any(grepl("^[fFqQ]", labels))) {
    # Plots are often called F1 or Q1.
    !sheet$role[used[1]] %in% unit_roles & (is_pair | all(startsWith(labels, "f")))
  } else if (is_pair) {
    is_word(header[1], c("times", "count")) & is_word(header[2], "how_many") |
      all(header == "", any(grepl("[+>]", labels)))
  } else {
    name_key(header[1]) %in% c("k", "frequency", "timesseen") & species_likeness(header[-1]) < 0.3
  }
  is_across | is_reversed_pair(header) |
    all(is_down, length(labels) > 0, grepl(order_pattern, labels, perl = TRUE), !duplicated(labels))
}

# "Number of species", and then the number of times.
is_reversed_pair <- function(header) {
  all(length(header) == 2, is_word(header[2], "times"), is_word(header[1], "how_many"),
      grepl("[ _]", header[1]) | !is_word(header[1], c("times", "species")))
}

# How well each of two columns of whole numbers would serve as k, beside f_k in the other.
frequency_pair_scores <- function(sheet) {
  used <- frequency_columns(sheet)
  if (length(used) != 2 || length(sheet$body) < 2) {
    return(0)
  }
  value <- matrix(parse_numbers(sheet$sample[, used]), ncol = 2)
  is_bare <- all(grepl("^([VX][.]?[0-9])?$", sheet$header[used]))
  is_about_others <- any(sheet$role[used] %in% unit_roles, sheet$text,
                         name_scores(sheet$header[used]) >= cutoff$clear_name)
  vapply(1:2, function(j) {
    k <- value[, j]
    f <- value[, 3 - j]
    is_falling <- isTRUE(max(f[1:2]) == max(f) && f[length(f)] < max(f))
    isTRUE(all(value %% 1 == 0, k[1] %in% 0:2, diff(k) > 0, j == 1 | is_falling)) * weigh_summary(
      rising = 1, bare = is_bare, about_others = is_about_others,
      falling = is_falling * ramp(length(k), cutoff$falling)
    )
  }, 0)
}

read_frequency_counts <- function(sheet) {
  sheet$log$layout <- "frequency counts"
  used <- frequency_columns(sheet)
  across <- grepl("^[fFQ]_?[0-9]+$", sheet$header[used])
  if (sum(across) > 1) {
    f <- frequency_matrix(sheet, used[across], sheet$body)
    name <- if (!across[1]) column_text(sheet$cells, used[1], sheet$body)
    return(classes_survey(sheet, sheet$header[used[across]], t(f), name))
  }
  if (length(used) == 1 || (length(sheet$body) == 1 && !sheet$has_header)) {
    return(read_frequency_pairs(sheet, used))
  }
  is_reversed <- if (has_frequency_labels(sheet)) {
    is_reversed_pair(sheet$header[used])
  } else {
    which.max(frequency_pair_scores(sheet)) == 2
  }
  if (is_reversed) used <- rev(used)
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
  classes_survey(sheet, labels[!is_total], frequency_matrix(sheet, used[-1], rows), name)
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
classes_survey <- function(sheet, labels, f, name) {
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

# Surveys of one assemblage each, as one survey.
bind_surveys <- function(surveys, name) {
  survey <- join_surveys(surveys)
  survey$assemblage <- names_or_positions(name, length(surveys))
  survey
}
