# Which columns of a table of records hold the species and the unit.

record_columns <- function(sheet) {
  species <- record_species_columns(sheet)
  count <- find_columns(sheet, sheet$options$count, "count")
  status <- setdiff(role_columns(sheet, "status", c("marks", "number")), c(species, count))
  status <- utils::head(status, 1)
  unit <- given_columns(sheet, "unit", choose_unit(sheet, species, c(species, status, count)))
  count <- given_columns(sheet, "count", choose_count(sheet, species, unit, status))
  list(species = species, unit = unit, count = count, status = status)
}

# An argument always wins, and `otherwise` is then not worked out.
given_columns <- function(sheet, argument, otherwise) {
  given <- sheet$options[[argument]]
  if (is.null(given)) otherwise else find_columns(sheet, given, argument)
}

# A choice for each of `columns`, which sets `argument` to it.
column_choices <- function(sheet, argument, columns) {
  set <- function(j) stats::setNames(list(column_references(sheet, j)), argument)
  label <- function(j) shorten(paste(column_names(sheet, j), collapse = " and "))
  stats::setNames(lapply(columns, set), vapply(columns, label, ""))
}

species_scores <- function(sheet) {
  is_number <- sheet$content %in% c("number", "marks")
  is_headed <- sheet$role == "species" |
    (seq_along(is_number) %in% keyed_column(sheet, "taxonid") & !is_number)
  has_count <- length(role_columns(sheet, c("count", "status"))) > 0
  has_block <- length(free_columns(sheet)) > 1
  is_code <- is_number &
    (is_headed | (sheet$role == "" & has_count & !has_block & sheet$zeros < cutoff$rarely_zero))
  j <- utils::head(which(sheet$role != "ignored" & (sheet$content == "text" | is_code)), 500)
  role <- sheet$role[j]
  has_word <- role %in% c("", "detail", "index") & has_header_word(sheet$header[j], "species")
  names <- pmin(sheet$likeness[j], ifelse(role %in% c("genus", "lineage"), cutoff$higher_taxa, 1))
  distinct <- vapply(j, function(column) length(unique(sheet$sample[, column])), 0)
  plain <- utils::head(j[is_headed[j]], 5)
  is_twin <- names > cutoff$latin_names & role == "" &
    all(sheet$likeness[plain] < cutoff$latin_names)
  is_twin[is_twin] <- vapply(which(is_twin), function(i) {
    pairs <- vapply(plain, function(k) group_count(sheet, c(j[i], k)), 0)
    distinct[i] < nrow(sheet$sample) / 2 && any(pairs <= cutoff$twins * distinct[i])
  }, NA)
  has_binomials <- function(k) mean(grepl("^[A-Z][a-z]+[ _][a-z]{2,}", sheet$sample[, k])) > 0.5
  exceeds_columns <- function(k) {
    is_number[k] && any(parse_numbers(sheet$sample[, k]) > 10 * length(is_number), na.rm = TRUE)
  }
  is_name <- names >= cutoff$likely_names | is_headed[j]
  is_group <- function(i) {
    finer <- utils::head(j[(is_name | role == "genus") & distinct > 2 * distinct[i]], 5)
    all(grepl("^[A-Z][a-z]+$", sheet$sample[, j[i]])) &&
      any(vapply(finer, is_nested, NA, sheet = sheet, b = j[i]))
  }
  score <- weigh(
    "species", latin_twin = is_twin,
    group_of = j %in% j[Filter(is_group, which(j %in% keyed_column(sheet, c("taxon", "taxa"))))],
    binomials = j %in% Filter(has_binomials, keyed_column(sheet, vocabulary("whole_lineage"))) &
      anyDuplicated(sheet$sample[, 1]) > 0,
    headed = is_headed[j], header_word = has_word, genus = role == "genus", names = names,
    best_header = j %in% utils::head(role_columns(sheet, "species"), 1),
    lineage = role == "lineage", blank = colMeans(sheet$sample[, j, drop = FALSE] == ""),
    other_role = !is_headed[j] & !has_word & !role %in% c("", "genus", "lineage") &
      (role != "index" | names < cutoff$likely_names),
    constant = distinct == 1 & nrow(sheet$sample) > 3, numbers = is_number[j],
    coarser = pmax(1 - distinct / max(distinct[is_name], 1), 0),
    richness = is_number[j] & has_block & !has_count & !vapply(j, exceeds_columns, NA)
  )
  replace(rep(-Inf, length(is_number)), j, score)
}

# The column that names species, by the user's word or by a score of `at_least`; or none.
species_column <- function(sheet, at_least = cutoff$sure_species) {
  best <- which.max(sheet$naming)
  given_columns(sheet, "species", best[sheet$naming[best] >= at_least])
}

record_species_columns <- function(sheet) {
  best <- species_column(sheet, cutoff$possible_species)
  if (!is.null(sheet$options$species)) {
    return(best)
  }
  if (length(best) == 0) {
    abort_input("No column of these records names the species.", sprintf(
      "Name it with `species`; the columns are %s.", list_text(column_names(sheet), 8)
    ))
  }
  # A second name for each species changes nothing, but only a header can vouch for that.
  is_rival <- function(j) j == best || !sheet$has_header || !is_nested(sheet, j, best)
  is_guess <- sheet$role == "" & !has_header_word(sheet$header, "species") &
    is.null(sheet$options$usual_species_in) & sheet$has_header
  rivals <- Filter(is_rival, utils::head(contenders(sheet$naming, is_guess), 6))
  if (length(rivals) > 1) {
    wide <- list(`species in columns` = list(layout = "wide", species_in = "columns"))
    examples <- vapply(sort(rivals), function(j) list_text(setdiff(sheet$sample[, j], ""), 2), "")
    ask(sprintf("Several columns could name the species: %s.",
                paste(column_labels(sheet, sort(rivals)), "holds", examples, collapse = "; ")),
        c(column_choices(sheet, "species", sort(rivals)), wide[length(free_columns(sheet)) > 2]),
        if (!sheet$has_header) "If each row lists species, give one name to a row, with its unit.")
  }
  with_genus(sheet, best)
}

sample_groups <- function(sheet, columns) {
  Reduce(number_pairs, lapply(columns, function(j) number_levels(sheet$sample[, j])), 1L)
}

group_count <- function(sheet, columns) {
  max(sample_groups(sheet, columns))
}

# Whether one of two sets of columns all but fixes the other.
is_nested <- function(sheet, a, b) {
  group_count(sheet, c(a, b)) <= cutoff$nested * max(group_count(sheet, a), group_count(sheet, b))
}

# Whether a species hardly ever has two rows that agree in the columns `unit`.
has_one_row_each <- function(unit, sheet, species) {
  mean(duplicated(sample_groups(sheet, c(unit, species)))) <= cutoff$repeats[1]
}

# Epithets such as "major" mean nothing without the genus beside them.
with_genus <- function(sheet, species) {
  genus <- utils::head(role_columns(sheet, "genus", "text"), 1)
  if (length(genus) == 0) {
    return(check_epithets(sheet, species))
  }
  if (genus == species) {
    return(c(genus, utils::head(role_columns(sheet, "epithet", "text"), 1)))
  }
  names <- sheet$sample[, species]
  is_epithet <- grepl("^([[:alpha:]-]+|sp+[. ]*[0-9A-Za-z]*)$", names[names != ""])
  is_named_so <- is_word(sheet$header[species], "species") &&
    !grepl("code|name", tolower(sheet$header[species]))
  if (is_named_so && isTRUE(mean(is_epithet) > cutoff$epithets)) c(genus, species) else species
}

# The genus may stand before them under an unknown header. That matters if two genera share one.
check_epithets <- function(sheet, species) {
  both <- c(max(species - 1, 1), species)
  names <- paste(sheet$sample[, both[1]], sheet$sample[, species])
  is_split <- mean(grepl(paste0("^[A-Z][a-z]+ [a-z]+", latin_ending, "$"), names)) > cutoff$epithets
  if (is_split && sheet$role[both[1]] == "" && is.null(sheet$options$usual_species_in) &&
        group_count(sheet, both) > group_count(sheet, species)) {
    ask(sprintf("Column %s could hold the genus.", column_labels(sheet, both[1])),
        column_choices(sheet, "species", list(both, species)))
  }
  species
}

# Columns under unknown headers that divide the records, and not merely by species.
possible_unit_columns <- function(sheet, species) {
  groups_records <- function(j) {
    code <- sample_groups(sheet, j)
    max(code) < length(code) && mean(sheet$sample[, j] != "") > cutoff$filled &&
      is.null(unit_values(code + 1L, sample_groups(sheet, species)))
  }
  is_open <- sheet$role %in% c("", "index") & sheet$content %in% c("number", "text") &
    sheet$fractions == 0
  Filter(groups_records, utils::head(setdiff(which(is_open), species), 50))
}

# Places make the units, with whatever else tells them apart: plot 1 of two sites is two plots.
choose_unit <- function(sheet, species, taken) {
  named <- function(roles) setdiff(role_columns(sheet, roles), taken)
  places <- dividing_columns(sheet, named(c("sample", "place")))
  split <- if (length(places) > 0) dividing_columns(sheet, c(places, named("group")))
  times <- dividing_columns(sheet, without_date_parts(sheet, named(c("time", "group"))))
  unnamed <- if (length(named(c("sample", "place"))) == 0) possible_unit_columns(sheet, species)
  # The only column of numbers is the count.
  free <- setdiff(free_columns(sheet), taken)
  is_counted <- !is.null(sheet$options$count) ||
    length(role_columns(sheet, c("count", "status", "cover", "total"))) > 0
  unnamed <- setdiff(unnamed, c(taken, free[!is_counted & sum(sheet$fractions[free] == 0) < 2]))
  sets <- c(list(split, places, times), as.list(unnamed))
  if (all(lengths(sets) == 0)) {
    return(utils::head(named(c("sample", "place")), 1))
  }
  each <- function(evidence) c(0, 0, 0, evidence)
  is_frame <- !is.null(sheet$options$usual_species_in)
  is_numbered <- any(apply(sheet$sample[, places, drop = FALSE], 2, function(x) {
    mean(grepl("[0-9]|^.$", x)) > 0.5
  }))
  is_tally <- vapply(sets, has_one_row_each, NA, sheet, species)
  size <- vapply(unnamed, group_count, 0, sheet = sheet)
  # "East" and "West" are named like units, but are a factor beside a column with many more labels.
  is_coarse <- each(size <= 3 & size < max(size[sheet$content[unnamed] == "text"], 0)) & !is_frame
  score <- weigh(
    "unit",
    place = seq_along(sets) <= 2, time = seq_along(sets) == 3,
    renumbered = seq_along(sets) == 1 & (is_numbered | is_frame),
    one_row_each = is_tally,
    header_word = each(has_header_word(sheet$header[unnamed], c("sample", "place"))),
    unit_labels = each(sheet$likeness[unnamed] <= -cutoff$likely_name) & (is_tally | !is_coarse),
    words = each(sheet$content[unnamed] == "text")
  )
  score <- c(replace(score, lengths(sets) == 0, -Inf), one_sample_score(sheet, unnamed))
  is_guess <- c(each(!has_header_word(sheet$header[unnamed], c("sample", "place"))), 0) & !is_frame
  close <- c(sets, list(integer()))[contenders(score, is_guess)]
  close <- close[!duplicated(lapply(close, sample_groups, sheet = sheet))]
  if (!is_frame && group_count(sheet, split) < cutoff$enough_places) {
    close <- c(close, own_keys(sheet, split, species, taken))
  }
  if (length(close) > 1) {
    ask(sprintf("The sampling units could be named by %s.",
                list_text(column_names(sheet, unique(unlist(close))))),
        c(column_choices(sheet, "unit", utils::head(Filter(length, close), 6)),
          list(`all one sample` = list(unit = FALSE))))
  }
  close[[1]]
}

# Beside whole dates, a column of days or months can add nothing but its slips.
without_date_parts <- function(sheet, columns) {
  is_dated <- function(j) mean(grepl(date_pattern, sheet$sample[, j])) > cutoff$filled
  columns[!(is_word(sheet$header[columns], "date_part") & any(vapply(columns, is_dated, NA)))]
}

# Where species repeat within places, a column under an unknown header may name the file's own
# samples: each lies in one place, and lists a species once. Only the whole table shows that.
own_keys <- function(sheet, places, species, taken) {
  codes <- function(j) joined_columns(sheet, j, sheet$body)$index
  others <- if (length(places) > 0) setdiff(possible_unit_columns(sheet, species), taken)
  could_be <- function(j) has_one_row_each(j, sheet, species) && is_nested(sheet, j, places)
  others <- Filter(could_be, others)
  if (length(others) == 0) {
    return(list())
  }
  place <- codes(places)
  name <- codes(species)
  repeats <- function(unit) mean(duplicated(number_pairs(unit, name)))
  is_key <- function(j) {
    key <- codes(j)
    max(key) < length(key) / 2 && !is.null(unit_values(place + 1L, key)) &&
      repeats(key) <= cutoff$stray
  }
  if (repeats(place) > cutoff$repeats[1]) as.list(Filter(is_key, others))
}

# A data frame that is given straight to a constructor is not asked.
one_sample_score <- function(sheet, columns) {
  is_in_runs <- function(j) {
    length(rle(sheet$sample[, j])$values) <= cutoff$runs * length(unique(sheet$sample[, j]))
  }
  if (is.null(sheet$options$usual_species_in) && !any(vapply(columns, is_in_runs, NA))) {
    weigh("unit", none = 1)
  }
}

# The fewest of `columns` that divide the records as finely as all of them do.
dividing_columns <- function(sheet, columns) {
  index <- lapply(columns, function(j) unit_codes(sheet, j, sheet$body))
  levels <- vapply(index, function(x) length(x$labels), numeric(1))
  blank <- vapply(index, function(x) mean((x$labels == "")[x$index]), numeric(1))
  usable <- levels > 1 & (blank <= 0.5 | vapply(index, is_filled_down, logical(1)))
  # A different value in every record is the record's own number.
  is_serial <- levels == length(sheet$body) & levels > 3
  if (any(usable & !is_serial)) usable <- usable & !is_serial
  chosen <- integer()
  joint <- rep(1L, length(sheet$body))
  for (i in intersect(order(blank > 0.5, sheet$role[columns] == "group", -levels), which(usable))) {
    part <- fill_down(index[[i]])
    # A stray capital or full stop divides nothing.
    plain <- sub("[.,;]$", "", tolower(part$labels))
    code <- match(plain, unique(c("", plain)))[part$index]
    if (length(chosen) == 0 || is.null(unit_values(code, joint))) {
      joint <- if (length(chosen) == 0) part$index else number_pairs(joint, code)
      chosen <- c(chosen, columns[i])
    }
  }
  sort(chosen)
}
