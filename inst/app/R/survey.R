# From records to the survey that the analyses share.

# Adds to what read_source() gave: the `survey`, its `counts` from summary(), its `type`, the
# `grouping` that was used, the `collection`, and the source's `name`. `value` reads the form.
make_survey <- function(read, name, value) {
  records <- read$records
  grouping <- chosen_grouping(records, value("by"))
  collection <- read_collection(value, records, grouping)
  step <- if (has_samples(records)) {
    usual <- if (is.null(collection$arguments)) natural_type(records) else "incidence"
    type <- c(value("type"), usual)[1]
    check_type(records, type, grouping)
    survey_step(type, grouping, collection)
  } else if (is.null(collection$singletons)) {
    quote(survey <- records)
  } else {
    assignment("survey", paste0("as_", records$type), quote(records),
               singletons = collection$singletons)
  }
  made <- run_steps(list(step), read["records"])
  groups <- length(made$survey$assemblage)
  if (groups > limit("assemblages")) {
    refuse(if (has_samples(records)) "by", "That makes ", with_commas(groups), " groups, and the ",
           "page takes ", limit("assemblages"), ". Pool them, or use the unseen package in R.")
  }
  list(name = name, records = records, survey = made$survey, counts = summary(made$survey),
       type = made$survey$type, grouping = grouping, collection = collection,
       warnings = union(read$warnings, made$warnings), reread = read$reread,
       steps = c(read$steps, step))
}

# A table of nothing but zeros and ones records presence, whatever its reader could tell.
natural_type <- function(records) {
  samples <- summary(records)
  only_presence <- anyNA(samples$individuals) || all(samples$individuals == samples$observed)
  if (nrow(records) > 1 && only_presence) "incidence" else "abundance"
}

check_type <- function(records, type, grouping) {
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

survey_step <- function(type, grouping, collection) {
  by <- switch(grouping, all = "All samples", each = quote(rownames(records)),
               sub("^column:", "", grouping))
  # Only as_incidence() takes a design, which then stays with the survey.
  maker <- if (is.null(collection$arguments)) type else "incidence"
  survey <- as.call(c(as.name(paste0("as_", maker)), quote(records), by = by, collection$arguments,
                      singletons = collection$singletons))
  call("<-", quote(survey), if (maker == type) survey else call("as_abundance", survey))
}

# The same data with only the groups at the positions `chosen`.
with_groups <- function(data, chosen) {
  if (identical(as.integer(chosen), seq_len(nrow(data$counts)))) {
    return(data)
  }
  step <- bquote(survey <- survey[.(as.numeric(chosen))])
  survey <- run_steps(list(step), data["survey"])$survey
  data[c("survey", "counts", "steps")] <- list(survey, summary(survey), c(data$steps, step))
  data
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
      data[c("survey", "counts", "steps")] <- list(table, expected, c(read$steps, step))
      return(data)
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
