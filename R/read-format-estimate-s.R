# EstimateS input files. Each set has a title record (title, *SampleSet*, format, label rows,
# label columns), then the numbers of species and units, then the data. The formats are
# 1: species in rows; 2: units in rows; 3: species, unit, count; 4: unit, species, count.

# The row at which an EstimateS file begins, or NULL for any other file.
estimates_start <- function(cells) {
  if (min(cells$ncol, cells$nrow) < 2) {
    return(NULL)
  }
  top <- row_text(cells, seq_len(min(cells$nrow, 10, max(1e6 %/% cells$ncol, 3))))
  marked <- row(top)[tolower(top) %in% c("*multiplesamplesets*", "*sampleset*")]
  if (length(marked) > 0) {
    return(min(marked))
  }
  # In older files the title stands alone, so only the sizes show the layout.
  size <- parse_numbers(top[2, 1:2])
  if (!all(cells$ncol > 2, rowSums(top[1:2, ] != "") == 1:2, !is.na(size))) {
    return(NULL)
  }
  if (cells$ncol == 3 && row_text(cells, cells$nrow)[1] == "-1") {
    refuse_format(
      "an older EstimateS file of triplets, which does not say whether species or units come first",
      "After its title add the cells *SampleSet* and 3 (species first) or 4 (units first)."
    )
  }
  if (setequal(size, c(cells$nrow - 2, cells$ncol))) 1L
}

read_estimates <- function(sheet, start) {
  cells <- sheet$cells
  filled <- find_cells(cells, !cells$text %in% c("", "0"))
  marked <- function(word) sort(filled$row[filled$code %in% which(tolower(cells$text) == word)])
  batch <- marked("*multiplesamplesets*")
  titles <- marked("*sampleset*")
  if (length(c(batch, titles)) == 0) titles <- start
  if (length(titles) == 0) abort_estimates(cells, start, "no *SampleSet* record follows")
  sheet$log$layout <- if (length(batch) > 0) "an EstimateS batch file" else "an EstimateS file"

  n <- length(titles)
  ends <- c(titles[-1] - 1L, cells$nrow)
  records <- row_text(cells, c(titles, pmin(titles + 1L, cells$nrow)))
  members <- split(seq_along(filled$row), factor(findInterval(filled$row, titles), seq_len(n)))
  sets <- lapply(seq_len(n), function(i) {
    set <- estimates_header(cells, records[c(i, i + n), ], titles[i], ends[i])
    if (is_usable_set(sheet, set, titles[i], is_first = i == 1, is_last = i == n)) {
      read_set <- if (set$format <= 2) estimates_matrix else estimates_triplets
      c(read_set(sheet, set, subset_each(filled, members[[i]])), set[c("title", "format")])
    }
  })
  declared <- stats::na.omit(parse_numbers(row_text(cells, utils::head(batch, 1))))[1]
  if (isTRUE(declared != n)) {
    problem <- sprintf("The EstimateS file announces %s but holds %d.", count_of(declared, "set"),
                       n)
    add_warning(sheet, problem, damaged_end)
  }
  join_estimates_sets(sheet, sets[lengths(sets) > 0], is_batch = length(batch) + n > 1)
}

damaged_end <- "Its end may be damaged; check the file."

# Damage is forgiven only at the end of the file. Part of a set is used only if it is the only set.
is_usable_set <- function(sheet, set, row, is_first, is_last) {
  if (is.null(set$damage)) {
    return(TRUE)
  }
  if (!is_last || (is_first && length(set$rows) == 0)) abort_estimates(sheet$cells, row, set$damage)
  is_usable <- is_first || set$is_whole
  add_warning(
    sheet,
    sprintf("The EstimateS file ends in a damaged set, %s: %s.", quote_text(set$title), set$damage),
    if (is_usable) "The rest was read; check the file." else "That set was left out."
  )
  is_usable
}

abort_estimates <- function(cells, row, problem) {
  abort_input(
    sprintf("In the EstimateS set that starts in row %d, %s.", cells$line[row], problem),
    "Correct its first two records, or delete them and read the file as a plain table."
  )
}

estimates_header <- function(cells, records, first, last) {
  at <- match("*sampleset*", tolower(records[1, ]))
  codes <- if (is.na(at)) numeric(3) else parse_numbers(c(records[1, -seq_len(at)], "", "",
                                                          "")[1:3])
  size <- parse_numbers(records[2, records[2, ] != ""][1:2])
  codes[is.na(codes)] <- 0
  if (codes[1] == 0) codes[1] <- if (is.na(at) && size[2] != cells$ncol) 2 else 1
  title <- records[1, records[1, ] != ""][1]
  set <- list(title = title, format = codes[1], skip = codes[3], size = size, is_whole = FALSE)
  numbers <- c(size, codes)
  is_possible <- numbers >= c(1, 1, 0, 0, 0) & numbers <= 1e7 & numbers == round(numbers)
  if (!isTRUE(all(is_possible, first < last))) {
    return(c(set, damage = "the numbers of species and units are missing or impossible"))
  }
  if (!set$format %in% 1:4) abort_estimates(cells, first, "the format is not 1, 2, 3 or 4")
  set$label_row <- if (codes[2] > 0) first + 1 + codes[2]
  set$rows <- seq.int(first + 2 + codes[2], length.out = max(last - first - 1 - codes[2], 0))
  if (length(set$rows) == 0) {
    return(c(set, damage = "the data are missing"))
  }
  if (set$format > 2) set else check_estimates_size(cells, set)
}

check_estimates_size <- function(cells, set) {
  size <- if (set$format == 1) set$size else rev(set$size)
  found <- length(set$rows)
  set$rows <- utils::head(set$rows, size[1])
  width <- cells$width[set$rows]
  is_cut <- length(width) > 1 &&
    width[length(width)] < min(width[-length(width)], size[2] + set$skip)
  if (is_cut) set$rows <- set$rows[-length(width)]
  set$is_whole <- length(set$rows) == size[1]
  if (size[2] + set$skip > cells$ncol) {
    abort_estimates(cells, set$rows[1] - 2,
                    sprintf("the rows are too short for %s", count_of(size[2], "count")))
  } else if (!set$is_whole) {
    set$damage <- sprintf("only %d of %s are whole", length(set$rows), count_of(size[1], "row"))
  } else if (found > size[1]) {
    set$damage <- sprintf("the announced rows are followed by %d more", found - size[1])
  }
  set
}

estimates_matrix <- function(sheet, set, filled) {
  columns <- set$skip + seq_len(set$size[3 - set$format])
  in_rows <- filled$row %in% set$rows
  if (any(in_rows & filled$column > max(columns))) {
    abort_estimates(sheet$cells, set$rows[1] - 2, "the rows hold more counts than announced")
  }
  label <- function(n, at, is_label) {
    replace(character(n), at[is_label], sheet$cells$text[filled$code[is_label]])
  }
  row_names <- label(length(set$rows), match(filled$row, set$rows), in_rows & filled$column == 1 &
                       set$skip > 0)
  column_names <- label(length(columns), filled$column - set$skip, filled$row %in% set$label_row &
                          filled$column %in% columns)
  data <- subset_each(filled, in_rows & filled$column > set$skip)
  locate <- function(i) describe_cell(sheet, data$row[i], data$column[i])
  count <- settle_missing(sheet, read_counts(sheet, data$code, locate), locate)
  margins <- list(
    list(index = match(data$row, set$rows), name = row_names),
    list(index = data$column - set$skip, name = column_names)
  )
  list(species = margins[[set$format]], unit = margins[[3 - set$format]], count = count)
}

estimates_triplets <- function(sheet, set, filled) {
  field <- function(j) {
    is_field <- filled$column == set$skip + j & filled$row %in% set$rows
    replace(rep(1L, length(set$rows)), match(filled$row[is_field], set$rows), filled$code[is_field])
  }
  text <- sheet$cells$text
  # A record of -1 ends the list.
  is_data <- cumsum(text[field(1)] == "-1") == 0
  if (all(is_data)) {
    problem <- sprintf("The EstimateS set %s lacks its closing -1.", quote_text(set$title))
    add_warning(sheet, problem, damaged_end)
    is_data <- sheet$cells$width[set$rows] >= set$skip + 3
  }
  locate <- function(j) function(i) describe_cell(sheet, set$rows[is_data][i], set$skip + j)
  margin <- function(j, n) {
    index <- match(parse_numbers(text[field(j)[is_data]]), seq_len(n))
    if (anyNA(index)) {
      abort_input(
        sprintf("The cell in %s is not a number from 1 to %d.", locate(j)(which(is.na(index))[1]),
                n),
        "Correct it, or the numbers of species and units."
      )
    }
    list(index = index, name = character(n))
  }
  list(
    species = margin(set$format - 2, set$size[1]), unit = margin(5 - set$format, set$size[2]),
    count = settle_missing(sheet, read_counts(sheet, field(3)[is_data], locate(3)), locate(3))
  )
}

join_estimates_sets <- function(sheet, sets, is_batch) {
  part <- function(...) lapply(sets, `[[`, c(...))
  numbered <- function(name, stem) ifelse(nzchar(name), name, paste(stem, seq_along(name)))
  species <- lapply(part("species", "name"), numbered, "Species")
  units <- lapply(part("unit", "name"), numbered, "Sample")
  all_species <- unique(unlist(species))
  title <- rep(distinct_names(unlist(part("title"))), lengths(units))
  unit_names <- unlist(units)
  if (is_batch && anyDuplicated(unit_names)) unit_names <- paste(title, unit_names, sep = " / ")
  formats <- unique(unlist(part("format")))
  if (length(formats) == 1 && formats <= 2) sheet$log$species_in <- c("rows", "columns")[formats]
  list(
    unit = unlist(Map(`+`, part("unit", "index"), utils::head(cumsum(c(0L, lengths(units))), -1))),
    species = match(unlist(Map(`[`, species, part("species", "index"))), all_species),
    count = unlist(part("count")), units = distinct_names(unit_names),
    species_names = all_species,
    metadata = list(set = title), groups = if (is_batch) "set"
  )
}
