# Chao and Shen's simulation study (5 models, 5,000 trials, 5 predictors, 4 efforts), beside a
# version in plain R that is vectorised over trials.
source("bench/common.R")

efforts <- c(0.5, 1, 2, 3)
cutoffs <- c(5, 10, 15)
nsim <- 5000

# Each predictor takes the trials' frequency counts `f`, a row per trial, and gives a function of
# effort. That returns the estimates and their derivatives with respect to f_1, f_2, ...
good_toulmin <- function(f) {
  function(t) {
    weight <- -(-t)^seq_len(ncol(f))
    list(value = drop(f %*% weight), slope = matrix(weight, nrow(f), ncol(f), byrow = TRUE))
  }
}

boneh <- function(f) {
  k <- seq_len(min(ncol(f), 30))
  f <- f[, k]
  missable <- drop(f %*% exp(-k))
  mean <- f[, 1] / missable
  rate <- mean
  for (step in 1:8) {
    rate <- rate - (rate + mean * expm1(-rate)) / (1 - mean * exp(-rate))
  }
  rate_by_mean <- -expm1(-rate) / (1 - mean * exp(-rate))
  function(t) {
    weight <- -exp(-k) * expm1(-k * t)
    each <- -exp(-rate) * expm1(-rate * t) / rate
    by_mean <- f[, 1] * (t * exp(-rate * (1 + t)) / rate - each - each / rate) * rate_by_mean
    slope <- rep(weight, each = nrow(f)) - outer(by_mean * mean / missable, exp(-k))
    slope[, 1] <- slope[, 1] + each + by_mean / missable
    list(value = drop(f %*% weight) + f[, 1] * each, slope = slope)
  }
}

# ACE's unseen species, and their derivatives.
ace_unseen <- function(f, cutoff) {
  k <- seq_len(min(ncol(f), cutoff))
  f1 <- f[, 1]
  sums <- f[, k] %*% cbind(1, k, k * (k - 1))
  species <- sums[, 1]
  total <- sums[, 2]
  coverage <- 1 - f1 / total
  ratio <- species * sums[, 3] / (coverage * total^2)
  cv2 <- pmax(ratio - 1, 0)
  rare <- (species + f1 * cv2) / coverage
  by_log_ratio <- f1 * ratio * (cv2 > 0) / coverage
  by_coverage <- -(rare + by_log_ratio) / coverage
  slope <- cbind(1 / coverage - 1 + by_log_ratio / species,
                 (by_coverage * f1 / total - 2 * by_log_ratio) / total,
                 by_log_ratio / sums[, 3]) %*% rbind(1, k, k * (k - 1))
  slope[, 1] <- slope[, 1] + cv2 / coverage - by_coverage / total
  list(value = rare - species, slope = slope)
}

chao_shen <- function(f1, unseen) {
  function(t) {
    exponent <- t * f1 / unseen$value
    slope <- (1 - exp(-exponent) * (1 + exponent)) * unseen$slope
    slope[, 1] <- slope[, 1] + t * exp(-exponent)
    list(value = -unseen$value * expm1(-exponent), slope = slope)
  }
}

study_in_r <- function(rates) {
  counts <- stats::rpois(length(rates) * nsim, rates)
  largest <- max(counts)
  trial <- rep(seq_len(nsim), each = length(rates))
  f <- matrix(tabulate(counts * nsim + trial, (largest + 1) * nsim), nsim)[, -1]
  missed <- which(counts == 0L)
  waits <- stats::rexp(length(missed), rates[(missed - 1L) %% length(rates) + 1L])
  found <- vapply(efforts, function(t) sum(waits < t) / nsim, 0)
  truth <- vapply(efforts, function(t) sum(-exp(-rates) * expm1(-rates * t)), 0)

  unseen <- lapply(cutoffs, ace_unseen, f = f)
  predictors <- c(good_toulmin(f), boneh(f), lapply(unseen, chao_shen, f1 = f[, 1]))
  richness <- lapply(unseen[c(2, 2, 1:3)], function(unseen) rowSums(f) + unseen$value)
  do.call(rbind, Map(function(predictor, richness) {
    t(vapply(seq_along(efforts), function(i) {
      fit <- predictor(efforts[i])
      weighted <- fit$slope * f[, seq_len(ncol(fit$slope))]
      se <- sqrt(rowSums(weighted * fit$slope) - rowSums(weighted)^2 / richness)
      c(found = found[i], mean = mean(fit$value), mean_se = mean(se), sd = stats::sd(fit$value),
        rmse = sqrt(mean((fit$value - truth[i])^2)))
    }, numeric(5)))
  }, predictors, richness))
}

set.seed(2004)
models <- as_community(c("homogeneous", "two_class", "gamma", "zipf", "zipf_mandelbrot"))
our_time <- seconds(budget = 3, {
  ours <- assess(models, method = c("good_toulmin", "boneh", "chao_shen"), nsim = nsim,
                 effort = efforts, cutoff = cutoffs)
})
r_time <- seconds(budget = 6, {
  theirs <- do.call(rbind, lapply(models, function(model) study_in_r(model$weight)))
})
# The two must be doing the same work.
complete <- ours$failed == 0
stopifnot(abs(ours$mean - theirs[, "mean"])[complete] < 5 * ours$sd[complete] * sqrt(2 / nsim),
          abs(ours$mean_se / theirs[, "mean_se"] - 1)[complete] < 0.02)
report("Chao and Shen's study, beside vectorised R", our_time, r_time, target = 30)

report("The 2017 study: 8 models, 25 sizes, 500 trials", seconds(assess(
  c("uniform", "negative_binomial", "broken_stick", "lognormal", "homogeneous_incidence",
    "zipf_incidence", "power_decay", "zipf_mandelbrot_incidence"),
  size = seq(4, 100, 4), method = c("observed", "chao2", "superduplicates"), nsim = 500, nboot = 0
)))

if (has_censuses()) {
  census <- read_census("bci_625m2")
  report("Magnussen's design on bci_625m2: 6 sizes, 2,000 trials",
         seconds(assess(census, size = seq(40, 140, 20), nsim = 2000)))
}
