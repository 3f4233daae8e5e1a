# Program MARK's encounter histories. Each statement ends in a semicolon, and holds a history, the
# number of animals with it in each group, and then any covariates. Comments lie in /* and */.

mark_statements <- function(bytes) {
  text <- rawToChar(bytes[bytes > 0 & bytes < 128 & bytes != 26])
  text <- gsub("(?s)/\\*.*?(\\*/|$)", " ", text, perl = TRUE)
  statements <- trimws(strsplit(text, ";", fixed = TRUE)[[1]])
  statements[nzchar(statements) & !grepl("^glabel", statements, ignore.case = TRUE)]
}

# The last statement of the opening bytes may be cut short.
is_mark_input <- function(path, type, ...) {
  opening <- utils::head(mark_statements(read_bytes(path, 2^16)), 20)
  pattern <- "^[0-9A-Za-z.]{2,}(\\s+[-+]?[0-9.]+([eE][-+]?[0-9]+)?)+$"
  history <- sub("\\s.*", "", opening)
  is_histories <- all(
    mean(grepl(pattern, opening)) > 0.8, mean(nchar(history) == nchar(history[1])) > 0.8,
    any(grepl("0", history, fixed = TRUE)), !grepl("\n.*\n", opening)
  )
  type == "text" && length(opening) > 1 && (is_histories || is_mark_summary(opening[1]))
}

is_mark_summary <- function(statement) {
  grepl("^(recovery matrix|nest survival|known fate) +group", statement, ignore.case = TRUE)
}

read_mark_input <- function(path, job, ...) {
  check_file_size(file.size(path), max_file_bytes() / 16)
  job$log$layout <- "MARK encounter histories, with occasions as units and animals as species"
  refuse_arguments(job, c("species", "unit", "layout", "species_in"))
  statements <- mark_statements(read_bytes(path, file.size(path)))
  if (is_mark_summary(statements[1])) {
    refuse_format("a MARK summary of recoveries, nests or fates", "Give the encounter histories.")
  }
  fields <- strsplit(statements, "\\s+")
  history <- vapply(fields, `[`, "", 1)
  numbers <- suppressWarnings(lapply(fields, function(x) as.numeric(x[-1])))
  odd <- which(nchar(history) != nchar(history[1]) | lengths(fields) != lengths(fields)[1] |
                 vapply(numbers, anyNA, NA))
  if (length(odd) > 0) {
    abort_input(sprintf("MARK history %d, %s, is unlike the first.", odd[1],
                        quote_text(history[odd[1]])),
                "Check its length, its numbers and the semicolon that ends it.")
  }
  # A negative frequency stands for animals that were caught but not released.
  numbers <- abs(do.call(rbind, numbers))
  history_records(job, history, rowSums(numbers[, mark_groups(numbers, job), drop = FALSE]))
}

# RMark and its kin keep the same histories as a column of a table.
history_column <- function(sheet) {
  holds_histories <- function(j) {
    text <- sheet$sample[, j]
    mean(grepl("^[01A-Z.]{3,}$", text) & grepl("0", text, fixed = TRUE)) > 0.5
  }
  if (is.null(sheet$options$species %||% sheet$options$unit) && !is_frame(sheet)) {
    Find(holds_histories, keyed_column(sheet, vocabulary("history")))
  }
}

read_history_column <- function(sheet) {
  sheet$log$layout <- "capture histories, with occasions as units and animals as species"
  history <- column_text(sheet$cells, history_column(sheet), sheet$body)
  count <- utils::head(which(is_frequency_name(sheet$header) & sheet$role != "ignored"), 1)
  sheet$log$columns <- list(animals = sheet$header[count])
  freq <- if (length(count) > 0) parse_numbers(column_text(sheet$cells, count, sheet$body)) else 1
  odd <- which(nchar(history) != max(nchar(history)) | !(freq %% 1) %in% 0)
  if (length(odd) > 0) {
    abort_input(
      sprintf("The history in row %d is too short, or its frequency is not a whole number.",
              sheet$cells$line[sheet$body[odd[1]]]),
      "A spreadsheet drops leading zeros unless the column is stored as text."
    )
  }
  history_records(sheet, history, rep_len(abs(freq), length(history)))
}

# In live-dead pairs an animal is first seen alive, and never after the one death it can have.
are_live_dead <- function(history) {
  history <- unique(history[grepl("1", history, fixed = TRUE)])
  length(history) >= 4 && all(grepl("^(00)*(11|10([01]0)*([01]1)?)(00)*$", history))
}

# `freq` is worked out last, so that no question is asked about a file that will be refused.
history_records <- function(job, history, freq) {
  if (any(grepl("[^01]", history))) {
    refuse_format("a MARK file with states or missed occasions",
                  "Recode each history as 0 and 1, for occasions on which all could be caught.")
  }
  if (are_live_dead(history)) {
    refuse_format("a MARK file of live-dead (LDLD) pairs",
                  "If each digit is an occasion after all, give the histories to as_histories().")
  }
  check_filled_cells(sum(freq) * nchar(history[1]))
  is_seen <- grepl("1", history, fixed = TRUE) & freq > 0
  if (!any(is_seen)) abort_empty()
  table <- as_histories(history[is_seen], freq[is_seen])$table
  limit_to_presence(job, "it holds capture histories")
  list(unit = table$unit + 1L, species = cell_species(table), count = table$count,
       units = table$units, species_names = names_or_positions(table$species, ncol(table)))
}

# The file does not say where the groups end and the covariates begin. The groups must give every
# history an animal, and are whole numbers.
mark_groups <- function(numbers, job) {
  most <- sum(cumsum(colSums(numbers %% 1 != 0)) == 0)
  given <- job$options$count
  if (most == 0 || (!is.null(given) && !(is.numeric(given) && all(given <= most)))) {
    abort_input("The frequencies of a MARK file are the whole numbers after each history.",
                "Check the file, or give their positions among those numbers as `count`.")
  }
  least <- min(max(max.col(numbers > 0, "first")), most)
  if (is.null(given) && least < most) {
    sizes <- utils::head(least:most, 6)
    ask("The numbers after each MARK history could be groups of animals or covariates.",
        stats::setNames(lapply(sizes, function(n) list(count = seq_len(n))),
                        vapply(sizes, count_of, "", "group")))
  }
  groups <- given %||% seq_len(most)
  if (length(groups) > 1) add_note(job, "The groups were pooled; `count = 1` takes the first.")
  groups
}
