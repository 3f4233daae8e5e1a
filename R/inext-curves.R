#' Rarefaction and extrapolation of Hill numbers, as in iNEXT
#'
#' `iNEXT()` traces each assemblage's diversity against sample size and against coverage.
#' `estimateD()` gives it at chosen sizes or coverages. Both have the arguments, components and
#' labels of the iNEXT package, version 3. `vignette("coming-from")` lists where results differ.
#'
#' @section Layouts:
#' As in iNEXT, and unlike the rest of this package, species are rows.
#'
#' | `datatype` | one assemblage | several |
#' |---|---|---|
#' | `"abundance"` | a count for each species | a list of those, or a column each |
#' | `"incidence_freq"` | the number of units, then those that hold each species | the same |
#' | `"incidence_raw"` | a 0/1 table of species by units | a list of those |
#'
#' A survey, as from [as_abundance()] or [as_incidence()], needs no `datatype`.
#'
#' @section Methods:
#' Below the sample's size \eqn{m}, the value is the Hill number of the frequency counts that a
#' subsample is expected to have (Chao et al. 2014). Between whole sizes, it and the coverage are
#' linear. Above \eqn{m}, order 2 has an unbiased formula. Any other order approaches the estimate
#' of Chao and Jost (2015), which [Diversity()] describes, at the rate of its last step. Where
#' that does not exist, the value is `NA`, with a warning.
#'
#' Limits are a number of standard errors either side, and come from samples of the estimated
#' assemblage. For limits at a coverage, each replicate is taken to its own size for that coverage.
#' Replicates' curves are interpolated, which changed no standard error by 2% in tests.
#' These are the published intervals. They treat units as independent, and do not allow for
#' extrapolated and asymptotic richness being lower bounds, as those of [accumulation()] do.
#'
#' @param x (vector, table, list or survey) The counts: see Layouts.
#' @param q (`numeric`) Orders of the Hill numbers, from 0 to 1,000.
#' @param datatype (`character(1)`) `"abundance"`, `"incidence_freq"` or `"incidence_raw"`.
#' @param size (`numeric`) Sizes from 1 up, in individuals or units, in place of `endpoint` and
#'   `knots`. Unless the largest is the sample's own, that and its two neighbours are added.
#' @param endpoint (`numeric(1)`) The largest size. The default is twice each sample.
#' @param knots (`integer(1)`) The number of sizes, half of them beyond the sample.
#' @param se (`logical(1)`) Whether the curves have limits.
#' @param conf (`numeric(1)`) The confidence level.
#' @param nboot (`integer(1)`) Bootstrap replicates. `AsyEst` always has at least 100.
#' @return `iNEXT()` gives a list, for [ggiNEXT()], `plot()` and `print()`:
#' * `DataInfo`: see [DataInfo()].
#' * `iNextEst`: two data frames, with a row for each assemblage, order and size. `size_based` has
#'   limits at a fixed size, and `coverage_based` at a fixed coverage. The latter keeps one of any
#'   rows that have the same coverage.
#' * `AsyEst`: the observed and asymptotic Hill numbers of orders 0, 1 and 2. That of order 2 is
#'   `Inf` if no species was seen twice.
#'
#' `estimateD()` gives one such data frame. With `nboot` below 2, its limits equal the estimate.
#'
#' The columns are `Assemblage`; the size, `m` for abundance and `t` for incidence; `Method`, which
#' is `"Rarefaction"`, `"Observed"` or `"Extrapolation"`; `Order.q`; the Hill number `qD` and the
#' coverage `SC`; and their limits, which end in `.LCL` and `.UCL`.
#' @references
#' Chao, A., Gotelli, N. J., Hsieh, T. C., Sander, E. L., Ma, K. H., Colwell, R. K. and Ellison,
#' A. M. (2014) Rarefaction and extrapolation with Hill numbers. *Ecological Monographs* 84, 45-67.
#' \doi{10.1890/13-0133.1}
#'
#' Chao, A. and Jost, L. (2015) Estimating diversity and entropy profiles via discovery rates of
#' new species. *Methods in Ecology and Evolution* 6, 873-882.
#'
#' Hsieh, T. C., Ma, K. H. and Chao, A. (2016) iNEXT: an R package for rarefaction and
#' extrapolation of species diversity. *Methods in Ecology and Evolution* 7, 1451-1456.
#' @family iNEXT functions
#' @examples
#' habitats <- t(rowsum(woodland, woodland_habitat))
#' curves <- iNEXT(habitats, q = c(0, 1, 2))
#' curves$AsyEst
#' plot(iNEXT(habitats))
#'
#' estimateD(habitats, base = "coverage", level = 0.95)
#' @export
iNEXT <- function(x, q = 0, datatype = "abundance", size = NULL, # nolint: object_name_linter.
                  endpoint = NULL, knots = 40, se = TRUE, conf = 0.95, nboot = 50) {
  data <- inext_data(x, datatype, !missing(datatype))
  q <- unique(check_hill_orders(without_negative_orders(q)))
  conf <- check_conf(conf)
  nboot <- check_nboot(nboot)
  labels <- inext_labels(data, "Assemblage1", "assemblage")
  samples <- inext_samples(data, labels)
  sizes <- inext_sizes(samples$size, size, endpoint, knots)
  warn_of_sparse_samples(samples, labels)
  rows <- standardised(data$survey, samples, q, sizes, nboot = nboot * check_flag(se, "se"))
  warn_of_gaps(rows, labels)
  lone <- rep_len(data$entries, length(labels))[rows$owner] < 2
  for (error in c("se_at_size", "se_at_coverage", "coverage_se")) rows[[error]][lone] <- NA
  structure(
    list(DataInfo = data_info(data, samples),
         iNextEst = inext_curves(rows, labels, data$survey$type, conf),
         AsyEst = inext_asymptotes(data, samples, labels, conf, max(nboot, 100))),
    # iNEXT's class comes last, so that no method of either package is displaced.
    class = c("unseen_inext", "iNEXT")
  )
}

#' @rdname iNEXT
#' @param base (`character(1)`) Whether `level` holds `"size"` or `"coverage"`.
#' @param level (`numeric`) Sizes from 1 to `Inf`, or coverages up to 1. The default is the least
#'   that any assemblage reaches when its sample is doubled.
#' @export
estimateD <- function(x, q = c(0, 1, 2), datatype = "abundance", # nolint: object_name_linter.
                      base = "size", level = NULL, nboot = 50, conf = 0.95) {
  data <- inext_data(x, datatype, !missing(datatype))
  q <- unique(check_hill_orders(q))
  by_coverage <- check_choice(base, "base", c("size", "coverage")) == "coverage"
  conf <- check_conf(conf)
  nboot <- check_nboot(nboot)
  labels <- inext_labels(data, "data", "data")
  samples <- inext_samples(data, labels)
  level <- inext_level(level, by_coverage, data$survey, samples)
  levels <- rep(list(level), length(labels))
  rows <- standardised(data$survey, samples, q, levels, by_coverage, nboot)
  warn_of_gaps(rows, labels)
  far <- unique(rows$owner[which(by_coverage & round(rows$size) > 2 * samples$size[rows$owner])])
  if (length(far) > 0) {
    warn_input(paste0("This coverage needs more than twice the sample of ", list_text(labels[far]),
                      ", where richness may be much too low."), "A lower coverage is safer.")
  }
  error <- if (nboot < 2) 0 else rows[[if (by_coverage) "se_at_coverage" else "se_at_size"]]
  columns <- c(curve_row_labels(rows, labels, data$survey$type), list(SC = rows$coverage),
               with_normal_limits("qD", rows$estimate, error, conf))
  new_frame(columns)
}

without_negative_orders <- function(q) {
  if (is.numeric(q) && !anyNA(q) && any(q < 0) && any(q >= 0)) {
    warn_input("The negative orders in `q` were left out.", "Give orders from 0 up.")
    return(q[q >= 0])
  }
  q
}

check_sizes_from_one <- function(size, name) {
  check_numbers(size, name, "sample sizes from 1 up", function(x) x >= 1)
}

inext_level <- function(level, by_coverage, survey, samples) {
  if (!is.null(level) && by_coverage) {
    return(check_numbers(level, "level", "coverages from 0 to 1, such as 0.95",
                         function(x) x >= 0 & x <= 1))
  }
  if (!by_coverage) {
    if (is.numeric(level) && isTRUE(all(level > 0) & any(level < 1))) {
      abort_input("`level` must be sample sizes from 1 up, and holds a fraction.",
                  "If it is a coverage, add `base = \"coverage\"`.")
    }
    return(check_sizes_from_one(level %||% (2 * min(samples$size)), "level"))
  }
  doubled <- standardised(survey, samples, 0, as.list(2 * samples$size))$coverage
  min(doubled, 1, na.rm = TRUE)
}

# The sizes of each sample's curve.
inext_sizes <- function(whole, size, endpoint, knots) {
  if (!is.null(size)) {
    # Scripts often begin a seq() at 0, where there is nothing to estimate.
    size <- check_sizes_from_one(if (is.numeric(size)) size[!size %in% 0] else size, "size")
    return(lapply(whole, function(m) {
      sort(unique(c(size, if (max(size) != m) setdiff(m + -1:1, 0))))
    }))
  }
  knots <- check_numbers(knots, "knots", "one number from 1 up", function(x) x >= 1, single = TRUE)
  check_result_size(knots * length(whole), "Ask for fewer knots.")
  if (!is.null(endpoint)) {
    endpoint <- check_numbers(endpoint, "endpoint", "one finite sample size from 1 up",
                              function(x) x >= 1 & x < Inf, single = TRUE)
  }
  lapply(whole, function(m) evenly_spaced_sizes(m, endpoint %||% (2 * m), knots))
}

evenly_spaced_sizes <- function(m, end, knots) {
  spaced <- function(from, to, count) floor(seq.int(from, to, length.out = count))
  half <- knots %/% 2
  sizes <- if (end < m + 1) {
    spaced(1, end, max(floor(knots), 2))
  } else if (half < 2) {
    c(1, m, floor(end))
  } else {
    c(spaced(1, max(m - 1, 1), half - 1), m, spaced(m + 1, end, half))
  }
  unique(sizes)
}

# The core's columns, a row for each assemblage, order and level, and the row's `owner` and `q`.
standardised <- function(survey, samples, q, levels, by_coverage = FALSE, nboot = 0) {
  counts <- lengths(levels)
  check_result_size(max(sum(counts), max(counts) * nboot / 4) * length(q),
                    "Ask for fewer sizes, orders or replicates.")
  nboot <- if (nboot < 2) 0 else nboot
  settings <- core_settings(by_coverage = by_coverage, nboot = nboot, random = nboot > 0)
  rows <- from_core(standardise_(survey, q, levels, settings))
  rows$owner <- rep(seq_along(levels), counts * length(q))
  rows$q <- rep(rep(q, length(levels)), rep(counts, each = length(q)))
  rows$size[rows$endless] <- Inf
  rows$whole <- samples$size[rows$owner]
  unbounded <- rows$endless & rows$q == 2 & is.na(rows$estimate) & rows$whole > 1
  rows$estimate[unbounded] <- Inf
  for (error in c("se_at_size", "se_at_coverage")) rows[[error]][!is.finite(rows$estimate)] <- NA
  rows
}

# iNEXT's tables have no column for a reason.
warn_of_gaps <- function(rows, labels) {
  gaps <- which(is.na(rows$estimate))
  if (length(gaps) > 0) {
    warn_input(paste0("Some values of order ", toString(unique(rows$q[gaps])), " are NA for ",
                      list_text(labels[unique(rows$owner[gaps])]), "."), unique(rows$note[gaps]))
  }
}

warn_of_sparse_samples <- function(samples, labels) {
  doubts <- list("only one species" = samples$observed == 1,
                 "fewer incidences than units" = samples$incidences < samples$units)
  for (doubt in names(doubts)) {
    sparse <- which(doubts[[doubt]])
    if (length(sparse) > 0) {
      warn_input(paste0("There ", if (startsWith(doubt, "only")) "is " else "are ", doubt, " in ",
                        list_text(labels[sparse]), "."), "Do not rely on the estimates.")
    }
  }
}

curve_row_labels <- function(rows, labels, type, size = rows$size) {
  method <- c("Rarefaction", "Observed", "Extrapolation")[2 + sign(size - rows$whole)]
  stats::setNames(list(labels[rows$owner], size, method, rows$q),
                  c("Assemblage", if (type == "abundance") "m" else "t", "Method", "Order.q"))
}

with_normal_limits <- function(name, estimate, se, conf, least = 0, most = Inf) {
  margin <- stats::qnorm(0.5 + conf / 2) * se
  stats::setNames(list(estimate, pmax(estimate - margin, least), pmin(estimate + margin, most)),
                  paste0(name, c("", ".LCL", ".UCL")))
}

inext_curves <- function(rows, labels, type, conf) {
  by_size <- c(curve_row_labels(rows, labels, type),
               with_normal_limits("qD", rows$estimate, rows$se_at_size, conf),
               with_normal_limits("SC", rows$coverage, rows$coverage_se, conf, most = 1))
  rows <- lapply(rows, `[`, has_own_coverage(rows))
  by_coverage <- c(append(curve_row_labels(rows, labels, type, round(rows$size)),
                          list(SC = rows$coverage), after = 1),
                   with_normal_limits("qD", rows$estimate, rows$se_at_coverage, conf))
  list(size_based = new_frame(by_size), coverage_based = new_frame(by_coverage))
}

# Of a curve's rows whose coverages differ only by rounding, the observed one, or else the first.
has_own_coverage <- function(rows) {
  same <- diff(rows$owner) == 0 & diff(rows$q) == 0 &
    abs(diff(rows$coverage)) <= 2 * .Machine$double.eps
  first <- c(TRUE, !same %in% TRUE)
  run <- cumsum(first)
  observed <- rows$size == rows$whole
  observed | (first & !run %in% run[observed])
}

inext_asymptotes <- function(data, samples, labels, conf, nboot) {
  levels <- lapply(samples$size, c, Inf)
  rows <- standardised(data$survey, samples, c(0, 1, 2), levels, nboot = nboot)
  observed <- rows$estimate[!rows$endless]
  rows <- lapply(rows, `[`, rows$endless)
  limits <- with_normal_limits("", rows$estimate, rows$se_at_size, conf, observed * (rows$q == 0))
  columns <- c(list(observed), limits[1], list(rows$se_at_size), limits[-1])
  others <- c("Shannon diversity", "Simpson diversity")
  if (!data$several) {
    return(labelled_frame(stats::setNames(columns, inext_headings(conf)),
                          c("Species Richness", others)))
  }
  columns <- c(list(labels[rows$owner], c("Species richness", others)[rows$q + 1]), columns)
  names(columns) <- c("Assemblage", "Diversity", "Observed", "Estimator", "s.e.", "LCL", "UCL")
  new_frame(lapply(columns, `[`, order(columns$Assemblage)))
}

inext_headings <- function(conf) {
  c("Observed", "Estimator", "Est_s.e.", paste0(100 * conf, c("% Lower", "% Upper")))
}
