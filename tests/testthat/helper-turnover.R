# Runs of weekly visits to communities that change. A community is a function of the weeks, which
# gives each species' presence, from 0 to 1, in a matrix of weeks by species.

# From the week `from`, species arrive at `rate` a week, and each stays for `stay(species)` weeks.
arrivals <- function(from, rate, stay) {
  function(weeks) {
    arrival <- stats::runif(round(rate * (max(weeks) - from)), from, max(weeks))
    outer(weeks, arrival, ">") & outer(weeks, arrival + stay(length(arrival)), "<")
  }
}

residents <- function(species) function(weeks) matrix(1, length(weeks), species)

steady_turnover <- list(
  "arrivals only" = arrivals(-50, 0.8, function(species) Inf),
  "stays of 150 weeks" = arrivals(-150, 0.57, function(species) 150),
  "stays of 60 weeks" = arrivals(-60, 0.77, function(species) 60),
  "stays of 30 weeks" = arrivals(-30, 0.87, function(species) 30)
)

# The `survey` of the first `visits`, and the species that are `new` at each further `effort`.
simulate_run <- function(community, effort, visits = 60) {
  present <- community(seq_len(visits * (1 + max(effort))))
  rate <- present * rep(stats::rlnorm(ncol(present), -3, 1.5), each = nrow(present))
  counts <- matrix(stats::rpois(length(rate), rate), nrow(rate))
  found_by <- function(week) colSums(counts[seq_len(week), ]) > 0
  seen <- found_by(visits)
  list(survey = as_incidence(counts[seq_len(visits), seen, drop = FALSE], time = seq_len(visits),
                             species_in = "columns"),
       new = vapply(visits * (1 + effort), function(week) sum(found_by(week) & !seen), 0))
}

# A row for each trial and effort. `warned` is whether the note reports turnover.
forecast_runs <- function(community, effort, trials, visits = 60) {
  do.call(rbind, replicate(trials, simplify = FALSE, {
    run <- simulate_run(community, effort, visits)
    found <- predict_new(run$survey, effort, "calibrated")
    data.frame(effort, new = run$new, estimate = found$estimate,
               held = found$lower <= run$new & run$new <= found$upper,
               warned = grepl("far too low", found$note))
  }))
}
