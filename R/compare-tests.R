# Tests between groups, from their estimates and deviations (see compare-diversity.R).

# The tests of the `i`th order between the `pairs`, a matrix of two rows of positions in `groups`.
# Those that are `withheld` get only their estimates.
tests_of_order <- function(groups, pairs, i, conf, withheld) {
  groups <- lapply(groups, function(group) {
    list(estimate = group$estimate[i], deviation = group$deviations[, i],
         replicate = group$replicate, n = length(group$replicate))
  })
  errors <- mapply(error_of_difference, groups[pairs[1, ]], groups[pairs[2, ]], USE.NAMES = FALSE)
  errors[, withheld] <- NA
  estimates <- vapply(groups, `[[`, 0, "estimate")
  difference <- estimates[pairs[1, ]] - estimates[pairs[2, ]]
  margin <- errors[1, ] * stats::qt(0.5 + conf / 2, errors[2, ])
  p_value <- 2 * stats::pt(-abs(difference) / errors[1, ], errors[2, ])
  columns <- list(
    estimate = estimates[pairs[1, ]], estimate_versus = estimates[pairs[2, ]],
    difference = difference, lower = difference - margin, upper = difference + margin,
    p_value = p_value, p_adjusted = stats::p.adjust(p_value, "holm"),
    p_overall = rep(overall_p(p_value), length(p_value))
  )
  lapply(columns, function(column) unname(replace(column, is.nan(column), NA)))
}

# Simes's test, which holds for correlated pairs, whatever replicates they share.
overall_p <- function(p_value) {
  if (all(is.na(p_value))) NA_real_ else min(stats::p.adjust(p_value, "BH"), na.rm = TRUE)
}

# The standard error and its degrees of freedom: Welch's with no replicate in common, and those of
# the paired t-test with all.
error_of_difference <- function(a, b) {
  n <- c(a$n, b$n)
  if (min(n) < fewest_replicates || anyNA(c(a$estimate, b$estimate, a$deviation, b$deviation))) {
    return(c(NA_real_, NA_real_))
  }
  in_b <- match(a$replicate, b$replicate)
  shared <- sum(!is.na(in_b))
  alone <- 1 - shared / n
  parts <- c(alone * c(sum(a$deviation^2), sum(b$deviation^2)),
             sum((a$deviation - b$deviation[in_b])^2, na.rm = TRUE))
  if (sqrt(sum(parts)) <= 1e-9 * max(a$estimate, b$estimate)) {
    return(c(NA_real_, NA_real_))
  }
  freedom <- c(n - 1, max(shared, 1) * (1 - 1 / min(n)))
  satterthwaite <- function(parts) sum(parts)^2 / sum(parts^2 / freedom)
  # A small group's variance is often low by chance, and must not then earn more degrees of freedom
  # than equal variances would give.
  balanced <- c(alone / n, shared * sum(1 / n^2))
  c(sqrt(sum(parts)), min(satterthwaite(parts), satterthwaite(balanced)))
}

# Each group's own estimate and interval, for the figure.
group_summaries <- function(groups, q, conf) {
  each <- function(value) unlist(lapply(groups, value), use.names = FALSE)
  estimate <- each(function(group) group$estimate)
  margin <- each(function(group) {
    n <- length(group$replicate)
    spread <- sqrt(colSums(group$deviations^2))
    if (n < fewest_replicates) NA * q else spread * stats::qt(0.5 + conf / 2, n - 1)
  })
  new_frame(list(
    group = rep(names(groups), each = length(q)), q = rep(q, length(groups)),
    replicates = each(function(group) rep(length(group$replicate), length(q))),
    estimate = estimate, lower = pmax(estimate - margin, 0), upper = estimate + margin
  ))
}
