#' Predict the new species that more sampling would find
#'
#' Predicting a modest amount of further sampling is a far better posed problem than estimating
#' total richness. Up to an `effort` of 1, the intervals of `chao_shen`, `chao`, `solow_polasky`,
#' `good_toulmin` and `calibrated` are dependable. Beyond it all but `calibrated` tend to be too
#' low, and `note` says so. It also says when the rarest counts show a method to be biased, or the
#' rare species of a table crowd into a few units, since both make the interval too narrow.
#'
#' The other methods can fail at any effort. `boneh` runs low when many species are rare. A
#' likelihood model is only as good as its fit, and `note` says when the counts reject it.
#'
#' @section Methods:
#' The symbols are defined in [unseen-glossary], and \eqn{t} is `effort`. Under Poisson sampling
#' every \eqn{(1 - x/m)^{tm}} becomes \eqn{e^{-tx}}.
#' * `chao_shen`: \eqn{f_0 (1 - (1 - f_1/(m f_0))^{tm})}, with \eqn{f_0} from ACE or ICE.
#' * `chao`: \eqn{f_0 (1 - (1 - f_1/(f_1 + m f_0))^{tm})}, with \eqn{f_0} from Chao1 or Chao2. This
#'   is the extrapolation of iNEXT.
#' * `solow_polasky`: \eqn{f_0 (1 - (1 - 2 f_2/(m f_1))^{tm})}, with \eqn{f_0 = f_1^2/(2 f_2)}.
#' * `good_toulmin`: \eqn{\sum (-1)^{k+1} t^k f_k}, which Chao and Shen call Efron-Thisted. It
#'   diverges for \eqn{t > 1}. A sum that is negative or above \eqn{t f_1} is `NA`.
#' * `smoothed_good_toulmin`: the same, but for \eqn{t > 1} term \eqn{k} is weighted by
#'   \eqn{P(L \ge k)}, where \eqn{L} is binomial with probability \eqn{2/(t+2)} and
#'   \eqn{\lceil \log_3(n t^2/(t-1))/2 \rceil} trials.
#' * `boneh`: \eqn{\sum f_k e^{-k}(1 - e^{-kt}) + v e^{-f_1/v}(1 - e^{-t f_1/v})}, where \eqn{v}
#'   solves \eqn{v(1 - e^{-f_1/v}) = \sum f_k e^{-k}}. Its standard error also differentiates
#'   \eqn{v}, and so is larger than the one that Chao and Shen print.
#' * The models of [fit_abundance()], under their own names, and [calibrated].
#'
#' @section Standard errors and intervals:
#' `se` is the delta-method error of the *expected* number \eqn{\theta}. `lower` and `upper` bound
#' the number that will *really* be found, which also varies by chance: they are the log interval
#' of [richness()] about zero with variance \eqn{se^2 + \theta}, widened to whole species.
#'
#' @inheritParams richness
#' @param effort (`numeric`) Further sampling, as multiples of the sample already taken: 1 doubles
#'   the survey. `Inf` gives all the unseen species, for methods that have a limit.
#' @param method (`character`) One or more methods. The default is `chao_shen` for abundance data
#'   and `chao` for incidence data.
#' @param nboot (`integer(1)`) Bootstrap replicates, where a method needs them.
#' @return A data frame with a row per assemblage, method, cut-off and effort, and the columns
#'   `assemblage`, `method`, `effort`, `estimate`, `se`, `lower`, `upper`, `note` and `cutoff`.
#'   Where a method is undefined the row holds `NA`, and `note` says why and what to use.
#' @references
#' Chao, A. and Shen, T.-J. (2004) Nonparametric prediction in species sampling. *Journal of
#' Agricultural, Biological, and Environmental Statistics* 9, 253-269.
#'
#' `richness_methods("prediction")` gives the source of each method.
#' @examples
#' predict_new(butterflies, effort = c(0.5, 1, 2))
#' predict_new(pollutants, effort = 0.5, method = c("chao_shen", "good_toulmin", "boneh"))
#'
#' # Thirty more plots
#' predict_new(as_incidence(woodland), effort = 30 / nrow(woodland))
#' @export
predict_new <- function(x, effort = 1, method = NULL, conf = 0.95, cutoff = 10, nboot = 200) {
  survey <- as_survey(x)
  effort <- check_effort(effort)
  plan <- method_plan(method, cutoff, "prediction", survey$type)
  conf <- check_conf(conf)
  nboot <- check_nboot_used(nboot, plan$random)
  n <- length(survey$assemblage)
  check_result_size(as.double(n) * length(plan$method) * length(effort),
                    "Ask for fewer efforts, or split the assemblages among several calls.")
  settings <- core_settings(conf = conf, nboot = nboot, random = plan$random)
  columns <- over_assemblages(predict_new_, survey, plan, effort, settings = settings)
  by_step <- function(values) rep(rep(values, each = length(effort)), n)
  new_result(
    c(list(assemblage = rep(survey$assemblage, each = length(plan$method) * length(effort)),
           method = by_step(plan$method), effort = rep(effort, n * length(plan$method))),
      columns, list(cutoff = by_step(plan$shown_cutoff))),
    "unseen_prediction", conf = conf, survey = survey
  )
}
