#' Species accumulation curves
#'
#' How many species would a smaller or a larger sample hold? A curve that has levelled off marks a
#' survey that is nearly complete. Curves also let assemblages be compared at one sample size, or
#' better, at one coverage. With `q` they follow any Hill number; see [hill_numbers()].
#'
#' @section Methods:
#' The symbols are defined in [unseen-glossary], and \eqn{s} is `size`.
#'
#' `"exact"` joins rarefaction to extrapolation, and gives the values of iNEXT. Below the sample,
#' with \eqn{a_k = {m-k \choose s}/{m \choose s}},
#' \deqn{S(s) = \sum f_k (1 - a_k), \qquad C(s) = 1 - \frac{m}{m-s} \sum \frac{k f_k a_k}{n},}
#' and \eqn{S(s)} is linear between whole sizes. Above the sample it is \eqn{D} plus the `chao`
#' predictor of [predict_new()], and \eqn{C(s) = 1 - (f_1/n)(1-A)^{s-m+1}}. Extrapolation is
#' dependable up to about twice the sample, and `note` marks the rows beyond.
#'
#' At other orders it is the Hill number of the frequency counts that a subsample is expected to
#' have. Above the sample, each further individual or unit closes the same share of the gap to the
#' asymptote, except at order 2, which has an unbiased form at every size (Chao et al. 2014).
#'
#' `"coleman"` is \eqn{\sum f_k (1 - (1 - s/m)^k)}, which is close to rarefaction of order 0.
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
#' For `"exact"`, the interval is for the value that samples of this size or coverage have on
#' average. It does not vanish at the full sample, so it can be used to compare assemblages. Just
#' beyond the sample it may reach below \eqn{D}, since this survey may have been a lucky one.
#' * `se` is the jackknife's, less what that overstates for rare species. Nothing is resampled, so
#'   no seed is needed. For an incidence table, whole units are left out in turn, which allows for
#'   units that are richer than others. Incidence frequencies cannot show that, and get a `note`.
#'   No interval can allow for a rare and very rich kind of unit that the sample missed.
#' * Extrapolation gives about the least that the rarest counts allow. So the upper limit is taken
#'   from the most that they allow (Harris 1959), and lies further from the estimate.
#' * With `coverage`, the size that reaches it is uncertain too, and the limits carry that.
#'   Beyond a sample of very patchy units they may not carry enough, and `note` says so.
#' * For individuals pooled over units, `note` says if they are clumped. Above order 0 that cannot
#'   be judged, so it always warns of it.
#' * Declared clusters become the units, and unreliable singletons are replaced by an estimate
#'   ([survey-design]). A time or a place cannot be allowed for, and `note` says so.
#'
#' `draws` of `"exact"` are whole curves from the bootstrap of Chao et al. (2014), with each point's
#' replicates moved and stretched to fit its interval. A replicate that has no value at a point is
#' `NA` there. The `draws` of `"random"` are the orders.
#'
#' The other methods take the sample as given, and their spread shrinks to nothing at its end.
#' `"coleman"` has the variance \eqn{\sum f_k p_k (1 - p_k)}, where \eqn{p_k = (1 - s/m)^k}, which
#' is too small for units that differ in richness.
#' `"random"` gives the standard deviation and quantiles of the orders. `"collector"` is a record
#' with no error, though an estimator along it has the interval that [richness()] gives.
#'
#' @section Counts that are partly unknown:
#' With the `above` of [as_frequencies()], coverage is unknown, and so is the number of
#' individuals. The curve is then placed by `multiple`, using Coleman's formula below the sample.
#' It is `NA` at the small sizes where the unknown counts could change it by 0.05 species.
#'
#' @inheritParams richness
#' @param size (`numeric` or `"common"`) Numbers of individuals, or of units for incidence data.
#'   `"common"` is the smallest sample, or for `"exact"` twice that. The default
#'   runs from 1 to each assemblage's own size, and for `"exact"` on to twice that. It visits every
#'   size of a sample of up to 100, and every unit of up to 5,000 for `"random"` and `"collector"`;
#'   otherwise 40 sizes within the sample and 20 beyond.
#' @param method (`character(1)`) `"exact"`, `"random"`, `"collector"` or `"coleman"`. With an
#'   `estimator` the default is `"random"`.
#' @param nboot (`integer(1)`) Random orders, or `draws`. The intervals of `"exact"` are not
#'   resampled: 0 skips them, and any other number gives the same ones.
#' @param coverage (`numeric` or `"common"`) Sample coverages, in place of `size`. `"common"` is the
#'   highest coverage that every assemblage reaches by twice its size, or, for methods that do not
#'   extrapolate, within its sample.
#' @param estimator (`character`) Methods of [richness()] to trace along the curve.
#' @param multiple (`numeric`) Multiples of each assemblage's sample, in place of `size`.
#' @param cutoff (`numeric(1)`) The largest count of a rare species, for an `estimator`.
#' @param q (`numeric`) Orders of Hill numbers, from 0 to 1,000. Order 0 counts species.
#' @param draws (`logical(1)`) Whether to keep `nboot` replicates of the curves, for `"exact"` and
#'   `"random"`. They are the matrix `attr(result, "draws")`, with a column for each row.
#' @return A data frame with a row per assemblage, order or estimator, and size:
#' * `assemblage`, `size`, and `part`: `"rarefaction"`, `"observed"` or `"extrapolation"`.
#' * `estimate`, `se`, `lower`, `upper`: the species, the Hill number, or the estimator's value.
#' * `coverage`: the expected sample coverage; for `"collector"`, that of the units so far.
#' * `note`: any caution, or why a value is `NA`.
#' * `estimator`, which is `"observed"` if none was given, and `multiple`: `size` over the sample.
#' * `coverage_lower`, `coverage_upper`: the interval of `coverage` at a given size, for `"exact"`.
#' * `q`: the order.
#'
#' `print()` shows the last five only where they are needed. `plot()` draws solid curves that turn
#' dashed beyond the sample, and takes a `type`: `"size"` for species against size, `"coverage"`
#' for species against coverage, or `"completeness"` for coverage against size. A result with one
#' row for each assemblage is drawn as intervals, and each order has a panel. See
#' [plot.unseen_result()].
#' @references
#' Colwell, R. K., Chao, A., Gotelli, N. J., Lin, S.-Y., Mao, C. X., Chazdon, R. L. and Longino,
#' J. T. (2012) Models and estimators linking individual-based and sample-based rarefaction,
#' extrapolation and comparison of assemblages. *Journal of Plant Ecology* 5, 3-21.
#' \doi{10.1093/jpe/rtr044}
#'
#' Chao, A. and Jost, L. (2012) Coverage-based rarefaction and extrapolation: standardizing samples
#' by completeness rather than size. *Ecology* 93, 2533-2547. \doi{10.1890/11-1952.1}
#'
#' Chao, A., Gotelli, N. J., Hsieh, T. C., Sander, E. L., Ma, K. H., Colwell, R. K. and Ellison,
#' A. M. (2014) Rarefaction and extrapolation with Hill numbers. *Ecological Monographs* 84, 45-67.
#' \doi{10.1890/13-0133.1}
#'
#' Harris, B. (1959) Determining bounds on integrals with applications to cataloging problems.
#' *Annals of Mathematical Statistics* 30, 521-548.
#' @seealso [effort_needed()] to plan further sampling, and [fit_curve()].
#' @examples
#' habitats <- as_incidence(woodland, by = woodland_habitat)
#' plot(accumulation(habitats))
#' plot(accumulation(habitats, q = 0:2))
#'
#' # Compare the habitats at equal size, and at equal coverage
#' accumulation(habitats, size = 30)
#' accumulation(habitats, coverage = "common")
#'
#' # Have the estimates settled?
#' set.seed(1)
#' plot(accumulation(as_incidence(woodland), estimator = c("observed", "chao2", "jackknife1")))
#' @export
accumulation <- function(x, size = NULL, method = "exact", conf = 0.95, nboot = 200,
                         coverage = NULL, estimator = NULL, multiple = NULL, cutoff = 10, q = 0,
                         draws = FALSE) {
  survey <- as_survey(x)
  if (missing(method) && !is.null(estimator)) {
    method <- "random"
  }
  method <- check_choice(method, "method", c("exact", "random", "collector", "coleman"))
  cutoff <- check_cutoff(cutoff, single = TRUE)
  plan <- estimator_plan(estimator, method, cutoff, survey$type)
  conf <- check_conf(conf)
  q <- check_curve_orders(q, method, plan)
  nboot <- check_curve_replicates(nboot, method, check_flag(draws, "draws"), isTRUE(plan$random))
  along <- curve_positions(survey, method, list(size = size, coverage = coverage,
                                                multiple = multiple))
  traced <- if (is.null(plan)) "observed" else plan$method
  points <- lengths(along$positions)
  curves <- length(traced) * length(q)
  rows <- points * as.double(curves)
  check_result_size(max(sum(rows) * if (draws) nboot else 1, if (method == "random") nboot * rows),
                    "Ask for fewer sizes or replicates, or split the assemblages among calls.")
  settings <- core_settings(conf = conf, nboot = nboot, cutoff = cutoff, method = method, q = q,
                            scale = along$scale, positions = along$positions, estimators = plan,
                            draws = draws, random = any(method == "random", draws, plan$random))
  found <- over_assemblages(accumulation_, survey, settings = settings,
                            per_assemblage = "positions")
  by_curve <- function(values) {
    rep(rep_len(values, curves * length(points)), rep(points, each = curves))
  }
  new_result(
    c(list(assemblage = rep(survey$assemblage, rows), size = found$size, part = found$part),
      found$columns[c("estimate", "se", "lower", "upper")], found["coverage"],
      found$columns["note"], list(estimator = by_curve(traced)),
      found[c("multiple", "coverage_lower", "coverage_upper")], list(q = by_curve(q))),
    "unseen_accumulation", conf = conf, method = method, type = survey$type, scale = along$scale,
    draws = if (draws) matrix(found$draws, nboot, sum(rows)), survey = survey
  )
}

check_curve_orders <- function(q, method, plan) {
  q <- check_hill_orders(q)
  if (!identical(q, 0) && !is.null(plan)) {
    abort_input("An `estimator` estimates richness, which is the order q = 0.",
                "Give `q` or `estimator`, but not both.")
  }
  if (any(q > 0) && method == "coleman") {
    abort_input("Coleman's curve is of richness, which is the order q = 0.",
                "Use method = \"exact\" for other orders.")
  }
  q
}

check_curve_replicates <- function(nboot, method, draws, random_estimator) {
  if (draws && !method %in% c("exact", "random")) {
    abort_input(paste0("method = ", quoted(method), " has no replicates to give as `draws`."),
                "Use method = \"exact\" or \"random\".")
  }
  fewest <- if (method == "random") 1 else if (draws) 2 else 0
  nboot <- check_whole(nboot, "nboot", fewest, size_limits$replicates, single = TRUE)
  # For "exact", scripts ask for intervals with any number above 0.
  check_nboot_used(nboot, method %in% c("exact", "random") || random_estimator)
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
  if (names(asked) != "multiple" && identical(at, "common")) {
    at <- common_position(survey, names(asked), if (method == "exact") 2 else 1)
  }
  within_limit <- function(x) x >= 0 & x <= 10 * size_limits$count
  at <- switch(
    names(asked),
    size = if (method %in% c("random", "collector")) {
      check_whole(at, "size")
    } else {
      check_numbers(at, "size", "numbers of individuals or units from 0 to 1e16, or \"common\"",
                    within_limit)
    },
    multiple = check_numbers(at, "multiple", "multiples of the sample, from 0 to 1e16",
                             within_limit),
    coverage = check_share(at, "coverage")
  )
  list(scale = names(asked), positions = rep(list(at), length(survey$assemblage)))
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

# The largest size or coverage that every assemblage reaches by this `multiple` of its sample.
common_position <- function(survey, scale, multiple) {
  reached <- if (scale == "size") multiple * sample_sizes(survey) else
    accumulation(survey, multiple = multiple, nboot = 0)$coverage
  reached <- reached[!is.na(reached) & reached > 0]
  if (length(reached) == 0) {
    abort_input(paste0("No assemblage has a known ", scale, ", so there is no common one."),
                "Give all the counts, or use accumulation(x, multiple = ).")
  }
  min(reached)
}

#' @rdname accumulation
#' @param ... (any) Passed to [print.unseen_result()].
#' @export
print.unseen_accumulation <- function(x, ...) {
  hidden <- c(if (all(x[["estimator"]] %in% c("observed", NA))) "estimator",
              if (!any(is.na(x[["size"]]) & !is.na(x[["multiple"]]))) "multiple",
              "coverage_lower", "coverage_upper",
              if ("q" %in% names(x) && all(x[["q"]] %in% c(0, NA))) "q")
  print_without(x, hidden, ...)
}
