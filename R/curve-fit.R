#' Fit curves to species accumulation
#'
#' Fits up to ten curves to species against effort, and reads richness from their asymptotes. This
#' needs no counts, only a running total. But curves that fit equally well can level off at very
#' different heights, so compare several, and prefer [richness()] when you have the counts.
#'
#' @section Curves:
#' With effort \eqn{t} and asymptote \eqn{S}:
#'
#' | `model` | species |
#' |---|---|
#' | `power` | \eqn{a t^b} |
#' | `logarithmic` | \eqn{a + b \log t} |
#' | `exponential` | \eqn{S (1 - e^{-at})} |
#' | `chapman_richards` | \eqn{S (1 - e^{-at})^b} |
#' | `weibull` | \eqn{S (1 - \exp(-a (t-b)^c))} |
#' | `michaelis_menten` | \eqn{S t/(b + t)} |
#' | `rational` | \eqn{(a + S t)/(b + t)} |
#' | `logistic` | \eqn{S t^a/(b + t^a)} |
#' | `asymptotic` | \eqn{S (1 - a b^t)} |
#' | `beta_p` | \eqn{S (1 - (1 + (t/a)^b)^{-c})} |
#'
#' They are fitted by unweighted least squares, and need no starting values. Rates and exponents
#' are kept positive, and exponents below 20. A survey is first turned into its exact rarefaction
#' curve, at every size up to 100 or else at 100 evenly spaced ones.
#'
#' `power` and `logarithmic` have no asymptote, and neither has a fit that would level off above
#' 100 times the observed count. Their `estimate` is `NA`, but [predict()] works. An asymptote
#' below the observed count is raised to it, with a note; [coef()] keeps the fitted value.
#'
#' @section Intervals and AIC:
#' Each point of an accumulation curve contains the ones before, so the usual errors of least
#' squares are invalid. Instead `nboot` new curves are drawn and refitted.
#' * For a survey, individuals or presences are drawn from the estimated assemblage. In an incidence
#'   table each whole unit gets a random weight instead, which allows for patchy units.
#' * For recorded points, each of the \eqn{S} species gets a new moment of discovery, or stays
#'   undiscovered, with the chances that the record shows.
#'
#' The interval is the central share `conf` of the refits, moved so that their median falls on the
#' estimate. It measures sampling noise, and not the error of having chosen the wrong curve, which
#' is usually larger; `note` says so.
#'
#' `loglik` and `aic` treat the residuals as independent and normal, as [nls()] does. They rank the
#' curves of one assemblage by closeness of fit, but their differences are not evidence.
#'
#' @inheritParams richness
#' @param x (`unseen_survey` or data frame) A survey, or anything that [as_abundance()] takes. Or
#'   recorded points, which are any of:
#'   * a data frame with the columns `effort` and `species`, or those that the arguments of the
#'     same names pick, and optionally `assemblage`;
#'   * a data frame or matrix of two columns: effort (time, area, visits) and cumulative species;
#'   * a data frame with a running total in `species`, and just one other column that rises with it;
#'   * a result of [accumulation()], less its extrapolation, or of `vegan::specaccum()`.
#'
#'   Points at zero effort are left out, and a curve may have up to 100,000 points.
#' @param model (`character`) One or more curves. The default is all ten.
#' @param nboot (`integer(1)`) Resampled curves; 0 skips the intervals.
#' @param effort,species (`character(1)`) The columns of `x` that hold effort and cumulative
#'   species.
#' @return A data frame with a row per assemblage and model, and the columns `assemblage`, `model`,
#'   `observed`, `estimate` (the asymptote), `se`, `lower`, `upper`, `loglik`, `aic`, `note` and
#'   `rmse`, the root mean squared residual. [predict.unseen_curve_fit()] describes its methods.
#' @references
#' Chao, A. (2005) Species estimation and applications. *Encyclopedia of Statistical Sciences*,
#' 2nd edition, 12, 7907-7916. \doi{10.1002/0471667196.ess5051}
#' @examples
#' set.seed(1)
#' fit_curve(as_incidence(woodland), nboot = 50)
#'
#' walk <- data.frame(hours = 1:10, species = c(21, 33, 42, 47, 53, 56, 60, 61, 64, 65))
#' fit <- fit_curve(walk, c("michaelis_menten", "exponential", "power"))
#' predict(fit, effort = 20)
#' plot(fit)
#' @export
fit_curve <- function(x, model = NULL, conf = 0.95, nboot = 200, effort = NULL, species = NULL) {
  x <- survey_input(x)
  points <- recorded_points(x, effort, species)
  survey <- if (is.null(points)) as_survey(x)
  assemblage <- if (is.null(points)) survey$assemblage else names(points$effort)
  model <- unique(check_names(model %||% curve_names_(), "model", curve_names_()))
  conf <- check_conf(conf)
  nboot <- check_nboot(nboot)
  check_result_size((nboot + 1) * max(as.double(length(assemblage)) * length(model), 100),
                    "Ask for fewer replicates, or split the assemblages among several calls.")
  settings <- core_settings(conf = conf, nboot = nboot, model = model, random = nboot > 0)
  found <- if (is.null(points)) {
    over_assemblages(fit_survey_curves_, survey, settings = settings)
  } else {
    over_chunks(fit_recorded_curves_, length(assemblage), settings, function(which, settings) {
      list(lapply(points[c("effort", "species")], `[`, which), settings)
    })
  }
  found$columns$note <- noting_design(found$columns$note, survey)
  each <- function(values) rep(values, each = length(model))
  columns <- c(
    list(assemblage = each(assemblage), model = rep(model, length(assemblage)),
         observed = each(found$observed)),
    found$columns[c("estimate", "se", "lower", "upper")], found[c("loglik", "aic")],
    found$columns["note"], found["rmse"]
  )
  details <- list(
    rows = fit_identity(columns),
    parameters = c(list(size = found$parameter_count, parameter = found$parameter_names),
                   found$parameters),
    curves = list(size = rep(1, length(found$curves)), curves = found$curves,
                  effort = each(found$effort), species = each(found$species)),
    effort_label = if (is.null(points)) size_label(survey$type, sample_sizes(survey)) else
      points$label
  )
  new_result(columns, "unseen_curve_fit", conf = conf, details = details, survey = survey)
}

#' Predictions and parameters of fitted curves
#'
#' @param object (`unseen_curve_fit`) A result of [fit_curve()], or some of its rows.
#' @param effort (`numeric`) Total efforts, in the units of the data: individuals or sampling units
#'   for a survey. `Inf` gives the asymptote. The default is the efforts that were fitted.
#' @param newdata (`numeric` or data frame) Another way to give `effort`: the same vector, or a data
#'   frame whose only column, or whose effort column, holds it.
#' @param ... (any) Ignored.
#' @return Data frames that begin with the columns `assemblage` and `model`.
#' * `predict()`: `effort`, and the height of the curve as `estimate`, `se`, `lower`, `upper` and
#'   `note`. The height is never negative, but is not raised to the observed count.
#' * `coef()`: each `parameter` with its `estimate`, `se`, `lower` and `upper`.
#' * `fitted()`: each `effort` with its `observed` and `fitted` species.
#'
#' `plot()` of a fit draws the points and the curves, dashed out to twice the effort; `to` sets
#' another multiple. With `type = "estimates"` it draws the asymptotes.
#' @examples
#' set.seed(1)
#' fit <- fit_curve(as_incidence(woodland), c("logistic", "logarithmic"), nboot = 50)
#' coef(fit)
#' predict(fit, effort = c(60, 120))
#' plot(fit, to = 3)
#' @export
predict.unseen_curve_fit <- function(object, effort = NULL, newdata = NULL, ...) {
  warn_unused_dots(...)
  object <- tidied(object)
  fits <- stored_curves(object)
  asked <- only_one_of(list(effort = effort, newdata = newdata))
  if (length(asked) == 0) {
    return(curve_heights(object, fits$effort))
  }
  effort <- asked[[1]]
  if (is.data.frame(effort)) {
    named <- intersect(c("effort", "size", attr(object, "details")$effort_label), names(effort))
    effort <- if (ncol(effort) == 1) effort[[1]] else if (length(named) > 0) effort[[named[1]]]
  }
  effort <- check_numbers(effort, "effort", "total efforts, 0 or more", function(x) x >= 0)
  check_result_size(as.double(nrow(object)) * length(effort), "Ask for fewer efforts.")
  curve_heights(object, rep(list(effort), nrow(object)))
}

#' @rdname predict.unseen_curve_fit
#' @export
coef.unseen_curve_fit <- function(object, ...) {
  warn_unused_dots(...)
  found <- fit_details(tidied(object), "parameters")
  values <- found$stored[c("parameter", "estimate", "se", "lower", "upper")]
  new_frame(c(found$labels, lapply(values, `[`, found$at)))
}

#' @rdname predict.unseen_curve_fit
#' @export
fitted.unseen_curve_fit <- function(object, ...) {
  warn_unused_dots(...)
  object <- tidied(object)
  fits <- stored_curves(object)
  heights <- curve_heights(object, fits$effort)
  new_frame(c(unclass(heights)[c("assemblage", "model", "effort")],
              list(observed = as.double(unlist(fits$species)), fitted = heights$estimate)))
}

# For each row of `fit`, its `curves` and the `effort` and `species` that they were fitted to.
stored_curves <- function(fit) {
  found <- fit_details(fit, "curves")
  lapply(found$stored[c("curves", "effort", "species")], `[`, found$at)
}

# `at` has a vector of efforts for each row of `fit`.
curve_heights <- function(fit, at) {
  level <- row_levels(fit)
  if (length(unique(level)) > 1 && !anyNA(level)) {
    heights <- lapply(seq_along(at), function(i) curve_heights(fit[i, ], at[i]))
    return(do.call(rbind, c(heights, make.row.names = FALSE)))
  }
  if (anyNA(level)) {
    abort_input("The confidence level of these fits is not known.",
                "Bind fits of different levels with rbind().")
  }
  fits <- stored_curves(fit)
  observed <- vapply(fits$species, function(species) max(species, 0), 0)
  columns <- from_core(predict_curves_(
    c(fits, list(model = as.character(fit$model), observed = observed, at = at)),
    core_settings(conf = attr(fit, "conf"))
  ))
  heights <- new_result(
    c(list(assemblage = rep(fit$assemblage, lengths(at)), model = rep(fit$model, lengths(at)),
           effort = as.double(unlist(at))), columns),
    "unseen_curve_heights", conf = attr(fit, "conf"),
    effort_label = attr(fit, "details")$effort_label
  )
  rows <- rep(seq_along(at), lengths(at))
  structure(heights, samples = row_attributes$samples$take(attr(fit, "samples"), rows, nrow(fit)))
}
