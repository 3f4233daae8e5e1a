# Runs R CMD check, and with it testthat, on the tarball. Fails on any error or warning.

shared <- Sys.getenv("UNSEEN_SHARED")
if (nzchar(shared)) {
  Sys.setenv(UNSEEN_SHARED = normalizePath(shared, mustWork = TRUE))
}
# The checks that need the network are off.
Sys.setenv(`_R_CHECK_CRAN_INCOMING_REMOTE_` = "false", `_R_CHECK_SYSTEM_CLOCK_` = "false",
           NOT_CRAN = "true")

setwd(".build/dist")
status <- tools::Rcmd(c("check", "--as-cran", "--no-manual", Sys.glob("unseen_*.tar.gz")))

test_output <- unlist(lapply(Sys.glob("unseen.Rcheck/tests/testthat.Rout*"), readLines))
writeLines(as.character(test_output[cumsum(grepl("^> test_check", test_output)) > 0]))
totals <- utils::tail(grep("^\\[ FAIL", test_output, value = TRUE), 1)
total <- function(kind) as.integer(sub(paste0(".*", kind, " ([0-9]+).*"), "\\1", totals))
cat(total("PASS"), "passed,", total("FAIL"), "failed\n")

problems <- c(
  "R CMD check failed" = status != 0 || length(totals) == 0,
  "R CMD check gave a warning" = any(grepl("WARNING$", readLines("unseen.Rcheck/00check.log"))),
  "a test skipped the shared folder" = nzchar(shared) && any(grepl("UNSEEN_SHARED", test_output))
)
if (any(problems)) {
  stop(toString(names(problems)[problems]), call. = FALSE)
}
