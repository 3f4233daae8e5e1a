#' Fit capture-recapture models to a table of presences
#'
#' Treats species as the animals of a closed population, and sampling units as the occasions on
#' which they could be caught. The chance of detection may vary among units (`t`), change once a
#' species has been found (`b`), and vary among species (`h`). Species nearly always differ, so the
#' models without `h` estimate too few; `Mh` and `Mth` are the usual choices.
#'
#' **The models with `b` depend on the order of the units.** Use them only when the rows are visits
#' in time order, such as an observer's who learns where each species lives.
#'
#' @section Models:
#' For a species in unit \eqn{j} of \eqn{T}, \eqn{p} is the chance of a first detection and \eqn{c}
#' of a later one. These are fitted by maximum likelihood.
#'
#' | `model` | detection | estimator |
#' |---|---|---|
#' | `M0` | one \eqn{p} | Otis et al. (1978) |
#' | `Mt` | \eqn{p_j} | Darroch (1958) |
#' | `Mb` | \eqn{p}, then \eqn{c} | removal: Zippin (1956) |
#' | `Mh` | by species | Chao's lower bound, log-linear: Rivest and Baillargeon (2007) |
#' | `Mth` | by species and unit | the same with unit effects |
#' | `Mbh` | \eqn{p_1}, later \eqn{p}, then \eqn{c} | generalised removal: Otis et al. (1978) |
#' | `Mtb` | \eqn{p_j}, then \eqn{\phi p_j} | Chao, Chu and Hsu (2000) |
#' | `Mtbh` | all three | two latent classes: Pledger (2000) |
#' | `Mh_darroch`, `Mth_darroch` | as `Mh`, `Mth` | log-linear Rasch: Darroch et al. (1993) |
#'
#' In the log-linear models, the log expected number of species found in a given set of \eqn{k}
#' units is a constant, plus the sum of those units' \eqn{\beta_j}, plus a term in \eqn{k}. For the
#' lower bound that term is 0 up to \eqn{k = 2} and free beyond, so `Mh` equals Chao2. Darroch's is
#' \eqn{\tau k^2/2}, which suits about ten units or fewer. In `Mtbh` the log odds of detection is
#' \eqn{\beta_j}, plus `behaviour` after the first detection, plus `class` for the `share` of
#' species that are easier to find. `Mbh` lets the first unit take the easiest species.
#'
#' Three estimators have no likelihood, and take the log interval of [richness()].
#'
#' * `Mth_coverage` (Chao, Lee and Jeng 1992): \eqn{(D + f_1 G)/C}, with \eqn{C = 1 - f_1/n} and
#'   \eqn{G = \max(D \sum k(k-1) f_k/(C (n^2 - \sum n_j^2)) - 1, 0)}, where unit \eqn{j} holds
#'   \eqn{n_j} species.
#' * `Mh_coverage` (Lee and Chao 1994): the same with every \eqn{n_j = n/T}.
#' * `Mbh_jackknife` (Pollock and Otto 1983): \eqn{D + (T-1) u}, with variance \eqn{T(T-1) u},
#'   where \eqn{u} species were new in the last unit.
#'
#' `M0`, `Mh`, `Mh_darroch` and `Mh_coverage` treat all units alike, so they need no table: give
#' `as_frequencies(f, units = )`, with up to a million units.
#'
#' Each is also a `method` of [richness()]. The likelihood models with `t` take at most 2,000 units
#' that are not empty. `Mtbh` has many peaks and is searched from several starts; it takes seconds
#' on hundreds of units.
#'
#' @section Likelihoods and intervals:
#' The likelihood is that of the detection histories, so AIC compares these models with each other,
#' but not with those of [fit_abundance()]. Intervals and boundaries are as described there. The
#' standard error is from the curvature of the profile likelihood. A row with no estimate has the
#' `loglik` of \eqn{10^8} unseen species for each one seen, which can be just short of the limit.
#'
#' Conditional estimates equal those of `Rcapture::closedp()` for `M0`, `Mt`, `Mb`, `Mbh` and
#' Darroch's models. Its Chao models also drop negative terms for \eqn{k > 2}, and equal `Mh` and
#' `Mth` when there are none or with `neg = FALSE`. Its standard error for `Mbh` is about three
#' times ours on its `hare` data. Simulated from that fit, the estimates spread as ours says.
#'
#' @section Goodness of fit:
#' `chisq` is the deviance of the \eqn{2^T - 1} histories when there are species enough: two for
#' each history with up to five units, or five for each with 6 to 16 units, where those expected
#' fewer than five times are pooled by their number of detections. This test shows lists that depend
#' on each other, which no model here allows for except through `b` and `h`. Two lists cannot be
#' tested for it.
#'
#' Otherwise `chisq` is the test of the frequency counts in [fit_abundance()], which cannot show
#' that. It is approximate here, and there is none for `Mh` and `Mth`, which fit the frequencies
#' exactly. `note` says when either test rejects the model.
#'
#' @inheritParams richness
#' @param x (`unseen_survey`) An incidence survey made from a table, or a table that
#'   [as_incidence()] takes, with a row per sampling unit. Pass capture histories, which have a
#'   row per animal or pattern, through [as_histories()].
#' @param model (`character`) One or more models. The default is the eight from `M0` to `Mtbh`, or
#'   `M0` and `Mh` for a survey that has no table.
#' @param likelihood (`character(1)`) `"conditional"` on the species seen, or `"unconditional"`.
#' @return A data frame with a row per assemblage and model, and the columns `assemblage`, `model`,
#'   `observed`, `estimate`, `se`, `lower`, `upper`, `loglik`, `aic`, `note`, `chisq`, `df` and
#'   `p_value`. See [coef.unseen_fit()] for the parameters, fitted frequencies and plots.
#' @references
#' Chao, A., Chu, W. and Hsu, C.-H. (2000) Capture-recapture when time and behavioral response
#' affect capture probabilities. *Biometrics* 56, 427-433.
#'
#' Darroch, J. N., Fienberg, S. E., Glonek, G. F. V. and Junker, B. W. (1993) A three-sample
#' multiple-recapture approach to census population estimation with heterogeneous catchability.
#' *Journal of the American Statistical Association* 88, 1137-1148.
#'
#' Lee, S.-M. and Chao, A. (1994) Estimating population size via sample coverage for closed
#' capture-recapture models. *Biometrics* 50, 88-97.
#'
#' Otis, D. L., Burnham, K. P., White, G. C. and Anderson, D. R. (1978) Statistical inference from
#' capture data on closed animal populations. *Wildlife Monographs* 62, 3-135.
#'
#' Pledger, S. (2000) Unified maximum likelihood estimates for closed capture-recapture models
#' using mixtures. *Biometrics* 56, 434-442.
#'
#' Rivest, L.-P. and Baillargeon, S. (2007) Applications and extensions of Chao's moment estimator
#' for the size of a closed population. *Biometrics* 63, 999-1006.
#' @examples
#' fits <- fit_capture(woodland[1:8, ])
#' fits
#' coef(fits[fits$model == "Mb", ])
#' fit_capture(woodland, c("Mth", "Mth_coverage"))
#'
#' # Animals caught once, twice, ... on six occasions
#' fit_capture(as_frequencies(c(25, 22, 13, 5, 1, 2), units = 6))
#' @export
fit_capture <- function(x, model = NULL, likelihood = c("conditional", "unconditional"),
                        conf = 0.95) {
  x <- survey_input(x)
  survey <- if (is_survey(x)) x else incidence_survey(x, purpose = "capture")
  if (survey$type != "incidence") {
    abort_input("Capture-recapture models need to know which units each species was in.",
                paste("Give a table with a row per sampling unit. For M0 and Mh, frequencies will",
                      "do: as_frequencies(f, units = )."))
  }
  if (is.null(model)) {
    model <- c("M0", "Mt", "Mb", "Mh", "Mth", "Mbh", "Mtb", "Mtbh")
    model <- if (is.null(survey$table)) c("M0", "Mh") else model
  }
  model <- check_names(model, "model", model_names_()$capture)
  plan <- list(method = model, cutoff = rep(Inf, length(model)))
  check_fit_size(survey, plan)
  conf <- check_conf(conf)
  likelihood <- check_choice(likelihood, "likelihood", c("conditional", "unconditional"))
  settings <- core_settings(likelihood = likelihood, conf = conf)
  found <- over_assemblages(fit_capture_, survey, plan, settings = settings)
  new_fit(found, survey, model, conf, c("chisq", "df", "p_value"), "unseen_capture_fit")
}
