# The calibrated estimator under each survey design, declared and not, where the truth is known.
# Run from the repository root, with the number of surveys of each size (40 by default).

source("bench/common.R")
source("bench/studies/designs.R")
nsim <- as.integer(c(commandArgs(TRUE), 40)[1])

# Means for each census. A survey with no interval gets its observed count, and so misses.
score_design <- function(censuses, design, declare = TRUE, method = "calibrated", effort = NULL,
                         ...) {
  each <- trials_per_option(design, nsim)
  trials <- over_settings(censuses, design, ..., trial = function(community, share) {
    set.seed(1)
    # Three units are the fewest that any design can use.
    size <- max(round(share * community$total), 3)
    run <- function(method, effort = NULL) {
      assessment_trials(assess(community, size, method, each, effort, declare = declare))
    }
    found <- run(method, effort)
    limits <- found[c("estimate", "lower", "upper")]
    if (is.null(effort)) {
      failed <- !stats::complete.cases(limits)
      limits[failed, ] <- run("observed")$estimate[failed]
    }
    if (is.null(effort)) score_trials(limits, found$target) else
      data.frame(held = 100 * (found$lower <= found$target & found$target <= found$upper))
  })
  stats::aggregate(trials[-(1:2)], trials[1:2], mean)
}

show_designs <- function(title, censuses) {
  scores <- do.call(rbind, lapply(names(design_settings), score_design, censuses = censuses))
  cat("\n", title, "\n", sep = "")
  print(scores, digits = 2, row.names = FALSE)
  print(mean_by_design(scores), digits = 3, row.names = FALSE)
  variant <- function(title, designs, ...) {
    cat(title, "\n", sep = "")
    found <- do.call(rbind, lapply(designs, score_design, censuses = censuses, ...))
    print(mean_by_design(found), digits = 3, row.names = FALSE)
  }
  variant("Not declared", c("time", "clusters", "block", "misnamed"), declare = FALSE)
  variant("Chao and Lin's estimator, declared", c("random", "clusters", "misnamed"),
          method = "chao_lin")
  for (effort in c(1, 4)) {
    held <- vapply(c(TRUE, FALSE), function(declare) {
      mean(score_design(censuses, "time", declare, effort = effort,
                        shares = c(0.05, 0.1, 0.18))$held)
    }, 0)
    cat(sprintf("Forwards in time at effort %d: %.1f%% held, and %.1f%% if not declared\n", effort,
                held[1], held[2]))
  }
}

if (has_censuses()) {
  show_designs("The data sets that the constants were chosen on", shared_censuses())
}

census <- function(counts, ...) as_incidence(round(as.matrix(counts)), species_in = "columns", ...)
fresh <- list()
for (file in c("NEWS.0", "NEWS.1")) {
  words <- text_census(file.path(R.home("doc"), file))
  fresh[[file]] <- census(words, time = as.numeric(rownames(words)))
}
if (has_peer("vegan")) {
  fresh$mites <- census(packaged("mite", "vegan"), coords = packaged("mite.xy", "vegan"))
  fresh$ditches <- census(packaged("pyrifos", "vegan") > 0, time = rep(1:11, each = 12))
}
if (has_peer("ade4")) {
  mapped <- c(mafragh = "flo", avijons = "fau", vegtf = "veg", jv73 = "poi")
  for (name in names(mapped)) {
    data <- packaged(name, "ade4")
    fresh[[name]] <- census(data[[mapped[name]]] > 0, coords = unname(as.matrix(data$xy)))
  }
  fresh$caddisflies <- census(packaged("trichometeo", "ade4")$fau, time = 1:49)
  fresh$alpine_plants <- census(packaged("aravo", "ade4")$spe > 0)
  fresh$alpine_birds <- census(packaged("tarentaise", "ade4")$ecol > 0)
  fresh$garrigue_birds <- census(packaged("rpjdl", "ade4")$fau > 0)
}
if (has_peer("phyloseq")) {
  fresh$soil_cores <- census(t(phyloseq::otu_table(packaged("soilrep", "phyloseq"))@.Data))
}
show_designs("Data that played no part in the design", fresh)

# Counts in 400 units. Each species has a lognormal abundance, and a bell-shaped range of about the
# given `breadth` around a random centre, which may lie outside the places surveyed.
ranges <- function(places, breadth, species) {
  vapply(seq_len(species), function(i) {
    distance <- sqrt(colSums((t(places) - stats::runif(ncol(places), -0.2, 1.2))^2))
    rate <- stats::rlnorm(1, -3, 2) * exp(-(distance / stats::rlnorm(1, log(breadth), 0.5))^2 / 2)
    stats::rnbinom(nrow(places), size = 1, mu = rate)
  }, numeric(nrow(places)))
}
set.seed(1)
grid <- as.matrix(expand.grid(1:20, 1:20)) / 20
weeks <- matrix(1:400 / 400)
simulated <- list()
for (breadth in c(0.1, 0.3, 1)) {
  simulated[[paste("space", breadth)]] <- census(ranges(grid, breadth, 300), coords = grid)
  simulated[[paste("time", breadth)]] <- census(ranges(weeks, breadth, 200), time = 1:400)
}
simulated$seasons <- census(ranges(abs(1:400 %% 52 / 26 - matrix(1, 400)), 0.2, 200), time = 1:400)
show_designs("Simulated ranges in space and time", simulated)
