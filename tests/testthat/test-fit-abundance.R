butterfly_counts <- rep(1:25, c(118, 74, 44, 24, 29, 22, 20, 19, 20, 15, 12, 14, 6, 12, 6, 9, 9, 6,
                                10, 10, 11, 5, 3, 3, 119))
poisson_models <- c("poisson", "geometric", "gamma_poisson", "lognormal", "inverse_gaussian",
                    "sichel", "poisson_mixture", "npmle")

test_that("the butterflies give the published and worked values", {
  censored <- fit_abundance(butterflies, c("inverse_gaussian", "lognormal", "gamma_poisson"), 24,
                            "censor")
  expect_near(censored$estimate, c(719.5, 813.1, 1484), c(0.05, 0.05, 0.5))
  dropped <- fit_abundance(butterflies, "gamma_poisson", c(10, 15, 24))
  expect_near(dropped$estimate, c(770.4, 802.7, 856.9), 0.05)
  expect_named(dropped, c("assemblage", "model", "observed", "estimate", "se", "lower", "upper",
                          "loglik", "aic", "note", "cutoff", "chisq", "df", "p_value", "gradient"))

  # SPECIES::unpmle() gave these.
  npmle <- fit_abundance(butterflies, "npmle", 15, nboot = 2)
  expect_near(npmle$estimate, 722, 0.5)
  expect_near(coef(npmle)$estimate[c(1, 3, 5)], c(1.110, 4.379, 9.586), 0.001)

  sichel <- fit_abundance(butterflies, "sichel", 24, "censor")
  expect_true(sichel$lower < 800 && sichel$upper > 3000)
})

test_that("likelihood, richness, frequencies and predictions follow from the parameters", {
  set.seed(1)
  for (model in names(true_models)) {
    truth <- true_models[[model]]
    counts <- truth$draw(3000)
    for (tail in c("drop", "truncate", "censor")) {
      cutoff <- if (tail == "drop") Inf else 9
      fit <- fit_abundance(survey_of(counts, truth$units), model, cutoff, tail)
      p <- coef(fit)$estimate
      plain <- plain_likelihood(counts, model, p, cutoff, tail, truth$units)
      expect_near(fit$loglik, plain$loglik, 1e-6)
      expect_near(fit$aic, -2 * plain$loglik + 2 * (length(p) - grepl("mixture", model)), 1e-5)
      expect_equal(fit$estimate - fit$observed, plain$seen * plain$odds, tolerance = 1e-6)
      cells <- fitted(fit)
      expect_near(c(sum(cells$observed), sum(cells$fitted)), plain$seen, 1e-5)
      expect_equal(cells$fitted[1] / (plain$seen * plain$odds),
                   exp(diff(log(model_density[[model]](0:1, p, truth$units)))), tolerance = 1e-6)
    }
  }
})

test_that("new species are those missed now but not by the larger sample", {
  set.seed(2)
  # The parameters after three times the effort.
  tripled <- list(
    poisson = function(p) 3 * p, geometric = function(p) 3 * p,
    gamma_poisson = function(p) p * c(1, 3), lognormal = function(p) p + c(log(3), 0),
    inverse_gaussian = function(p) 3 * p, sichel = function(p) p * c(1, 1 / 3, 3),
    poisson_mixture = function(p) p * c(3, 1), binomial = identity, beta_binomial = identity,
    binomial_mixture = identity
  )
  for (model in names(tripled)) {
    truth <- true_models[[model]]
    survey <- survey_of(truth$draw(1000), truth$units)
    fit <- fit_abundance(survey, model, Inf)
    p <- coef(fit)$estimate
    missed <- c(model_density[[model]](0, p, truth$units),
                model_density[[model]](0, tripled[[model]](p), 3 * truth$units))
    found <- predict_new(survey, c(0, 2, Inf), model, cutoff = Inf)
    expect_equal(found$estimate, fit$estimate * c(0, -diff(missed), missed[1]), tolerance = 1e-6)
  }
})

test_that("the log series solves Fisher's equation and predicts, but has no richness", {
  counts <- c(rep(1:4, c(30, 14, 9, 5)), 7, 9, 15, 40, 120)
  fit <- fit_abundance(counts, "logseries")
  alpha <- coef(fit)$estimate[1]
  expect_near(alpha * log1p(sum(counts) / alpha), length(counts), 1e-4)
  expect_true(is.na(fit$estimate))
  expect_match(fit$note, "no richness")
  expect_near(predict_new(counts, 1, "logseries", cutoff = Inf)$estimate,
              alpha * log1p(2 * sum(counts) / alpha) - length(counts), 1e-4)
})

test_that("limits lie where an independent profile has fallen by the chi-squared quantile", {
  starts <- rbind(c(0, 1), c(-2, 0))
  for (likelihood in c("conditional", "unconditional")) {
    for (tail in c("drop", "censor")) {
      fit <- fit_abundance(butterflies, "gamma_poisson", 12, tail, likelihood, conf = 0.9)
      profile <- vapply(c(fit$estimate, fit$lower, fit$upper) - 620, function(unseen) {
        best_by_optim(function(theta) {
          parts <- plain_likelihood(butterfly_counts, "gamma_poisson", exp(theta), 12, tail)
          plain_full_loglik(parts, unseen, likelihood)
        }, starts)
      }, 0)
      expect_near(fit$loglik - profile, c(0, 1, 1) * qchisq(0.9, 1) / 2, 1e-4)
    }
  }
})

test_that("standard errors match the numerical information", {
  fit <- fit_abundance(butterflies, "gamma_poisson", 15)
  p <- coef(fit)$estimate
  parts <- function(p) plain_likelihood(butterfly_counts, "gamma_poisson", p, 15)
  covariance <- solve(-optimHess(p, function(p) parts(p)$loglik))
  expect_equal(coef(fit)$se, sqrt(diag(covariance)), tolerance = 1e-4)
  slope <- apply(diag(1e-5, 2), 1, function(h) (parts(p + h)$odds - parts(p - h)$odds) / 2e-5)
  variance <- with(parts(p), seen * odds * (1 + odds) + seen^2 * slope %*% covariance %*% slope)
  expect_equal(fit$se, sqrt(drop(variance)), tolerance = 1e-4)
})

test_that("the NPMLE meets its gradient condition", {
  set.seed(3)
  rates <- exp(seq(-12, 7, by = 0.002))
  for (counts in list(butterfly_counts[butterfly_counts < 25], true_models$lognormal$draw(800))) {
    counts <- counts[counts > 0]
    fit <- fit_abundance(counts, "npmle", Inf, nboot = 2)
    k <- 0:max(counts)
    f <- c(fit$estimate - length(counts), tabulate(counts))
    pull <- ifelse(f > 0, f / model_density$npmle(k, coef(fit)$estimate), 0)
    gradient <- drop(pull %*% outer(k, rates, dpois)) - fit$estimate
    expect_lt(max(gradient), 1e-4)
    expect_lt(fit$gradient, 1e-4)
    mixture <- fit_abundance(counts, "poisson_mixture", Inf, likelihood = "unconditional")
    expect_gte(fit$loglik, mixture$loglik - 1e-4)
  }
})

test_that("the NPMLE's bootstrap follows the seed on any number of threads, and only it draws", {
  run <- function(threads) {
    withr::local_options(unseen.threads = threads)
    set.seed(4)
    fit_abundance(butterflies, "npmle", 15, nboot = 60)
  }
  fit <- run(1)
  expect_identical(run(2), fit)
  expect_true(fit$lower < fit$estimate && fit$estimate < fit$upper && fit$se > 10)
  set.seed(4)
  expect_equal(richness(butterflies, "npmle", cutoff = 15, nboot = 60)$upper, fit$upper)
  stream <- .Random.seed
  fit_abundance(butterflies, starts = 3)
  fit_abundance(butterflies, likelihood = "bayes")
  expect_identical(.Random.seed, stream)
})

test_that("the Bayes quadrature agrees with sampling from the full posterior", {
  set.seed(5)
  f <- c(30, 21, 14, 9, 6, 5, 3, 2, 1, 1)
  # Many Metropolis chains at once, in the log shape, the log mean and the unseen species.
  log_posterior <- function(state) {
    density <- function(k) dnbinom(k, exp(state[, 1]), mu = exp(state[, 2]), log = TRUE)
    unseen <- floor(exp(state[, 3]) - 1)
    total <- sum(f) + unseen
    value <- lchoose(total, sum(f)) - log(total) + unseen * density(0) + state[, 3] +
      drop(vapply(seq_along(f), density, unseen) %*% f) +
      dnorm(state[, 1], 0, 1.5, log = TRUE) + dnorm(state[, 2], 0, 3, log = TRUE)
    ifelse(unseen < 0, -Inf, value)
  }
  chains <- 200
  state <- cbind(rnorm(chains, 0, 0.3), rnorm(chains, 0.7, 0.1), rnorm(chains, 3.8, 0.2))
  height <- log_posterior(state)
  draws <- replicate(1500, {
    # Differences between other chains give steps of the posterior's own shape.
    trial <- state + 0.8 * (state[sample(chains), ] - state[sample(chains), ])
    proposed <- suppressWarnings(log_posterior(trial))
    accepted <- which(log(runif(chains)) < proposed - height)
    state[accepted, ] <<- trial[accepted, ]
    height[accepted] <<- proposed[accepted]
    sum(f) + floor(exp(state[, 3]) - 1)
  })[, -(1:300)]
  fit <- fit_abundance(as_frequencies(f), cutoff = Inf, likelihood = "bayes", conf = 0.9)
  for (limit in list(c(fit$lower, 0.05), c(fit$estimate, 0.5), c(fit$upper, 0.95))) {
    expect_lt(mean(draws < limit[1]), limit[2] + 0.015)
    expect_gt(mean(draws <= limit[1]), limit[2] - 0.015)
  }
})

test_that("the goodness-of-fit test is Pearson's, and holds its level", {
  fit <- fit_abundance(butterflies, "lognormal", 12, "censor")
  cells <- fitted(fit)
  expect_identical(cells$or_more, 1:13 == 13)
  expect_equal(fit$chisq, sum((cells$observed - cells$fitted)^2 / cells$fitted))
  expect_equal(c(fit$df, fit$p_value), c(10, pchisq(fit$chisq, 10, lower.tail = FALSE)))
  set.seed(6)
  sites <- matrix(true_models$gamma_poisson$draw(1000 * 400), 1000)
  fits <- fit_abundance(sites, c("gamma_poisson", "poisson"), Inf)
  expect_near(tapply(fits$p_value < 0.05, fits$model, mean), c(0.05, 1), 0.025)
})

test_that("the automatic cut-off is the largest that fits", {
  all <- fit_abundance(butterflies, "inverse_gaussian", 4:24, "truncate")
  chosen <- fit_abundance(butterflies, "inverse_gaussian", "auto", "truncate")
  expect_equal(chosen$cutoff, max(all$cutoff[which(all$p_value >= 0.05)]))
  expect_lt(chosen$cutoff, 24)
  expect_match(fit_abundance(butterflies, "poisson", "auto", "censor")$note, "fits badly")
  expect_match(fit_abundance(c(1, 1, 2, 3), "poisson", "auto")$note, "too few species")
})

test_that("dropping species that the model expects is pointed out", {
  expect_match(richness(butterflies, "gamma_poisson")$note, "too low")
  expect_true(is.na(fit_abundance(butterflies, "gamma_poisson", 24, "censor")$note))
  expect_true(is.na(fit_abundance(c(rep(1:4, c(40, 30, 12, 4)), 90), "poisson")$note))
})

test_that("every model is a method of richness()", {
  survey <- as_incidence(woodland)
  models <- c(setdiff(poisson_models, "npmle"), "gamma_poisson_bayes", "logseries", "binomial",
              "beta_binomial", "binomial_mixture")
  columns <- c("estimate", "se", "lower", "upper", "note")
  expect_equal(as.list(richness(survey, models, cutoff = c(8, Inf))[columns]),
               as.list(fit_abundance(survey, models, c(8, Inf))[columns]))
  expect_true(all(models %in% richness_methods("prediction")$method))
})

test_that("boundaries are reported with a lower limit and no upper one", {
  steep <- as_frequencies(c(200, 30, 14, 9, 6, 5, 4, 3, 3, 2))
  fit <- fit_abundance(steep, c("gamma_poisson", "logseries"))
  expect_true(is.na(fit$estimate[1]) && is.na(fit$upper[1]) && fit$lower[1] > 276)
  expect_match(fit$note[1], "shape goes to 0")
  expect_near(fit$loglik[1], fit$loglik[2], 1e-7)
  forecasts <- predict_new(steep, 1, c("gamma_poisson", "logseries"))
  expect_equal(forecasts$estimate[1], forecasts$estimate[2], tolerance = 1e-5)

  even <- fit_abundance(as_frequencies(c(20, 45, 30, 5)), poisson_models[c(1, 3:6)])
  expect_equal(even$estimate, rep(even$estimate[1], 5), tolerance = 1e-5)
  expect_match(even$note[-1], "same rate")

  flat <- fit_abundance(butterflies, "gamma_poisson", 24, "truncate")
  expect_true(is.finite(flat$estimate) && is.na(flat$upper))
  expect_match(flat$note, "nearly flat")

  singletons <- fit_abundance(as_frequencies(500), poisson_models)
  expect_true(all(is.na(singletons$estimate) & is.na(singletons$upper) & singletons$lower > 1e4))
})

test_that("an NPMLE at the boundary has the lower limit of the same mixture's profile", {
  counts <- rep(1:10, c(200, 10, 24, 19, 6, 5, 4, 3, 3, 2))
  npmle <- fit_abundance(counts, "npmle")
  mixture <- fit_abundance(counts, "poisson_mixture", likelihood = "unconditional", components = 4)
  expect_true(is.na(npmle$estimate) && is.na(npmle$upper))
  expect_near(npmle$loglik, mixture$loglik, 1e-5)
  expect_equal(npmle$lower, mixture$lower, tolerance = 1e-3)
})

test_that("awkward data give a number or a reason", {
  sites <- list(17, c(15, 30, 40), c(1, 1, 1, 20), 0, c(2, 3, 5, 9), 1, c(1, 1, 2, 3, 4e9),
                rep(1:2, c(500, 3)), rep(10, 8))
  set.seed(7)
  for (tail in c("drop", "truncate", "censor")) {
    fit <- fit_abundance(sites, c(poisson_models, "gamma_poisson_bayes"), c(1, 2, 10, Inf), tail,
                         nboot = 3)
    expect_number_or_reason(fit)
    expect_false(any(grepl("search stopped", fit$note)))
  }
  expect_number_or_reason(predict_new(sites, c(0.5, 100, Inf), poisson_models, nboot = 3), 0)
  fit <- fit_abundance(sites, "gamma_poisson")
  expect_equal(fit$estimate[1:2], c(1, 3))
  expect_match(fit$note[4], "No species were observed")
  expect_match(fit$note[5], "singletons were filtered")
  expect_match(fit_abundance(butterflies, "sichel", 3)$note, "higher cut-off")
  expect_match(fit_abundance(butterflies, "poisson", Inf)$note, "cut-off is 24")
  expect_match(fit_abundance(butterflies, "binomial")$note, "as_incidence")
  large <- fit_abundance(as_frequencies(c(1000, 100)), "poisson")
  expect_near(c(coef(large)$estimate, large$estimate), c(0.176622, 6794.18), c(1e-6, 0.01))
})

test_that("details follow the rows that are kept", {
  fits <- fit_abundance(list(`50% shade %s` = butterfly_counts, b = 0, c = c(1, 1, 2, 5)),
                        c("poisson", "lognormal"))
  last <- fit_abundance(list(c = c(1, 1, 2, 5)), "lognormal")
  expect_equal(coef(fits[6, ]), coef(last))
  expect_equal(fitted(fits[6, ]), fitted(last))
  expect_equal(coef(fits[c(6, 3, 1), ])$parameter, c("meanlog", "sdlog", "rate"))
  expect_equal(nrow(fitted(fits[3, ])), 0)
  expect_output(print(fits), "50% shade %s", fixed = TRUE)
  expect_equal(coef(rbind(last, fits)), rbind(coef(last), coef(fits)))
  expect_input_error(coef(fits[c("estimate", "se")]), "lacks the details")
})

test_that("bad arguments are named", {
  expect_input_error(fit_abundance(butterflies, "lognorml"), "Did you mean \"lognormal\"")
  expect_input_error(fit_abundance(butterflies, cutoff = 0), "`cutoff`")
  expect_input_error(fit_abundance(butterflies, cutoff = "best"), "`cutoff`")
  expect_input_error(fit_abundance(butterflies, cutoff = 1e6, tail = "censor"), "at most 1,000")
  expect_input_error(fit_abundance(butterflies, tail = "keep"), "`tail`")
  expect_input_error(fit_abundance(butterflies, "sichel", likelihood = "bayes"), "only for")
  expect_input_error(fit_abundance(butterflies, components = 6), "`components`")
  expect_input_error(fit_abundance(butterflies, starts = -1), "`starts`")
})
