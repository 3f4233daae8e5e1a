all_capture_models <- c(names(true_capture_models), "Mh_darroch", "Mth_darroch", "Mh_coverage",
                        "Mth_coverage", "Mbh_jackknife")

visits <- local({
  set.seed(1)
  table <- draw_histories(160, c(-1.4, -0.6, -1.2, -0.9, -1.6), rnorm(160, 0, 1.2), 0.3)
  table[, colSums(table) > 0]
})

test_that("estimates equal Rcapture's", {
  # From closedp() and closedpCI.t() of Rcapture, on t(visits).
  fit <- fit_capture(visits, c("M0", "Mt", "Mb", "Mh", "Mth", "Mh_darroch", "Mth_darroch", "Mbh"))
  expect_near(fit$estimate, c(127.15421, 126.35633, 141.29046, 145.72903, 144.59105, 176.01693,
                              176.19119, 128.10075), 1e-3)
  expect_near(fit$se[1:7], c(4.18362, 4.00587, 12.22129, 11.48436, 11.10528, 24.45689, 24.53502),
              2e-3)
  # Its profile differs from the exact one, checked next, by a term of Stirling's series.
  full <- fit_capture(visits, c("Mt", "Mth_darroch"), "unconditional")
  expect_near(c(full$estimate, full$lower, full$upper),
              c(125.62581, 172.88838, 119.22347, 139.40842, 134.89501, 239.75286), 0.03)
  found <- rowSums(visits)
  exact <- function(n) {
    lchoose(n, ncol(visits)) + sum(found * log(found / n) + (n - found) * log1p(-found / n))
  }
  expect_near(full$estimate[1], optimize(exact, c(120, 140), maximum = TRUE, tol = 1e-8)[[1]], 1e-4)
  expect_near(c(exact(full$lower[1]), exact(full$upper[1])),
              full$loglik[1] - qchisq(0.95, 1) / 2, 1e-5)
})

test_that("log-linear models equal a Poisson regression on every history", {
  histories <- as.matrix(expand.grid(rep(list(0:1), 5)))[-1, ]
  species <- tabulate(drop(2^(0:4) %*% visits), 31)
  k <- rowSums(histories)
  beyond <- factor(pmax(k, 2))
  formulas <- list(Mh = species ~ k + beyond, Mth = species ~ histories + beyond,
                   Mh_darroch = species ~ k + I(k^2 / 2),
                   Mth_darroch = species ~ histories + I(k^2 / 2))
  for (model in names(formulas)) {
    regression <- glm(formulas[[model]], poisson, control = list(epsilon = 1e-12))
    fit <- fit_capture(visits, model)
    expect_near(fit$estimate, ncol(visits) + exp(coef(regression)[[1]]), 1e-3)
    expect_near(fit$loglik, sum(species * log(fitted(regression) / ncol(visits))), 1e-6)
    expect_near(fit$aic + 2 * fit$loglik, 2 * (length(coef(regression)) - 1), 1e-9)
    expect_near(coef(fit)$estimate, coef(regression)[seq_len(nrow(coef(fit))) + 1], 1e-4)
    expect_near(fitted(fit)$fitted, tapply(fitted(regression), k, sum), 1e-3)
  }
  expect_equal(fit_capture(woodland, "Mh")$estimate,
               richness(as_incidence(woodland), "chao2")$estimate, tolerance = 1e-6)
})

test_that("Mtb and Mtbh reach the maximum of a likelihood written history by history", {
  everyone <- cbind(visits, 0)
  known <- rbind(FALSE, apply(everyone, 2, cumsum)[-5, ] > 0)
  chance_of_each <- function(p) exp(colSums(log(ifelse(everyone == 1, p, 1 - p))))
  chances <- list(
    Mtb = function(theta) chance_of_each(plogis(theta[1:5]) * exp(theta[6] * known)),
    Mtbh = function(theta) {
      class <- function(effect) chance_of_each(plogis(theta[1:5] + theta[6] * known + effect))
      plogis(theta[8]) * class(theta[7]) + plogis(-theta[8]) * class(0)
    }
  )
  set.seed(2)
  for (model in names(chances)) {
    loglik <- function(theta) {
      chance <- suppressWarnings(chances[[model]](theta))
      max(sum(log(head(chance, -1) / (1 - tail(chance, 1)))), -1e10, na.rm = TRUE)
    }
    searches <- replicate(4, simplify = FALSE, {
      start <- c(rnorm(5, -1.5, 0.3), 0, if (model == "Mtbh") c(runif(1, 1, 3), rnorm(1)))
      optim(start, loglik, method = "BFGS", control = list(fnscale = -1, reltol = 1e-14))
    })
    best <- searches[[which.max(vapply(searches, `[[`, 0, "value"))]]
    fit <- fit_capture(visits, model)
    expect_near(fit$loglik, best$value, 1e-5)
    expect_near(fit$estimate, ncol(visits) / (1 - tail(chances[[model]](best$par), 1)), 0.1)
  }
})

test_that("the closed forms follow their formulas", {
  k <- colSums(visits)
  coverage <- 1 - sum(k == 1) / sum(k)
  by_coverage <- function(in_units) {
    spread <- length(k) * sum(k * (k - 1)) / (coverage * (sum(k)^2 - sum(in_units^2))) - 1
    (length(k) + sum(k == 1) * max(spread, 0)) / coverage
  }
  last <- sum(k == 1 & visits[5, ] == 1)
  fit <- fit_capture(visits, c("Mh_coverage", "Mth_coverage", "Mbh_jackknife"))
  expect_equal(fit$estimate, c(by_coverage(rep(sum(k) / 5, 5)), by_coverage(rowSums(visits)),
                               length(k) + 4 * last))
  expect_equal(fit$se[3], sqrt(20 * last))
})

test_that("M0 is the binomial model of fit_abundance()", {
  for (likelihood in c("conditional", "unconditional")) {
    capture <- fit_capture(visits, "M0", likelihood)
    counts <- fit_abundance(as_incidence(visits), "binomial", likelihood = likelihood)
    columns <- c("estimate", "lower", "upper")
    expect_equal(unlist(capture[columns]), unlist(counts[columns]), tolerance = 1e-5)
    expect_equal(coef(capture)$se, coef(counts)$se, tolerance = 0.01)
  }
})

test_that("exactly the models that say so depend on the order of the units", {
  forwards <- fit_capture(visits, all_capture_models)
  backwards <- fit_capture(visits[5:1, ], all_capture_models)
  same <- abs(forwards$estimate - backwards$estimate) < 1e-3
  expect_equal(!same %in% TRUE, grepl("order of the units", forwards$note))
  expect_equal(grepl("order of the units", forwards$note), grepl("^Mt?b", all_capture_models))
  expect_equal(richness(as_incidence(visits), all_capture_models)$upper, forwards$upper)
})

test_that("a true model's intervals hold", {
  set.seed(3)
  for (model in setdiff(names(true_capture_models), "Mtbh")) {
    tables <- replicate(400, true_capture_models[[model]](400), simplify = FALSE)
    fit <- fit_capture(as_incidence(do.call(rbind, tables), by = rep(1:400, each = 8)), model)
    expect_near(mean(fit$lower <= 400 & (is.na(fit$upper) | fit$upper >= 400)), 0.95, 0.03)
    if (model == "Mbh") {
      expect_equal(median(fit$se), sd(fit$estimate), tolerance = 0.15)
    }
  }
})

test_that("small and odd tables give a number or a reason", {
  set.seed(4)
  tables <- c(list(diag(5), matrix(1, 4, 3), matrix(0, 4, 2), matrix(1, 1, 3)), replicate(60, {
    units <- sample(2:7, 1)
    matrix(rbinom(units * sample(12, 1), 1, runif(1)), units)
  }, simplify = FALSE))
  for (table in tables) {
    likelihood <- sample(c("conditional", "unconditional"), 1)
    fit <- as_meant(fit_capture(table, all_capture_models, likelihood))
    expect_number_or_reason(fit)
  }
  disjoint <- fit_capture(diag(5) %x% t(rep(1, 10)), c("M0", "Mt", "Mh"))
  expect_true(all(is.na(disjoint$estimate) & is.na(disjoint$upper) & disjoint$lower > 200))
  expect_equal(as_meant(fit_capture(matrix(1, 4, 3)))$estimate, rep(3, 8))
  expect_match(fit_capture(visits[1:2, ], "Mtb")$note, "at least 3")
})

test_that("empty units change nothing once units have their own effects", {
  models <- c("Mt", "Mth", "Mtb", "Mtbh")
  padded <- fit_capture(rbind(visits[1:2, ], 0, visits[3:5, ]), models)
  expect_equal(padded$estimate, fit_capture(visits, models)$estimate)
  expect_equal(coef(padded[1, ])$parameter, paste0("p", c(1, 2, 4, 5, 6)))
})

test_that("counts of individuals are refused", {
  expect_input_error(fit_capture(butterflies), "which units")
  expect_input_error(fit_capture(visits, "Mx"), "unknown name")
})

test_that("models that treat all units alike are fitted to frequencies", {
  hares <- fit_capture(as_frequencies(c(25, 22, 13, 5, 1, 2), units = 6))
  expect_equal(hares$model, c("M0", "Mh"))
  # From Rcapture's closedp(hare).
  expect_near(c(hares$estimate, hares$se), c(75.43362, 79.83712, 3.45500, 6.37377), 1e-3)
  frequencies <- as_frequencies(tabulate(colSums(visits)), units = 5)
  alike <- !grepl("^M[tb]", all_capture_models)
  columns <- c("estimate", "se", "lower", "upper", "loglik", "aic")
  for (likelihood in c("conditional", "unconditional")) {
    bare <- fit_capture(frequencies, all_capture_models, likelihood)
    full <- fit_capture(visits, all_capture_models, likelihood)
    expect_equal(unlist(bare[alike, columns]), unlist(full[alike, columns]), tolerance = 1e-5)
    expect_match(bare$note[!alike], "which units")
  }
  expect_equal(fit_capture(frequencies, "M0")$chisq, fit_abundance(frequencies, "binomial")$chisq,
               tolerance = 1e-5)
  expect_equal(richness(frequencies, "Mh")$estimate, fit_capture(visits, "Mh")$estimate,
               tolerance = 1e-6)
  expect_match(fit_capture(as_frequencies(c(9, 4), units = 1e12))$note, "million units")
})

test_that("lists that depend on each other are found out", {
  patterns <- t(as.matrix(expand.grid(0:1, 0:1, 0:1)))[, -1]
  lists <- patterns[, rep(1:7, c(60, 45, 50, 55, 12, 10, 14))]
  fit <- fit_capture(lists, "Mt")
  expect_near(c(fit$chisq, fit$df), c(28.5, 3), 0.05)
  expect_match(c(fit$note, richness(as_incidence(lists), "Mt")$note), "depend on each other")
  expect_equal(fit_capture(rbind(lists[1, ], 0, lists[2:3, ]), "Mt")$chisq, fit$chisq)
})

test_that("the deviance is the distance to a perfect fit of the histories", {
  species <- table(drop(2^(0:4) %*% visits))
  fit <- fit_capture(visits, setdiff(all_capture_models, grep("_[cj]", all_capture_models,
                                                              value = TRUE)))
  expect_near(fit$chisq, 2 * (sum(species * log(species / sum(species))) - fit$loglik), 1e-3)
  expect_equal(fit$df, 30 - (fit$aic + 2 * fit$loglik) / 2)
})

test_that("the test of the histories seldom rejects a true model", {
  set.seed(5)
  for (case in list(c(3, 150), c(5, 300), c(8, 1500))) {
    tables <- replicate(400, draw_histories(case[2], seq(-1.4, -0.4, length.out = case[1])),
                        simplify = FALSE)
    fit <- fit_capture(as_incidence(do.call(rbind, tables), by = rep(1:400, each = case[1])), "Mt")
    expect_gt(min(fit$df), case[1] - 1)
    expect_near(mean(fit$p_value < 0.05), 0.06, 0.04)
  }
})

test_that("Mbh's standard error is the spread of its estimates", {
  # The fit to Rcapture's hares, for which that package gives 14.6 and we give 4.6.
  set.seed(6)
  unit <- qlogis(c(0.2157, rep(0.3613, 5)))
  tables <- replicate(1000, draw_histories(74, unit, behaviour = -0.097), simplify = FALSE)
  fit <- fit_capture(as_incidence(do.call(rbind, tables), by = rep(1:1000, each = 6)), "Mbh")
  expect_equal(median(fit$se, na.rm = TRUE), IQR(fit$estimate, na.rm = TRUE) / 1.349,
               tolerance = 0.15)
})
