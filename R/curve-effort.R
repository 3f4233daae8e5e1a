#' The further effort that a target needs
#'
#' How much more sampling would find a given share of the estimated richness, reach a given
#' coverage, or add a given number of species? This is [predict_new()] turned round: at the
#' `effort` returned, it predicts exactly the species that the target calls for.
#'
#' The last few species cost far more than the first. And since estimated richness is a lower
#' bound, the effort to see a share of the *true* richness is usually greater than this.
#'
#' @section Method:
#' The symbols are defined in [unseen-glossary]. With \eqn{\theta(t)} the new species predicted at
#' effort \eqn{t}, and \eqn{f_0 = \theta(\infty)}, the effort solves
#' * \eqn{\theta(t) = g (D + f_0) - D} for a `completeness` \eqn{g};
#' * \eqn{\theta(t) = k} for \eqn{k} `new_species`;
#' * \eqn{1 - m (\theta(t + 1/m) - \theta(t))/n = C} for a `coverage` \eqn{C}. With the `chao`
#'   predictor this is the coverage of [accumulation()].
#'
#' **The formulas of Chao et al. (2009) are `method = "chao"`**, which rests on Chao1 or Chao2. That
#' is the default for incidence data only. For abundance data the default is `chao_shen`, which
#' rests on ACE and gives other efforts. The paper leaves out factors such as \eqn{(m - 1)/m} for
#' abundance data; `as_abundance(x, sampling = "poisson")` does so too.
#'
#' The interval holds the central share `conf` of the efforts found in `nboot` replicates, and
#' always the estimate. Each replicate draws \eqn{f_0, \ldots, f_{20}} from a multinomial
#' distribution over the Chao1 or Chao2 richness \eqn{S}. It also multiplies \eqn{\theta} by a
#' lognormal factor of relative variance \eqn{2 f_2/f_1^2 + 1/S}, because which species were missed
#' is itself a matter of chance. If the target is out of reach in too many replicates, there is no
#' upper limit. The interval is for the effort at which the target is *expected*: it carries neither
#' the predictor's bias nor the luck of the further sample. `note` warns of bias and of patchy units
#' as it does in [predict_new()].
#'
#' @inheritParams richness
#' @param completeness (`numeric`) Shares of the estimated richness to have seen.
#' @param coverage (`numeric`) Sample coverages to reach, in place of `completeness`.
#' @param new_species (`numeric`) Numbers of species to add, in place of `completeness`.
#' @param method (`character`) One or more methods of [predict_new()], whose default is also the
#'   default here. For `coverage` the default is `chao`, to agree with [accumulation()].
#' @param nboot (`integer(1)`) Bootstrap replicates; 0 skips the interval.
#' @return A data frame with a row per assemblage, method, cut-off and target:
#' * `assemblage` and `target`.
#' * `effort`: the further effort, as a multiple of the sample. It is 0 for a target already
#'   reached, and `NA` for one that cannot be.
#' * `additional`: the same in individuals or units, not rounded up; `NA` if the size of the sample
#'   is unknown.
#' * `lower`, `upper`: the interval of `effort`.
#' * `note`: any caution, or why a value is `NA`.
#' * `additional_lower`, `additional_upper`: the interval of `additional`.
#' * `new_species`: the species that the effort is expected to add.
#' * `goal`, the argument that `target` came from; `method`; and `cutoff`.
#'
#' For one assemblage and method with up to four targets, `plot()` draws the predicted curve and
#' marks them on it. Otherwise it draws intervals, or effort against the target if there are many.
#' @references
#' Chao, A., Colwell, R. K., Lin, C.-W. and Gotelli, N. J. (2009) Sufficient sampling for asymptotic
#' minimum species richness estimators. *Ecology* 90, 1125-1133. \doi{10.1890/07-2147.1}
#' @examples
#' set.seed(1)
#' plots <- as_incidence(woodland)
#' effort_needed(plots, completeness = c(0.95, 0.99))
#' effort_needed(plots, coverage = 0.995)
#'
#' needed <- effort_needed(butterflies, new_species = 50)
#' predict_new(butterflies, effort = needed$effort)
#' @export
effort_needed <- function(x, completeness = 0.95, coverage = NULL, new_species = NULL,
                          method = NULL, conf = 0.95, cutoff = 10, nboot = 200) {
  survey <- as_survey(x)
  asked <- only_one_of(list(completeness = if (!missing(completeness)) completeness,
                            coverage = coverage, new_species = new_species))
  if (length(asked) == 0) {
    asked <- list(completeness = completeness)
  }
  goal <- names(asked)
  target <- if (goal == "new_species") {
    check_numbers(new_species, goal, "numbers of species, 0 or more",
                  function(x) x >= 0 & is.finite(x))
  } else {
    check_share(asked[[1]], goal)
  }
  plan <- method_plan(if (is.null(method) && goal == "coverage") "chao" else method, cutoff,
                      "prediction", survey$type)
  conf <- check_conf(conf)
  nboot <- check_nboot(nboot)
  n <- length(survey$assemblage)
  each <- length(plan$method) * length(target)
  check_result_size(max(as.double(n) * each, nboot * length(target)),
                    "Ask for fewer targets, or split the assemblages among several calls.")
  settings <- core_settings(conf = conf, nboot = nboot, goal = goal,
                            random = nboot > 0 || plan$random)
  found <- over_assemblages(effort_needed_, survey, plan, target, settings = settings)
  effort <- found$columns
  size <- rep(sample_sizes(survey), each = each)
  by_step <- function(values) rep(rep(values, each = length(target)), n)
  new_result(
    list(assemblage = rep(survey$assemblage, each = each), target = rep_len(target, n * each),
         effort = effort$estimate, additional = effort$estimate * size, lower = effort$lower,
         upper = effort$upper, note = effort$note, additional_lower = effort$lower * size,
         additional_upper = effort$upper * size, new_species = found$new_species,
         goal = rep(goal, n * each), method = by_step(plan$method),
         cutoff = by_step(plan$shown_cutoff)),
    "unseen_effort", conf = conf, survey = survey, surveys = surveys_to_draw(survey, plan, each)
  )
}

# What the plot needs to draw the curve of any one of a few assemblages, which has `each` rows.
surveys_to_draw <- function(survey, plan, each) {
  positions <- seq_along(survey$assemblage)
  if (!has_unit_design(survey) && !"calibrated" %in% plan$method) {
    survey <- without_table(survey)
  }
  if (length(positions) <= 12) {
    list(index = rep(positions, each = each),
         items = lapply(positions, subset_survey, survey = survey))
  }
}

#' @rdname effort_needed
#' @param ... (any) Passed to [print.unseen_result()].
#' @export
print.unseen_effort <- function(x, ...) {
  constant <- Filter(function(name) length(unique(x[[name]])) == 1, c("goal", "method"))
  if (length(constant) == 2 && all(c("effort", "additional", "lower", "upper") %in% names(x))) {
    writeLines(strwrap(paste0(
      "Further effort for a target ", goal_labels[[x$goal[1]]], ", by the ", x$method[1],
      " predictor. `effort` and its limits are multiples of the sample; `additional` is in ",
      "individuals or units."
    )))
  }
  print_without(x, c(constant, "additional_lower", "additional_upper"), ...)
}

goal_labels <- list(completeness = "share of the estimated richness", coverage = "sample coverage",
                    new_species = "number of new species")
