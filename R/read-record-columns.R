# Which columns of a table of records hold the species, the unit and the counts.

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

warn_of_guess <- function(sheet, argument, columns, rivals) {
  noun <- c(unit = "units", species = "species")[argument]
  listed <- function(j) list_text(column_names(sheet, j))
  taken <- if (length(columns) == 0) {
    "All records were read as one sample"
  } else {
    sprintf("The %s were taken from %s", noun, listed(columns))
  }
  rivals <- setdiff(rivals, columns)
  but <- if (length(rivals) > 0) sprintf("; %s could name the %s", listed(rivals), noun)
  add_warning(sheet, paste0(taken, ", on little evidence", but, "."),
              sprintf("Confirm or change that with `%s`.", argument))
}

species_scores <- function(sheet) {
  is_number <- sheet$content %in% c("number", "marks")
  is_headed <- sheet$role == "species" |
    (seq_along(is_number) %in% keyed_column(sheet, "taxonid") & !is_number)
  has_count <- length(role_columns(sheet, c("count", "status"))) > 0
  has_block <- length(free_columns(sheet)) > 1
  is_code <- is_number &
    (is_headed | (sheet$role == "" & has_count & !has_block & sheet$zeros < cutoff$rarely_zero))
  j <- utils::head(which(sheet$role != "ignored" & (sheet$text | is_code)), 500)
  role <- sheet$role[j]
  levels <- sheet$levels[j]
  is_headed <- is_headed[j]
  has_word <- role %in% c("", "detail", "index", "count") & sheet$species_word[j]
  names <- pmin(sheet$likeness[j], ifelse(role %in% c("genus", "lineage"), cutoff$higher_taxa, 1))
  is_name <- names >= cutoff$likely_names | is_headed
  has_binomials <- function(k) mean(grepl("^[A-Z][a-z]+[ _][a-z]{2,}", sheet$sample[, k])) > 0.5
  exceeds_columns <- function(k) {
    is_number[k] && any(parse_numbers(sheet$sample[, k]) > 10 * length(is_number), na.rm = TRUE)
  }
  replace(rep(-Inf, length(is_number)), j, weigh(reading_weights$species, list(
    headed = is_headed, best_header = j %in% utils::head(role_columns(sheet, "species"), 1),
    qualified = is_headed & sheet$organism_word[j], header_word = has_word,
    genus = role == "genus", lineage = role == "lineage",
    other_role = !is_headed & !has_word & !role %in% c("", "genus", "lineage") &
      (role != "index" | names < cutoff$likely_names & !sheet$organism_word[j]) &
      (role != "detail" | names < cutoff$clear_name | has_block),
    other_word = (sheet$measure_word | sheet$place_word | sheet$time_word)[j] & !has_word &
      role == "",
    names = names, latin_twin = are_latin_twins(sheet, j, utils::head(j[is_headed], 5)),
    binomials = j %in% Filter(has_binomials, keyed_column(sheet, vocabulary("whole_lineage"))) &
      anyDuplicated(sheet$sample[, 1]) > 0,
    group_of = are_groups(sheet, j, is_name | role == "genus"),
    uneven = (sheet$uneven * (1 - sheet$blanks))[j] * (role != "lineage"), blank = sheet$blanks[j],
    few = ramp(nrow(sheet$sample), cutoff$many_rows) * (1 - ramp(levels, cutoff$few_units)),
    constant = levels == 1 & nrow(sheet$sample) > 3,
    coarser = pmax(1 - levels / max(levels[is_name], 1), 0), numbers = is_number[j],
    richness = is_number[j] & has_block & !has_count & !vapply(j, exceeds_columns, NA)
  )))
}

# Which of the columns `j` give a Latin name for each common name in one of the `headed`.
are_latin_twins <- function(sheet, j, headed) {
  is_open <- sheet$likeness > cutoff$latin_names & sheet$role == "" &
    sheet$levels < nrow(sheet$sample) / 2 & all(sheet$likeness[headed] < cutoff$latin_names)
  j %in% Filter(function(k) {
    pairs <- vapply(headed, function(other) group_count(sheet, c(k, other)), 0)
    any(pairs <= cutoff$twins * sheet$levels[k])
  }, j[is_open[j]])
}

# Which of the columns `j` hold families, or a "taxon" such as Polychaeta, over finer names.
are_groups <- function(sheet, j, is_name) {
  j %in% Filter(function(k) {
    is_rank <- sheet$role[k] == "lineage"
    is_finer <- (is_name | is_rank & sheet$role[j] %in% c("", "lineage")) &
      sheet$levels[j] > cutoff$finer * sheet$levels[k] & sheet$blanks[j] < 0.5
    (is_rank || all(grepl("^[A-Z][a-z]+$", sheet$sample[, k]))) &&
      any(vapply(utils::head(j[is_finer], 8), is_nested, NA, sheet = sheet, b = k))
  }, c(keyed_column(sheet, c("taxon", "taxa")), role_columns(sheet, "lineage", "text")))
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
  # Nor is a column that joins a plant to its visitor a finer name for either.
  is_coarser <- sheet$role[best] == "" & sheet$role == "" & sheet$likeness >= cutoff$clear_name &
    sheet$levels * cutoff$finer < sheet$levels[best]
  is_rival <- function(j) {
    any(j == best, !sheet$has_header, is_coarser[j], !is_nested(sheet, j, best))
  }
  rivals_within <- function(lead) Filter(is_rival, utils::head(contenders(sheet$naming, lead), 6))
  is_guess <- (sheet$role %in% c("", "lineage") & !sheet$species_word | sheet$organism_word) &
    !is_frame(sheet) & sheet$has_header
  rivals <- rivals_within(guess_margins(sheet$naming, is_guess))
  if (length(rivals) > 1) {
    wide <- list(`species in columns` = list(layout = "wide", species_in = "columns"))
    examples <- vapply(sort(rivals), function(j) list_text(setdiff(sheet$sample[, j], ""), 2), "")
    ask(sprintf("Several columns could name the species: %s.",
                paste(column_labels(sheet, sort(rivals)), "holds", examples, collapse = "; ")),
        c(column_choices(sheet, "species", sort(rivals)), wide[length(free_columns(sheet)) > 2]),
        if (!sheet$has_header) "If each row lists species, give one name to a row, with its unit.")
  }
  is_unsure <- is_guess & sheet$role != "species" & sheet$likeness < cutoff$clear_name
  others <- if (is_unsure[best]) rivals_within(reading_margin$faint)[-1]
  if (any(sheet$likeness[others] > 0)) warn_of_guess(sheet, "species", best, others)
  with_genus(sheet, best)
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
  is_named_so <- sheet$role[species] == "species" &&
    !grepl("code|name", tolower(sheet$header[species]))
  if (is_named_so && isTRUE(mean(is_epithet) > cutoff$epithets)) c(genus, species) else species
}

# The genus may stand before them under an unknown header. That matters if two genera share one.
check_epithets <- function(sheet, species) {
  both <- c(max(species - 1, 1), species)
  names <- paste(sheet$sample[, both[1]], sheet$sample[, species])
  is_split <- mean(grepl(paste0("^[A-Z][a-z]+ [a-z]+", latin_ending, "$"), names)) > cutoff$epithets
  if (is_split && sheet$role[both[1]] == "" && !is_frame(sheet) &&
        group_count(sheet, both) > group_count(sheet, species)) {
    ask(sprintf("Column %s could hold the genus.", column_labels(sheet, both[1])),
        column_choices(sheet, "species", list(both, species)))
  }
  species
}
