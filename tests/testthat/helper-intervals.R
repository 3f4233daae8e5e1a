# Repeated surveys of a known community, and the exact values that their intervals are for.
# bench/studies/intervals.R uses these too.

# `trials` surveys of `size` individuals. `found` has a row for each, and `chance` is each species'
# chance of being in one draw.
surveys_of_individuals <- function(rates, size, trials) {
  chance <- rates / sum(rates)
  found <- t(stats::rmultinom(trials, size, chance))
  list(survey = suppressWarnings(as_abundance(found, species_in = "columns")), found = found,
       chance = chance, size = size)
}

# The same for `size` rows of a census, drawn with replacement. `further(units)` draws more of them.
surveys_of_units <- function(census, size, trials) {
  census <- 1L * (as.matrix(census)[, colSums(census) > 0] > 0)
  further <- function(units) census[sample(nrow(census), units, replace = TRUE), , drop = FALSE]
  table <- further(size * trials)
  trial <- rep(seq_len(trials), each = size)
  list(survey = suppressWarnings(as_incidence(table, by = trial, species_in = "columns")),
       found = rowsum(table, trial), chance = colMeans(census), size = size, further = further)
}

# Counts in units whose density is lognormal with sdlog `patchiness`.
patchy_census <- function(rates, patchiness, units = 1000) {
  means <- outer(stats::rlnorm(units, 0, patchiness), rates)
  matrix(stats::rpois(length(means), means), units)
}

expected_species <- function(chance, size) vapply(size, function(s) sum(1 - (1 - chance)^s), 0)

expected_coverage <- function(chance, size) {
  vapply(size, function(s) 1 - sum(chance * (1 - chance)^s) / sum(chance), 0)
}

# A missing upper limit sets no bound.
holds_truth <- function(lower, upper, truth) {
  lower <= truth + 1e-9 & (is.na(upper) | truth <= upper + 1e-9)
}

# The Hill number of each order `q` in the frequency counts expected at a `size`, which may be Inf.
expected_hill <- function(chance, size, q) {
  species <- 1
  count <- chance
  if (is.finite(size)) {
    least <- pmax(stats::qbinom(1e-10, size, chance), 1)
    span <- pmax(stats::qbinom(1e-10, size, chance, lower.tail = FALSE) - least + 1, 1)
    count <- sequence(span, least)
    species <- stats::dbinom(count, size, rep(chance, span))
  }
  share <- count / sum(species * count)
  vapply(q, function(q) {
    if (q == 1) exp(-sum(species * share * log(share))) else sum(species * share^q)^(1 / (1 - q))
  }, 0)
}

expected_evenness <- function(chance, size, q) {
  (expected_hill(chance, size, q) - 1) / (expected_species(chance, size) - 1)
}

expected_completeness <- function(chance, size, q) {
  vapply(q, function(q) 1 - sum(chance^q * (1 - chance)^size) / sum(chance^q), 0)
}
