#' Test whether plot size changes the estimates
#'
#' Compares each plot size of an assessment with the next larger one, across all their common
#' sample sizes at once, by Hotelling's \eqn{T^2} test, as Magnussen et al. (2006) did.
#'
#' A trial gives a vector of estimates, one for each of \eqn{p} sample sizes. With \eqn{n_1} and
#' \eqn{n_2} complete trials, the difference \eqn{d} of their mean vectors, and their pooled
#' covariance \eqn{V},
#' \deqn{T^2 = \frac{n_1 n_2}{n_1 + n_2} d' V^{-1} d,}{T^2 = n1 n2/(n1 + n2) d' V^-1 d,}
#' and \eqn{T^2 (n_1 + n_2 - p - 1)/(p (n_1 + n_2 - 2))} follows an \eqn{F} law. The test of
#' interaction applies this to the changes from one sample size to the next.
#'
#' With enough trials, any effect at all is significant. `p_survey` asks whether it matters beside
#' the sampling error of real surveys: it refers \eqn{d' (2V)^{-1} d} to \eqn{\chi^2_p}, as if one
#' survey of each design had shown the mean difference.
#'
#' @param result (`unseen_assessment`) A result of [assess()] on a map with several values of
#'   `plot_size`. If it has no maps, each community is compared with the next, so censuses that are
#'   already cut into plots may be given as a list.
#' @return A data frame with a row per method, pair of plot sizes and test:
#' * `community`, `method`, `cutoff`, `effort`.
#' * `from`, `to`: the two plot areas, or communities.
#' * `test`: `"plot size"` or, with several sample sizes, `"interaction"`.
#' * `difference`: the mean of \eqn{d}, in species. It is positive if `to` gives larger estimates,
#'   or for the interaction if its estimates rise faster.
#' * `t2`, `df1`, `df2`, `p_value`, `p_survey`.
#' * `note`: why there is no test, or that failed trials were left out.
#' @inherit assess references
#' @family simulation
#' @examples
#' set.seed(1)
#' stems <- data.frame(x = runif(3000, 0, 200), y = runif(3000, 0, 100),
#'                     species = rgeom(3000, 0.05))
#' result <- assess(stems, size = c(10, 20), method = c("observed", "chao2"), nsim = 50,
#'                  plot_size = c(10, 20), extent = c(200, 100))
#' plot_size_test(result)
#' @export
plot_size_test <- function(result) {
  trials <- assessment_trials(result)
  mapped <- !is.na(trials$plot_area)
  if (any(mapped)) {
    trials <- trials[mapped, ]
    trials$level <- factor(trials$plot_area)
  } else {
    trials$level <- factor(trials$community, unique(trials$community))
    trials$community <- rep("all", nrow(trials))
  }
  key <- row_keys(trials[c("community", "method", "cutoff", "effort")])
  tests <- lapply(unname(split(trials, match(key, key))), function(group) {
    levels <- unname(split(group, group$level, drop = TRUE))
    do.call(c, Map(compare_levels, utils::head(levels, -1), levels[-1]))
  })
  tests <- do.call(c, tests)
  if (length(tests) == 0) {
    abort_input("`result` has only one plot size, so there is nothing to compare.",
                "Give assess() several values of `plot_size`, or a list of censuses.")
  }
  new_result(join_chunks(tests), "unseen_t2_test")
}

# The rows that compare two levels' trials.
compare_levels <- function(from, to) {
  sizes <- sort(intersect(from$size, to$size))
  if (length(sizes) == 0) {
    abort_input(paste(from$level[1], "and", to$level[1], "have no sample size in common."),
                "Give assess() the same numbers of units for both.")
  }
  by_size <- function(trials) do.call(cbind, split(trials$estimate, factor(trials$size, sizes)))
  estimates <- list("plot size" = list(by_size(from), by_size(to)))
  if (length(sizes) > 1) {
    estimates$interaction <- lapply(estimates[[1]], function(x) t(diff(t(x))))
  }
  lapply(names(estimates), function(test) {
    c(as.list(from[1, c("community", "method", "cutoff", "effort")]),
      list(from = as.character(from$level[1]), to = as.character(to$level[1]), test = test),
      do.call(hotelling_test, estimates[[test]]))
  })
}

hotelling_test <- function(first, second) {
  samples <- lapply(list(first, second), function(x) x[stats::complete.cases(x), , drop = FALSE])
  n <- as.double(vapply(samples, nrow, 0L))
  p <- ncol(first)
  gap <- colMeans(samples[[2]]) - colMeans(samples[[1]])
  test <- list(difference = if (all(n > 0)) mean(gap) else NA_real_, t2 = NA_real_, df1 = p,
               df2 = max(sum(n) - p - 1, 0), p_value = NA_real_, p_survey = NA_real_)
  if (any(n < 2) || test$df2 < 1) {
    return(c(test, note = "Too few trials gave an estimate at every sample size. Raise `nsim`."))
  }
  pooled <- ((n[1] - 1) * stats::cov(samples[[1]]) + (n[2] - 1) * stats::cov(samples[[2]])) /
    (sum(n) - 2)
  distance <- tryCatch(stats::mahalanobis(gap, FALSE, pooled), error = function(singular) NA)
  if (is.na(distance)) {
    return(c(test, note = "At some sample size the estimates do not vary. Leave that size out."))
  }
  test$t2 <- distance * prod(n) / sum(n)
  test$p_value <- stats::pf(test$t2 * test$df2 / (p * (sum(n) - 2)), p, test$df2,
                            lower.tail = FALSE)
  test$p_survey <- stats::pchisq(distance / 2, p, lower.tail = FALSE)
  left_out <- sum(n) < nrow(first) + nrow(second)
  c(test, note = if (left_out) "Trials that lack an estimate were left out." else NA_character_)
}

#' @export
as_figure.unseen_t2_test <- function(x, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("community", "method", "effort", "from", "to", "test", "difference"))
  x <- x[x$test == x$test[1], ]
  setting <- setting_labels(cbind(x, plot_area = NA), with_effort = TRUE)
  panel <- paste0(setting, ifelse(nzchar(setting), ": ", ""), x$from, " to ", x$to)
  new_figure(layer_intervals(method_labels(x), x$difference, panel = panel), layer_reference(x = 0),
             xlab = paste0("Effect of ", x$test[1], " on the mean estimate (species)"))
}
