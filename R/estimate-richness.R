#' Estimate species richness
#'
#' Estimates how many species each assemblage holds, seen or not, with a standard error and an
#' interval. Nearly all of these estimators are lower bounds in practice: no sample shows how many
#' species are too rare to appear in it, and the intervals measure sampling noise, not that bias.
#'
#' @section Methods:
#' The symbols are defined in [unseen-glossary]. [richness_methods()] lists every method.
#'
#' **Chao's lower bound**
#' * `chao1`, `chao2`: \eqn{D + K f_1^2/(2 f_2)}, or \eqn{D + K f_1(f_1-1)/2} if \eqn{f_2 = 0}.
#' * `chao1_bc`, `chao2_bc`: \eqn{D + K f_1(f_1-1)/(2(f_2+1))}.
#' * `ichao1`, `ichao2`: the bound plus \eqn{u r \max(f_1 - v r f_2/2, 0)/4}, where
#'   \eqn{r = f_3/\max(f_4, 1)}. For abundance \eqn{u = v = 1}; for incidence \eqn{u = (T-3)/T}
#'   and \eqn{v = (T-3)/(T-1)}, and nothing is added if \eqn{T \le 3}.
#' * `chao_lin`: \eqn{D + f_1^2/(2 f_2/K + f_1 q/(1-q))}, for sampling a `fraction` \eqn{q}
#'   without replacement.
#' * `chao_magnussen`: \eqn{D + (D - f_1 - f_2) f_1^2/(2 f_2 (f_1 + f_2))}, Magnussen's CHAO3.
#'   It overshoots as samples grow.
#' * `superduplicates`: see [SuperDuplicates()].
#'
#' **Coverage-based.** The rare group is the \eqn{D_r} species seen at most `cutoff` times, with
#' \eqn{n_r = \sum k f_k} and \eqn{M = \sum k(k-1) f_k}. Its coverage is \eqn{C = 1 - f_1/n_r} for
#' abundance and \eqn{1 - f_1(1-A)/n_r} for incidence. Let \eqn{h = M/(n_r(n_r-1))}, multiplied by
#' \eqn{T/(T-1)} for incidence; under Poisson sampling \eqn{h = M/n_r^2}.
#' * `homogeneous`: \eqn{D - D_r + D_r/C}. `darroch_ratcliff` is this with no cut-off.
#' * `ace`, `ice`: that plus \eqn{f_1 G/C}, where \eqn{G = \max(D_r h/C - 1, 0)}. \eqn{T} is all
#'   the units, so a table and its incidence frequencies give the same ICE.
#' * `ace1`, `ice1`: the same with \eqn{G (1 + f_1 h/C)} for \eqn{G}.
#' * `chao_lee`, `chao_lee2`: ACE with no cut-off and \eqn{C = 1 - f_1/n}, or
#'   \eqn{C = 1 - (f_1 - 2 f_2/(m-1))/n}. They are Magnussen's CHAO1 and CHAO2, and are not
#'   `chao1` and `chao2`.
#' * `chao_bunge`: \eqn{D - D_r + (D_r - f_1)/\theta}, where
#'   \eqn{\theta = 1 - f_1 (M + n_r)/n_r^2} must be positive.
#' * `horvitz_thompson`: \eqn{\sum f_k/(1 - (1 - k \hat C/m)^m)}, with a bootstrap variance.
#'
#' **Resampling**
#' * `jackknife1` to `jackknife5`: \eqn{\frac{1}{r!}\sum_j (-1)^j {r \choose j} (m-j)^r S_{-j}}
#'   for order \eqn{r}, where \eqn{S_{-j}} is the mean richness after deleting \eqn{j} individuals
#'   or units. The first is \eqn{D + K f_1}.
#' * `jackknife`: the lowest order that does not differ from the next at the 5% level.
#'   `jackknife_interpolated` blends it with the order below. The note gives the order, and the
#'   standard error takes that order as fixed.
#' * `bootstrap`: \eqn{D + \sum f_k (1 - k/m)^m}. Its variance is that of the richness of a
#'   resample, and allows for species that occur together when the table is there.
#' * `petersen`: the mean of \eqn{D n_2/n_{12}} over 1,000 random halvings of the units, with
#'   \eqn{n_2} species in the second half and \eqn{n_{12}} in both. Its variance is that of the
#'   same ratio of expected counts. This is Magnussen's method; Lincoln-Petersen's for two lists is
#'   `Mt`.
#'
#' **Frequency ratios**, for counts of individuals. A curve \eqn{r(j)} is fitted to
#' \eqn{f_{j+1}/f_j} by weighted least squares, and \eqn{S = D + f_1/r(0)}. It uses the counts up to
#' `cutoff` or the first empty class; `cutoff = Inf` is the breakaway package's default. With
#' unreliable singletons it starts at \eqn{j = 2}, and \eqn{f_2/r(1)} replaces \eqn{f_1} (Willis
#' 2016). The variance adds those of the curve, of the count that it starts from, and of \eqn{D}.
#' * `ratio_regression`: \eqn{\log((j+1) r(j)) = a + b j}. It needs four classes.
#' * `breakaway`: the first ratio of polynomials, of degrees 1/0 (the negative binomial) to 4/4,
#'   that converges with no pole and \eqn{r(0) > 0}. It needs six classes, and can be very unstable.
#'   The package of that name rejects some good fits of model 1/0, and turns to other estimators
#'   when no curve fits or the standard error exceeds the estimate. Here the first are kept, and the
#'   note says what went wrong, so results can differ.
#'
#' **Others**
#' * `observed`: \eqn{D}. For incidence its variance is Magnussen's \eqn{D^2/n}.
#' * `homogeneous_mle`: the \eqn{S} that solves \eqn{S(1 - e^{-n/S}) = D}, or for incidence
#'   \eqn{S(1 - (1 - n/(ST))^T) = D}, with its variance from the Fisher information.
#' * The models of [fit_abundance()] and [fit_capture()], under their own names.
#' * `calibrated`: this package's own estimator, whose intervals also carry the error of the
#'   model. See [calibrated].
#'
#' Under Poisson sampling, every \eqn{(1 - x/m)^m} above becomes \eqn{e^{-x}}.
#'
#' @section Standard errors and intervals:
#' Unless stated above, the variance is the delta method's,
#' \eqn{V = \sum d_k^2 f_k - (\sum d_k f_k)^2/S} with \eqn{d_k = \partial S/\partial f_k}. The
#' bias-corrected bounds keep their published variance, which treats the counts as Poisson.
#'
#' The interval is \eqn{[D + (S-D)/R, D + (S-D)R]}, where
#' \eqn{R = \exp(z \sqrt{\log(1 + V/(S-D)^2)})}. When \eqn{S = D} that has no width. It is then
#' \eqn{[D, (D + z\sqrt{V_0})/(1-P)]}, where \eqn{P = \sum f_k e^{-k}/D} and
#' \eqn{V_0 = \sum f_k (e^{-k} - e^{-2k}) - (\sum k e^{-k} f_k)^2/m}.
#'
#' A `fraction` \eqn{q} turns \eqn{S} into \eqn{D + (1-q)(S-D)} and multiplies the variance by
#' \eqn{1-q}, except in `chao_lin` and `calibrated`, which allow for it themselves. A population
#' of \eqn{n/q} individuals holds at most \eqn{D + n(1-q)/q} species. For abundance data, estimates
#' and limits are capped there, with a note, and a capped estimate keeps its relative error.
#'
#' @section Why Chao1 differs between packages:
#' For the counts 1, 1, 1, 1, 2, 2, 3, 5, 12:
#'
#' | `method` | `sampling` | estimate | as in |
#' |---|---|---|---|
#' | `chao1` | multinomial | 12.857 | SpadeR, iNEXT |
#' | `chao1_bc` | multinomial | 10.929 | SpadeR's Chao1-bc |
#' | `chao1` | poisson | 13 | SPECIES |
#' | `chao1_bc` | poisson | 11 | vegan |
#'
#' @param x (`unseen_survey`) A survey, or anything that [as_abundance()] takes. For presences in
#'   sampling units, use [as_incidence()] first.
#' @param method (`character`) One or more methods. The default is `chao1`, `ichao1`, `ace`,
#'   `jackknife1` and `jackknife2`, or their counterparts for incidence data.
#' @param conf (`numeric(1)`) The confidence level.
#' @param cutoff (`numeric`) The largest count of a rare species, or `Inf`. Methods that have a
#'   cut-off give a row for each value.
#' @param fraction (`numeric`) The share of the area or population that was sampled, above 0 and
#'   at most 1: one value, or one per assemblage. By default the population is infinite.
#' @param nboot (`integer(1)`) Bootstrap replicates, where a method or `draws` needs them.
#' @param draws (`logical(1)`) Whether to keep each estimator's value in `nboot` samples from the
#'   estimated assemblage (Chao et al. 2014). They do not change the intervals. Those samples
#'   have no table, so `petersen` has no draws.
#' @return A data frame with a row per assemblage, method and cut-off, and the columns
#'   `assemblage`, `method`, `observed`, `estimate`, `se`, `lower`, `upper`, `note` and `cutoff`.
#'   Where a method is undefined the row holds `NA`, and `note` says why and what to use.
#'
#'   With `draws = TRUE`, `attr(result, "draws")` is a matrix with a row per replicate and a
#'   column per row of the result.
#' @references
#' Chao, A. (2005) Species estimation and applications. *Encyclopedia of Statistical Sciences*,
#' 2nd edition, 12, 7907-7916. \doi{10.1002/0471667196.ess5051}
#'
#' Chao, A. and Bunge, J. (2002) Estimating the number of species in a stochastic abundance model.
#' *Biometrics* 58, 531-539.
#'
#' Magnussen, S., Pelissier, R., He, F. and Ramesh, B. R. (2006) An assessment of sample-based
#' estimators of tree species richness in two wet tropical forest compartments in Panama and
#' India. *International Forestry Review* 8, 417-431. \doi{10.1505/ifor.8.4.417}
#'
#' [richness_methods()] gives the source of each method; please cite the one that you use.
#' @seealso [predict_new()] for what more sampling would find.
#' @examples
#' richness(c(1, 1, 1, 1, 2, 2, 3, 5, 12))
#'
#' # A row for each site
#' richness(woodland[1:3, ], method = c("chao1", "ace"))
#'
#' # The plots as sampling units, covering a tenth of the wood
#' richness(as_incidence(woodland), method = c("chao2", "chao_lin"), fraction = 0.1)
#'
#' # How much does the cut-off matter?
#' richness(butterflies, method = "chao_bunge", cutoff = c(10, 15, 24))
#' @export
richness <- function(x, method = NULL, conf = 0.95, cutoff = 10, fraction = NULL, nboot = 200,
                     draws = FALSE) {
  survey <- as_survey(x)
  plan <- method_plan(method, cutoff, "richness", survey$type)
  n <- length(survey$assemblage)
  steps <- length(plan$method)
  conf <- check_conf(conf)
  nboot <- check_nboot_used(nboot, plan$random || isTRUE(draws))
  fraction <- check_fraction(fraction, survey$assemblage)
  check_result_size(as.double(n) * steps * if (check_flag(draws, "draws")) nboot else 1,
                    "Split the assemblages among several calls, or ask for less.")
  settings <- core_settings(conf = conf, nboot = nboot, fraction = fraction, draws = draws,
                            random = plan$random || draws)
  found <- over_assemblages(richness_, survey, plan, settings = settings,
                            per_assemblage = "fraction")
  new_result(
    c(list(assemblage = rep(survey$assemblage, each = steps), method = rep(plan$method, n),
           observed = rep(found$observed, each = steps)),
      found$columns, list(cutoff = rep(plan$shown_cutoff, n))),
    "unseen_richness", conf = conf, draws = if (draws) matrix(found$draws, nboot, n * steps),
    singletons = if (any(survey$singletons == "unreliable")) {
      collapse_setting(rep(survey$singletons, each = steps))
    },
    survey = survey
  )
}

check_fraction <- function(fraction, assemblages) {
  if (is.null(fraction)) {
    return(NULL)
  }
  check_numbers(fraction, "fraction", "a share above 0 and at most 1, such as 0.1",
                function(x) x > 0 & x <= 1)
  as.double(match_each(fraction, "fraction", assemblages, "assemblage"))
}
