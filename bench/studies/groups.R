# Whether compare_groups() is honest, and how often it finds a real difference, on the censuses.
# Run from the repository root: Rscript bench/studies/groups.R [part] [trials for each census]
# The parts are sample, pooled, incidence, fresh, intervals, power, sequencing and speed.

source("bench/common.R")
source("bench/studies/designs.R")
options(width = 150)
arguments <- commandArgs(trailingOnly = TRUE)
nsim <- as.integer(c(arguments[-1], 150)[1])
orders <- 0:2
# Set for each part, below.
populations <- NULL

# Runs of neighbouring units make rows of a useful size, in which species stay clumped.
as_rows <- function(joined) {
  Map(function(name, units) {
    census <- read_census(name)
    census <- rowsum(census, (seq_len(nrow(census)) - 1) %/% units)
    unname(census[rowSums(census) >= 10, ])
  }, names(joined), joined)
}

thinned <- function(counts, share) {
  filled <- which(counts > 0)
  replace(counts, filled, stats::rbinom(length(filled), counts[filled], share))
}

# `rows` for each group, of which the first has a `depth` relative to the others. Clusters are runs
# of three rows, and a pair is one row with its individuals split between the two groups.
draw <- function(population, rows, depth = 1, design = "rows", last = population) {
  group <- rep(seq_along(rows), rows)
  run <- if (design == "clusters") 3 else 1
  picked <- rep(run * sample(nrow(population) %/% run, sum(rows)), each = run) - seq_len(run) + 1
  cluster <- if (design != "rows") rep(seq_along(group), each = run)
  group <- rep(group, each = run)
  counts <- population[picked, ]
  counts[group == max(group), ] <- last[picked[group == max(group)], ]
  whole <- counts[group == 1, ]
  counts[group == 1, ] <- thinned(whole, if (design == "pairs") depth / (1 + depth) else depth)
  if (design == "pairs") {
    counts[group == 2, ] <- whole - counts[group == 1, ]
    cluster <- sequence(rows)
  }
  list(counts = counts[, colSums(counts) > 0], group = group, cluster = cluster)
}

compared <- function(data, ...) {
  survey <- suppressWarnings(as_abundance(data$counts, species_in = "columns"))
  compare_groups(survey, data$group, cluster = data$cluster, ...)
}

designs <- list(
  `10 and 10` = list(c(10, 10)),
  `5 and 15` = list(c(5, 15)),
  `6 shallow and 18` = list(c(6, 18), 1 / 3),
  `18 shallow and 6` = list(c(18, 6), 1 / 3),
  `25 shallow and 25` = list(c(25, 25), 1 / 3),
  `6 shallow, 9 and 12` = list(c(6, 9, 12), 1 / 3),
  `6 shallow and 10 clusters` = list(c(6, 10), 1 / 3, "clusters"),
  `10 pairs, one side shallow` = list(c(10, 10), 1 / 3, "pairs")
)

# The percentage of trials in which each of the values of `trial(data)` is true.
rates <- function(designs, trial) {
  each <- lapply(designs, function(design) {
    sapply(populations, function(population) {
      found <- replicate(nsim, trial(do.call(draw, c(list(population), design))))
      100 * rowMeans(found, na.rm = TRUE)
    })
  })
  print(round(t(sapply(each, rowMeans)), 1))
  cat("By census, over the designs:\n")
  print(round(Reduce(`+`, each) / length(each), 1))
}

false_alarms <- function(designs, ...) {
  rates(designs, function(data) {
    found <- compared(data, q = orders, ...)
    stats::setNames(found$p_overall[!duplicated(found$q)] < 0.05, paste("q =", orders))
  })
}

# The population without one species in four, taken evenly from the commonest to the rarest.
poorer <- function(population) {
  population[, rank(-colSums(population), ties.method = "first") %% 4 == 0] <- 0L
  population
}

# The truth is the same quantity in the whole of both populations, at a level that a pilot reached.
held <- function(population, rows, depth, ...) {
  population <- population[rowSums(poorer(population)) >= 10, ]
  other <- poorer(population)
  trial <- function(coverage) {
    compared(draw(population, rows, depth, last = other), q = orders, coverage = coverage, ...)
  }
  coverage <- stats::median(unlist(replicate(9, attr(trial("common"), "comparison")$coverage)))
  # The third group gives the pools their size.
  whole <- list(counts = rbind(population, other, other[seq_len(min(rows)), ]),
                group = rep(1:3, c(nrow(other), nrow(other), min(rows))))
  truth <- compared(whole, q = orders, coverage = coverage, ...)
  truth <- truth$difference[truth$versus == "2"]
  holds <- function(found) found$lower <= truth & truth <= found$upper
  100 * rowMeans(replicate(nsim, holds(trial(coverage))), na.rm = TRUE)
}

significant <- function(data) {
  depth <- rowSums(data$counts)
  least <- min(depth[depth > 0])
  rarefied <- rowSums(1 - exp(lchoose(depth - data$counts, least) - lchoose(depth, least)))
  t_test <- function(y) if (least > 1) stats::t.test(y ~ data$group)$p.value else NA
  0.05 > c(observed = t_test(rowSums(data$counts > 0)), rarefied = t_test(rarefied),
           sample = compared(data)$p_value, size = compared(data, size = "common")$p_value,
           pooled = compared(data, level = "pooled")$p_value)
}

# Two groups of ten samples from one gut, each sample with its own departures from it. Gives a false
# alarm for each order, and then again with the singletons declared unreliable.
sequenced <- function(reads, fault, ratio) {
  depth <- round(rep(c(5000, 5000 * ratio), each = 10) * stats::runif(20, 0.7, 1.3))
  counts <- t(vapply(depth, function(n) {
    stats::rmultinom(1, n, reads * stats::rgamma(length(reads), 2))[, 1]
  }, numeric(length(reads))))
  if (fault == "denoised") counts[counts == 1] <- 0
  if (fault == "misread") counts <- cbind(counts, outer(stats::rpois(20, depth / 200), 1:150, ">="))
  unlist(lapply(c("trusted", "unreliable"), function(singletons) {
    survey <- as_abundance(counts, singletons = singletons)
    compare_groups(survey, rep(1:2, each = 10), orders)$p_value < 0.05
  }))
}

power <- function() {
  for (loss in list(identity, poorer)) for (depth in c(1, 1 / 3)) {
    cat("\nSpecies lost:", !identical(loss, identity), "; the intact group's depth:", depth, "\n")
    found <- sapply(populations, function(population) {
      last <- loss(population)
      trials <- replicate(nsim %/% 2, significant(draw(population, c(15, 15), depth, last = last)))
      100 * rowMeans(trials, na.rm = TRUE)
    })
    print(round(cbind(found, mean = rowMeans(found))))
  }
}

sequencing <- function() {
  if (has_peer("phyloseq")) {
    reads <- phyloseq::otu_table(packaged("GlobalPatterns", "phyloseq"))@.Data[, "M31Fcsw"]
    for (fault in c("none", "denoised", "misread")) for (ratio in c(1, 3)) {
      found <- replicate(2 * nsim, sequenced(reads[reads > 0], fault, ratio))
      cat(fault, "at depths of 1 to", ratio, ":", round(100 * rowMeans(found, na.rm = TRUE)), "\n")
    }
  }
}

speed <- function() {
  means <- stats::rlnorm(20000, -1, 2)
  counts <- matrix(stats::rnbinom(200 * 20000, size = 0.5, mu = rep(means, each = 200)), 200)
  for (level in c("sample", "pooled")) for (first in c(100, 60)) {
    time <- system.time(compare_groups(counts, seq_len(200) > first, orders, level))
    report(paste("200 samples of 20,000 species,", level, first, "and", 200 - first, "(CPU)"),
           sum(time[1:2]))
  }
}

parts <- list(
  sample = function() false_alarms(designs),
  pooled = function() false_alarms(designs, level = "pooled", nboot = 0),
  # Thinning changes what a presence means, so here depth is the number of units.
  incidence = function() {
    false_alarms(list(`10 and 10` = list(c(10, 10)), `6 and 18` = list(c(6, 18)),
                      `15 and 45` = list(c(15, 45)), `6, 9 and 12` = list(c(6, 9, 12)),
                      `6 and 10 clusters` = list(c(6, 10), 1, "clusters")),
                 datatype = "incidence", level = "pooled", nboot = 0)
  },
  intervals = function() {
    found <- rbind(sapply(populations, held, c(8, 16), 1 / 3),
                   sapply(populations, held, c(8, 16), 1 / 3, level = "pooled"),
                   sapply(populations, held, c(8, 24), 1, datatype = "incidence"))
    rownames(found) <- paste(rep(c("sample", "pooled", "incidence"), each = 3), "q =", orders)
    print(round(cbind(found, mean = rowMeans(found)), 1))
  },
  fresh = function() {
    false_alarms(designs[c(3, 5)])
    false_alarms(designs[c(1, 3)], level = "pooled", nboot = 0)
    false_alarms(designs[1:2], datatype = "incidence")
  },
  power = power, sequencing = sequencing, speed = speed
)

if (has_censuses()) {
  consulted <- c(as_rows(c(bci_625m2 = 1, bird_routes = 1, paracou6_100m2 = 5, spiders_arrabida = 2,
                           trawl_scotland = 1, carabids_usa = 5)),
                 list(woodland = unname(as.matrix(woodland))))
  # These were first tried once the tests had been designed.
  fresh <- as_rows(c(luquillo_25m2 = 6, rodents_portal = 1, forest_minnesota = 1,
                     persuasion_words = 1))
  for (part in if (length(arguments) > 0) arguments[1] else names(parts)) {
    cat("\n", part, "\n", sep = "")
    set.seed(1)
    populations <- if (part == "fresh") fresh else consulted
    parts[[part]]()
  }
}
