#' Hill numbers, completeness and evenness
#'
#' A Hill number is the number of equally common species that would be as diverse as the
#' assemblage. Its order `q` sets how much rare species count: 0 gives richness, 1 the exponential
#' of Shannon's entropy, and 2 the inverse of Simpson's index.
#'
#' Samples of different completeness are compared most fairly with `coverage = "common"`. With no
#' `size` or `coverage`, the estimate is of the whole assemblage, which is dependable only from
#' about order 1. [accumulation()] draws the same values as curves.
#'
#' @section Measures:
#' The symbols are defined in [unseen-glossary]. For incidence data, a species' share \eqn{p} is its
#' share of the presences.
#' * `"diversity"` is \eqn{(\sum p^q)^{1/(1-q)}}. The asymptote is that of Chao and Jost (2015), as
#'   in [Diversity()], and is Chao1 or Chao2 at order 0. At a `size` or `coverage` it is the value
#'   of [accumulation()], and of iNEXT.
#' * `"completeness"` is the share of \eqn{\sum p^q} that belongs to the species seen (Chao et al.
#'   2020). At order 0 it is the observed richness over Chao's, and at order 1 the sample coverage.
#'   It describes the sample itself, so it takes no `size` or `coverage`.
#' * `"evenness"` is \eqn{(H - 1)/(S - 1)}, where \eqn{H} is the Hill number and \eqn{S} the
#'   richness at the same size or coverage. It is the E3 of Chao et al. (2020), and is always 1 at
#'   order 0. Total richness cannot be estimated, so its default is `coverage = "common"`.
#'
#' @section Standard errors and intervals:
#' At a size or coverage they are those of [accumulation()], and need no resampling.
#'
#' Below order 1, any number of species may be too rare to leave a trace. So the asymptote is a
#' lower bound and completeness an upper bound, the interval is for that bound, and `note` says so.
#' Around order 1, the upper limit of the asymptote also allows for unseen species that are ten
#' times rarer than the estimate supposes, as far as the rarest counts suggest that there are any.
#' In a small sample that limit can be huge, and `note` says when it is over five times the
#' estimate. Unreliable singletons widen it further, and have a note of their own.
#'
#' A [survey-design] is followed as in [accumulation()]. With clusters, the Hill numbers are those
#' of presence in clusters.
#'
#' @inheritParams accumulation
#' @param q (`numeric`) Orders, from 0 to 1,000.
#' @param size (`numeric` or `"common"`) Numbers of individuals, or of units for incidence data.
#'   `"common"` is twice the smallest sample.
#' @param coverage (`numeric` or `"common"`) Sample coverages, in place of `size`. `"common"` is the
#'   highest coverage that every assemblage reaches by twice its size.
#' @param measure (`character(1)`) `"diversity"`, `"completeness"` or `"evenness"`.
#' @param nboot (`integer(1)`) 0 skips the intervals. They are not resampled, so any other number
#'   only sets how many `draws` there are.
#' @param draws (`logical(1)`) Whether to keep `nboot` replicates, fitted to the intervals as in
#'   [accumulation()]. They are the matrix `attr(result, "draws")`, with a column for each row.
#' @return A data frame with a row per assemblage, order, and size or coverage:
#' * `assemblage` and `q`.
#' * `size` and `coverage`: where the measure was taken. For the asymptote they are `NA` and 1.
#' * `observed`: the measure in the records themselves; `NA` for completeness.
#' * `estimate`, `se`, `lower`, `upper`.
#' * `note`: any caution, or why a value is `NA`.
#'
#' `plot()` draws intervals, with a panel for each order. With more than four orders it draws each
#' assemblage's profile against the order. `type = "estimates"` or `"profile"` chooses between them.
#' @references
#' Chao, A. and Jost, L. (2015) Estimating diversity and entropy profiles via discovery rates of new
#' species. *Methods in Ecology and Evolution* 6, 873-882.
#'
#' Chao, A., Kubota, Y., Zeleny, D. et al. (2020) Quantifying sample completeness and comparing
#' diversities among assemblages. *Ecological Research* 35, 292-314.
#' @examples
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' hill_numbers(habitats, coverage = "common")
#'
#' # Profiles of the whole assemblage, of how much of it was seen, and of its evenness
#' orders <- seq(0, 2, 0.2)
#' plot(hill_numbers(habitats, orders))
#' plot(hill_numbers(habitats, orders, measure = "completeness"))
#' plot(hill_numbers(habitats, orders, measure = "evenness"))
#' @export
hill_numbers <- function(x, q = c(0, 1, 2), size = NULL, coverage = NULL, measure = "diversity",
                         conf = 0.95, nboot = 200, draws = FALSE) {
  survey <- as_survey(x)
  q <- check_hill_orders(q)
  measure <- check_choice(measure, "measure", c("diversity", "completeness", "evenness"))
  conf <- check_conf(conf)
  nboot <- if (check_flag(draws, "draws")) check_curve_replicates(nboot, "exact", draws, FALSE) else
    check_nboot_used(nboot, FALSE)
  along <- hill_positions(survey, measure, only_one_of(list(size = size, coverage = coverage)))
  n <- length(survey$assemblage)
  levels <- length(along$positions[[1]])
  check_result_size(as.double(n) * length(q) * levels * if (draws) nboot else 1,
                    "Ask for fewer orders, sizes or draws, or split the assemblages among calls.")
  settings <- core_settings(conf = conf, nboot = nboot, method = "exact", q = q,
                            measure = measure, draws = draws, random = draws, scale = along$scale,
                            positions = along$positions)
  found <- over_assemblages(accumulation_, survey, settings = settings,
                            per_assemblage = "positions")
  new_result(
    c(list(assemblage = rep(survey$assemblage, each = length(q) * levels),
           q = rep(rep(q, each = levels), n)),
      found[c("size", "coverage")], list(observed = rep(found$observed, each = levels)),
      found$columns),
    "unseen_hill_numbers", conf = conf, type = survey$type, scale = along$scale, measure = measure,
    draws = if (draws) matrix(found$draws, nboot), survey = survey
  )
}

hill_positions <- function(survey, measure, asked) {
  if (measure == "completeness" && length(asked) > 0) {
    abort_input(
      paste0("Completeness describes the sample itself, so it takes no `", names(asked), "`."),
      "Leave it out, or use accumulation() for the coverage at other sizes."
    )
  }
  if (measure == "evenness" && length(asked) == 0) {
    asked <- list(coverage = "common")
  }
  if (length(asked) > 0) {
    return(curve_positions(survey, "exact", asked))
  }
  list(scale = "whole", positions = rep(list(0), length(survey$assemblage)))
}

#' @rdname hill_numbers
#' @param digits,... (any) Passed to [print.unseen_result()]. By default shares get five digits.
#' @export
print.unseen_hill_numbers <- function(x, digits = NULL, ...) {
  measure <- shared_setting(x, "measure")
  digits <- digits %||% if (identical(measure, "diversity")) 4 else 5
  asymptotic <- identical(measure, "diversity") && identical(shared_setting(x, "scale"), "whole")
  if (!is.null(measure)) {
    cat(if (asymptotic) "Asymptotic Hill numbers" else hill_titles[[measure]], "\n", sep = "")
  }
  print_without(x, c(if (asymptotic) c("size", "coverage"),
                     if (identical(measure, "completeness")) "observed"), digits = digits, ...)
}

hill_titles <- c(diversity = "Hill numbers", completeness = "Sample completeness",
                 evenness = "Evenness (E3)")
