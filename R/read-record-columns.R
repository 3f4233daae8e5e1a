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

species_scores <- function(sheet) {
  species <- species_evidence(sheet)
  replace(rep(-Inf, length(sheet$header)), species$column,
          weigh(reading_weights$species, species$evidence))
}

species_evidence <- function(sheet) {
  is_number <- sheet$content %in% c("number", "marks")
  is_headed <- sheet$role == "species" |
    (seq_along(is_number) %in% keyed_column(sheet, "taxonid") & !is_number)
  has_count <- length(role_columns(sheet, c("count", "status"))) > 0
  has_block <- length(free_columns(sheet)) > 1
  is_code <- is_number &
    (is_headed | (sheet$role == "" & has_count & !has_block & sheet$zeros < cutoff$rarely_zero))
  j <- utils::head(which(sheet$role != "ignored" & (sheet$content == "text" | is_code)), 500)
  role <- sheet$role[j]
  has_word <- role %in% c("", "detail", "index", "count") & sheet$species_word[j]
  names <- pmin(sheet$likeness[j], ifelse(role %in% c("genus", "lineage"), cutoff$higher_taxa, 1))
  distinct <- sheet$levels[j]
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
    finer <- j[(is_name | role %in% c("", "genus", "lineage") & role[i] == "lineage" | role == "genus") &
                 distinct > 1.5 * distinct[i] & sheet$blanks[j] < 0.5]
    (role[i] == "lineage" || all(grepl("^[A-Z][a-z]+$", sheet$sample[, j[i]]))) &&
      any(vapply(utils::head(finer, 8), is_nested, NA, sheet = sheet, b = j[i]))
  }
  list(column = j, evidence = list(
    latin_twin = is_twin,
    group_of = j %in% j[Filter(is_group, which(j %in% keyed_column(sheet, c("taxon", "taxa")) | role == "lineage"))],
    binomials = j %in% Filter(has_binomials, keyed_column(sheet, vocabulary("whole_lineage"))) &
      anyDuplicated(sheet$sample[, 1]) > 0,
    headed = is_headed[j], header_word = has_word, genus = role == "genus", names = names,
    best_header = j %in% utils::head(role_columns(sheet, "species"), 1),
    qualified = is_headed[j] & sheet$organism_word[j], organism_word = sheet$organism_word[j] & !is_headed[j] & !has_word,
    few = ramp(nrow(sheet$sample), c(10, 50)) * (1 - ramp(distinct, cutoff$few_units)),
    lineage = role == "lineage", blank = sheet$blanks[j],
    uneven = sheet$uneven[j] * (1 - sheet$blanks[j]) * (role != "lineage"), runs = sheet$runs[j] * !is_headed[j],
    measure_word = (sheet$measure_word | sheet$place_word | sheet$time_word)[j] & !has_word & role == "",
    other_role = !is_headed[j] & !has_word & !role %in% c("", "genus", "lineage") &
      (role != "index" | names < cutoff$likely_names & !sheet$organism_word[j]),
    constant = distinct == 1 & nrow(sheet$sample) > 3, numbers = is_number[j],
    coarser = pmax(1 - distinct / max(distinct[is_name], 1), 0),
    richness = is_number[j] & has_block & !has_count & !vapply(j, exceeds_columns, NA)
  ))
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
  is_guess <- sheet$role %in% c("", "lineage") & !sheet$species_word & !is_frame(sheet) & sheet$has_header
  rivals <- Filter(is_rival, utils::head(contenders(sheet$naming, guess_margins(sheet$naming, is_guess)), 6))
  if (length(rivals) > 1) {
    wide <- list(`species in columns` = list(layout = "wide", species_in = "columns"))
    examples <- vapply(sort(rivals), function(j) list_text(setdiff(sheet$sample[, j], ""), 2), "")
    ask(sprintf("Several columns could name the species: %s.",
                paste(column_labels(sheet, sort(rivals)), "holds", examples, collapse = "; ")),
        c(column_choices(sheet, "species", sort(rivals)), wide[length(free_columns(sheet)) > 2]),
        if (!sheet$has_header) "If each row lists species, give one name to a row, with its unit.")
  }
  others <- Filter(is_rival, utils::head(contenders(sheet$naming, faint_margin), 6))[-1]
  if (is_guess[best] && sheet$likeness[best] < cutoff$clear_name && any(sheet$likeness[others] > 0)) {
    add_warning(sheet, sprintf("Column %s was taken for the species, rather than %s.",
                               column_labels(sheet, best), list_text(column_names(sheet, others))),
                "Confirm or change that with `species`.")
  }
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
