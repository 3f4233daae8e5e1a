library(testthat)
library(unseen)

# About a minute's worth, for CRAN and `make quick`. NOT_CRAN=true runs every file.
quick_files <- c(
  "assess-ranking", "community-simulate", "curve-accumulation", "curve-effort", "curve-fit",
  "compare-groups", "estimate-ratios",
  "estimate-new-species", "estimate-richness", "estimate-superduplicates", "fit-abundance",
  "fit-capture", "inext-defects",
  "plot-figure", "read-examples", "read-files", "read-records", "read-summaries",
  "spade-defects", "support-rust", "survey-object"
)
stopifnot(file.exists(sprintf("testthat/test-%s.R", quick_files)))
on_cran <- Sys.getenv("NOT_CRAN") != "true"
filter <- if (on_cran) sprintf("^(%s)$", paste(quick_files, collapse = "|"))

# testthat fails a snapshot that has changed, but records a missing one and passes.
snapshots <- function() lapply(Sys.glob("testthat/_snaps/*.md"), readLines)
recorded <- snapshots()
test_check("unseen", filter = filter)
if (!identical(snapshots(), recorded)) {
  stop("A snapshot is missing or unused. Run `make snapshots`, and commit the result.")
}
