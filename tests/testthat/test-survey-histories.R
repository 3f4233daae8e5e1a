patterns <- cbind(expand.grid(a = 0:1, b = 0:1, c = 0:1)[-1, ],
                  freq = c(60, 45, 50, 55, 12, 10, 14))
strings <- do.call(paste0, patterns[1:3])

test_that("every layout of the same histories gives the same survey", {
  animals <- patterns[rep(1:7, patterns$freq), 1:3]
  expected <- unname(t(as.matrix(animals)))
  layouts <- list(
    as_histories(animals), as_histories(as.matrix(animals) > 0), as_histories(patterns),
    as_histories(patterns[c(4, 1:3)], "freq"), as_histories(unname(as.matrix(patterns)), 4),
    as_histories(patterns, TRUE), as_histories(patterns[1:3], patterns$freq),
    as_histories(rep(strings, patterns$freq)),
    as_histories(stats::setNames(patterns$freq, strings)),
    as_histories(strings, rev(stats::setNames(patterns$freq, strings))),
    as_histories(data.frame(ch = factor(strings), sex = "f", freq = patterns$freq)),
    as_histories(rbind(patterns, c(0, 0, 0, NA)))
  )
  for (survey in layouts) {
    expect_equal(unname(as.matrix(survey)), expected)
    expect_equal(as.data.frame(survey)$f, c(160, 72, 14))
  }
})

test_that("two lists give the Lincoln-Petersen estimate", {
  expect_near(fit_capture(as_histories(c("10", "01", "11"), c(28, 18, 12)), "Mt")$estimate, 100,
              1e-3)
})

test_that("the four HIV lists of Abeni et al. (1994) give Rcapture's estimate", {
  lists <- expand.grid(rep(list(1:0), 4))[-16, 4:1]
  lists$freq <- c(0, 3, 1, 33, 0, 20, 6, 403, 3, 35, 10, 545, 11, 621, 205)
  found <- fit_capture(as_histories(lists), "Mt")
  expect_near(c(found$observed, found$estimate), c(1896, 11124.6), 0.05)
})

test_that("what is no history is refused, with the remedy", {
  expect_input_error(as_histories(unname(as.matrix(patterns))), "name it in `freq`")
  expect_input_error(as_histories(c(110, 11, 101)), "colClasses")
  expect_input_error(as_histories(c("0110", "01.0", "1100")), "row 2")
  expect_input_error(as_histories(c("0110", "011", "1100")), "4 occasions")
  expect_input_error(as_histories(cbind(patterns, sex = 1)), "describes the animals")
  expect_input_error(as_histories(data.frame(ch = strings, total = patterns$freq)), "\"total\"")
  twice <- patterns[c(1:7, 7), 1:3]
  expect_input_error(as_histories(cbind(twice, n = rowSums(twice))), "not clear")
  expect_input_error(as_incidence(c(as_histories(strings), as_histories(strings)), by = 1), "same")
  expect_input_error(as_histories(patterns, "n"), "unknown name")
  expect_input_error(as_histories(strings, -patterns$freq), "whole numbers")
  expect_input_error(as_histories(strings, 1e8 * patterns$freq), "as_frequencies")
  expect_input_warning(as_histories(c("000", strings)), "no capture")
  expect_input_warning(as_histories(woodland[1:5, ] > 0 | TRUE), "t\\(x\\)")
})
