# Chooses the calibrated estimator's constants, and scores that choice by leaving one data set out.
# Run from the repository root, with the number of surveys of each size (30 by default).

source("bench/common.R")
source("bench/studies/designs.R")
source("tests/testthat/helper-turnover.R")
stopifnot(has_censuses())
nsim <- as.integer(c(commandArgs(TRUE), 30)[1])
censuses <- shared_censuses()

# The constants in the order that the example program takes them. Each stage chooses some, on the
# designs that they bear on, with those of the stages before it as chosen on all the data.
constants <- c(slope = NA, short_list = 0, drift = NA, clumping = 1, time_persistence = 0,
               time_error = 0, space_persistence = 0, space_error = 0)
stages <- list(
  list(designs = "random", censuses = utils::read.csv(shared_path("censuses", "index.csv"))$name,
       candidates = expand.grid(slope = c(-0.2, -0.1), drift = c(0.04, 0.08))),
  list(designs = c("random", "clusters"),
       candidates = expand.grid(short_list = c(0, 3, 6, 9), clumping = c(0.5, 1))),
  time = list(designs = "time",
              candidates = expand.grid(time_persistence = c(0, 0.25, 0.5),
                                       time_error = c(0.05, 0.1, 0.15))),
  list(designs = "block",
       candidates = expand.grid(space_persistence = c(0.5, 0.75, 1),
                                space_error = c(0.15, 0.2, 0.25)))
)

stopifnot(system2("cargo", c(
  "build --quiet --release --locked --manifest-path src/rust/Cargo.toml --target-dir .build/cargo",
  "--package unseen-core --example calibration_trials"
), env = "CARGO_PROFILE_RELEASE_LTO=off") == 0)

# A survey as the example program reads it.
as_line <- function(survey, effort) {
  table <- survey$table
  records <- diff(table$start)
  species <- split(table$unit, rep(seq_along(records), records))
  fields <- c(list(c(survey$units, effort), as.integer(survey$cluster), survey$time,
                   survey$coords[, 1], survey$coords[, 2]), species)
  data.frame(observed = length(species),
             line = paste(vapply(fields, paste, "", collapse = " "), collapse = ";"))
}

# The mean scores of each data set, for each of the `candidates`.
score_candidates <- function(candidates, surveys) {
  lapply(asplit(candidates, 1), function(candidate) {
    output <- system2(".build/cargo/release/examples/calibration_trials",
                      replace(constants, names(candidate), candidate), input = surveys$line,
                      stdout = TRUE)
    missed <- utils::read.table(text = output, col.names = c("estimate", "lower", "upper"))
    stats::aggregate(score_trials(missed + surveys$observed, surveys$truth),
                     surveys[c("design", "census")], mean)
  })
}

draw_surveys <- function(design, censuses) {
  over_settings(censuses, design, function(community, share) {
    do.call(rbind, lapply(seq_len(trials_per_option(design, nsim)), function(i) {
      survey <- simulate_survey(community, share)
      cbind(truth = community$richness, as_line(survey, 1 / attr(survey, "fraction") - 1))
    }))
  })
}

set.seed(1)
for (stage in stages) {
  used <- if (is.null(stage$censuses)) censuses else censuses[stage$censuses]
  surveys <- do.call(rbind, lapply(stage$designs, draw_surveys, used))
  scores <- score_candidates(stage$candidates, surveys)
  # The weighted interval score: a proper rule that charges for error, for width and for a miss.
  best_without <- function(census) {
    which.min(vapply(scores, function(found) {
      sum((found$error / 2 + found$score / 40)[!found$census %in% census])
    }, 0))
  }
  left_out <- do.call(rbind, lapply(unique(surveys$census), function(census) {
    chosen <- best_without(census)
    cbind(scores[[chosen]][scores[[chosen]]$census == census, ], stage$candidates[chosen, ],
          row.names = NULL)
  }))
  cat("\nEach data set under the constants chosen on the others:\n")
  print(left_out[order(left_out$design), ], digits = 3, row.names = FALSE)
  print(mean_by_design(left_out), digits = 3, row.names = FALSE)
  constants[names(stage$candidates)] <- unlist(stage$candidates[best_without(NULL), ])
}
cat("\nChosen on all the data:\n")
print(constants)

# Simulated turnover has no vote: it lasts for ever by construction, and that of real series does
# not. This shows what each choice for a run in time would do for it.
runs <- expand.grid(census = names(steady_turnover), effort = c(1, 4), trial = seq_len(nsim),
                    stringsAsFactors = FALSE)
surveys <- do.call(rbind, Map(function(census, effort) {
  run <- simulate_run(steady_turnover[[census]], effort)
  found <- as_line(run$survey, effort)
  cbind(design = paste("effort", effort), census, truth = found$observed + run$new, found)
}, runs$census, runs$effort))
held <- lapply(score_candidates(stages$time$candidates, surveys), function(found) {
  tapply(found$held, found$design, mean)
})
cat("\nIntervals that held where species keep arriving:\n")
print(cbind(stages$time$candidates, do.call(rbind, held)), digits = 3, row.names = FALSE)
