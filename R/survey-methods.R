#' Take apart and join surveys
#'
#' A survey is a set of assemblages. `[` picks some, `c()` joins surveys of one kind, and any
#' function that takes a survey also takes a list of them.
#'
#' Joined surveys keep their tables if all have one. Species are matched by name, or by position
#' if the tables are unnamed and equally wide. Otherwise they are kept apart, and the assemblages
#' cannot be pooled or compared.
#'
#' @param x (`unseen_survey`) A survey.
#' @param i (`character`, `numeric` or `logical`) The assemblages to keep, in the order wanted.
#' @param ... (`unseen_survey`) For `c()`, the surveys. An argument's name becomes that of its
#'   assemblage, or a prefix if it has several.
#' @param row.names,optional (any) Ignored.
#' @return `[` and `c()` give a survey. `as.matrix()` gives the unit-by-species table, where the
#'   survey has one. `as.data.frame()` gives the frequency counts, which [as_frequencies()] turns
#'   back into a survey: `f` species of the `assemblage` have the count `k`, or at least that if
#'   `or_more`; `units` and `sampling` say how they were counted, and so does `singletons` if
#'   any are unreliable.
#' @family surveys
#' @examples
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' habitats[c("valley", "ridge")]
#' dim(as.matrix(habitats["ridge"]))
#' head(as.data.frame(butterflies))
#' richness(list(insects = butterflies, chemicals = pollutants), "chao1")
#' @name unseen_survey
NULL

#' @rdname unseen_survey
#' @export
`[.unseen_survey` <- function(x, i, ...) {
  is_survey(x)
  if (...length() > 0) {
    abort_input("A survey takes one index, which picks assemblages.",
                "To pick units or species, subset as.matrix(x) and make a new survey.")
  }
  if (missing(i)) {
    return(x)
  }
  # Fields, which docs/architecture.md describes, can be had as from any list.
  if (is.character(i) && length(i) > 0 && all(i %in% setdiff(names(x), x$assemblage))) {
    return(unclass(x)[i])
  }
  n <- length(x$assemblage)
  if (is.logical(i)) {
    i <- match_each(i, "i", x$assemblage, "assemblage")
  }
  which <- positions_of(i, x$assemblage, n, "The survey has no assemblage",
                        "They are listed in `x$assemblage`, which is also what to loop over.")
  if (length(which) == 0) {
    abort_input("No assemblage was picked, and a survey needs at least one.", "Check the index.")
  }
  part <- subset_survey(x, which)
  mostattributes(part) <- replace(attributes(x), "names", list(names(part)))
  part
}

#' @rdname unseen_survey
#' @export
c.unseen_survey <- function(...) {
  join_surveys(Filter(Negate(is.null), list(...)))
}

join_surveys <- function(surveys) {
  field <- function(name) unlist(lapply(surveys, `[[`, name), use.names = FALSE)
  other <- match(FALSE, vapply(surveys, is_survey, NA))
  if (!is.na(other)) {
    abort_input(paste0("Only surveys can be joined, and item ", other, " is not one."),
                "Pass it through as_abundance(), as_incidence() or as_frequencies() first.")
  }
  surveys <- lapply(surveys, migrated)
  if (length(unique(field("type"))) > 1) {
    abort_input("Abundance and incidence surveys cannot be joined.",
                "Estimate each kind in a call of its own, and rbind() the results.")
  }
  if (length(unique(field("sampling"))) > 1) {
    abort_input("Some of these surveys have Poisson sampling and some multinomial.",
                "Give them all the same with as_abundance(x, sampling = ).")
  }
  sizes <- lapply(unname(surveys), function(survey) diff(survey$start))
  counts <- list(start = c(0, cumsum(unlist(sizes))), k = field("k"), f = field("f"))
  tables <- lapply(surveys, `[[`, "table")
  whole <- !any(vapply(tables, is.null, NA))
  before <- cumsum(lengths(sizes)) - lengths(sizes)
  joined <- new_survey(
    counts, joined_names(lapply(surveys, `[[`, "assemblage")), surveys[[1]]$sampling,
    field("units"), field("above"), field("last_known"), table = if (whole) join_tables(tables),
    group = if (whole) field("group") + rep(before, lengths(lapply(surveys, `[[`, "group")))
  )
  if (whole) {
    # A row that is an assemblage by itself goes by its new name.
    renamed <- which(joined$table$units == field("assemblage")[joined$group + 1L] &
                       tabulate(joined$group + 1L)[joined$group + 1L] == 1)
    joined$table$units[renamed] <- joined$assemblage[joined$group[renamed] + 1L]
  }
  with_design(joined, joined_design(surveys))
}

# Unnamed columns are the same species only in tables of one width, such as parts of one survey.
join_tables <- function(tables) {
  named <- vapply(tables, function(table) length(table$species) == ncol(table), NA)
  comparable <- all(named) || (!any(named) && length(unique(lapply(tables, ncol))) == 1)
  apart <- !comparable || any(unlist(lapply(tables, `[[`, "anonymous")))
  joined <- stack_tables(tables, apart)
  joined$anonymous <- if (apart) TRUE
  joined
}

# Assemblages that were only numbered are numbered afresh.
joined_names <- function(parts) {
  given <- rep(names(parts) %||% character(length(parts)), lengths(parts))
  own <- unlist(parts, use.names = FALSE)
  alone <- rep(lengths(parts) == 1, lengths(parts))
  if (all(given == "", own == sequence(lengths(parts)))) {
    return(seq_along(own))
  }
  ifelse(given == "", own, ifelse(alone, given, paste0(given, ".", own)))
}

#' @rdname unseen_survey
#' @export
as.matrix.unseen_survey <- function(x, ...) {
  as.matrix(survey_table(x, "turned into a table"))
}

#' @rdname unseen_survey
#' @export
as.data.frame.unseen_survey <- function(x, row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  if (has_unit_design(x)) {
    warn_input("Frequency counts cannot hold the survey's `cluster`, `time` or `coords`.",
               "Estimate from the survey itself, and keep it with saveRDS().")
  }
  sizes <- diff(x$start)
  # An empty assemblage gets a row of no singletons, so that it is not lost.
  extra <- which(x$above > 0 | sizes == 0)
  open <- x$above[extra] > 0
  owner <- c(rep(seq_along(sizes), sizes), extra)
  columns <- list(
    assemblage = x$assemblage[owner], k = c(x$k, ifelse(open, x$last_known[extra] + 1, 1)),
    f = c(x$f, x$above[extra]), or_more = c(logical(length(x$k)), open), units = x$units[owner],
    sampling = rep(x$sampling, length(owner))
  )
  if ("unreliable" %in% x$singletons) {
    columns$singletons <- x$singletons[owner]
  }
  new_frame(lapply(columns, `[`, order(owner)))
}
