# Are the likelihood fits dependable? Every model on random surveys, against wider searches.
# Each survey is one sample of counts for fit_abundance(), and one table for fit_capture().
#
#   Rscript bench/studies/dependability.R          300 surveys
#   Rscript bench/studies/dependability.R 3000     the study of docs/measurements.md
#
# A second number skips that many surveys first. The script fails if any check does.

source("bench/common.R")
source("tests/testthat/helper-fits.R")

arguments <- as.integer(commandArgs(trailingOnly = TRUE))
surveys <- seq_len(c(arguments, 300)[1]) + c(arguments[-1], 0)[1]
climbed <- c("poisson", "geometric", "gamma_poisson", "lognormal", "inverse_gaussian", "sichel",
             "poisson_mixture", "logseries", "binomial", "beta_binomial", "binomial_mixture")
closed_forms <- c(poisson = 1, geometric = 1, gamma_poisson = 2, beta_binomial = 2)

is_sound <- function(fit) {
  numbers <- as.matrix(fit[c("estimate", "se", "lower", "upper", "loglik", "aic")])
  disordered <- fit$lower < fit$observed | fit$lower > fit$estimate | fit$upper < fit$estimate
  lost_lower <- is.na(fit$lower) & !is.na(fit$loglik) & fit$model != "logseries"
  rowSums(is.nan(numbers) | is.infinite(numbers)) == 0 & !disordered %in% TRUE & !lost_lower &
    (rowSums(is.na(numbers)) == 0 | !is.na(fit$note)) & !grepl("search stopped", fit$note)
}

# What optim() gains on a likelihood written in plain R, which shares no code with ours.
gain_by_optim <- function(case, fit) {
  model <- sample(intersect(names(closed_forms), fit$model[!is.na(fit$loglik)]), 1)
  tail <- if (case$cutoff >= c(case$units, Inf)[1]) "drop" else case$tail
  objective <- function(theta) {
    parts <- plain_likelihood(case$counts, model, exp(theta), case$cutoff, tail, case$units)
    # Plain R loses the digits of a chance of being seen that is much smaller than this.
    if (isTRUE(parts$odds < 1e3)) parts$loglik else NA
  }
  starts <- matrix(runif(6 * closed_forms[[model]], -3, 5), 6)
  best_by_optim(objective, starts) - fit$loglik[fit$model == model]
}

# Whether the wider search moved a limit outwards by more than 1% of the richness.
limits_moved <- function(fit, wider) {
  upper <- function(fit) ifelse(is.na(fit$upper), Inf, fit$upper)
  (wider$lower < 0.99 * fit$lower | upper(wider) > 1.01 * upper(fit)) %in% TRUE
}

study_one <- function(number) {
  set.seed(number)
  case <- random_fit_case(most = if (number %% 25 == 0) 3e5 else 2000)
  models <- if (is.null(case$units)) climbed[1:8] else climbed
  start <- proc.time()[["elapsed"]]
  fit <- fit_case(case, c(models, "npmle", "gamma_poisson_bayes"), nboot = 2)
  elapsed <- proc.time()[["elapsed"]] - start
  wider <- fit_case(case, models, starts = 12)
  # AIC, since a wider search may also choose another number of components.
  gain <- (fit$aic[seq_along(models)] - wider$aic) / 2
  # The NPMLE has no starting points to add, but no other distribution of rates may beat it.
  rivals <- fit$loglik[fit$model %in% climbed[1:7]]
  gain <- c(gain, max(rivals, -Inf, na.rm = TRUE) - fit$loglik[fit$model == "npmle"], NA)
  independent <- rep(NA_real_, nrow(fit))
  if (case$likelihood == "conditional" && !is.na(fit$loglik[1]) && number %% 2 == 0) {
    independent[1] <- gain_by_optim(case, fit)
  }
  data.frame(number, model = fit$model, sound = is_sound(fit), gain, independent,
             moved = c(limits_moved(fit[seq_along(models), ], wider), NA, NA),
             gradient = fit$gradient, fitted = !is.na(fit$loglik), elapsed,
             unbounded = grepl("keeps rising", fit$note), flat = grepl("nearly flat", fit$note),
             species = fit$observed, largest = max(case$counts))
}

# Each capture model, and those that are special cases of it.
nested <- list(M0 = NULL, Mt = "M0", Mb = "M0", Mh = "M0", Mth = c("Mt", "Mh"), Mbh = "Mb",
               Mtb = c("Mt", "Mb"), Mtbh = c("Mt", "Mb"), Mh_darroch = "M0",
               Mth_darroch = c("Mt", "Mh_darroch"))

# The conditional log-likelihoods of the log-linear models, from Poisson regressions.
loglik_by_glm <- function(table) {
  histories <- as.matrix(expand.grid(rep(list(0:1), nrow(table))))[-1, ]
  species <- tabulate(drop(2^(seq_len(nrow(table)) - 1) %*% table), nrow(histories))
  k <- rowSums(histories)
  beyond <- outer(k, seq_len(nrow(table))[-(1:2)], "==")
  terms <- list(M0 = k, Mt = histories, Mh = cbind(k, beyond), Mth = cbind(histories, beyond),
                Mh_darroch = cbind(k, k^2), Mth_darroch = cbind(histories, k^2))
  vapply(terms, function(terms) {
    fit <- suppressWarnings(glm.fit(cbind(1, terms), species, family = poisson()))
    # Our search ends at 1e8 unseen species for each one seen, where it reports no estimate.
    in_range <- fit$coefficients[1] < log(1e8 * sum(species))
    if (in_range) sum(species * log(fit$fitted.values / sum(fit$fitted.values))) else NA
  }, 0)
}

# From 2 to 25 units and from three species to `most`, with any mix of the three kinds of effect.
random_histories <- function(most = 2000) {
  species <- round(10^runif(1, 0.5, log10(most)))
  units <- round(2 * 12.5^(runif(1)^1.5))
  size <- runif(3, 0, c(1.5, 2.5, 2)) * rbinom(3, 1, 0.6)
  draw_histories(species, rnorm(units, runif(1, -4, 1.5), size[1]), rnorm(species, 0, size[2]),
                 sample(c(-1, 1), 1) * size[3])
}

study_captures <- function(number) {
  set.seed(number)
  table <- random_histories(most = if (number %% 50 == 0) 1e5 else 2000)
  likelihood <- sample(c("conditional", "unconditional"), 1)
  survey <- as_incidence(table)
  start <- proc.time()[["elapsed"]]
  fit <- fit_capture(survey, names(nested), likelihood)
  elapsed <- proc.time()[["elapsed"]] - start
  loglik <- setNames(fit$loglik, fit$model)
  gain <- vapply(nested, function(simpler) max(loglik[simpler], -Inf, na.rm = TRUE), 0) - loglik
  independent <- NA
  if (likelihood == "conditional" && nrow(table) <= 7 && any(table > 0)) {
    independent <- loglik_by_glm(table)[fit$model] - loglik
  }
  data.frame(number, model = fit$model, sound = is_sound(fit), gain, independent, moved = NA,
             gradient = NA, fitted = !is.na(fit$loglik), elapsed,
             unbounded = grepl("keeps rising", fit$note), flat = grepl("nearly flat", fit$note),
             species = fit$observed, largest = nrow(table), row.names = NULL)
}

rows <- do.call(rbind, c(lapply(surveys, study_one), lapply(surveys, study_captures)))
beaten_by <- pmax(rows$gain, rows$independent, rows$gradient, 0, na.rm = TRUE)
rows$failed <- !rows$sound | beaten_by > 1e-4
largest <- function(x) if (all(is.na(x))) NA else signif(max(x, na.rm = TRUE), 2)
print(do.call(rbind, lapply(split(rows, rows$model), function(part) {
  data.frame(fits = sum(part$fitted), no_estimate = sum(part$unbounded), no_upper = sum(part$flat),
             limits_moved = sum(part$moved), largest_gain = largest(c(part$gain, part$gradient)),
             failed = sum(part$failed))
})))
cat(length(surveys), "surveys, of up to", max(rows$species), "species and counts up to",
    max(rows$largest), "\nLargest gain by optim() or glm() in", sum(!is.na(rows$independent)),
    "fits:", largest(rows$independent), "\nSeconds for all models of one survey: median",
    median(rows$elapsed), "and most", max(rows$elapsed), "\n")
if (any(rows$failed)) {
  print(rows[rows$failed, c("number", "model", "sound", "gain", "independent", "gradient")])
  quit(status = 1)
}
