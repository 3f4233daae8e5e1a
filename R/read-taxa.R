# Which records are identified to species, and under what name.

# The species of each record; NA for records that name none.
record_taxa <- function(sheet, columns, rows, unit, is_portal) {
  taxa <- joined_columns(sheet, columns, rows)
  if (length(columns) == 1 && is_portal) {
    taxa <- fall_back_on_full_name(sheet, taxa, columns, rows)
  }
  name <- taxa$labels
  records <- tabulate(taxa$index, length(name))

  # "None" is how a long table keeps an empty sample.
  shares_unit <- tabulate(taxa$index[tabulate(unit)[unit] > 1], length(name)) > 0
  is_nothing <- is_word(sub("^(.+) \\1$", "\\1", name, perl = TRUE), "nothing") |
    grepl("^(no|zero|aucune?|keine?) (?!id|name|nom|det|match|hit|tag)[a-z]{3}",
          fold_names(name, FALSE), perl = TRUE)
  is_nothing <- is_nothing & !(shares_unit & are_words(name))
  leave_out(sheet, name[is_nothing], "no species, but an empty unit or the like", "name")
  if (any(name == "")) {
    nameless <- sheet$cells$line[rows[taxa$index == match("", name)]]
    leave_out(sheet, sprintf("row %d", nameless), "no species name", "record")
  }
  is_dropped <- is_nothing | name == ""

  if (identical(sheet$options$unidentified %||% if (is_portal) "drop", "drop")) {
    is_vague <- !is_dropped &
      (is_unidentified(name, records, is_portal) | is_above_species(sheet, taxa, rows))
    if (any(!is_vague & !is_dropped)) {
      leave_out(sheet, name[is_vague], "not identified to species", "record",
                sum(records[is_vague]))
      is_dropped <- is_dropped | is_vague
      if (is_portal) name <- as_binomials(sheet, name, is_dropped)
    } else {
      add_note(sheet, "No record is identified to species, so every name was counted as one.")
    }
    sheet$log$identified <- TRUE
  }
  labels <- unique(name[!is_dropped])
  list(index = match(replace(name, is_dropped, NA), labels)[taxa$index], labels = labels)
}

vague_pattern <- paste0(
  "(^|[ _.])(spp?|indet|unid|undet|unknown|unidentified|unclassified)[.]?$|",
  "^(unknown|unidentified|unclassified|indet)\\b"
)
is_unidentified <- function(name, records, is_portal) {
  has <- function(pattern) grepl(pattern, name, perl = TRUE, ignore.case = TRUE)
  is_latin <- name_scores(name) %in% c(0.6, 1) & grepl("^\\S+ ([a-z(]|[A-Z]{2})", name, perl = TRUE)
  is_scientific <- sum(records[is_latin]) >= 0.3 * sum(records)
  # A slash after the species joins subspecies; before it, two species.
  is_either <- if (is_scientific) has("^\\S+( \\S+)?/") else has("^[^(]*/")
  is_hybrid <- has("^\\S+ \\S+ [x\u00d7] |\\(hybrid\\)")
  # A genus or family stands alone, or before its author.
  is_higher <- has("^[[:alpha:]]+$") |
    grepl("^[A-Z][a-z]+ (\\(?[A-Z][^ ]*([.,]| &| et | ex )|\\(?[A-Z][a-z]+\\)? [0-9]{4})", name,
          perl = TRUE) &
      !grepl("^[A-Z][a-z]+ \\([A-Z][a-z]+\\) [a-z]", name, perl = TRUE)
  has(vague_pattern) | has(" spp?[.] \\(") | is_either | is_hybrid |
    (is_portal & is_scientific & is_higher)
}

note_vague_names <- function(job, species) {
  vague <- species[grepl(vague_pattern, species, perl = TRUE, ignore.case = TRUE)]
  if (length(vague) > 0 && is.null(job$log$identified) && is.null(job$options$unidentified)) {
    add_note(job, "Counted as species: %s; `unidentified = \"drop\"` leaves such names out.",
             list_text(vague, 3))
  }
}

# Pairs of names that are probably one species: the rarer, the commoner, and how they differ.
similar_names <- function(species, total) {
  by_total <- order(-total)
  name <- species[by_total]
  found <- from_core(similar_names_(enc2utf8(name), core_settings()))
  data.frame(
    name = name[found$name], count = total[by_total][found$name],
    like = name[found$like], like_count = total[by_total][found$like],
    difference = ifelse(found$same_letters, "case", "spelling")
  )
}

# The names after the merging that `merge` asks for.
merge_names <- function(job, species, total) {
  merge <- job$options$merge
  if (is.null(names(merge))) {
    pairs <- similar_names(species, total)
    pairs <- pairs[merge == "spelling" | pairs$difference == "case", ]
    merge <- stats::setNames(pairs$like, pairs$name)
    # A misspelling of a misspelling goes to the commonest name of the chain.
    while (any(chained <- merge %in% names(merge))) {
      merge[chained] <- merge[merge[chained]]
    }
  } else if (!all(names(merge) %in% species)) {
    abort_input(
      sprintf("`merge` names %s, which the table lacks.",
              list_text(setdiff(names(merge), species))),
      "Write it as `c(\"wrong name\" = \"right name\")`."
    )
  }
  if (length(merge) > 0) {
    pairs <- paste(quote_text(names(merge)), "into", quote_text(merge))
    add_note(job, "Merged %s.", list_text(pairs, 3, identity))
  }
  replace(species, match(names(merge), species), merge)
}
