# Downloads from Darwin Core archives and GBIF, eBird, iNaturalist and Camtrap DP. In all of them a
# record may lack its unit or its count, or be identified only to a genus.

portal_columns <- function(sheet, is_counted = TRUE) {
  counts <- c("individualcount", "organismquantity", "count", "observationcount", "howmany",
              "abundance")
  count <- c(filled_column(sheet, counts), if (is_counted) role_columns(sheet, "count", "number"))
  names <- c(role_columns(sheet, "species", "text"), role_columns(sheet, "genus", "text"),
             role_columns(sheet, "species"))[1]
  format_columns(
    sheet,
    species = if (!is.na(names)) with_genus(sheet, names), count = utils::head(count, 1),
    unit = portal_unit_columns(sheet) %||% place_columns(sheet),
    status = utils::head(role_columns(sheet, "status"), 1),
    uses = c("organismquantitytype", "category", "groupidentifier")
  )
}

# The event or checklist, or else the day (at each named location); NULL if most records lack them.
portal_unit_columns <- function(sheet) {
  events <- c("submissionid", "samplingeventidentifier", "subid", "eventid")
  choices <- c(as.list(c(events, "observedon", "eventdate")), list(c("year", "month", "day")),
               "timeobservedat", "datetime", "date")
  found <- lapply(choices, keyed_column, sheet = sheet)
  share_filled <- function(j) mean(column_codes(sheet$cells, j[length(j)], sheet$body) != 1L)
  filled <- numeric(length(found))
  is_whole <- lengths(found) == lengths(choices)
  filled[is_whole] <- vapply(found[is_whole], share_filled, numeric(1))
  if (any(filled >= 0.5)) {
    best <- which(filled >= 0.9 * max(filled))[1]
    place <- Filter(function(j) share_filled(j) > 0.9, keyed_column(sheet, "locationid"))
    c(if (best > length(events)) dividing_columns(sheet, place), found[[best]])
  }
}

place_columns <- function(sheet) {
  dividing <- function(roles) dividing_columns(sheet, role_columns(sheet, roles))
  Find(length, list(dividing(c("sample", "place")), dividing("time"))) %||% integer()
}

# A record gives its count as individualCount, or as an organismQuantity of some type.
read_darwin_core <- function(sheet) {
  count <- sheet$columns$count
  quantity <- keyed_column(sheet, "organismquantity")
  type <- keyed_column(sheet, "organismquantitytype")
  if (length(count) != 1 || length(quantity) == 0 || length(type) == 0) {
    return(read_records(sheet))
  }
  types <- column_labelling(sheet, type, sheet$body)
  is_count <- (types$labels == "" | is_word(types$labels, "count") |
                 grepl("individ|reads|count", tolower(types$labels)))[types$index]
  code <- column_codes(sheet$cells, quantity, sheet$body)
  if (count == quantity && any(!is_count & code != 1L)) {
    other <- types$labels[types$index[!is_count & code != 1L][1]]
    limit_to_presence(sheet, sprintf("its quantities are %s, not individuals", quote_text(other)))
  }
  is_given <- is_count & code != 1L & column_codes(sheet$cells, count, sheet$body) == 1L
  if (any(is_given) && is.null(sheet$options$count)) {
    sheet$cells <- with_codes(sheet$cells, count, sheet$body[is_given], code[is_given])
    add_note(sheet, "Took the count from \"organismQuantity\" in %s.",
             count_of(sum(is_given), "record"))
  }
  read_records(sheet)
}

# eBird's full data set has a copy of a checklist for each person who shared it, and each may edit
# theirs. The copies make one unit, with the largest count of every taxon on any of them.
read_ebird <- function(sheet) {
  columns <- keyed_column(sheet, c("groupidentifier", "samplingeventidentifier"))
  if (length(columns) < 2) {
    return(read_records(sheet))
  }
  group <- column_labelling(sheet, columns[1], sheet$body)
  is_shared <- (group$labels != "")[group$index]
  rows <- sheet$body[is_shared]
  group <- group$index[is_shared]
  checklist <- column_codes(sheet$cells, columns[2], rows)
  in_order <- order(sheet$cells$text[checklist], method = "radix")
  first <- checklist[in_order][match(group, group[in_order])]
  taxon <- number_pairs(group, column_codes(sheet$cells, sheet$columns$species[1], rows))
  copy <- number_pairs(taxon, checklist)
  count <- rep(1, length(rows))
  if (length(sheet$columns$count) > 0) {
    count <- parse_numbers(column_text(sheet$cells, sheet$columns$count[1], rows))
  }
  by_size <- order(-rowsum(count, copy, na.rm = TRUE)[copy])
  is_kept <- copy %in% copy[by_size][!duplicated(taxon[by_size])]
  leave_out(sheet, sheet$cells$text[unique(checklist[checklist != first])],
            "joined to another copy of a shared checklist", "unit")
  sheet$cells <- with_codes(sheet$cells, columns[2], rows, first)
  sheet$body <- setdiff(sheet$body, rows[!is_kept])
  read_records(sheet)
}

camtrap_columns <- function(sheet) {
  format_columns(
    sheet, keyed_column(sheet, "scientificname"), keyed_column(sheet, "deploymentid"),
    filled_column(sheet, "count"), uses = c("observationtype", "observationlevel", "deploymentid")
  )
}

# Observations of events exclude each other and can be added up. Those of media files show the same
# animals again and again, so they serve only where a deployment has no others, and as presences.
read_camtrap <- function(sheet) {
  field <- function(key) {
    column <- keyed_column(sheet, key)
    if (length(column) == 0) "" else name_key(column_text(sheet$cells, column))
  }
  is_media <- rep_len(field("observationlevel") == "media", sheet$cells$nrow)
  deployment <- field("deploymentid")
  is_repeat <- is_media & deployment %in% deployment[!is_media]
  type <- field("observationtype")
  is_animal <- type %in% c("animal", "")
  rows <- sheet$body
  leave_out(sheet, "media", "the events hold the same animals", "record", sum(is_repeat[rows]))
  others <- rows[!is_animal[rows] & !is_repeat[rows]]
  leave_out(sheet, unique(type[others]), "not animals", "record", length(others))
  sheet$is_counted <- is_animal & !is_repeat
  if (any(is_media & sheet$is_counted)) {
    limit_to_presence(sheet, "observations of media files may show one animal many times")
  }
  read_records(sheet)
}

# Portals leave their "species" column blank above that rank; the full name then says what it was.
fall_back_on_full_name <- function(sheet, taxa, column, rows) {
  full <- setdiff(keyed_column(sheet, "scientificname"), column)
  is_blank <- (taxa$labels == "")[taxa$index]
  if (length(full) == 0 || !any(is_blank) || !is.null(sheet$options$species)) {
    return(taxa)
  }
  other <- column_labelling(sheet, full, rows)
  taxa$index[is_blank] <- length(taxa$labels) + other$index[is_blank]
  # A complex may bear the name of one of its species, so the two stay apart.
  used <- unique(taxa$index)
  list(index = match(taxa$index, used), labels = c(taxa$labels, other$labels)[used],
       is_above = used > length(taxa$labels))
}

binomial_pattern <- paste0(
  "^([[:alpha:]]+)( \\([[:alpha:]]+\\))?( [x\u00d7])?", # genus, subgenus, sign of a hybrid
  "( \u00d7?[[:alpha:]][[:alpha:]-]+)(?=$|[ ,])"
)

# Subspecies, forms and names with authors count with their species.
as_binomials <- function(sheet, name, is_dropped) {
  is_latin <- !is_dropped & grepl(binomial_pattern, name, perl = TRUE) &
    !grepl("^\\S+ (spp?|cf|aff|nr|gen)\\b", name, perl = TRUE, ignore.case = TRUE)
  if (species_likeness(name[is_latin]) < 0.55 ||
      mean(grepl("^\\S+ [A-Z][a-z]", name[is_latin])) > 0.5) {
    short <- sub(" \\(.*\\)$", "", name)
  } else {
    short <- name
    short[is_latin] <- sub(paste0(binomial_pattern, ".*"), "\\1\\3\\4", name[is_latin], perl = TRUE)
  }
  changed <- short != name & !is_dropped
  if (any(changed)) {
    add_note(sheet, "Cut to the species: %s.", list_text(name[changed], 3))
  }
  short
}

# Names that the file itself ranks above species in every record.
is_above_species <- function(sheet, taxa, rows) {
  is_above <- taxa$is_above %||% logical(length(taxa$labels))
  column <- c(role_columns(sheet, "rank", "text"), keyed_column(sheet, "category"))
  if (length(column) > 0) {
    rank <- column_labelling(sheet, column[1], rows)
    higher <- paste0("^(sub|super|infra)?(genus|tribe|family|order|class|phylum|kingdom|domain)$|",
                     "^(spuh|slash|hybrid|complex|section)$")
    is_bin <- (tolower(rank$labels) == "unranked")[rank$index] &
      !grepl(" ", taxa$labels, fixed = TRUE)[taxa$index]
    is_low <- !grepl(higher, tolower(rank$labels))[rank$index] & !is_bin
    is_above <- is_above | tabulate(taxa$index[is_low], length(is_above)) == 0
  }
  is_above
}
