# The recipe of vignette("sequencing"). The reference values are from a separate implementation of
# the model of Willis, Bunge and Whitman (2017).

test_that("metafor fits the model of breakaway's betta", {
  skip_if_not_installed("metafor")
  samples <- data.frame(estimate = c(210, 265, 190, 240, 330, 295, 380, 310),
                        se = c(12, 25, 10, 18, 30, 15, 40, 20), group = rep(c("a", "b"), each = 4))
  fit <- metafor::rma(estimate, sei = se, mods = ~group, data = samples)
  expect_near(c(fit$tau2, fit$beta, fit$se), c(548.872, 220.1166, 97.5930, 14.1678, 22.0523), 1e-3)
  expect_near(c(fit$QM, fit$QE, 1e6 * fit$pval[2]), c(19.585, 16.1073, 9.62), 5e-3)
  shrunk <- metafor::blup(fit)
  expect_near(c(shrunk$pred[1], shrunk$se[1]), c(212.1025, 11.0789), 1e-3)

  samples$estimate <- c(210, 235, 150, 170, 330, 295, 400, 390)
  samples[c("plot", "assemblage")] <- list(rep(1:4, each = 2), 1:8)
  nested <- metafor::rma.mv(estimate, se^2, mods = ~group, random = ~ 1 | plot / assemblage,
                            data = samples)
  expect_near(c(nested$sigma2, nested$beta, nested$se),
              c(2694.52, 0, 184.481, 161.449, 37.357, 53.544), c(0.05, 0.05, rep(1e-3, 4)))
})

test_that("the recipe finds a known trend, and none in a depth that is confounded with it", {
  skip_if_not_installed("metafor")
  set.seed(1)
  about <- data.frame(assemblage = paste0("s", 1:36), plot = rep(1:12, each = 3),
                      dose = rep(0:3, each = 9), deep = rep(c(FALSE, FALSE, TRUE), 12))
  # Equally common species, so that each Hill number is their number.
  species <- round(40 * exp(0.2 * about$dose + rnorm(12, sd = 0.05)[about$plot]))
  counts <- Map(function(s, n) c(rmultinom(1, n, rep(1, s))), species, 1000 * (1 + 2 * about$deep))
  each <- hill_numbers(setNames(counts, about$assemblage), q = 1, size = 1000)
  samples <- merge(as.data.frame(each), about[36:1, ], by = "assemblage")
  fit <- metafor::rma.mv(log(estimate), (se / estimate)^2, mods = ~ dose + deep,
                         random = ~ 1 | plot / assemblage, data = samples,
                         test = "t", dfs = "contain")
  expect_true(all(fit$ci.lb[2:3] < c(0.2, 0) & c(0.2, 0) < fit$ci.ub[2:3]))
  expect_gt(fit$ci.lb[2], 0.1)
})
