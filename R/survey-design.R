#' Say how a survey was collected
#'
#' Estimators assume that units were drawn independently at random, and that every record is right.
#' A sample cannot show that this is false, so declare it when you make the survey, with `cluster`,
#' `time` or `coords` in [as_incidence()], or `singletons` in any of the three constructors. Every
#' function then allows for the design, or says in `note` that it could not.
#'
#' | declare | when | [calibrated] | other methods |
#' |---|---|---|---|
#' | `cluster` | random sites hold several units each | a cluster is a unit | the same |
#' | `time` | the units are a run of visits | allows for change | a note |
#' | `coords` | the units fill one part of the area | allows for turnover | a note |
#' | `singletons` | they may be false, or removed | predicts them | Chiu and Chao's count |
#'
#' Do not declare `time` or `coords` merely because you have them. Units that were spread at random
#' over the whole season or area need neither, and would get a higher estimate and a wider interval.
#'
#' @section Clusters:
#' `fraction`, `effort` and `size` keep their meaning: the share of all units, a multiple of the
#' sample, and a number of units. More effort means more clusters like those in hand, and coverage
#' is that of the clusters' species lists. One cluster gives `NA`, and some methods need four.
#'
#' @section Time:
#' A prediction is for carrying on. `fraction` is the share of the whole period that the run covers.
#' Collector's curves and capture models take the units in order of time.
#'
#' @section Unreliable singletons:
#' The species seen once (in one unit, for incidence data) are replaced by an estimate of the true
#' number, so **an estimate can be lower than `observed`**, which still counts them all. The method
#' is run again at both limits of that number, and the distances are added in quadrature to its own.
#' Methods other than `"calibrated"` use Chiu and Chao's count,
#' \deqn{\hat f_1 = \frac{4 f_2^2}{3 f_3} - \frac{f_2 f_3}{2 f_4},}
#' with a delta-method interval. It is at least 0, and 1 is added to \eqn{f_3} and \eqn{f_4} in the
#' denominators if either is 0. It is rounded where whole species are needed.
#'
#' @section Combining designs:
#' `singletons` combines with any other. Given two or three of `cluster`, `time` and `coords`,
#' `"calibrated"` reports the largest of their estimates, with an interval that holds all of theirs;
#' its predictions use `time` alone if it is there. Other methods use `cluster`.
#'
#' The design stays with the survey through `[`, `c()`, regrouping and [as_abundance()]. The SpadeR
#' functions, [SuperDuplicates()] and [fit_curve()] keep their published forms, and only note it.
#' [summary()][summary.unseen_survey()] describes the records as they are, its coverage included.
#'
#' @references
#' Chiu, C.-H. and Chao, A. (2016) Estimating and comparing microbial diversity in the presence of
#' sequencing errors. *PeerJ* 4, e1634. \doi{10.7717/peerj.1634}
#' @family surveys
#' @examples
#' # As if the 60 plots lay along six transects
#' transects <- as_incidence(woodland, cluster = rep(1:6, each = 10))
#' transects
#' richness(transects, c("chao2", "calibrated"), fraction = 0.1)
#'
#' # As if they were weekly visits
#' visits <- as_incidence(woodland, time = as.Date("2024-01-06") + 7 * 0:59)
#' predict_new(visits, effort = 1, method = "calibrated")
#'
#' reads <- as_frequencies(c(900, 62, 40, 28, 17, 13, 8, 6, rep(4, 40)), singletons = "unreliable")
#' richness(reads, c("chao1", "calibrated"))
#' @name survey-design
NULL

# The fields that describe each unit, with what they declare. They are NA in the units of an
# assemblage that has no such design.
unit_designs <- c(cluster = "the units lie in clusters", time = "the units are a run in time",
                  coords = "the units fill one part of the area")

# The design of the units numbered `units`, of a survey or a census.
unit_design <- function(x, units = TRUE) {
  lapply(stats::setNames(nm = names(unit_designs)), function(name) {
    values <- x[[name]]
    if (length(values) > 0) {
      values <- if (is.matrix(values)) values[units, , drop = FALSE] else values[units]
    }
    if (!all(is.na(values))) values
  })
}

has_unit_design <- function(survey) {
  any(lengths(unit_design(survey)) > 0)
}

with_design <- function(survey, design) {
  fields <- unclass(survey)
  fields[names(design)] <- design
  structure(fields, class = class(survey))
}

without_design <- function(survey) {
  trusted <- rep("trusted", length(survey$assemblage))
  with_design(survey, c(unit_design(NULL), list(singletons = trusted)))
}

with_singletons <- function(survey, singletons) {
  singletons <- match_each(singletons, "singletons", survey$assemblage, "assemblage")
  choices <- vapply(unique(singletons), check_choice, "", "singletons", c("trusted", "unreliable"))
  with_design(survey, list(singletons = unname(choices[match(singletons, unique(singletons))])))
}

# `survey` holds the units of `source` in other groups.
inherit_design <- function(survey, source) {
  doubtful <- survey$group[source$singletons[source$group + 1L] == "unreliable"] + 1L
  singletons <- replace(survey$singletons, doubtful, "unreliable")
  design <- unit_design(source)
  for (name in names(design)[lengths(design) > 0]) {
    declared <- stats::complete.cases(design[[name]])
    if (any(survey$group[declared] %in% survey$group[!declared])) {
      abort_input(paste0("`by` would mix units with a `", name, "` and units that have none."),
                  paste0("Give `", name, "` to all the surveys before joining them."))
    }
  }
  with_design(survey, c(design, list(singletons = singletons)))
}

# The design of the `surveys` end to end. Clusters of the same name are the same.
joined_design <- function(surveys) {
  surveys <- unname(surveys)
  tables <- lapply(surveys, `[[`, "table")
  if (any(vapply(surveys, has_unit_design, NA)) && any(lengths(tables) == 0)) {
    abort_input(
      "A survey of frequency counts cannot be joined to one with `cluster`, `time` or `coords`.",
      "Estimate each in a call of its own, and rbind() the results."
    )
  }
  parts <- function(name, width = 1) {
    lapply(surveys, function(x) x[[name]] %||% matrix(NA_real_, length(x$group), width))
  }
  cluster <- unlist(lapply(parts("cluster"), as.character))
  c(unit_design(list(cluster = factor(cluster, unique(cluster)), time = unlist(parts("time")),
                     coords = do.call(rbind, parts("coords", 2)))),
    list(singletons = unlist(lapply(surveys, `[[`, "singletons"))))
}

# For each assemblage, whether it has each kind of design: a column for each.
declared_designs <- function(survey) {
  first <- match(seq_along(survey$assemblage), survey$group + 1L)
  by_unit <- lapply(unit_design(survey), function(values) !is.na((values %||% NA)[first]))
  declared <- do.call(cbind, c(by_unit, list(survey$singletons == "unreliable")))
  colnames(declared) <- c(unit_designs, "the singletons are unreliable")
  declared
}

print_design <- function(survey) {
  declared <- declared_designs(survey)
  phrases <- colnames(declared)
  phrases[1] <- sub("clusters", paste(length(unique(stats::na.omit(survey$cluster))), "clusters"),
                    phrases[1])
  some <- colSums(declared)
  phrases <- paste0(phrases, ifelse(some < nrow(declared),
                                    paste0(" (in ", some, " of the assemblages)"), ""))
  if (any(declared)) {
    writeLines(strwrap(paste0("Design: ", paste(phrases[some > 0], collapse = "; "), "."),
                       exdent = 2))
  }
}

# Adds to each `note` what a function that ignores designs has ignored. The notes are in equal runs
# for each assemblage of `x`, unless they concern them `together`.
noting_design <- function(note, x, together = FALSE) {
  declared <- if (is_survey(x)) declared_designs(migrated(x))
  if (!any(declared)) {
    return(note)
  }
  if (together) {
    declared <- t(colSums(declared) > 0)
  }
  ignored <- apply(declared, 1, function(row) paste(colnames(declared)[row], collapse = " and "))
  ignored <- rep(ignored, each = length(note) / length(ignored))
  caution <- paste0("This cannot allow for the design: ", ignored, ". Do not rely on it or its ",
                    "interval; richness() and predict_new() can, with method = \"calibrated\".")
  ifelse(ignored == "", note, ifelse(is.na(note), caution, paste(note, caution)))
}
