# How a table will be read: by the rules of a known format, or as the layout that scores best.

understand_cells <- function(cells, job) {
  sheet <- plan_reading(cells, job)
  sheet$read(at_rank(sheet))
}

# A sheet with the function that will `read` it and, if it holds records, their `columns`.
plan_reading <- function(cells, job) {
  if (cells$nrow == 0) abort_empty()
  known <- plan_known_format(cells, job)
  if (!is.null(known)) {
    return(known)
  }
  sheet <- profile_columns(new_sheet(without_side_table(split_typed_list(cells), job), job))
  layout <- choose_layout(sheet)
  species <- species_column(sheet)
  sheet$log$has_species <- layout != "long" ||
    any(sheet$levels[species] < cutoff$filled * nrow(sheet$sample))
  if (layout == "long") sheet$columns <- record_columns(sheet)
  if (layout %in% c("rows", "columns")) sheet$log$species_in <- layout
  sheet$read <- switch(
    layout,
    long = read_records, lists = read_lists, once_or_more = read_once_or_more,
    histories = read_history_column,
    frequencies = read_frequency_counts, incidence_frequencies = read_incidence_frequencies,
    read_wide
  )
  sheet
}

layout_choices <- list(
  columns = list(`species in columns` = list(species_in = "columns")),
  rows = list(`species in rows` = list(species_in = "rows")),
  long = list(`a row for each record` = list(layout = "long")),
  frequencies = list(`numbers of species by times seen` = list(layout = "frequencies")),
  incidence_frequencies = list(`the number of units first` = list(layout = "incidence_frequencies"))
)

choose_layout <- function(sheet) {
  # Columns are skipped only once a preview has shown records.
  is_long <- !is.null(sheet$options$count) || length(sheet$cells$skipped) > 0
  given <- sheet$options$layout %||% if (is_long) "long"
  if (!is.null(given) && given != "wide") {
    return(given)
  }
  score <- table_scores(sheet)
  score <- score[names(score) != "long" | is.null(given)]
  if (is.null(given)) score <- c(score, summary_scores(sheet, max(score)))
  close <- names(score)[contenders(score)]
  if (length(close) > 1) ask_layout(sheet, close)
  close
}

# The scores of the wide and long layouts that the arguments leave open.
table_scores <- function(sheet) {
  options <- sheet$options
  evidence <- layout_evidence(sheet)
  score <- drop(evidence %*% reading_weights$layout[names(evidence), ])
  names(score) <- c("columns", "rows", "long")
  way <- options$species_in %||% implied_orientation(sheet)
  if (is.null(way) && is_frame(sheet)) {
    way <- if (score["rows"] - score["columns"] >= clearly_in_rows) "rows" else "columns"
  }
  # Records have their species in rows too, so `species_in` leaves them open where they far lead.
  margins <- if (evidence["no_block"] == 1) 1 else cutoff$far_ahead
  is_far_ahead <- score["long"] >= max(score[-3]) + reading_margin$clear * margins
  may_be_long <- length(options$species) <= 2 & (is.null(options$species_in) | is_far_ahead)
  score[c(way %||% c("columns", "rows"), "long"[may_be_long])]
}

ask_layout <- function(sheet, close) {
  problem <- if ("incidence_frequencies" %in% close) {
    close <- c("incidence_frequencies", "rows")
    "The first row could be the number of sampling units, or the counts of a common species."
  } else {
    sprintf("The names of the rows (%s) and the columns (%s) do not show the table's layout.",
            list_text(unique(sheet$sample[, row_label_column(sheet)]), 3),
            list_text(setdiff(sheet$header[free_columns(sheet)], ""), 3))
  }
  ask(problem, do.call(c, unname(layout_choices[sort(close)])))
}

# The way round that the other arguments, or a table of one line, leave no doubt about.
implied_orientation <- function(sheet) {
  species <- find_columns(sheet, sheet$options$species, "species")
  if (length(species) > 0) {
    if (length(species) == 1 || all(sheet$content[species] == "text")) "rows" else "columns"
  } else if (length(find_columns(sheet, sheet$options$unit, "unit")) > 0) {
    "columns"
  } else if (sum(sheet$content != "empty") == 1 && length(sheet$body) > 1) {
    "rows"
  } else if (length(sheet$body) == 1 && !any(sheet$content == "text")) {
    "columns"
  }
}

layout_evidence <- function(sheet) {
  species <- species_column(sheet, cutoff$possible_species)
  is_sure <- length(species_column(sheet)) > 0
  unit <- if (is.null(sheet$options$species_in)) find_columns(sheet, sheet$options$unit, "unit")
  # Beside a row for each species, numbers under "Day" or "Lake" are those of a unit so named.
  is_listed <- is_sure && !anyDuplicated(sheet$sample[, species[1]])
  block <- c(free_columns(sheet), if (is_listed) role_columns(sheet, unit_roles, "number"))
  block <- setdiff(block, c(species[is_sure], unit))
  # Beside a column of sites, males and females are no units.
  if (all(is_sure, sheet$part_word[block], any(sheet$role %in% unit_roles))) block <- integer()
  count <- role_columns(sheet, c("count", "cover", "status"), c("number", "marks"))
  totals <- c(count, role_columns(sheet, "total"))
  totals <- Filter(function(j) is_row_total(sheet, j, block), utils::head(totals, 5))
  has_block <- length(block) > 1
  clear <- sum(name_scores(spread(sheet$header[block], 500)) >= cutoff$clear_name)
  share <- clear / min(max(length(block), 1), 500)
  strength <- function(way) {
    ramp(log1p(sum(pmax(own_cell_scores(sheet, way, block), 0))), cutoff$block)
  }
  c(
    prior = 1, naming_evidence(sheet),
    species_block = strength("columns"), unit_block = strength("rows"),
    clear_species = if (is_sure) clear >= 3 && share >= 0.5 else max(share, min(clear / 3, 1)),
    headed_species = any(sheet$role[species] == "species" & sheet$text[species]),
    mostly_text = ramp(sum(sheet$text), cutoff$text_columns) * (mean(sheet$text) > 0.5),
    uneven = uneven_evidence(sheet, block), no_block = !has_block,
    few_unnamed = has_block & length(species) > 0 &
      anyDuplicated(sheet$sample[, c(row_label_column(sheet), 1)[1]]) > 0 &
      are_few_and_unnamed(sheet$header[block], length(sheet$body)),
    zeros = if (has_block) ramp(stats::median(sheet$zeros[block]), cutoff$zeros) else 0,
    many_sparse = ramp(sum(sheet$zeros[block] >= cutoff$sparse), cutoff$many_sparse),
    series = if (has_block) mean(sheet$siblings[block] > 0) else 0,
    row_total = length(totals) > 0 & !splits_total(sheet, totals, species, is_sure & !is_listed),
    named_count = length(setdiff(count, totals)) > 0,
    if (length(species) == 0 || (length(species) > 1 && all(sheet$content[species] != "text"))) {
      c(no_names = 1)
    } else {
      repeat_evidence(sheet, species[1], block) * if (is_sure) 1 else cutoff$unsure_repeats
    }
  )
}

# Records may split their total by sex or age, where a species comes once in each named place.
splits_total <- function(sheet, totals, species, is_repeated) {
  places <- role_columns(sheet, c("sample", "place"), "text")
  is_repeated && length(totals) > 0 && length(places) > 0 &&
    has_one_row_each(places, sheet, species[1])
}

# `sign` is 1 for the columns of species, and -1 for those of units.
are_few_and_unnamed <- function(header, rows, sign = 1) {
  length(header) <= cutoff$few && rows >= 10 &&
    all(sign * name_scores(header) < if (sign > 0) cutoff$likely_name else cutoff$faint_name)
}

# A taxon may have a row for each OTU or life stage, where the cells beside it are sparse counts.
may_repeat <- function(sheet, label, is_free) {
  is_series <- sum(is_free & sheet$siblings > 0.5 & sheet$unit_name > 0 & sheet$fractions == 0) > 3
  has_row_identifiers(sheet) || sheet$role[label] %in% taxon_roles &&
    (is_series || all(sheet$fractions[is_free] == 0, sheet$zeros[is_free] > 0,
                      length(role_columns(sheet, unit_roles, "text")) == 0))
}

# What the corner, the other headers and the rows' labels say of the way round.
naming_evidence <- function(sheet) {
  label <- row_label_column(sheet)
  is_named <- length(label) > 0 && (sheet$role[label] != "index" || sheet$content[label] == "text")
  is_free <- (sheet$role == "" | sheet$siblings > 0) & sheet$content != "text"
  headers <- header_likeness(sheet$header[setdiff(which(is_free), label)])
  is_about <- function(roles, corner) {
    length(role_columns(sheet, roles, "text")) > 0 || any(sheet$role[corner] %in% roles)
  }
  c(
    species_headers = max(headers, 0), unit_headers = max(-headers, 0),
    species_labels = if (is_named) species_likeness(unique(sheet$sample[, label])) else 0,
    taxon_corner = is_about(taxon_roles, 1), unit_corner = is_about(unit_roles, 1:2),
    row_numbers = !is_named && (length(label) > 0 || sum(is_free) >= cutoff$crowd),
    same_labels = (is_named && nrow(sheet$sample) >= 20 && !may_repeat(sheet, label, is_free)) *
      ramp(mean(duplicated(sheet$sample[, c(label, 1)[1]])), cutoff$same_labels)
  )
}

# Species differ in abundance far more than samples do in size. A data frame keeps its convention.
uneven_evidence <- function(sheet, block) {
  if (min(length(block), nrow(sheet$sample)) < 10 || is_frame(sheet)) {
    return(0)
  }
  value <- matrix(abs(parse_numbers(sheet$sample[, block])), ncol = length(block))
  variation <- function(total) stats::sd(total[total > 0]) / mean(total[total > 0])
  lead <- log(variation(colSums(value, TRUE)) / variation(rowSums(value, TRUE)))
  if (is.na(lead)) 0 else sign(lead) * ramp(abs(lead), log(cutoff$uneven))
}

repeat_evidence <- function(sheet, species, block) {
  name <- sheet$sample[, species]
  repeated <- if (has_row_identifiers(sheet)) 0 else mean(duplicated(name, incomparables = ""))
  is_keyed <- !is.null(sheet$options$unit) || repeated > cutoff$repeats[1] &&
    (length(role_columns(sheet, unit_roles)) > 0 ||
       any(vapply(possible_unit_columns(sheet, species), has_one_row_each, NA, sheet, species)))
  has_place <- length(role_columns(sheet, c("sample", "place", "time"), "text")) > 0
  kind <- paste(cumsum(sheet$text), sheet$content, sheet$fractions > mean(cutoff$fractions))
  mixed <- ramp(1 - max(table(kind[block]), 1) / max(length(block), 1), cutoff$mixed)
  repeats <- ramp(repeated, cutoff$repeats)
  keyed <- max(is_keyed, cutoff$mere_place * has_place)
  c(repeats = repeats, mixed = repeats * mixed, keyed = keyed)
}

is_row_total <- function(sheet, column, block, of = identity) {
  if (length(block) < 2) {
    return(FALSE)
  }
  text <- sheet$sample[, c(column, block), drop = FALSE]
  value <- array(parse_numbers(text), dim(text))
  sums <- rowSums(of(value[, -1, drop = FALSE]), TRUE)
  mean((value[, 1] == sums) %in% TRUE) > cutoff$sums
}

weigh_summary <- function(...) {
  weigh(reading_weights$summary, list(...))
}

# The layouts that are already summaries. `rival` is the best score of the others.
summary_scores <- function(sheet, rival) {
  is_open <- is.null(sheet$options$species_in)
  score <- c(
    once_or_more = weigh_summary(times_words = !is.null(once_or_more_columns(sheet))),
    histories = is_open * weigh_summary(histories = length(history_column(sheet)) > 0),
    frequencies = is_open * max(weigh_summary(frequency_labels = has_frequency_labels(sheet)),
                                frequency_pair_scores(sheet)),
    incidence_frequencies = weigh_summary(units_label = has_units_label(sheet)),
    lists = weigh_summary(name_columns = is_lists(sheet))
  )
  score <- score[score > 0]
  # Without its label, a row of units cannot be told from the commonest species of a sorted table.
  is_tied <- length(score) == 0 && is_open && !is_frame(sheet) &&
    first_row_leads(sheet)
  if (is_tied) c(incidence_frequencies = rival) else score
}

# Columns of a large file of records that play no part and cannot describe units, going by its
# first rows. A preview that is not understood leaves the whole file to say why.
unneeded_columns <- function(cells, options) {
  find <- function() {
    sheet <- plan_reading(cells, new_job(options))
    if (is.null(sheet$columns) || sheet$cells$ncol != cells$ncol) {
      return(integer())
    }
    unit <- record_units(sheet, sheet$columns$unit, sheet$body, allow_blank = TRUE)$index
    spare <- which(sheet$role %in% c("", "index", "detail", "lineage", "trait", "ignored"))
    doubted <- if (!is.null(sheet$code)) c(sheet$log$doubtful, finer_key(sheet, sheet$columns))
    spare <- setdiff(spare, c(unlist(sheet$columns), rank_column(sheet), doubted))
    varies <- function(j) is.null(unit_values(column_codes(cells, j, sheet$body), unit))
    spare[vapply(spare, varies, logical(1))]
  }
  tryCatch(find(), unseen_error = function(error) integer())
}
