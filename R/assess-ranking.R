#' Rank methods by Magnussen's loss
#'
#' Combines the accuracy of each method over all the designs of an assessment into one score.
#'
#' Magnussen et al. (2006, eqn 7) define the loss of a method in one community as
#' \deqn{L = \sum_d \sqrt{n_d}\, p_d \left\{w\, \mathrm{mae}/S + 100 (1 - \mathrm{within10} +
#'   |\mathrm{conf} - \mathrm{coverage}|)\right\},}{L = sum over d of sqrt(n_d) p_d (w mae/S +
#'   100 (1 - within10 + |conf - coverage|)),}
#' where design \eqn{d} samples \eqn{n_d} units, a fraction \eqn{p_d} of the census, and \eqn{S} is
#' the truth.
#'
#' The equation is printed without \eqn{w}, but the paper gives relative errors in per cent, which
#' is \eqn{w = 100}. Applied to its Tables 3 and 4, that comes closer than \eqn{w = 1} to the scores
#' in its Table 5, though neither gives them exactly. With \eqn{w = 1} the error barely counts.
#'
#' Each sample size, plot size and effort is a design. A community that is not a census has
#' \eqn{p_d = 1}. A trial with no estimate counts as a miss in `within10` and `coverage`, and one
#' with no interval in `coverage`. Where every trial failed, the error is taken as 100%.
#'
#' @param result (`unseen_assessment`) A result of [assess()], some of its rows, or several results
#'   joined by [rbind()].
#' @param conf (`numeric(1)`) The confidence level of the intervals; by default, the result's own.
#' @param error_weight (`numeric(1)`) \eqn{w}, the weight of the relative error.
#' @return A data frame with a row per community and method, the best first in each community:
#' * `community`, `method`, `cutoff`.
#' * `loss`, and `relative_loss`, which runs from 0 for the best method to 1 for the worst.
#' * `rank` within the community, and `mean_rank` over all communities.
#' * `note`: whether trials failed.
#' @inherit assess references
#' @family simulation
#' @examples
#' set.seed(1)
#' rank_methods(assess(woodland, size = c(6, 12, 18)))
#' @export
rank_methods <- function(result, conf = NULL, error_weight = 100) {
  require_argument(result, "result", "a result of assess()")
  result <- tidied(result)
  needed <- c("community", "method", "cutoff", "size", "fraction", "truth", "mae", "within10",
              "coverage", "failed", "no_interval", "nsim")
  if (!is.data.frame(result) || !all(needed %in% names(result)) || nrow(result) == 0) {
    abort_input("`result` is not an assessment.",
                "Give a result of assess(), or some of its rows with every column.")
  }
  conf <- if (is.null(conf)) assessed_levels(result) else check_conf(conf)
  error_weight <- check_numbers(error_weight, "error_weight", "one number, 0 or more",
                                function(x) is.finite(x) & x >= 0, single = TRUE)
  estimator <- paste(result$method, result$cutoff)
  key <- paste(match(result$community, result$community), estimator)
  first <- !duplicated(key)
  total <- function(values) as.vector(rowsum(as.double(values), key, reorder = FALSE))
  community <- result$community[first]
  check_same_designs(total(result$size), community)

  loss <- total(design_loss(result, conf, error_weight))
  within_community <- function(score) stats::ave(loss, community, FUN = score)
  rank <- within_community(rank)
  columns <- list(
    community = community, method = result$method[first], cutoff = result$cutoff[first],
    loss = loss,
    relative_loss = within_community(function(x) (x - min(x)) / max(diff(range(x)), 1e-300)),
    rank = rank, mean_rank = stats::ave(rank, estimator[first]),
    note = ifelse(total(result$failed + result$no_interval) == 0, NA_character_,
                  "Trials with no estimate or no interval were counted as misses.")
  )
  new_result(lapply(columns, `[`, order(match(community, community), loss)), "unseen_ranking")
}

assessed_levels <- function(result) {
  level <- row_levels(result)
  if (anyNA(level)) {
    warn_input("`result` no longer says what level its intervals had, so 95% was assumed.",
               "Give `conf`.")
  }
  replace(level, is.na(level), 0.95)
}

check_same_designs <- function(summed_sizes, community) {
  if (any(summed_sizes != summed_sizes[match(community, community)])) {
    abort_input("The methods of a community were not all run on the same designs.",
                "Keep the same sizes and efforts for every method.")
  }
}

# Each row's term of the loss. With no new species left to find, errors are taken in species.
design_loss <- function(result, conf, error_weight) {
  or <- function(values, otherwise) ifelse(is.na(values), otherwise, values)
  error <- or(result$mae / ifelse(result$truth > 0, result$truth, 1), 1)
  close <- or(result$within10, 0) * (1 - result$failed / result$nsim)
  held <- or(result$coverage, 0) * (1 - (result$failed + result$no_interval) / result$nsim)
  sqrt(result$size) * or(result$fraction, 1) *
    (error_weight * error + 100 * (1 - close + abs(conf - held)))
}

#' @export
as_figure.unseen_ranking <- function(x, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("community", "method", "relative_loss"))
  new_figure(layer_intervals(method_labels(x), x$relative_loss, panel = x$community),
             xlab = "Relative loss (0 is best)", include = list(x = c(0, 1)))
}
