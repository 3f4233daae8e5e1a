# Each curve as published, and parameters to try it with.
published_curves <- list(
  power = list(quote(a * t^b), c(a = 12, b = 0.4)),
  logarithmic = list(quote(a + b * log(t)), c(a = 9, b = 14)),
  exponential = list(quote(S * (1 - exp(-a * t))), c(S = 80, a = 0.07)),
  chapman_richards = list(quote(S * (1 - exp(-a * t))^b), c(S = 80, a = 0.04, b = 0.6)),
  weibull = list(quote(S * (1 - exp(-a * (t - b)^c))), c(S = 80, a = 0.2, b = 0.4, c = 0.6)),
  michaelis_menten = list(quote(S * t / (b + t)), c(S = 80, b = 9)),
  rational = list(quote((a + S * t) / (b + t)), c(S = 80, a = 50, b = 9)),
  logistic = list(quote(S * t^a / (b + t^a)), c(S = 80, a = 0.8, b = 6)),
  asymptotic = list(quote(S * (1 - a * b^t)), c(S = 80, a = 0.8, b = 0.93)),
  beta_p = list(quote(S * (1 - (1 + (t / a)^b)^-c)), c(S = 80, a = 7, b = 1.2, c = 0.6))
)
curve_at <- function(model, parameters, t) {
  eval(published_curves[[model]][[1]], c(as.list(parameters), list(t = t)))
}
parameters_of <- function(fit) with(coef(fit), stats::setNames(estimate, parameter))
plots <- as_incidence(woodland)
walk <- data.frame(hours = 1:10, species = c(21, 33, 42, 47, 53, 56, 60, 61, 64, 65))

test_that("every curve recovers its own parameters unaided, in any unit of effort", {
  for (model in names(published_curves)) {
    truth <- published_curves[[model]][[2]]
    species <- curve_at(model, truth, 1:40)
    fit <- fit_curve(data.frame(effort = 1:40, species), model, nboot = 0)
    expect_equal(parameters_of(fit), truth, tolerance = 1e-6)
    for (unit in c(1e-4, 1e7)) {
      fit <- fit_curve(data.frame(effort = unit * 1:40, species), model, nboot = 0)
      expect_near(predict(fit, unit * 100)$estimate, curve_at(model, truth, 100), 1e-5)
    }
  }
})

test_that("fits to a survey are those of nls() on its rarefaction curve", {
  curve <- data.frame(t = 1:60, y = accumulation(plots, 1:60, nboot = 0)$estimate)
  fits <- fit_curve(plots, nboot = 0)
  expect_equal(fits$model, names(published_curves))
  for (model in fits$model) {
    fit <- fits[fits$model == model, ]
    peer <- stats::nls(stats::as.formula(call("~", quote(y), published_curves[[model]][[1]])),
                       curve, start = signif(parameters_of(fit), 2))
    expect_equal(parameters_of(fit), coef(peer), tolerance = 1e-4)
    expect_near(c(fit$loglik, fit$aic), c(stats::logLik(peer), stats::AIC(peer)), 1e-5)
    expect_near(fitted(fit)$fitted, c(fitted(peer)), 1e-3)
  }
})

test_that("a search from many starts finds no better fit to ragged curves", {
  set.seed(1)
  for (trial in 1:4) {
    found <- rexp(150, rlnorm(150, -2.5, trial / 2))
    points <- data.frame(effort = 1:25, species = vapply(1:25, function(t) sum(found <= t), 0))
    fits <- fit_curve(points, nboot = 0)
    for (model in fits$model) {
      usual <- published_curves[[model]][[2]]
      rmse <- function(p) {
        min(sqrt(mean((curve_at(model, exp(p), 1:25) - points$species)^2)), 1e9, na.rm = TRUE)
      }
      best <- min(replicate(3, stats::optim(log(usual) + rnorm(length(usual), 0, 0.3), rmse)$value))
      expect_lte(fits$rmse[fits$model == model], best * (1 + 1e-4))
    }
  }
})

test_that("intervals hold the truth when the curve is right", {
  set.seed(2)
  holds <- function(fit, truth) mean(fit$lower <= truth & (is.na(fit$upper) | truth <= fit$upper))
  expect_near(holds(fit_curve(t(rmultinom(150, 300, rep(1, 200))), "exponential", nboot = 100),
                    200), 0.95, 0.045)
  records <- replicate(200, findInterval(1:12, sort(rexp(200, 0.15))))
  walks <- data.frame(assemblage = c(col(records)), effort = 1:12, species = c(records))
  expect_near(holds(fit_curve(walks, "exponential", nboot = 100), 200), 0.95, 0.045)
})

test_that("asymptotes that are absent, unbounded or too low get a note", {
  set.seed(3)
  fits <- fit_curve(plots, c("power", "exponential"), nboot = 20)
  expect_equal(fits$estimate, c(NA, 129))
  expect_match(fits$note[1], "no asymptote")
  expect_match(fits$note[2], "raised")
  expect_lt(parameters_of(fits[2, ])[["S"]], 129)
  straight <- fit_curve(data.frame(effort = 1:9, species = 3 * 1:9), nboot = 0)
  expect_true(all(is.na(straight$estimate)))
  expect_near(predict(straight[straight$model == "logistic", ], 20)$estimate, 60, 0.01)
  root <- fit_curve(data.frame(effort = 1:30, species = 9 * (1:30)^0.15), "chapman_richards")
  expect_match(root$note, "does not level off")
  expect_match(fit_curve(walk[1:3, ], "weibull")$note, "at least 5")
  expect_match(fit_curve(butterflies, "logistic", nboot = 0)$note, "multiples of the sample")
})

test_that("tiny random surveys give a number or a reason", {
  set.seed(4)
  table <- matrix(rpois(200 * 6, rexp(200 * 6, 1.2)), 200)
  for (x in list(rbind(0, table[1:40, ]), as_incidence(table, by = sample(40, 200, TRUE)))) {
    fits <- fit_curve(x, nboot = 3)
    expect_number_or_reason(fits)
    expect_number_or_reason(predict(fits, c(0, 0.5, 30, Inf)), floor = 0)
  }
})

test_that("points are understood in every layout", {
  fit <- function(x, ...) fit_curve(x, "michaelis_menten", nboot = 0, ...)$estimate
  expected <- fit(walk)
  expect_equal(fit(walk[10:1, 2:1]), expected)
  expect_equal(fit(unname(as.matrix(walk))), expected)
  expect_equal(fit(rbind(0, walk)), expected)
  expect_equal(fit(data.frame(time = factor(walk$hours), n = as.character(walk$species))), expected)
  expect_equal(fit(data.frame(t = as.difftime(walk$hours, units = "hours"), n = walk$species)),
               expected)
  expect_equal(fit(cbind(walk, rain = 1), effort = "hours"), expected)
  expect_equal(fit(cbind(assemblage = rep(c("a", "b"), each = 10), walk)), rep(expected, 2))
  expect_equal(fit(accumulation(plots, nboot = 0)), fit(plots))
  expect_equal(fit(as.data.frame(woodland[1:2, ])), fit(woodland[1:2, ]))
})

test_that("predictions follow the rows that are kept", {
  set.seed(5)
  fits <- fit_curve(walk, nboot = 20)
  sorted <- fits[order(fits$aic)[1:2], ]
  predicted <- predict(sorted, newdata = data.frame(hours = c(20, Inf)))
  expect_equal(predicted$model, rep(sorted$model, each = 2))
  expect_equal(predicted$estimate[c(2, 4)], sorted$estimate)
  expect_equal(predicted$estimate[1], curve_at(sorted$model[1], parameters_of(sorted[1, ]), 20))
  expect_equal(predict(sorted)$effort, rep(1:10, 2))
})

test_that("invalid points are errors", {
  expect_input_error(fit_curve(transform(walk, species = rev(species))), "running total")
  expect_input_error(fit_curve(transform(walk, hours = hours - 2)), "Row 1 of column \"hours\"")
  expect_input_error(fit_curve(rbind(walk, NA)), "Row 11")
  expect_input_error(fit_curve(transform(walk, hours = as.Date("2020-01-01") + hours)), "dates")
  expect_input_error(fit_curve(walk, effort = "days"), "`effort`")
  expect_input_error(fit_curve(walk, "gompertz"), "unknown name")
  expect_input_error(predict(fit_curve(walk, nboot = 0), -1), "`effort`")
})

test_that("a recorded curve is never taken for counts in silence", {
  fit <- function(x, ...) fit_curve(x, "michaelis_menten", nboot = 0, ...)$estimate
  log <- cbind(walk, individuals = 30 * 1:10)
  expect_input_error(fit(log), "effort = \"hours\"")
  expect_input_error(fit(as.matrix(log)[10:1, ]), "effort = \"hours\"")
  expect_near(fit(log, effort = "hours"), 86.04, 0.005)
  expect_near(c(fit(cbind(walk, rain = 0:1)), fit(as.list(walk))), 86.04, 0.005)
  both <- cbind(site = rep(c("a", "b"), each = 10), walk)
  expect_input_error(fit(both), "each \"site\", rename")
  names(log)[2] <- "taxa"
  expect_warning(suppressMessages(fit(log[c(1, 3, 2)])), "effort = \"hours\", species = \"taxa\"",
                 class = "unseen_warning")
  expect_warning(fit(walk$species), "running total", class = "unseen_warning")
  skip_if_not_installed("vegan")
  expect_equal(fit(suppressWarnings(vegan::specaccum(woodland))), fit(as_incidence(woodland)))
})

test_that("counts are not taken for a recorded curve", {
  set.seed(1)
  for (i in 1:60) {
    sites <- sample(3:12, 1)
    species <- sample(3:25, 1)
    counts <- matrix(rpois(sites * species, rep(rlnorm(species, 1.5), each = sites)), sites)
    expect_silent(fit_curve(counts, "power", nboot = 0))
  }
  expect_silent(fit_curve(sort(colSums(woodland)), "power", nboot = 0))
  coded <- data.frame(site = rep(1:2, each = 4), species = 101:104, count = c(9, 1, 4, 1, 2:5))
  expect_null(recorded_points(coded, NULL, NULL))
})
