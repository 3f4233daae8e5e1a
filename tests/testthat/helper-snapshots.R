# Holds the lines that `show(value)` writes, under the call, against tests/testthat/_snaps.
# testthat fixes the width and the collation. `make snapshots` records them afresh.
expect_transcript <- function(call, show, frame = parent.frame()) {
  withr::local_seed(1, .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion",
                    .rng_sample_kind = "Rejection")
  withr::local_options(digits = 7, scipen = 0, unseen.progress = FALSE)
  testthat::expect_snapshot_output({
    cat("> ", deparse1(call), "\n", sep = "")
    show(eval(call, frame))
  })
}
