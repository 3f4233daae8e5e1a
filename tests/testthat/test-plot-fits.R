test_that("the frequency plot shows what was observed and fitted", {
  fit <- fit_abundance(butterflies, c("lognormal", "gamma_poisson"), 24, "censor")
  cells <- fitted(fit)
  expect_equal(marks_of(fit, "bar")$yend, cells$observed[1:25])
  expect_equal(marks_of(fit, "line")$y, cells$fitted[!cells$or_more])
  expect_equal(marks_of(fit, "point")$y, cells$fitted[cells$or_more])
  expect_equal(as_figure(fit)$categories$x[25], "25+")

  long <- fit_abundance(colSums(woodland), "lognormal", Inf)
  expect_equal(sum(marks_of(long, "bar")$yend), long$observed)
  expect_equal(nrow(marks_of(long, "bar")), 26)
})

test_that("several cut-offs are plotted against the cut-off", {
  fit <- fit_abundance(butterflies, "gamma_poisson", 8:20)
  expect_equal(as.list(marks_of(fit, "line")[c("x", "y")]), list(x = 8:20, y = fit$estimate))
  expect_equal(marks_of(fit, "point", type = "estimates")$x, fit$estimate)
  expect_input_error(as_figure(fit_capture(woodland, "M0"), "cutoff"), "no finite cut-off")
  expect_input_error(as_figure(fit_capture(woodland, "Mh_coverage"), "frequencies"), "None of")
})

test_that("fits with missing rows and limits draw without complaint", {
  withr::local_pdf(NULL)
  sites <- list(a = rep(1, 20), b = 0, c = colSums(woodland))
  fits <- list(fit_abundance(sites, c("poisson", "sichel"), c(3, 10, Inf)), fit_abundance(0),
               fit_capture(woodland[1:6, ], c("Mt", "Mtb", "Mh_coverage")))
  for (fit in fits) {
    expect_silent(plot(fit))
    expect_silent(plot(fit, type = "estimates"))
  }
  expect_silent(plot(fits[[1]], type = "frequencies"))
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(fits[[1]])))
  expect_silent(print(ggplot2::autoplot(fits[[3]])))
})
