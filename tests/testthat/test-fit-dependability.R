# The quick parts of bench/studies/dependability.R and bench/studies/coverage.R.

test_that("random surveys give a number or a reason, and a wider search finds nothing better", {
  set.seed(1)
  models <- c(names(true_models), "logseries")
  for (i in 1:50) {
    case <- random_fit_case(most = 500)
    fit <- fit_case(case, c(models, "npmle", "gamma_poisson_bayes"), nboot = 2)
    expect_number_or_reason(fit)
    wider <- fit_case(case, models, starts = 5)
    gains <- c((fit$aic[seq_along(models)] - wider$aic) / 2, fit$gradient)
    expect_lt(max(gains, 0, na.rm = TRUE), 1e-4)
  }
})

test_that("peaks that are easy to miss are found", {
  expect_equal(fit_abundance(1, "poisson", 5, "truncate", "unconditional")$estimate, 1)
  spike <- as_frequencies(c(22, 35, 25, 15, 10, 3, 3, 1, 0, 1))
  expect_gt(fit_abundance(spike, "poisson_mixture", 10, "truncate", "unconditional")$loglik,
            -206.153)
  expect_near(fit_abundance(c(1, 1, 15), "lognormal", Inf, likelihood = "unconditional")$loglik,
              -8.123946, 1e-5)
  twins <- fit_abundance(c(rep(1, 7), 2, 3, 8), c("npmle", "poisson_mixture"),
                         likelihood = "unconditional", nboot = 2)
  expect_gt(twins$loglik[1], twins$loglik[2] - 1e-5)
  outlier <- c(rep(1:3, c(321, 52, 6)), 5, 19)
  fit <- fit_abundance(outlier, "poisson_mixture", 10, "censor", "unconditional")
  expect_near(coef(fit)$estimate[3], 9.25, 0.01)
})

test_that("a true model's parameters are recovered and its intervals hold", {
  set.seed(2)
  for (model in names(true_models)) {
    truth <- true_models[[model]]
    trials <- if (model == "sichel" || grepl("mixture", model)) 300 else 600
    counts <- split(truth$draw(1000 * trials), rep(seq_len(trials), each = 1000))
    components <- if (grepl("mixture", model)) 2
    fit <- fit_abundance(survey_of(counts, truth$units), model, 12, "censor",
                         components = components)
    expect_near(mean(fit$lower <= 1000 & (is.na(fit$upper) | fit$upper >= 1000)), 0.95, 0.03)
    large <- coef(fit_abundance(survey_of(truth$draw(2e5), truth$units), model, Inf,
                                components = components))
    expect_near(large$estimate, truth$p, 4 * large$se)
    expect_lt(max(large$se / abs(truth$p)), 0.05)
  }
})
