# Infinite populations: the published models, and the user's own rates or probabilities.

# Each `weight` is a function of the species' ranks 1, 2, ...
community_models <- local({
  rates <- function(weight) list(kind = "rates", species = 1000, weight = weight)
  incidence <- function(weight) list(kind = "probabilities", species = 200, weight = weight)
  relative <- function(x) x / max(x)
  list(
    homogeneous = rates(function(i) rep(1.5, length(i))),
    two_class = rates(function(i) ifelse(10 * i <= 9 * length(i), 2, 0.2)),
    gamma = rates(function(i) 1.2 * stats::rgamma(length(i), shape = 0.5)),
    zipf = rates(function(i) 400 / (i + 10)),
    zipf_mandelbrot = rates(function(i) 7200 / (i + 20)^1.3),
    uniform = incidence(function(i) stats::runif(length(i), 0, 0.2)),
    # With size 1 the law has no memory, so adding 1 is the same as leaving out zero.
    negative_binomial = incidence(function(i) relative(1 + stats::rnbinom(length(i), 1, mu = 50))),
    broken_stick = incidence(function(i) relative(stats::rexp(length(i)))),
    lognormal = incidence(function(i) relative(stats::rlnorm(length(i), 1, 1))),
    homogeneous_incidence = incidence(function(i) rep(0.2, length(i))),
    zipf_incidence = incidence(function(i) 1 / i),
    power_decay = incidence(function(i) 1 / i^1.1),
    zipf_mandelbrot_incidence = incidence(function(i) 0.5 / (i - 0.5))
  )
})

model_community <- function(name, species) {
  model <- community_models[[name]]
  species <- check_whole(species %||% model$species, "species", 1, simulation_limits$species,
                         single = TRUE)
  weighted_community(name, model$kind, model$weight(seq_len(species)))
}

weighted_community <- function(name, kind, weight) {
  largest <- if (kind == "rates") size_limits$count else 1
  checked <- check_numbers(weight, kind, paste("numbers from 0 to", format_count(largest)),
                           function(x) x >= 0 & x <= largest)
  names(checked) <- names(weight)
  new_community(name, kind, checked[checked > 0])
}
