# Accumulation curves beside vegan and iNEXT, on the 800 plots of Barro Colorado Island.

source("bench/common.R")

# `ours` and `theirs` are calls; the peer's runs only if its package is installed.
compare <- function(task, ours, package, theirs, target = NULL) {
  frame <- parent.frame()
  time <- function(call) eval(bquote(seconds(.(call))), frame)
  report(task, time(substitute(ours)), if (has_peer(package)) time(substitute(theirs)), target)
}

set.seed(1)
if (has_censuses()) {
  forest <- read_census("bci_625m2")
  pooled <- colSums(forest[sample(nrow(forest), 20), ])
  pooled <- pooled[pooled > 0]
  pool_methods <- c("observed", "chao2", "jackknife1", "jackknife2", "bootstrap")

  compare("100 random orders of 800 plots",
          accumulation(as_incidence(forest), method = "random", nboot = 100),
          "vegan", vegan::specaccum(forest, "random", permutations = 100), target = 100)
  compare("Five estimators along 100 orders of 800 plots",
          accumulation(as_incidence(forest), estimator = pool_methods, nboot = 100),
          "vegan", vegan::poolaccum(forest, permutations = 100), target = 50)
  compare("Rarefaction and extrapolation of 20 plots, with intervals", accumulation(pooled),
          "iNEXT", iNEXT::iNEXT(pooled, q = 0, nboot = 50), target = 500)
  compare("Each of 800 plots rarefied to 100 stems",
          accumulation(forest, size = 100, nboot = 0),
          "vegan", suppressWarnings(vegan::rarefy(forest, 100)))

  report("Effort for 95% completeness, 200 replicates", seconds(effort_needed(pooled)))
  report("Ten curves fitted, 200 replicates each", seconds(fit_curve(pooled)))
}

# Our calls are the default ones, with their intervals. vegan gives none.
reads <- t(stats::rmultinom(1000, 50000, stats::rlnorm(20000, sdlog = 2)))
rarefy <- if (has_peer("vegan")) seconds(vegan::rarefy(reads, 10000))
report("1,000 x 20,000 reads rarefied to 10,000", seconds(accumulation(reads, size = 10000)),
       rarefy, target = 5)
report("Their Hill numbers at a common coverage, beside that rarefy()",
       seconds(hill_numbers(reads, coverage = "common")), rarefy, target = 1)

# The cost follows the species, and not the individuals.
shares <- stats::rlnorm(2000, sdlog = 4)
for (individuals in c(1e5, 1e9)) {
  counts <- stats::rpois(length(shares), individuals * shares / sum(shares))
  report(sprintf("Curves of orders 0 to 2, %g individuals of %d species", individuals,
                 sum(counts > 0)), seconds(accumulation(counts, q = 0:2)))
}
