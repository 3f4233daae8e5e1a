# The models of fit_abundance(), written again in plain R from their definitions, and simulators
# for them. bench/studies/dependability.R uses these too.

# The mean of `kernel(rate)` over a density of log rates known up to a constant, on a fine grid.
grid_average <- function(log_density, kernel) {
  at <- seq(-45, 25, by = 0.02)
  weight <- exp(log_density(at) - max(log_density(at)))
  sum(weight * kernel(exp(at))) / sum(weight)
}

mixed_poisson <- function(k, log_density) {
  vapply(k, function(k) grid_average(log_density, function(rate) dpois(k, rate)), 0)
}

mixture_of <- function(k, p, density) {
  parts <- matrix(p, nrow = 2)
  vapply(k, function(k) sum(parts[2, ] * density(k, parts[1, ])), 0) / sum(parts[2, ])
}

# P(count = k) for the parameters `p`, in the order of coef().
model_density <- list(
  poisson = function(k, p, units) dpois(k, p),
  geometric = function(k, p, units) dgeom(k, 1 / (1 + p)),
  gamma_poisson = function(k, p, units) dnbinom(k, size = p[1], mu = p[2]),
  lognormal = function(k, p, units) mixed_poisson(k, function(x) -((x - p[1]) / p[2])^2 / 2),
  inverse_gaussian = function(k, p, units) {
    mixed_poisson(k, function(x) -x / 2 - p[2] * (exp(x) - p[1])^2 / (2 * p[1]^2 * exp(x)))
  },
  sichel = function(k, p, units) {
    mixed_poisson(k, function(x) p[1] * x - p[2] * exp(x) - p[3] * exp(-x))
  },
  poisson_mixture = function(k, p, units) mixture_of(k, p, dpois),
  npmle = function(k, p, units) mixture_of(k, p, dpois),
  binomial = function(k, p, units) dbinom(k, units, p),
  beta_binomial = function(k, p, units) {
    exp(lchoose(units, k) + lbeta(k + p[1], pmax(units - k, 0) + p[2]) - lbeta(p[1], p[2]))
  },
  binomial_mixture = function(k, p, units) mixture_of(k, p, function(k, p) dbinom(k, units, p))
)

# The conditional log-likelihood of species' `counts`, the species in it, and their odds of being
# unseen.
plain_likelihood <- function(counts, model, p, cutoff = Inf, tail = "drop", units = NULL) {
  density <- function(k) model_density[[model]](k, p, units)
  rare <- counts[counts > 0 & counts <= cutoff]
  k <- unique(rare)
  zero <- density(0)
  window <- if (tail != "drop" && is.finite(cutoff)) sum(density(seq_len(cutoff))) else 1 - zero
  region <- if (tail == "truncate") window else 1 - zero
  censored <- if (tail == "censor") sum(counts > cutoff) else 0
  loglik <- sum(tabulate(match(rare, k)) * log(density(k) / region))
  if (censored > 0) {
    loglik <- loglik + censored * log(max(1 - window / region, 0))
  }
  list(loglik = loglik, seen = length(rare) + censored, odds = zero / region)
}

# The same with the binomial part for a given number of unseen species.
plain_full_loglik <- function(parts, unseen, likelihood) {
  seen <- parts$seen
  ways <- if (likelihood == "unconditional") {
    lgamma(seen + unseen + 1) - lgamma(seen + 1) - lgamma(unseen + 1)
  } else {
    unseen * log1p(seen / unseen) + seen * log1p(unseen / seen)
  }
  parts$loglik + ways - seen * log1p(parts$odds) - unseen * log1p(1 / parts$odds)
}

# The best that optim() finds from each row of `starts`. The box keeps plain R accurate.
best_by_optim <- function(objective, starts, box = 12) {
  cost <- function(theta) {
    value <- if (all(abs(theta) <= box)) suppressWarnings(objective(theta)) else NA
    if (is.finite(value)) -value else 1e300
  }
  if (ncol(starts) == 1) {
    from <- function(start) optimize(cost, start + c(-4, 4), tol = 1e-9)$objective
  } else {
    from <- function(start) optim(start, cost, control = list(reltol = 1e-13, maxit = 2000))$value
  }
  -min(apply(starts, 1, from))
}

draw_by_grid <- function(n, log_density) {
  at <- seq(-20, 15, by = 0.001)
  exp(sample(at, n, replace = TRUE, prob = exp(log_density(at) - max(log_density(at)))))
}

# For each model, true parameters and a draw of `n` species' counts, unseen ones included.
true_models <- list(
  poisson = list(p = 1.5, draw = function(n) rpois(n, 1.5)),
  geometric = list(p = 2, draw = function(n) rgeom(n, 1 / 3)),
  gamma_poisson = list(p = c(1.2, 3), draw = function(n) rnbinom(n, size = 1.2, mu = 3)),
  lognormal = list(p = c(0.5, 1.1), draw = function(n) rpois(n, rlnorm(n, 0.5, 1.1))),
  inverse_gaussian = list(p = c(3, 2), draw = function(n) {
    rpois(n, draw_by_grid(n, function(x) -x / 2 - (exp(x) - 3)^2 / (9 * exp(x))))
  }),
  sichel = list(p = c(-0.8, 0.05, 2), draw = function(n) {
    rpois(n, draw_by_grid(n, function(x) -0.8 * x - 0.05 * exp(x) - 2 * exp(-x)))
  }),
  poisson_mixture = list(p = c(1, 0.6, 7, 0.4), draw = function(n) {
    rpois(n, ifelse(runif(n) < 0.6, 1, 7))
  }),
  binomial = list(p = 0.1, units = 15, draw = function(n) rbinom(n, 15, 0.1)),
  beta_binomial = list(p = c(1.5, 6), units = 15, draw = function(n) {
    rbinom(n, 15, rbeta(n, 1.5, 6))
  }),
  binomial_mixture = list(p = c(0.08, 0.6, 0.5, 0.4), units = 15, draw = function(n) {
    rbinom(n, 15, ifelse(runif(n) < 0.6, 0.08, 0.5))
  })
)

survey_of <- function(counts, units = NULL) {
  if (is.null(units)) as_abundance(counts) else as_incidence(counts, units = units)
}

# Anything from three species to `most`, and from mostly unseen to counts in the millions, with
# random settings for the fit.
random_fit_case <- function(most = 2000) {
  species <- round(10^runif(1, 0.5, log10(most)))
  spread <- runif(1)
  rates <- switch(
    sample(5, 1),
    rep(1, species),
    rgamma(species, 10^(2.5 * spread - 1.2), 10^(2.5 * spread - 1.2)),
    rlnorm(species, 0, 2.5 * spread),
    0.3 * runif(species)^(-0.3 - spread),
    sample(c(0.3, 1 + 3 * spread, 12), species, replace = TRUE, prob = c(0.5, 0.35, 0.15))
  )
  units <- if (runif(1) < 0.35) round(10^runif(1, 0.4, 2.7))
  huge <- is.null(units) && species < 300 && runif(1) < 0.2
  rates <- rates * 10^runif(1, -1, if (huge) 6.5 else 1.5)
  counts <- if (is.null(units)) {
    rpois(species, rates)
  } else {
    rbinom(species, units, 1 - exp(-rates / units))
  }
  list(counts = counts, units = units, cutoff = sample(c(5, 10, 10, 25, Inf, Inf), 1),
       tail = sample(c("drop", "truncate", "censor"), 1),
       likelihood = sample(c("conditional", "unconditional"), 1))
}

fit_case <- function(case, model, ...) {
  fit_abundance(survey_of(case$counts, case$units), model, case$cutoff, case$tail,
                case$likelihood, ...)
}

# A unit-by-species table in which the log odds of detection add effects of the unit, of the
# species, and of having been found before. With `ratio`, that last multiplies the chance instead.
draw_histories <- function(species, unit, each = 0, behaviour = 0, ratio = 1) {
  known <- logical(species)
  t(vapply(unit, function(effect) {
    found <- runif(species) < plogis(effect + each + behaviour * known) * ratio^known
    known <<- known | found
    as.integer(found)
  }, integer(species)))
}

# For each capture-recapture model, a table drawn from it.
true_capture_models <- local({
  even <- rep(-1.2, 8)
  uneven <- c(-1.6, -0.8, -1.3, -1, -1.8, -0.7, -1.2, -1.4)
  list(
    M0 = function(n) draw_histories(n, even),
    Mt = function(n) draw_histories(n, uneven),
    Mb = function(n) draw_histories(n, even, behaviour = 1),
    Mh = function(n) draw_histories(n, even, ifelse(runif(n) < 0.2, 4, 0)),
    Mth = function(n) draw_histories(n, uneven, ifelse(runif(n) < 0.2, 4, 0)),
    Mbh = function(n) draw_histories(n, c(0, even[-1]), behaviour = 1),
    Mtb = function(n) draw_histories(n, uneven, ratio = 1.6),
    Mtbh = function(n) draw_histories(n, uneven, ifelse(runif(n) < 0.35, 2.5, 0), 0.5)
  )
})
