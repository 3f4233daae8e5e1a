#' Species accumulation curves
#'
#' How many species would a smaller or a larger sample hold? A curve that has levelled off marks a
#' survey that is nearly complete. Curves also let assemblages be compared at one sample size, or
#' better, at one coverage.
#'
#' @section Methods:
#' The symbols are defined in [unseen-glossary], and \eqn{s} is `size`.
#'
#' `"exact"` joins rarefaction to extrapolation, and gives the values of iNEXT for `q = 0`. Below
#' the sample, with \eqn{q_k = {m-k \choose s}/{m \choose s}},
#' \deqn{S(s) = \sum f_k (1 - q_k), \qquad C(s) = 1 - \frac{m}{m-s} \sum \frac{k f_k q_k}{n},}
#' and \eqn{S(s)} is linear between whole sizes. Above the sample it is \eqn{D} plus the `chao`
#' predictor of [predict_new()], and \eqn{C(s) = 1 - (f_1/n)(1-A)^{s-m+1}}. Extrapolation is
#' dependable up to about twice the sample, and `note` marks the rows beyond.
#'
#' `"coleman"` is \eqn{\sum f_k (1 - (1 - s/m)^k)}, which is close to rarefaction.
#'
#' `"random"` is the mean over `nboot` random orders of the units, or of the individuals for
#' abundance data. `"collector"` takes the units as they come in the table. For incidence data
#' both need the unit-by-species table.
#'
#' With an `estimator`, these two apply that method of [richness()] to each part of the sample, as
#' EstimateS and `vegan::poolaccum()` do. An estimate that is still climbing at the end is too low.
#' Methods that fit a model are slow over many orders and sizes, so give them a few sizes.
#'
#' @section Standard errors and intervals:
#' For `"exact"`, `se` is the spread over `nboot` samples from the estimated assemblage (Chao et al.
#' 2014), so it does not vanish at the full sample and can be used to compare assemblages. The
#' limits are \eqn{\pm z} standard errors, but beyond the sample never fall below \eqn{D}. With
#' `coverage`, each replicate finds its own size. Species are resampled independently, so the
#' intervals are too narrow where some units are far richer than others.
#'
#' The other methods take the sample as given, and their spread shrinks to nothing at its end.
#' `"coleman"` has the variance \eqn{\sum f_k p_k (1 - p_k)}, where \eqn{p_k = (1 - s/m)^k}.
#' `"random"` gives the standard deviation and quantiles of the orders. `"collector"` is a record
#' with no error, though an estimator along it has the interval that [richness()] gives.
#'
#' @section Counts that are partly unknown:
#' With the `above` of [as_frequencies()], coverage is unknown, and so is the number of
#' individuals. The curve is then placed by `multiple`, using Coleman's formula below the sample.
#' It is `NA` at the small sizes where the unknown counts could change it by 0.05 species.
#'
#' @inheritParams richness
#' @param size (`numeric`) Numbers of individuals, or of units for incidence data. The default
#'   runs from 1 to each assemblage's own size, and for `"exact"` on to twice that. It visits every
#'   size of a sample of up to 100, and every unit of up to 5,000 for `"random"` and `"collector"`;
#'   otherwise 40 sizes within the sample and 20 beyond.
#' @param method (`character(1)`) `"exact"`, `"random"`, `"collector"` or `"coleman"`. With an
#'   `estimator` the default is `"random"`.
#' @param nboot (`integer(1)`) Bootstrap replicates, or random orders. For `"exact"`, 0 skips the
#'   intervals.
#' @param coverage (`numeric` or `"common"`) Sample coverages, in place of `size`. `"common"` is the
#'   highest coverage that every assemblage reaches by twice its size, or, for methods that do not
#'   extrapolate, within its sample.
#' @param estimator (`character`) Methods of [richness()] to trace along the curve.
#' @param multiple (`numeric`) Multiples of each assemblage's sample, in place of `size`.
#' @param cutoff (`numeric(1)`) The largest count of a rare species, for an `estimator`.
#' @return A data frame with a row per assemblage, estimator and size:
#' * `assemblage`, `size`, and `part`: `"rarefaction"`, `"observed"` or `"extrapolation"`.
#' * `estimate`, `se`, `lower`, `upper`: the number of species, or the estimator's value.
#' * `coverage`: the expected sample coverage; for `"collector"`, that of the units so far.
#' * `note`: any caution, or why a value is `NA`.
#' * `estimator`, which is `"observed"` if none was given, and `multiple`: `size` over the sample.
#' * `coverage_lower`, `coverage_upper`: the interval of `coverage` at a given size, for `"exact"`.
#'
#' `print()` shows the last four only where they are needed. `plot()` draws solid curves that turn
#' dashed beyond the sample, and takes a `type`: `"size"` for species against size, `"coverage"`
#' for species against coverage, or `"completeness"` for coverage against size. A result with one
#' row for each assemblage is drawn as intervals. See [plot.unseen_result()].
#' @references
#' Colwell, R. K., Chao, A., Gotelli, N. J., Lin, S.-Y., Mao, C. X., Chazdon, R. L. and Longino,
#' J. T. (2012) Models and estimators linking individual-based and sample-based rarefaction,
#' extrapolation and comparison of assemblages. *Journal of Plant Ecology* 5, 3-21.
#'
#' Chao, A. and Jost, L. (2012) Coverage-based rarefaction and extrapolation: standardizing samples
#' by completeness rather than size. *Ecology* 93, 2533-2547.
#'
#' Chao, A., Gotelli, N. J., Hsieh, T. C., Sander, E. L., Ma, K. H., Colwell, R. K. and Ellison,
#' A. M. (2014) Rarefaction and extrapolation with Hill numbers. *Ecological Monographs* 84, 45-67.
#' @seealso [effort_needed()] to plan further sampling, and [fit_curve()].
#' @examples
#' set.seed(1)
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' plot(accumulation(habitats))
#'
#' # Compare the habitats at equal size, and at equal coverage
#' accumulation(habitats, size = 30)
#' accumulation(habitats, coverage = "common")
#'
#' # Have the estimates settled?
#' plot(accumulation(as_incidence(woodland), estimator = c("observed", "chao2", "jackknife1")))
#' @export
accumulation <- function(x, size = NULL, method = "exact", conf = 0.95, nboot = 200,
                         coverage = NULL, estimator = NULL, multiple = NULL, cutoff = 10) {
  survey <- as_survey(x)
  if (missing(method) && !is.null(estimator)) {
    method <- "random"
  }
  method <- check_choice(method, "method", c("exact", "random", "collector", "coleman"))
  cutoff <- check_cutoff(cutoff, single = TRUE)
  plan <- estimator_plan(estimator, method, cutoff, survey$type)
  conf <- check_conf(conf)
  fewest <- if (method == "random") 1 else 0
  check_whole(nboot, "nboot", fewest, size_limits$replicates, single = TRUE)
  nboot <- check_nboot_used(nboot, method %in% c("exact", "random") || isTRUE(plan$random))
  along <- curve_positions(survey, method, list(size = size, coverage = coverage,
                                                multiple = multiple))
  traced <- if (is.null(plan)) "observed" else plan$method
  rows <- lengths(along$positions) * as.double(length(traced))
  resampled <- method == "random"
  check_result_size(max(sum(rows), if (resampled) nboot * rows),
                    "Ask for fewer sizes or replicates, or split the assemblages among calls.")
  settings <- core_settings(conf = conf, nboot = nboot, cutoff = cutoff, method = method,
                            scale = along$scale, positions = along$positions, estimators = plan,
                            random = resampled || isTRUE(plan$random))
  found <- over_assemblages(accumulation_, survey, settings = settings,
                            per_assemblage = "positions")
  new_result(
    c(list(assemblage = rep(survey$assemblage, rows), size = found$size, part = found$part),
      found$columns[c("estimate", "se", "lower", "upper")], found["coverage"],
      found$columns["note"],
      list(estimator = rep(rep(traced, length(rows)),
                           rep(lengths(along$positions), each = length(traced)))),
      found[c("multiple", "coverage_lower", "coverage_upper")]),
    "unseen_accumulation", conf = conf, method = method, type = survey$type, scale = along$scale,
    survey = survey
  )
}

estimator_plan <- function(estimator, method, cutoff, type) {
  if (is.null(estimator)) {
    if (cutoff != 10) warn_unused("cutoff", "there is no `estimator`")
    return(NULL)
  }
  if (!method %in% c("random", "collector")) {
    abort_input(paste0("An `estimator` needs actual samples, and method = ", quoted(method),
                       " gives only their mean richness."),
                "Use method = \"random\" or \"collector\".")
  }
  estimator <- check_names(estimator, "estimator", method_table("richness")$method)
  method_plan(unique(estimator), cutoff, "richness", type)
}

# Each assemblage's `positions` along its curve, and the `scale` that they are on.
curve_positions <- function(survey, method, asked) {
  asked <- only_one_of(asked)
  if (length(asked) == 0) {
    return(default_positions(survey, method))
  }
  at <- asked[[1]]
  if (names(asked) == "coverage" && identical(at, "common")) {
    at <- common_coverage(survey, method)
  }
  within_limit <- function(x) x >= 0 & x <= 10 * size_limits$count
  at <- switch(
    names(asked),
    size = if (method %in% c("random", "collector")) {
      check_whole(at, "size")
    } else {
      check_numbers(at, "size", "numbers of individuals or units, from 0 to 1e16", within_limit)
    },
    multiple = check_numbers(at, "multiple", "multiples of the sample, from 0 to 1e16",
                             within_limit),
    coverage = check_share(at, "coverage")
  )
  list(scale = names(asked), positions = rep(list(at), length(survey$assemblage)))
}

# The arguments that were given, from a list of alternatives.
only_one_of <- function(arguments) {
  given <- Filter(Negate(is.null), arguments)
  if (length(given) > 1) {
    abort_input(paste0("Both `", names(given)[1], "` and `", names(given)[2], "` were given."),
                "Give only one of them.")
  }
  given
}

check_share <- function(x, name) {
  check_numbers(x, name, "shares above 0 and at most 1, such as 0.95", function(x) x > 0 & x <= 1)
}

# Individuals or units; NA where that is not known.
sample_sizes <- function(survey) {
  if (survey$type == "incidence") survey$units else summary(survey)$individuals
}

default_positions <- function(survey, method) {
  sizes <- sample_sizes(survey)
  beyond <- if (method == "exact") 1 + seq_len(20) / 20
  if (anyNA(sizes)) {
    return(list(scale = "multiple", positions = rep(list(c(seq_len(40) / 40, beyond)),
                                                    length(sizes))))
  }
  by_unit <- survey$type == "incidence" && method %in% c("random", "collector")
  # Curves bend most at the start, so the sizes are closest there.
  shares <- c(seq(0, 1, length.out = 40)^2, beyond)
  positions <- lapply(sizes, function(size) {
    if (size == 0) {
      0
    } else if (size <= if (by_unit) 5000 else 100) {
      as.double(seq_len(size * max(shares)))
    } else {
      unique(pmax(round(size * shares), 1))
    }
  })
  list(scale = "size", positions = positions)
}

common_coverage <- function(survey, method) {
  reached <- accumulation(survey, multiple = if (method == "exact") 2 else 1, nboot = 0)$coverage
  reached <- reached[!is.na(reached) & reached > 0]
  if (length(reached) == 0) {
    abort_input("No assemblage has a known coverage, so there is no common one.",
                "Give `size` or `multiple`.")
  }
  min(reached)
}

#' @rdname accumulation
#' @param ... (any) Passed to [print.unseen_result()].
#' @export
print.unseen_accumulation <- function(x, ...) {
  hidden <- c(if (all(x[["estimator"]] %in% c("observed", NA))) "estimator",
              if (!any(is.na(x[["size"]]) & !is.na(x[["multiple"]]))) "multiple",
              "coverage_lower", "coverage_upper")
  print_without(x, hidden, ...)
}

# Leaves minor columns out of a printout, unless the user has picked the columns.
print_without <- function(x, hidden, ...) {
  whole <- all(c("assemblage", "note", hidden) %in% names(x))
  print.unseen_result(if (whole) x[setdiff(names(x), hidden)] else x, ...)
  invisible(x)
}
