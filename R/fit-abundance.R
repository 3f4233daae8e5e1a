#' Fit likelihood models to the frequency counts
#'
#' Fits a distribution to the species' counts, and takes the part of it at zero for the unseen
#' species. Models that fit equally well can disagree widely about that part, so fit several, at
#' several cut-offs, and report the range. An interval holds only if its model is true.
#'
#' @section Models:
#' In the Poisson models a species with rate \eqn{\lambda} is seen \eqn{k} times with probability
#' \eqn{e^{-\lambda} \lambda^k/k!}, and \eqn{P_k} is the mean of that over the rates. They also run
#' on incidence frequencies. The names after each model are those of [coef()].
#'
#' * `poisson` (`rate`): one rate for all species.
#' * `geometric` (`mean`): exponential rates, the broken stick.
#' * `gamma_poisson` (`shape`, `mean`): gamma rates, so negative binomial counts.
#' * `lognormal` (`meanlog`, `sdlog`): lognormal rates.
#' * `inverse_gaussian` (`mean`, `shape`): density proportional to
#'   \eqn{\lambda^{-3/2} \exp(-s (\lambda - m)^2/(2 m^2 \lambda))} for mean \eqn{m}, shape \eqn{s}.
#' * `sichel` (`order`, `a`, `b`): generalised inverse Gaussian rates, with density proportional to
#'   \eqn{\lambda^{\gamma - 1} \exp(-a \lambda - b/\lambda)} for order \eqn{\gamma}.
#' * `poisson_mixture` (`rate1`, `weight1`, ...): one to five rates, as many as AIC favours. The
#'   interval takes that number as known.
#' * `npmle` (`rate1`, `weight1`, ...): the most likely distribution of rates of any form.
#' * `logseries` (`alpha`, `x`): Fisher's \eqn{E f_k = \alpha x^k/k}. It has no richness, but it
#'   does predict new species. Fitted alone it has no cut-off by default, so that `alpha` is
#'   Fisher's index.
#' * `gamma_poisson_bayes`: `gamma_poisson` with `likelihood = "bayes"`, under a name of its own so
#'   that it can share a table with other models.
#'
#' For incidence data in \eqn{T} units, a species with probability \eqn{p} is in \eqn{k} of them
#' with probability \eqn{{T \choose k} p^k (1-p)^{T-k}}.
#'
#' * `binomial` (`probability`): one probability for all species.
#' * `beta_binomial` (`shape1`, `shape2`): beta probabilities.
#' * `binomial_mixture` (`probability1`, `weight1`, ...): one to five, as many as AIC favours.
#'
#' Each is also a `method` of [richness()] and [predict_new()], with the default `tail` and
#' `likelihood`. The new species in effort \eqn{t} are \eqn{S (P_0 - P_0(1+t))}, where
#' \eqn{P_0(1+t)} is the chance of being missed by \eqn{1+t} times the sample. That stays finite
#' even where \eqn{S} does not.
#'
#' @section The cut-off:
#' Few models fit both the rare and the common species, and only the rare ones say anything about
#' the unseen. Of the \eqn{D} species, let \eqn{D_r} be seen at most `cutoff` \eqn{= \tau} times.
#'
#' * `tail = "drop"` fits those as if they were the whole sample, as Chao and Bunge do:
#'   \eqn{S = D + D_r P_0/(1 - P_0)}. This is steady, but the estimate and interval are too
#'   low if the model would put species above the cut-off, and `note` then says so. When a true
#'   gamma-Poisson model put 3.5% there, the 95% interval held 29% of the time. The other two
#'   treatments have no such bias.
#' * `"truncate"` fits them given that \eqn{k \le \tau}:
#'   \eqn{S = D + D_r P_0/(P_1 + \dots + P_\tau)}.
#' * `"censor"` keeps the others as one cell, \eqn{k > \tau}: \eqn{S = D/(1 - P_0)}.
#'
#' `cutoff = "auto"` takes, for each model, the largest cut-off at which the goodness-of-fit test
#' gives \eqn{p \ge 0.05}. It tries the observed counts from 4 to 1,000 (10% apart above 30) and no
#' cut-off. The interval does not allow for that choice.
#'
#' @section Likelihoods and intervals:
#' With \eqn{n} species in the likelihood and \eqn{q_k} the chance of count \eqn{k} among them,
#' the `"conditional"` log-likelihood is \eqn{\sum f_k \log q_k}. The `"unconditional"` one adds the
#' binomial log probability of seeing \eqn{n} of \eqn{n + f_0} species, and is maximised over a
#' continuous \eqn{f_0} too. AIC compares only fits with the same cut-off, tail and likelihood.
#'
#' The variance is \eqn{n w (1 + w) + n^2 g' I^{-1} g}, where \eqn{w} is the odds of being unseen,
#' \eqn{g} its gradient and \eqn{I} the observed information. The interval holds every \eqn{S}
#' that a likelihood-ratio test does not reject; for the conditional likelihood it is Cormack's
#' deviance profile, which peaks at the conditional estimate.
#'
#' The NPMLE's error and percentile interval come from `nboot` surveys drawn from the fit. No
#' sample can rule out very many very rare species, so read its upper limit as sampling noise only.
#'
#' `"bayes"` gives the gamma-Poisson model the priors \eqn{1/S} for richness, \eqn{N(0, 1.5^2)} for
#' the log shape and \eqn{N(0, 3^2)} for the log mean. It reports the posterior median, standard
#' deviation and equal-tailed interval, found by quadrature. [coef()] gives posterior means; the
#' log-likelihood and fitted frequencies are those at the posterior mode.
#'
#' @section When the data cannot decide:
#' If the likelihood keeps rising as richness grows, as when the gamma's shape goes to 0, the row
#' has a lower limit but no estimate. If it peaks but never falls far enough, the row has no upper
#' limit. More than \eqn{10^8} unseen species for each one seen counts as infinitely many. `note`
#' says which happened, and also when a fit has reduced to a simpler model.
#'
#' @inheritParams richness
#' @param model (`character`) One or more models. The default is `poisson`, `geometric`,
#'   `gamma_poisson`, `lognormal`, `inverse_gaussian` and `poisson_mixture`, or the three binomial
#'   models for incidence data.
#' @param cutoff (`numeric` or `"auto"`) The largest count that is fitted exactly, or `Inf`; a row
#'   for each value. With `"truncate"` or `"censor"`, a finite one is at most 1,000.
#' @param tail (`character(1)`) What happens to the species above the cut-off.
#' @param likelihood (`character(1)`) `"conditional"`, `"unconditional"` or `"bayes"`. The default
#'   is conditional, except for the NPMLE, which Norris and Pollock define as unconditional.
#' @param nboot (`integer(1)`) Bootstrap replicates for the NPMLE.
#' @param components (`integer(1)`) The number of components of a finite mixture, from 1 to 5, in
#'   place of the choice by AIC.
#' @param starts (`integer(1)`) Further starting points, up to 10,000, scattered widely around each
#'   model's own. They check that no higher peak was missed, at the estimate or at a limit.
#' @return A data frame with a row per assemblage, model and cut-off, and the columns `assemblage`,
#'   `model`, `observed`, `estimate`, `se`, `lower`, `upper`, `loglik`, `aic`, `note`, `cutoff` and
#'   * `chisq`, `df`, `p_value`: Pearson's goodness-of-fit test, on counts up to 200 and the rest
#'     as one cell, pooled from the left until each cell expects 5 species. `NA` if that leaves no
#'     degree of freedom. `note` says when \eqn{p < 0.05}.
#'   * `gradient`: for the NPMLE, the largest value of the gradient function. No other distribution
#'     of rates is more likely by more than this (at the same richness, if unconditional).
#'
#'   See [coef.unseen_fit()] for the parameters, fitted frequencies and plots.
#' @references
#' Chao, A. and Bunge, J. (2002) Estimating the number of species in a stochastic abundance model.
#' *Biometrics* 58, 531-539.
#'
#' Cormack, R. M. (1992) Interval estimation for mark-recapture studies of closed populations.
#' *Biometrics* 48, 567-576.
#'
#' Norris, J. L. and Pollock, K. H. (1998) Non-parametric MLE for Poisson species abundance models
#' allowing for heterogeneity between species. *Environmental and Ecological Statistics* 5, 391-402.
#'
#' Sanathanan, L. (1972) Estimating the size of a multinomial population. *Annals of Mathematical
#' Statistics* 43, 142-152.
#'
#' [richness_methods()] gives the source of each model.
#' @seealso [fit_capture()] for models that also use which units each species was in.
#' @examples
#' fits <- fit_abundance(butterflies, cutoff = 24, tail = "censor")
#' fits
#' coef(fits)
#' plot(fits)
#'
#' # How much does the cut-off matter, and which one does the fit support?
#' fit_abundance(butterflies, "gamma_poisson", cutoff = c(10, 15, 24))
#' fit_abundance(butterflies, "lognormal", cutoff = "auto", tail = "truncate")
#'
#' set.seed(1)
#' fit_abundance(butterflies, "npmle", cutoff = 15)
#' fit_abundance(as_incidence(woodland), cutoff = Inf)
#' @export
fit_abundance <- function(x, model = NULL, cutoff = 10, tail = c("drop", "truncate", "censor"),
                          likelihood = NULL, conf = 0.95, nboot = 200, components = NULL,
                          starts = 0) {
  survey <- as_survey(x)
  tail <- check_choice(tail, "tail", c("drop", "truncate", "censor"))
  if (!is.null(likelihood)) {
    likelihood <- check_choice(likelihood, "likelihood", c("conditional", "unconditional", "bayes"))
  }
  bayes <- identical(likelihood, "bayes")
  model <- check_abundance_models(model, survey$type, bayes)
  alpha_only <- missing(cutoff) && identical(model, "logseries")
  cutoff <- check_fit_cutoff(if (alpha_only) Inf else cutoff, tail)
  shown <- rep(model, each = length(cutoff))
  plan <- list(method = if (bayes) rep("gamma_poisson_bayes", length(shown)) else shown,
               cutoff = rep(cutoff, length(model)))
  check_fit_size(survey, plan)
  conf <- check_conf(conf)
  if (!is.null(components) && !any(endsWith(model, "_mixture"))) {
    warn_unused("components", "none of these models is a finite mixture")
  }
  settings <- core_settings(
    tail = tail, likelihood = likelihood, conf = conf,
    nboot = check_nboot_used(nboot, "npmle" %in% model),
    components = if (!is.null(components)) check_whole(components, "components", 1, 5, TRUE),
    starts = check_whole(starts, "starts", 0, 1e4, single = TRUE),
    random = "npmle" %in% model
  )
  found <- over_assemblages(fit_abundance_, survey, plan, settings = settings)
  new_fit(found, survey, shown, conf, c("cutoff", "chisq", "df", "p_value", "gradient"),
          "unseen_abundance_fit")
}

default_models <- list(
  abundance = c("poisson", "geometric", "gamma_poisson", "lognormal", "inverse_gaussian",
                "poisson_mixture"),
  incidence = c("binomial", "beta_binomial", "binomial_mixture")
)

check_abundance_models <- function(model, type, bayes) {
  if (is.null(model)) {
    return(if (bayes) "gamma_poisson" else default_models[[type]])
  }
  model <- check_names(model, "model", model_names_()$abundance)
  if (bayes && !all(startsWith(model, "gamma_poisson"))) {
    abort_input("`likelihood = \"bayes\"` is only for the model \"gamma_poisson\".",
                "To set it beside other models, name it \"gamma_poisson_bayes\" in `model`.")
  }
  model
}

# NA asks the core to choose.
check_fit_cutoff <- function(cutoff, tail) {
  if (is.character(cutoff)) {
    check_choice(cutoff, "cutoff", "auto")
    return(NA_real_)
  }
  cutoff <- check_cutoff(cutoff)
  if (tail != "drop" && any(cutoff > 1000 & is.finite(cutoff))) {
    abort_input(paste0("With `tail = ", quoted(tail), "`, `cutoff` must be at most 1,000."),
                "Use a lower one, or Inf to fit every count.")
  }
  cutoff
}
