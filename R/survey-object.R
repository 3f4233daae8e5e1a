# The survey object. docs/architecture.md describes its fields, which users' saved files hold.

survey_format <- 2L

# `counts` holds every assemblage's pairs (k, f) end to end, and the offsets `start`.
new_survey <- function(counts, assemblage, sampling, units = NA_real_, above = 0,
                       last_known = Inf, table = NULL, group = NULL) {
  n <- length(assemblage)
  structure(
    list(
      format = survey_format,
      type = if (sampling == "binomial") "incidence" else "abundance",
      sampling = sampling,
      assemblage = distinct_names(as.character(assemblage)),
      units = rep_len(as.double(units), n),
      above = rep_len(as.double(above), n),
      last_known = rep_len(as.double(last_known), n),
      start = counts$start,
      k = counts$k,
      f = counts$f,
      table = table,
      group = group,
      cluster = NULL,
      time = NULL,
      coords = NULL,
      singletons = rep("trusted", n)
    ),
    class = "unseen_survey"
  )
}

is_survey <- function(x) {
  if (!inherits(x, "unseen_survey")) {
    return(FALSE)
  }
  if (!is.list(x) || !isTRUE(x$format <= survey_format)) {
    abort_input("This survey was saved by a later version of unseen, or is damaged.",
                "Update the package, or build the survey again from its data.")
  }
  TRUE
}

# A survey in the current format. Format 1 could declare no design.
migrated <- function(survey) {
  if (is_survey(survey) && survey$format == 1) {
    survey <- without_design(survey)
    survey$format <- survey_format
  }
  survey
}

# What every function does first with its data: a list of surveys becomes one.
survey_input <- function(x, name = "x") {
  require_argument(x, name, "a survey, or the counts to make one from")
  if (is.list(x) && !is.object(x) && any(vapply(x, inherits, NA, "unseen_survey"))) {
    join_surveys(x)
  } else if (is_frequency_frame(x)) {
    as_frequencies(x)
  } else {
    migrated(decoded(x))
  }
}

# The table is not kept, which spares a copy of it.
as_survey <- function(x) {
  x <- survey_input(x)
  if (is_survey(x)) x else abundance_survey(x, keep_table = FALSE)
}

without_table <- function(survey) {
  survey[c("table", "group")] <- list(NULL)
  survey
}

# Individuals or units; NA where that is not known. `counted` spares a second summary.
sample_sizes <- function(survey, counted = summary(survey)) {
  if (survey$type == "incidence") survey$units else counted$individuals
}

# The assemblages at the positions `which`, with their part of the table.
subset_survey <- function(survey, which) {
  survey <- migrated(survey)
  sizes <- diff(survey$start)[which]
  classes <- sequence(sizes, survey$start[which] + 1)
  counts <- list(start = c(0, cumsum(sizes)), k = survey$k[classes], f = survey$f[classes])
  table <- survey$table
  group <- NULL
  units <- NULL
  if (!is.null(table) && is.unsorted(which, strictly = TRUE)) {
    members <- split(seq_along(survey$group), survey_groups(survey))[which]
    units <- unlist(members, use.names = FALSE)
    table <- table[units, ]
    group <- rep(seq_along(which) - 1L, lengths(members))
  } else if (!is.null(table)) {
    group <- match(survey$group + 1L, which) - 1L
    units <- !is.na(group)
    table <- subset_table_units(table, units)
    group <- group[units]
  }
  part <- new_survey(counts, survey$assemblage[which], survey$sampling, survey$units[which],
                     survey$above[which], survey$last_known[which], table, group)
  with_design(part, c(unit_design(survey, units), list(singletons = survey$singletons[which])))
}

#' Summarise a survey
#'
#' @param object,x (`unseen_survey`) A survey from [as_abundance()], [as_incidence()] or
#'   [as_frequencies()].
#' @param ... (any) Ignored.
#' @return `summary()` gives a data frame with a row per assemblage:
#' * `assemblage`, and `type`: `"abundance"` or `"incidence"`.
#' * `individuals`: n, for abundance data whose counts are all known.
#' * `units`: T, for incidence data.
#' * `observed`: the species seen.
#' * `f1`, `f2`: singletons and doubletons, or uniques and duplicates.
#' * `coverage`: the estimated sample coverage, defined in [unseen-glossary].
#' * `incidences`: the sum of the incidence frequencies.
#'
#' What the data do not determine is `NA`. `print()` returns `x` invisibly.
#' @examples
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' habitats
#' summary(habitats)$coverage
#' @export
summary.unseen_survey <- function(object, ...) {
  values <- from_core(summarise_survey_(object, core_settings()))
  none <- rep(NA_real_, length(object$assemblage))
  incidence <- object$type == "incidence"
  new_frame(c(
    list(assemblage = object$assemblage, type = rep(object$type, length(none)),
         individuals = if (incidence) none else values$total, units = object$units),
    values[c("observed", "f1", "f2", "coverage")],
    list(incidences = if (incidence) values$total else none)
  ))
}

#' @rdname summary.unseen_survey
#' @export
print.unseen_survey <- function(x, ...) {
  n <- length(x$assemblage)
  kind <- switch(x$sampling, binomial = "Incidence survey", multinomial = "Abundance survey",
                 poisson = "Abundance survey (Poisson sampling)")
  cat(kind, " of ", format_count(n), ngettext(n, " assemblage\n", " assemblages\n"), sep = "")
  print_design(migrated(x))
  shown <- utils::head(summary(x), 10)
  known <- !vapply(shown, function(column) all(is.na(column)), NA)
  print(shown[known & names(shown) != "type"], digits = 4, row.names = FALSE)
  if (n > nrow(shown)) {
    cat("... and", format_count(n - nrow(shown)), "more: see summary().\n")
  }
  if (n == 1 && x$above > 0) {
    cat(format_count(x$above), " species are known only to have counts above ", x$last_known,
        ".\n", sep = "")
  }
  invisible(x)
}
