# Absolute agreement, which is how printed values are known.
expect_near <- function(actual, expected, within) {
  gap <- max(abs(actual - expected))
  matched <- length(actual) > 0 && length(expected) %in% c(1, length(actual))
  testthat::expect(
    matched && isTRUE(all(abs(actual - expected) <= within)),
    sprintf("Got %s; expected %s (off by %g).", toString(signif(actual, 9), 300),
            toString(signif(expected, 9), 300), gap)
  )
  invisible(actual)
}

expect_input_error <- function(call, pattern) {
  testthat::expect_error(call, pattern, class = "unseen_error")
}

# Every row holds finite, ordered numbers no lower than `floor`, or a note that says why not.
expect_number_or_reason <- function(result, floor = result$observed) {
  numbers <- as.matrix(result[c("estimate", "se", "lower", "upper")])
  slack <- 1e-9 * pmax(1, result$estimate, na.rm = TRUE)
  broken <- rowSums(is.nan(numbers) | is.infinite(numbers)) > 0 |
    (rowSums(is.na(numbers)) > 0 & is.na(result$note)) |
    result$se < 0 | result$estimate < floor | result$lower < floor |
    result$lower > result$estimate + slack | result$upper < result$estimate - slack
  shown <- utils::capture.output(print(as.data.frame(utils::head(result[which(broken), ]))))
  testthat::expect(!any(broken, na.rm = TRUE), paste(shown, collapse = "\n"))
}

expect_input_warning <- function(call, pattern) {
  testthat::expect_warning(call, pattern, class = "unseen_warning")
}

expect_no_warning <- function(call) {
  testthat::expect_warning(call, NA)
}

# For loops that pass the same settings to every method, or that try odd tables on purpose.
as_meant <- function(call) {
  suppressWarnings(call, classes = c("unseen_unused", "unseen_lookalike"))
}
