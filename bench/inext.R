# iNEXT's functions beside iNEXT, on trees of Barro Colorado Island, and at a billion individuals.

source("bench/common.R")
set.seed(1)

if (has_censuses()) {
  trees <- stats::rmultinom(1, 5000, colSums(read_census("bci_625m2")))[, 1]
  trees <- trees[trees > 0]
  peer <- has_peer("iNEXT")
  report("iNEXT() of 5,000 trees, q = 0, 1, 2", seconds(iNEXT(trees, q = c(0, 1, 2))),
         if (peer) seconds(iNEXT::iNEXT(trees, q = c(0, 1, 2))), target = 1000)
  report("estimateD() of them at coverage 0.95",
         seconds(estimateD(trees, base = "coverage", level = 0.95)),
         if (peer) seconds(iNEXT::estimateD(trees, base = "coverage", level = 0.95)))
}

shares <- stats::rlnorm(300, sdlog = 2)
for (individuals in c(1e5, 1e9)) {
  counts <- stats::rmultinom(1, individuals, shares)[, 1]
  report(sprintf("iNEXT() of 300 species and %g individuals, q = 0, 1, 2", individuals),
         seconds(iNEXT(counts, q = c(0, 1, 2))))
}
