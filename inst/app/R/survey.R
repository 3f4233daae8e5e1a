# From records to the survey that the analyses share.

# Adds to what read_source() gave: the `survey`, its `counts` from summary(), its `type`, the
# `grouping` that was used, and the source's `name`.
make_survey <- function(read, name, type = NULL, by = NULL) {
  records <- read$records
  grouping <- NULL
  step <- quote(survey <- records)
  if (has_samples(records)) {
    if (is.null(type)) type <- natural_type(records)
    grouping <- chosen_grouping(records, by)
    check_design(records, type, grouping)
    step <- survey_step(type, grouping)
  }
  made <- run_steps(list(step), read["records"])
  groups <- length(made$survey$assemblage)
  if (groups > limit("assemblages")) {
    refuse(if (has_samples(records)) "by", "That makes ", with_commas(groups), " groups, and the ",
           "page takes ", limit("assemblages"), ". Pool them, or use the unseen package in R.")
  }
  list(name = name, records = records, survey = made$survey, counts = summary(made$survey),
       type = made$survey$type, grouping = grouping, reading_steps = read$steps,
       reread = read$reread, steps = c(read$steps, step))
}

# A table of nothing but zeros and ones records presence, whatever its reader could tell.
natural_type <- function(records) {
  samples <- summary(records)
  only_presence <- anyNA(samples$individuals) || all(samples$individuals == samples$observed)
  if (nrow(records) > 1 && only_presence) "incidence" else "abundance"
}

check_design <- function(records, type, grouping) {
  if (type == "incidence" && nrow(records) == 1) {
    refuse("type", "Presence needs at least two samples, and these data are one. Use the counts, ",
           "or name the sample column under \u201cCorrect how it was read\u201d.")
  }
  if (type == "incidence" && grouping == "each") {
    refuse("by", "Presence needs several samples in a group. Put the samples together, or ",
           "analyse counts of individuals.")
  }
}

grouping_choices <- function(records) {
  if (!has_samples(records)) {
    return(c("As in the file" = "all"))
  }
  columns <- names(records$metadata)
  c("All samples together" = "all", if (nrow(records) > 1) c("Each sample on its own" = "each"),
    stats::setNames(sprintf("column:%s", columns), sprintf("By %s", columns)))
}

# What was asked for if these records allow it, or else the file's own groups, or else none.
chosen_grouping <- function(records, by) {
  intersect(c(by, sprintf("column:%s", records[["groups"]]), "all"), grouping_choices(records))[1]
}

survey_step <- function(type, grouping) {
  by <- switch(grouping, all = "All samples", each = quote(rownames(records)),
               sub("^column:", "", grouping))
  assignment("survey", paste0("as_", type), quote(records), by = by)
}

# The same data with only the groups at the positions `chosen`.
with_groups <- function(data, chosen) {
  if (identical(as.integer(chosen), seq_len(nrow(data$counts)))) {
    return(data)
  }
  steps <- if (has_samples(data$records)) {
    labels <- if (data$grouping == "each") {
      quote(rownames(records))
    } else {
      bquote(records$metadata[[.(sub("^column:", "", data$grouping))]])
    }
    list(bquote(records <- records[.(labels) %in% .(data$counts$assemblage[chosen]), ]),
         survey_step(data$type, data$grouping))
  } else {
    list(frequencies_step(data$survey, chosen))
  }
  made <- run_steps(steps, data["records"])
  data[c("records", "survey", "counts", "steps")] <-
    list(made$records, made$survey, summary(made$survey), c(data$reading_steps, steps))
  data
}

# One group of a survey that has no table, written out as its frequency counts.
frequencies_step <- function(survey, chosen) {
  rows <- survey$start[chosen] + seq_len(diff(survey$start)[chosen])
  k <- survey$k[rows]
  edge <- if (survey$above[chosen] > 0) setdiff(survey$last_known[chosen], k)
  assignment("survey", "as_frequencies", call("cbind", c(k, edge), c(survey$f[rows], 0 * edge)),
             above = if (survey$above[chosen] > 0) survey$above[chosen],
             units = if (survey$type == "incidence") survey$units[chosen])
}

# SpadeR's own layout, for comparing the `chosen` columns of a file of incidence frequencies. Their
# survey has lost which species is which, so the file is read again as a plain table.
with_frequency_columns <- function(data, chosen) {
  read <- if (data$type == "incidence") attempt(data$reread(layout = "wide", species_in = "rows"))
  if (!is.null(read$records)) {
    step <- bquote(survey <- t(as.matrix(records))[, .(as.numeric(chosen))])
    table <- attempt(run_steps(list(step), read["records"]))$survey
    expected <- data$counts[chosen, ]
    if (!is.null(table) && all(table[1, ] == expected$units) &&
          isTRUE(all(colSums(table) - table[1, ] == expected$incidences))) {
      return(list(survey = table, counts = expected, steps = c(read$steps, step)))
    }
  }
  refuse("analysis", "Comparing groups needs to know which species is which, and these data are ",
         "only frequency counts.")
}

# All that such a list knows is how many species were seen once.
is_once_or_more <- function(data) {
  all(is.na(data$counts$f2))
}

data_words <- function(data) {
  groups <- nrow(data$counts)
  paste0(if (data$type == "incidence") "presence in samples" else "counts of individuals",
         if (groups > 1) paste(", in", groups, "groups"))
}

sample_words <- function(n, type) {
  counted(n, if (type == "incidence") "sample" else "individual")
}

survey_sizes <- function(data) {
  data$counts[[if (data$type == "incidence") "units" else "individuals"]]
}
