#' Make a survey from capture histories
#'
#' For capture-recapture studies and overlapping lists, where each animal or person has a history
#' of 0s and 1s. In the survey the animals take the place of species and the occasions that of
#' sampling units, so every estimate of richness is one of population size.
#'
#' @param x (matrix, data frame or `character`) A row for each animal, or for each pattern of
#'   capture. The histories are columns of 0 and 1, in the order of the occasions, or strings such
#'   as `"0110"`, which may be one column of a data frame. Other columns of text are left out. A
#'   [table()] of such strings will also do.
#' @param freq (`character(1)` or `numeric`) How many animals had each row's history: the name or
#'   position of a column, `TRUE` for the last column, or a number for each row. By default a column
#'   called `freq`, `frequency`, `count` or `n` is used if there is one, and otherwise each row is
#'   one animal.
#' @inherit as_abundance return
#' @seealso [fit_capture()] for the models.
#' @family surveys
#' @examples
#' as_histories(c("110", "100", "011", "001", "111"))
#' lists <- data.frame(clinic = c(1, 0, 1), register = c(0, 1, 1), freq = c(28, 18, 12))
#' fit_capture(as_histories(lists), "Mt")
#' @export
as_histories <- function(x, freq = NULL) {
  require_argument(x, "x", "a row of 0s and 1s, or a string of them, for each animal")
  if (is.numeric(x) && are_history_strings(names(x))) {
    x <- data.frame(history = names(x), freq = as.vector(x))
  }
  if (is_plain_vector(x)) {
    x <- data.frame(history = unname(x))
  }
  if (!(is.matrix(x) || is.data.frame(x)) || any(dim(x) == 0)) {
    abort_input(paste0("`x` holds no capture histories; it is ", describe_value(x), "."),
                "Give a row of 0s and 1s, or a string of them, for each animal.")
  }
  columns <- as.list(as.data.frame(x, optional = TRUE))
  names(columns) <- names_or_positions(colnames(x), ncol(x))
  counted <- frequency_column(freq, names(columns), nrow(x))
  caught <- capture_matrix(columns[setdiff(seq_along(columns), counted)])
  patterns <- do.call(paste0, as.data.frame(caught))
  if (is.null(freq)) {
    check_assumed_frequencies(columns, counted, patterns)
  }
  freq <- if (length(counted) > 0) columns[[counted]] else freq %||% 1
  labels <- if (are_history_strings(names(freq))) patterns else rownames(x)
  freq <- match_each(freq, "freq", names_or_positions(labels, nrow(x)), "row")
  animals_survey(caught, animals_caught(freq, caught))
}

is_frequency_name <- function(name) {
  tolower(name) %in% c("freq", "frequency", "frequencies", "count", "counts", "n")
}

# Its position, if the frequencies are a column.
frequency_column <- function(freq, names, rows) {
  if (is.null(freq)) {
    return(utils::tail(which(is_frequency_name(names)), 1))
  }
  if (isTRUE(freq)) {
    return(length(names))
  }
  if (length(freq) != 1 || all(is.numeric(freq), rows == 1)) {
    return(integer())
  }
  if (is.numeric(freq)) check_whole(freq, "freq", 1, length(names)) else
    match(check_names(freq, "freq", names), names)
}

# Rows that repeat a history are usually animals, and rows that never do are usually patterns.
check_assumed_frequencies <- function(columns, counted, patterns) {
  repeated <- anyDuplicated(patterns) > 0
  is_count <- vapply(columns, function(x) is.numeric(x) && any(x > 1, na.rm = TRUE), NA)
  doubtful <- if (length(counted) == 0) {
    names(columns)[is_count & !repeated]
  } else {
    names(columns)[counted][repeated & !startsWith(tolower(names(columns)[counted]), "freq")]
  }
  if (length(doubtful) > 0) {
    abort_input(paste0("It is not clear whether the column ", quoted(doubtful[1]), " of `x` says ",
                       "how many animals had each history."),
                "If it does, name it in `freq`. If each row is one animal, leave the column out.")
  }
}

# A row for each history and a column for each occasion.
capture_matrix <- function(columns) {
  is_text <- function(x) is.character(x) || is.factor(x)
  strings <- Filter(function(x) is_text(x) && mean(grepl("^[01.]{2,}$", trimws(x))) >= 0.5, columns)
  if (length(strings) > 1) {
    abort_input("`x` has more than one column of capture histories.", "Keep only one of them.")
  }
  columns <- if (length(strings) == 1) split_histories(strings[[1]]) else
    Filter(holds_numbers, columns)
  if (length(columns) < 2) {
    abort_input("`x` has fewer than two occasions.",
                paste("Give a column of 0 and 1 for each. If histories such as 0110 were read as",
                      "numbers, read them again with colClasses = \"character\"."))
  }
  trait <- grep("^(sex|male|female|gender|age|adult|juvenile|group|treatment|id|weight)$",
                names(columns), ignore.case = TRUE, value = TRUE)
  if (length(trait) > 0) {
    abort_input(paste0("The column ", quoted(trait[1]), " of `x` describes the animals."),
                "Keep only the columns of the occasions, and of the frequencies.")
  }
  locate <- function(row, column) name_cell(row, column, list(NULL, names(columns)))
  caught <- do.call(cbind, Map(function(values, j) as_numbers(values, function(i) locate(i, j)),
                               columns, seq_along(columns)))
  bad <- arrayInd(match(FALSE, caught %in% 0:1), dim(caught))
  if (!anyNA(bad)) {
    abort_input(paste0("`x` has ", caught[bad], " at ", locate(bad[1], bad[2]),
                       ", and a history holds only 0 and 1."),
                paste("If that column says how many had each history, name it in `freq`. If it is",
                      "not an occasion, leave it out."))
  }
  caught
}

split_histories <- function(strings) {
  strings <- trim_spaces(as.character(strings))
  occasions <- which.max(tabulate(nchar(strings)))
  bad <- match(FALSE, grepl("^[01]+$", strings) & nchar(strings) == occasions)
  if (!is.na(bad)) {
    abort_input(paste0("The history in row ", bad, " of `x` is ", quoted(strings[bad]), "."),
                paste("Each must have a 0 or a 1 for every one of the", occasions, "occasions."))
  }
  stats::setNames(lapply(seq_len(occasions), function(j) substr(strings, j, j)), seq_len(occasions))
}

# A full table of patterns has a row for those never caught, whose frequency is 0 or unknown.
animals_caught <- function(freq, caught) {
  never <- rowSums(caught) == 0
  freq <- as_numbers(freq, function(i) name_position("row", i), "freq")
  freq <- check_whole(replace(freq, never & is.na(freq), 0), "freq")
  if (any(freq[never] > 0)) {
    warn_input(paste("Histories with no capture were left out:", format_count(sum(freq[never])),
                     "in all."),
               "They are among the animals to be estimated. Check that no occasion is missing.")
  }
  if (ncol(caught) > max(2 * nrow(caught), 20)) {
    warn_input(paste("`x` was read as", nrow(caught), "histories over", ncol(caught), "occasions."),
               "If its rows are the occasions, use as_histories(t(x)).")
  }
  replace(freq, never, 0)
}

animals_survey <- function(caught, freq) {
  if (sum(freq * rowSums(caught)) > size_limits$rows) {
    abort_input(paste0("The histories hold more than ", format_count(size_limits$rows),
                       " captures."),
                "Give as_frequencies() the numbers caught once, twice and so on, with `units`.")
  }
  patterns <- keep_view(new_table_view(caught, dim(caught), dimnames(caught), "rows"), whole = TRUE)
  patterns$species <- NULL
  survey <- table_incidence(table_view(patterns[, rep(seq_along(freq), freq)]), by = NULL)
  survey$table$anonymous <- TRUE
  survey
}
