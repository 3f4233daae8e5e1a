# Likelihood fits beside SPECIES, optim() and Rcapture.

source("bench/common.R")
set.seed(1)

counts <- fitted(fit_abundance(butterflies, "poisson", 24, "censor"))
ours <- seconds(fit_abundance(butterflies, "npmle", cutoff = 15, nboot = 200))
peer <- NULL
if (has_peer("SPECIES")) {
  # Its 200 replicates would take a minute, so 30 are timed and scaled up.
  unpmle <- function(...) {
    utils::capture.output(SPECIES::unpmle(counts[c("count", "observed")], t = 15, ...))
  }
  alone <- seconds(unpmle(C = 0))
  peer <- alone + (seconds(unpmle(C = 1, b = 30)) - alone) * 200 / 30
}
report("Butterfly NPMLE, 200 replicates, beside SPECIES::unpmle", ours, peer, target = 100)

# optim() gets the frequency counts ready made and a good start, and gives no interval.
by_optim <- function(k, f) {
  cost <- function(theta) {
    size <- exp(theta[1])
    mu <- exp(theta[2])
    sum(f) * log1p(-dnbinom(0, size, mu = mu)) - sum(f * dnbinom(k, size, mu = mu, log = TRUE))
  }
  -optim(c(0, log(sum(k * f) / sum(f))), cost)$value
}
sites <- matrix(rnbinom(1000 * 500, size = 0.8, mu = 6), 1000)
for (cutoff in c(10, Inf)) {
  tallies <- apply(sites, 1, function(x) tabulate(x[x <= cutoff]), simplify = FALSE)
  ours <- seconds(fit <- fit_abundance(sites, "gamma_poisson", cutoff))
  peer <- seconds(peaks <- vapply(tallies, function(f) by_optim(which(f > 0), f[f > 0]), 0), 2)
  stopifnot(fit$loglik > peaks - 1e-6, fit$loglik < peaks + 0.01)
  report(paste0("Gamma-Poisson, 1,000 sites, cut-off ", cutoff, ", beside optim()"), ours, peer,
         target = 20)
}

models <- c("poisson", "geometric", "gamma_poisson", "lognormal", "inverse_gaussian", "sichel",
            "poisson_mixture", "logseries")
rare <- rnbinom(400, size = 0.8, mu = 6)
for (largest in c(400, 4e6, 4e9)) {
  report(paste("Eight models on all counts, the largest", format(largest)),
         seconds(fit_abundance(c(rare, largest), models, Inf)))
}

plots <- woodland[1:10, ]
report("Eight capture models, 10 units, beside closedp()'s twelve",
       seconds(fit_capture(plots, c("M0", "Mt", "Mb", "Mh", "Mth", "Mbh", "Mh_darroch",
                                    "Mth_darroch"))),
       if (has_peer("Rcapture")) {
         seconds(suppressWarnings(Rcapture::closedp(1 * t(plots[, colSums(plots) > 0] > 0))))
       })
