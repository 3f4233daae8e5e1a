# The layouts in which SpadeR and iNEXT keep frequencies. They have no signature, so they compete
# with the other layouts.

# SpadeR's single line of pairs, k then f_k, after the number of units if the length is odd.
read_frequency_pairs <- function(sheet, used) {
  values <- as.vector(frequency_matrix(sheet, used, sheet$body))
  labels <- as_cell_text(values)
  if (length(values) %% 2 == 1) {
    labels <- c("units", labels)
    values <- c(0, values)
  }
  classes_survey(sheet, labels[c(TRUE, FALSE)], matrix(values[c(FALSE, TRUE)]), NULL)
}

# The columns of numbers and the labels beside them, where that is all the table holds.
numbers_and_labels <- function(sheet) {
  used <- frequency_columns(sheet, labels_anywhere = TRUE)
  numbers <- used[sheet$content[used] == "number"]
  if (length(numbers) > 0 && length(used) <= length(numbers) + 1) {
    list(used = used, numbers = numbers, labels = as.vector(sheet$sample[, setdiff(used, numbers)]))
  }
}

# iNEXT and SpadeR put the number of units above the species' frequencies.
has_units_label <- function(sheet) {
  table <- numbers_and_labels(sheet)
  labels <- table$labels
  has_units_column(sheet, table$used) ||
    all(is_word(utils::head(labels, 1), "units"), any(nchar(labels) > 1), !duplicated(labels))
}

# The same layout turned round: a label, the number of units, and then the species.
has_units_column <- function(sheet, used) {
  length(used) > 3 && sheet$content[used[1]] == "text" &&
    name_key(sheet$header[used[2]]) %in% setdiff(vocabulary("units"),
                                                 c("plots", "samples", "plotno")) &&
    header_likeness(sheet$header[used[-(1:2)]]) >= 0.45
}

# Whether the first row is the largest in every column, and nothing shows it to be a species.
first_row_leads <- function(sheet) {
  table <- numbers_and_labels(sheet)
  if (is.null(table) || sum(sheet$content == "text") > 1) {
    return(FALSE)
  }
  numbers <- table$numbers
  labels <- table$labels
  text <- sheet$sample[, numbers, drop = FALSE]
  value <- array(parse_numbers(text), dim(text))
  if (nrow(value) == 1 && !sheet$has_header) value <- t(value)
  leads <- all(nrow(value) > 2, isTRUE(all(value[1, ] > 1)), t(value) <= value[1, ], na.rm = TRUE)
  is_unexplained <- if (length(labels) > 0) {
    all(name_scores(labels[1]) <= 0, species_likeness(labels[-1]) > 0.9,
        !name_shapes(labels[1]) %in% name_shapes(labels[-1]))
  } else {
    all(sheet$role[numbers] == "") && species_likeness(sheet$header[numbers]) < 0.3
  }
  leads && is_unexplained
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
