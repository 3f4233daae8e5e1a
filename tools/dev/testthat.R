# Runs the tests whose file names match the argument, against the installed package.

filter <- commandArgs(trailingOnly = TRUE)
testthat::test_dir("tests/testthat", filter = if (any(nzchar(filter))) filter,
                   package = "unseen", load_package = "installed", reporter = "check")
