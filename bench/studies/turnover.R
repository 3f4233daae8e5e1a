# Forecasts from a declared run in time, in simulated communities that change and that do not.
# Run from the repository root, with the number of runs of each (300 by default).

source("bench/common.R")
source("tests/testthat/helper-turnover.R")
nsim <- as.integer(c(commandArgs(TRUE), 300)[1])

# Each of a pool of species comes and goes, for spells of so many weeks on average.
spells <- function(species, here, away) {
  function(weeks) {
    step <- function(present, week) {
      xor(present, stats::runif(species) < 1 / ifelse(present, here, away))
    }
    start <- stats::runif(species) < here / (here + away)
    do.call(rbind, Reduce(step, weeks[-1], start, accumulate = TRUE))
  }
}

# These played no part in the design.
other_turnover <- list(
  "stays of random length" = arrivals(-400, 1, function(species) stats::rexp(species, 1 / 80)),
  "the same, ten times as rich" =
    arrivals(-400, 10, function(species) stats::rexp(species, 1 / 80)),
  "the same, a quarter as rich" =
    arrivals(-400, 0.25, function(species) stats::rexp(species, 1 / 80)),
  "leaving and returning" = spells(400, 40, 160),
  "residents and passing visitors" = function(weeks) {
    cbind(residents(60)(weeks), arrivals(-20, 1, function(species) 20)(weeks))
  },
  "residents and a trickle of settlers" = function(weeks) {
    cbind(residents(100)(weeks), arrivals(0, 0.2, function(species) Inf)(weeks))
  },
  "a wave of settlers each year" = function(weeks) {
    outer(weeks, rep(seq(-52, max(weeks), 52), each = 30) + stats::runif(1, 0, 52), ">")
  },
  "an empty site that fills" = function(weeks) outer(weeks, stats::rexp(200, 1 / 80), ">"),
  "an observer who learns" = function(weeks) residents(200)(weeks) * weeks / (weeks + 60),
  "departures only" = function(weeks) outer(weeks, stats::rexp(200, 1 / 100), "<")
)

no_turnover <- list(
  "150 residents" = residents(150),
  "30 residents" = residents(30),
  "residents, good and bad days" = function(weeks) {
    residents(150)(weeks) * stats::rgamma(length(weeks), 2, 2)
  },
  "yearly seasons" = function(weeks) {
    exp(2 * cos(2 * pi * outer(weeks, stats::runif(150, 0, 52), "-") / 52) - 2)
  }
)

# In %, but for the mean numbers of species. `unwarned` is the share held where no turnover is seen.
score_runs <- function(community, name, visits) {
  trials <- forecast_runs(community, c(1, 4), nsim, visits)
  do.call(rbind, lapply(split(trials, trials$effort), function(found) {
    data.frame(name, visits, effort = found$effort[1], new = mean(found$new),
               forecast = mean(found$estimate), held = 100 * mean(found$held),
               warned = 100 * mean(found$warned), unwarned = 100 * mean(found$held[!found$warned]))
  }))
}

set.seed(1)
options(width = 120)
for (visits in c(60, 21)) {
  for (communities in list(steady_turnover, other_turnover, no_turnover)) {
    scores <- do.call(rbind, Map(score_runs, communities, names(communities), visits))
    print(scores[order(scores$effort), ], digits = 2, row.names = FALSE)
    cat("\nAll of these together:\n")
    print(do.call(rbind, lapply(split(scores, scores$effort), function(found) {
      c(effort = found$effort[1], colMeans(found[c("held", "warned")]),
        unwarned = stats::weighted.mean(found$unwarned, 100 - found$warned))
    })), digits = 3)
  }
}
