# Chooses the calibrated estimator's constants, and scores that choice by leaving one census out.
# Run from the repository root; it takes a few minutes.

source("bench/common.R")
stopifnot(has_censuses())
set.seed(1)

candidates <- expand.grid(slope = c(-0.2, -0.1, 0), drift = c(0, 0.04, 0.08),
                          steep_share = c(0.02, 0.1))
censuses <- utils::read.csv(shared_path("censuses", "index.csv"))$name

draws <- do.call(rbind, lapply(censuses, function(name) {
  census <- read_census(name) > 0
  do.call(rbind, lapply(rep(round(c(0.05, 0.1, 0.2) * nrow(census)), each = 100), function(units) {
    sampled <- census[sample(nrow(census), units), ]
    found <- colSums(sampled)
    presences <- row(sampled)[sampled] - 1
    ends <- cumsum(found[found > 0])
    presences[ends] <- paste0(presences[ends], ";")
    line <- paste0(units, " ", nrow(census) / units - 1, ";", paste(presences, collapse = " "))
    data.frame(census = name, truth = ncol(census), missed = sum(found == 0), line = line)
  }))
}))

stopifnot(system2("cargo", c(
  "build --quiet --release --locked --manifest-path src/rust/Cargo.toml --target-dir .build/cargo",
  "--package unseen-core --example calibration_trials"
), env = "CARGO_PROFILE_RELEASE_LTO=off") == 0)

# Means for each census, in % of its richness. `score` is the weighted interval score, a proper
# rule that charges for error, for width, and heavily for a miss.
scores <- parallel::mclapply(asplit(candidates, 1), mc.cores = 2, function(constants) {
  output <- system2(".build/cargo/release/examples/calibration_trials", constants,
                    input = draws$line, stdout = TRUE)
  found <- utils::read.table(text = output, col.names = c("estimate", "lower", "upper"))
  error <- abs(found$estimate - draws$missed) / draws$truth
  width <- (found$upper - found$lower) / draws$truth
  miss <- pmax(found$lower - draws$missed, draws$missed - found$upper, 0) / draws$truth
  measures <- cbind(error, held = miss == 0, width, score = error / 2 + 0.025 * width + miss)
  100 * rowsum(measures, draws$census)[censuses, ] / (nrow(draws) / length(censuses))
})

best_on <- function(kept) which.min(vapply(scores, function(score) sum(score[kept, "score"]), 0))

left_out <- do.call(rbind, lapply(censuses, function(name) {
  chosen <- best_on(setdiff(censuses, name))
  data.frame(t(scores[[chosen]][name, c("error", "held", "width")]), candidates[chosen, ],
             row.names = name)
}))
cat("Each census under the constants chosen on the other four:\n")
print(left_out, digits = 3)
print(colMeans(left_out[c("error", "held", "width")]), digits = 3)
cat("\nChosen on all five:\n")
print(candidates[best_on(censuses), ], row.names = FALSE)
print(scores[[best_on(censuses)]], digits = 3)
