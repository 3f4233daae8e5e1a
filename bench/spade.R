# The SpadeR functions beside SpadeR itself, and how their time grows with the data.

source("bench/common.R")
with_peer <- has_peer("SpadeR")
set.seed(1)

# Times one call of the function that both packages export under `name`.
side_by_side <- function(task, name, ..., target) {
  arguments <- list(...)
  time <- function(package) {
    analysis <- getExportedValue(package, name)
    seconds(do.call(analysis, arguments), budget = 0.5)
  }
  report(paste0(name, ", ", task), time("unseen"), if (with_peer) time("SpadeR"), target)
}

# A column for each run of `size` consecutive plots.
pooled_plots <- function(census, communities, size, presences = FALSE) {
  plots <- census[seq_len(communities * size), ]
  group <- rep(seq_len(communities), each = size)
  counts <- t(rowsum(if (presences) sign(plots) else plots, group))
  counts <- counts[rowSums(counts) > 0, ]
  as.data.frame(if (presences) rbind(size, counts) else counts, row.names = FALSE)
}

if (has_censuses()) {
  census <- read_census("bci_625m2")
  plots <- census[sample(nrow(census), 80), ]
  plots <- plots[, colSums(plots) > 0]
  side_by_side("80 plots, abundance", "ChaoSpecies", colSums(plots), "abundance", target = 500)
  side_by_side("80 plots, raw incidence", "ChaoSpecies", t(plots > 0) + 0, "incidence_raw",
               target = 500)
  # SpadeR takes a minute over the individuals of all 80 plots.
  side_by_side("8 plots, abundance", "Diversity", colSums(plots[1:8, ]), "abundance", target = 100)
  side_by_side("80 plots, incidence", "Diversity", c(80, colSums(plots > 0)), "incidence_freq",
               target = 100)

  pair <- pooled_plots(census, 2, 40)
  side_by_side("2 x 40 plots", "ChaoShared", pair, "abundance", target = 100)
  side_by_side("2 x 40 plots, 2,000 replicates", "ChaoShared", pair, "abundance", nboot = 2000,
               target = 100)
  side_by_side("2 x 40 plots, abundance", "SimilarityPair", pair, "abundance", target = 100)
  side_by_side("2 x 40 plots, incidence", "SimilarityPair", pooled_plots(census, 2, 40, TRUE),
               "incidence_freq", target = 100)
  side_by_side("3 x 20 plots", "SimilarityMult", pooled_plots(census, 3, 20), "abundance",
               target = 100)
  side_by_side("3 x 20 plots", "Genetics", pooled_plots(census, 3, 20), target = 100)

  hundred <- pooled_plots(census, 100, 8)
  for (q in 0:2) {
    report(paste0("SimilarityMult, 100 communities (4,950 pairs), q = ", q),
           seconds(SimilarityMult(hundred, q = q), budget = 0.1))
  }
}

shares <- stats::rlnorm(300, sdlog = 1.5)
for (power in c(5, 9)) {
  counts <- stats::rmultinom(1, 10^power, shares)[, 1]
  report(sprintf("Diversity, 300 species and 10^%d individuals", power), seconds(Diversity(counts)))
}
