# SpadeR's data layouts. Species are rows, and incidence frequencies begin with the number of units.

spade_limits <- list(communities = 1000, cells = 1e8, cutoff = 1e6)

one_community_layouts <- c("abundance", "abundance_freq_count", "incidence_freq",
                           "incidence_freq_count", "incidence_raw")
several_community_layouts <- c("abundance", "incidence_freq", "incidence_raw")

# A survey says what it holds, so it needs no `datatype`.
spade_layout <- function(datatype, layouts, data) {
  if (!is_survey(data)) {
    return(check_choice(datatype, "datatype", layouts))
  }
  if (identical(datatype, layouts)) {
    incidence <- if (is.null(data$table)) "incidence_freq" else "incidence_raw"
    return(if (data$type == "abundance") "abundance" else incidence)
  }
  layout <- check_choice(datatype, "datatype", layouts)
  if (!startsWith(layout, data$type)) {
    abort_input(paste0("`datatype` is ", quoted(layout), ", but the survey holds ", data$type,
                       " data."),
                "Leave `datatype` out, or convert with as_abundance() or as_incidence().")
  }
  layout
}

# What read_survey() returned, as the survey that `layout` asks for.
survey_if_read <- function(data, layout, by = NULL) {
  if (!inherits(data, "unseen_table")) {
    return(data)
  }
  if (layout == "abundance") as_abundance(data) else as_incidence(data, by = by)
}

# The survey of one assemblage. It has its table only in the layout "incidence_raw".
one_community <- function(data, layout) {
  data <- survey_if_read(data, layout)
  if (is_survey(data)) {
    if (length(data$assemblage) > 1) {
      abort_input(paste("`data` has", length(data$assemblage), "assemblages, and must have one."),
                  "Pool them with `by = 1`, or use richness() or predict_new() for a row each.")
    }
    if (layout != "incidence_raw") {
      data <- without_table(data)
    }
    return(without_design(data))
  }
  if (layout == "incidence_raw") {
    return(as_incidence(unname(presence_matrix(data, "data")), species_in = "rows"))
  }
  values <- single_column(data, layout)
  units <- NULL
  if (startsWith(layout, "incidence")) {
    units <- check_leading_units(values[1], "data")
    values <- values[-1]
  }
  if (endsWith(layout, "count")) {
    pairs <- count_pairs(values, layout)
    check_frequencies(cbind(pairs[, 1] * (pairs[, 2] > 0)), units, "data")
    return(as_frequencies(pairs, units = units))
  }
  check_frequencies(cbind(values), units, "data")
  if (is.null(units)) as_abundance(values) else incidence_from_frequencies(values, units)
}

single_column <- function(data, layout) {
  if (layout == "abundance" && is_plain_vector(data) && !is.logical(data)) {
    return(unname(whole_counts(data, "data")))
  }
  counts <- count_matrix(data, "data")
  if (min(dim(counts)) > 1) {
    abort_input(
      paste("`data` has", nrow(counts), "rows and", ncol(counts), "columns, but", quoted(layout),
            "data are a single column."),
      paste("Choose one site or sum them; richness() gives a row for each site.",
            "A species-by-unit table of presences needs datatype = \"incidence_raw\".")
    )
  }
  as.vector(counts)
}

# Two columns, k and f_k, from k, f_k, j, f_j, ...
count_pairs <- function(values, layout) {
  if (length(values) == 0 || length(values) %% 2 == 1) {
    abort_input(
      paste0("`data` does not hold whole pairs, as ", quoted(layout), " data must."),
      paste0("Give ", if (layout == "incidence_freq_count") "the number of units, then ",
             "each count followed by the number of species that have it.")
    )
  }
  k <- values[c(TRUE, FALSE)]
  cbind(unique(k), rowsum(values[c(FALSE, TRUE)], match(k, k)), deparse.level = 0)
}

check_leading_units <- function(units, argument) {
  if (anyNA(units) || any(units < 1)) {
    abort_input(paste0("`", argument, "` does not begin with a number of sampling units."),
                "Put that number, which is 1 or more, before each community's frequencies.")
  }
  units
}

check_frequencies <- function(counts, units, argument) {
  over <- if (!is.null(units)) which(counts > rep(units, each = nrow(counts)), arr.ind = TRUE)
  if (length(over) > 0) {
    column <- over[1, 2]
    abort_input(
      paste0("In `", argument, "`, the incidence frequency ",
             format_count(counts[over[1, 1], column]), " exceeds the ",
             format_count(units[column]), " units",
             if (ncol(counts) > 1) paste(" of", name_position("column", column, colnames(counts))),
             "."),
      paste("The first value must be the number of sampling units.",
            "For counts of individuals, use datatype = \"abundance\".")
    )
  }
}

# A list of `type`, `names`, `units` (NA for abundance) and `counts`, a column per community.
several_communities <- function(data, layout, units, argument, most = Inf) {
  if (all(!is.null(units), layout != "incidence_raw" | is_survey(data))) {
    warn_unused("units", "it only divides the columns of \"incidence_raw\" data",
                "Leave it out, or check `datatype`.")
  }
  if (layout == "incidence_raw" && inherits(data, "unseen_table")) {
    units <- check_raw_units(units, length(data$units), argument)
  }
  data <- survey_if_read(data, layout, rep(seq_along(units), units))
  found <- if (is_survey(data)) {
    list(counts = pooled_counts(data, argument), units = data$units)
  } else if (layout == "incidence_raw") {
    raw_frequencies(data, units, argument)
  } else if (layout == "incidence_freq") {
    counts <- count_matrix(data, argument)
    list(counts = counts[-1, , drop = FALSE],
         units = check_leading_units(unname(counts[1, ]), argument))
  } else {
    list(counts = count_matrix(data, argument), units = NA_real_)
  }
  n <- ncol(found$counts)
  if (n < 2 || n > min(most, spade_limits$communities)) {
    wanted <- if (most == 2) "two" else paste("from 2 to", format_count(spade_limits$communities))
    abort_input(
      paste0("`", argument, "` has ", format_count(n), ngettext(n, " community", " communities"),
             ", and must have ", wanted, "."),
      "Give a column for each community and a row for each species; t() turns a table round."
    )
  }
  if (layout == "incidence_freq") {
    check_frequencies(found$counts, found$units, argument)
  }
  names <- distinct_names(names_or_positions(colnames(found$counts), n))
  list(type = if (layout == "abundance") "abundance" else "incidence", names = names,
       # The core's notes quote them, and it takes only valid UTF-8.
       shown_names = iconv(enc2utf8(names), "UTF-8", "UTF-8", sub = "byte"),
       units = rep_len(found$units, n), counts = found$counts)
}

# The count of each species in each assemblage of a survey.
pooled_counts <- function(survey, argument) {
  if (is.null(survey$table)) {
    abort_input(paste0("`", argument, "` holds only frequency counts, which do not say which ",
                       "species are shared."),
                "Build the survey from a table, or give a column of counts for each community.")
  }
  table <- matched_table(survey, "compared")
  species <- length(table$start) - 1
  check_table_size(species, length(survey$assemblage), argument)
  counts <- matrix(0, species, length(survey$assemblage), dimnames = list(NULL, survey$assemblage))
  cell <- cell_species(table) + species * survey$group[table$unit + 1L]
  amounts <- if (survey$type == "incidence") as.double(table$count > 0) else table$count
  counts[unique(cell)] <- rowsum(amounts, cell, reorder = FALSE)
  counts
}

raw_frequencies <- function(data, units, argument) {
  if (is_list_of(data, function(element) length(dim(element)) == 2)) {
    tables <- lapply(data, presence_matrix, argument)
    units <- if (is.null(units)) vapply(tables, ncol, 1L) else units
    check_equal_lengths(vapply(tables, nrow, 1L), argument)
    data <- do.call(cbind, tables)
  }
  presences <- presence_matrix(data, argument)
  labels <- names(units)
  units <- check_raw_units(units, ncol(presences), argument)
  counts <- t(rowsum(t(presences), rep(seq_along(units), units)))
  colnames(counts) <- labels
  list(counts = counts, units = units)
}

check_raw_units <- function(units, columns, argument) {
  remedy <- "Give the number of sampling units of each community, in the order of the columns."
  if (is.null(units)) {
    abort_input("\"incidence_raw\" data need `units`.", remedy)
  }
  units <- check_whole(units, "units", 1)
  if (sum(units) != columns) {
    abort_input(paste0("`units` adds up to ", format_count(sum(units)), ", but `", argument,
                       "` has ", format_count(columns), " sampling units."), remedy)
  }
  units
}
