# The one place that asks whether valid data look like another layout. They are still read as the
# call said, and the first doubt becomes a warning that names the call to use.

# `x` is what the user gave and `view` is how it was read. `type` is "abundance", "incidence",
# "capture" (incidence that is meant as captures) or "frequencies" (incidence frequencies, which
# come with `units` and no view). `largest` is the largest count, and `filled` the number above 0.
warn_of_lookalike <- function(x, view, type, species_in = NULL, units = NULL, largest = NA,
                              filled = 0) {
  shape <- c(view$rows, view$columns)[if (isTRUE(view$species_in_rows)) 2:1 else 1:2]
  # Whether the rows were taken for units only because they usually are.
  assumed <- all(is.null(species_in), length(dim(x)) == 2, dim(x)[1] == shape[1],
                 !inherits(x, c("otu_table", "unseen_table", "SummarizedExperiment")))
  data <- list2env(list(x = x, view = view, type = type, units = units, assumed = assumed,
                        n_units = shape[1], n_species = shape[2], largest = largest,
                        filled = filled))
  delayedAssign("cells", sample_of_cells(view), assign.env = data)
  for (doubt in if (is.null(view)) list(like_units_first) else lookalikes) {
    found <- doubt(data)
    if (!is.null(found)) {
      warn_input(found[1], paste(found[-1], collapse = " "), "unseen_lookalike")
      return(TRUE)
    }
  }
  FALSE
}

# A dense unit-by-species matrix: the whole table, or evenly spaced rows and columns of a large one.
sample_of_cells <- function(view) {
  rows <- spread(seq_len(view$rows), 2000)
  columns <- spread(seq_len(view$columns), max(200, 4e5 %/% view$rows))
  if (is.null(view$start)) {
    cells <- view_cells(view, rows, columns)
  } else {
    sizes <- diff(view$start)[columns]
    at <- sequence(sizes, view$start[columns] + 1L)
    row <- match(view$row[at] + 1L, rows)
    cells <- matrix(0, length(rows), length(columns))
    cells[cbind(row, rep(seq_along(columns), sizes))[!is.na(row), , drop = FALSE]] <-
      view$cells[at[!is.na(row)]]
  }
  if (view$species_in_rows) t(cells) else cells
}

use_histories <- "Use as_histories(x), which takes a row for each animal or pattern."

like_history_strings <- function(data) {
  columns <- if (is.data.frame(data$x)) data$x else list(data$x)
  if (length(other_columns(columns, are_history_strings)) > 0) {
    c("`x` holds what look like capture histories, such as \"0110\", and was not read as such.",
      use_histories)
  }
}

are_history_strings <- function(x) {
  (is.character(x) || is.factor(x)) && is.null(dim(x)) && grepl("^[01]{2,}$", x[1]) &&
    all(grepl("^[01]+$", x), nchar(as.character(x)) == nchar(as.character(x[1])))
}

# Distinct patterns of 0 and 1 beside one column of frequencies, either way round.
like_history_patterns <- function(data) {
  sides <- c(data$n_units, data$n_species)
  if (min(sides) < 3 || min(sides) > 21 || max(sides) > 2^min(sides)) {
    return(NULL)
  }
  if (are_patterns(data$cells, data$view$species)) {
    c("`x` looks like capture histories, with a column for how often each was seen.",
      "Use as_histories(x, freq = ), naming that column.")
  } else if (are_patterns(t(data$cells), data$view$units)) {
    c("`x` looks like capture histories, with a row for how often each was seen.",
      "Use as_histories(t(x), freq = ), naming that row.")
  }
}

are_patterns <- function(cells, names) {
  counted <- which(colSums(cells > 1) > 0)
  if (length(counted) != 1 || anyDuplicated(cells[, -counted])) {
    return(FALSE)
  }
  any(is_frequency_name(names[counted])) ||
    (nrow(cells) >= min(max(7, 1.5 * ncol(cells)), 20, 2^(ncol(cells) - 1) - 1) &&
       all(rowSums(cells[, -counted]) > 0 | nrow(cells) > 3) && mean(cells[, counted] > 1) >= 0.5 &&
       counted %in% c(1, ncol(cells)))
}

like_frequency_table <- function(data) {
  if (!any(c(data$n_units, data$n_species) == 2)) {
    return(NULL)
  }
  pair <- if (data$n_species == 2) data$cells else t(data$cells)
  # Two assemblages are ordinary, and two species are not, so the former need more evidence.
  fewest <- if (data$n_species == 2) 3 else 5
  for (k in 1:2) {
    in_order <- any(!is.unsorted(pair[, k]), data$n_species == 2 & nrow(pair) >= 5)
    if (in_order && are_frequency_pairs(pair[, k], pair[, 3 - k], fewest)) {
      table <- if (ncol(data$x) %in% 2) "x" else "t(x)"
      return(c("`x` looks like frequency counts: each count beside the number of species with it.",
               paste0("Use as_frequencies(", table, if (k == 2) "[, 2:1]", ").")))
    }
  }
}

# The counts are distinct and begin with the lowest few, and the numbers of species tend to fall.
are_frequency_pairs <- function(k, f, fewest) {
  rows <- order(k)[sort(k) > 0]
  early <- seq_along(rows) <= length(rows) / 2
  lowest <- k[utils::head(rows, 3)]
  length(rows) >= fewest && all(!anyDuplicated(k), lowest[1] <= 2, diff(range(lowest)) <= 3,
                                mean(f[rows][early]) > mean(f[rows][!early]))
}

like_frequency_vector <- function(data) {
  x <- if (identical(dim(data$x)[-1], 1L)) as.matrix(data$x)[, 1] else data$x
  if (!all(data$type == "abundance", is_numeric_vector(x), length(x) > 1)) {
    return(NULL)
  }
  odd <- c(TRUE, FALSE)
  if (is_named_for_frequencies(x)) {
    c("`x` is named like frequency counts, and was read as the individuals of each species.",
      "Use as_frequencies(x), or unname(x) if it does count individuals.")
  } else if (length(x) %% 2 == 0 && x[1] == 1 && !is.unsorted(x[odd]) &&
               are_frequency_pairs(x[odd], x[!odd], 5)) {
    c("`x` looks like frequency counts in SpadeR's layout: a count, its species, the next count.",
      "Use as_frequencies(matrix(unlist(x), ncol = 2, byrow = TRUE)).")
  }
}

# f1, f2, ...; or table() of counts, which unlike numbered species have a long tail.
is_named_for_frequencies <- function(x) {
  labels <- names(x)
  if (is.null(labels) || !grepl("^[fQ]?[._]?[01]$", labels[1])) {
    return(FALSE)
  }
  if (all(grepl("^[fQ][._]?[0-9]+$", labels))) {
    return(TRUE)
  }
  k <- if (all(looks_numeric(labels))) as.double(labels)
  tabulated <- isTRUE(grepl("count|abund|freq|reads", names(dimnames(x)), ignore.case = TRUE))
  length(k) > 2 && are_frequency_pairs(k, as.vector(x), 3) &&
    any(tabulated, k[1] == 0, max(k) > 2 * k[ceiling(0.8 * length(k))],
        is.table(x) & x[[1]] > 0.3 * sum(x))
}

use_first <- "If each begins with its number of units, use as_incidence(x, units = \"first\")."

# iNEXT and SpadeR put the number of units before the incidence frequencies.
like_units_first <- function(data) {
  vectors <- if (is_list_of(data$x, is.numeric)) data$x else list(data$x)
  if (!leads_with_largest(vectors[[1]]) || !all(vapply(vectors, leads_with_largest, NA))) {
    return(NULL)
  }
  first <- vapply(vectors, function(x) as.double(x[[1]]), 0)
  rest <- lapply(vectors, `[`, -1)
  labels <- unlist(lapply(vectors, function(x) names(x)[1]))
  # Sorted counts begin with their largest too, but then go on falling.
  apart <- all(vapply(rest, function(x) x[1] < x[length(x)] & !is.unsorted(x), NA))
  doubtful <- if (length(labels) > 0) {
    all(grepl("^(|T|n?_?units?|nT)$", labels, ignore.case = TRUE))
  } else {
    switch(data$type, abundance = all(apart, lengths(rest) >= 5),
           frequencies = all(first == data$units, first > vapply(rest, max, 0),
                             any(length(vectors) > 1, apart, first >= 20)), TRUE)
  }
  if (doubtful) {
    c("The first value of each vector was read as a species, but looks like a number of units.",
      use_first)
  }
}

leads_with_largest <- function(x) {
  is_numeric_vector(x) && length(x) > 2 && isTRUE(x[[1]] > 1 && x[[1]] >= max(x))
}

like_unmatched_units <- function(data) {
  x <- data$x
  if (data$type %in% c("incidence", "capture") && is_list_of(x, is.numeric) &&
        is.null(data$view$species) && length(unique(setdiff(lengths(x), 0))) > 1) {
    c("The vectors in `x` were matched by position as counts, but differ in length.",
      "Name each count by its species; or, if they are species codes, use lapply(x, table);",
      "or, if they are incidence frequencies, give `units`.")
  }
}

like_history_rows <- function(data) {
  meant <- data$type == "capture"
  tall <- all(meant | data$assumed & data$n_species <= 30, data$n_units > data$n_species,
              data$n_species > 1)
  if (!tall || any(data$cells > 1)) {
    return(NULL)
  }
  caught <- data$cells > 0
  # Every animal was caught at least once, where chance would leave some plots empty.
  never_empty <- all(rowSums(caught) > 0, nrow(caught) * prod(1 - colMeans(caught)) > 4)
  occasions <- grepl("^(c|t|o|occ|occasion|list|day|night|session)[._ ]?[0-9]+$",
                     data$view$species %||% "")
  named_as_usual <- likeness_of_rows(doubted_row_names(data), data$view$species) <= -0.6
  if (meant || all(!named_as_usual, never_empty | all(occasions))) {
    c(paste0("`x` was read as ", data$n_species, " species or animals in ", data$n_units,
             " units, but looks like capture histories with a row for each animal."),
      use_histories, "If the rows are units, use as_incidence(x, species_in = \"columns\").")
  }
}

doubted_row_names <- function(data) {
  if (data$view$units[1] != "1") spread(data$view$units, 200)
}

likeness <- function(names) {
  species_likeness(as_cell_text(as.character(names)))
}

like_species_in_rows <- function(data) {
  if (!data$assumed || data$n_units < 2) {
    return(NULL)
  }
  rows <- doubted_row_names(data)
  columns <- spread(data$view$species, 200)
  named <- !is.null(rows) && remembered(look_like_species_in_rows, rows, columns)
  if (!named && !is_shaped_like_species_in_rows(data, rows, columns)) {
    return(NULL)
  }
  units_first <- all(data$cells[1, ] >= pmax(apply(data$cells, 2, max), 2))
  c(paste0("The rows of `x` were read as sampling units, but ",
           if (named) paste("are named like species:", list_text(data$view$units, 2)) else
             paste("look like species: there are", data$n_units, "of them, and",
                   count_of(data$n_species, "column")), "."),
    "Set `species_in` to \"rows\" in as_abundance() or as_incidence(), or to \"columns\" if",
    "that is right.", if (units_first) sub("each", "each column", use_first))
}

is_shaped_like_species_in_rows <- function(data, rows, columns) {
  if (data$n_units <= data$n_species) {
    return(FALSE)
  }
  if (data$n_species == 1) {
    return(TRUE)
  }
  # Nobody estimates richness from two species in so many samples.
  narrow <- data$n_species == 2 && data$n_units >= 8
  by_names <- function() remembered(likeness_of_rows, rows, columns)
  data$n_units >= 5 && if (narrow || rows_vary_like_species(data$cells)) {
    by_names() > -0.6
  } else {
    !is.null(rows) && by_names() >= 0.75
  }
}

likeness_of_rows <- function(rows, columns) {
  likeness(rows) - likeness(columns)
}

# Species differ in abundance far more than samples differ in size, and the samples agree on
# which are the common ones.
rows_vary_like_species <- function(cells) {
  variation <- function(x) stats::sd(x) / mean(x)
  if (!isTRUE(variation(rowSums(cells)) > max(0.7, 2 * variation(colSums(cells))))) {
    return(FALSE)
  }
  roots <- sqrt(cells)
  agreement <- stats::var(rowSums(roots)) / sum(apply(roots, 2, stats::var))
  isTRUE(agreement > stats::qchisq(1e-4, nrow(cells) - 1, lower.tail = FALSE) / (nrow(cells) - 1))
}

# Below ten individuals, a real sample may well be all singletons.
like_presences <- function(data) {
  if (isTRUE(data$largest == 1) && data$filled >= 10) {
    c("Every count in `x` is 0 or 1, so these look like presences, but were read as individuals.",
      "Use as_incidence() on the table of units and species. If every species really was counted",
      "once, the sample says very little about those that it missed.")
  }
}

# Printed tables often end with a class of all the commoner species.
warn_of_open_class <- function(k, f) {
  last <- length(k)
  if (last >= 8 && all(k[last] == k[last - 1] + 1, f[last] >= 20, f[last] > 5 * f[last - 1:3])) {
    warn_input(paste0("The last class of `f` has ", format_count(f[last]), " species, and looks ",
                      "like \"", k[last], " or more\"."),
               "If so, leave it out of `f`, and give its species as `above`.", "unseen_lookalike")
  }
}

# The more particular come first.
lookalikes <- list(like_history_strings, like_frequency_vector, like_units_first,
                   like_unmatched_units, like_history_patterns, like_frequency_table,
                   like_history_rows, like_species_in_rows, like_presences)
