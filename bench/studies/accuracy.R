# The calibrated estimator beside the usual ones, where the truth is known.
# Run from the repository root; it takes a few minutes.

source("bench/common.R")
source("bench/studies/designs.R")
set.seed(1)
shares <- c(0.05, 0.1, 0.2)

# Means over sample sizes, in % of the truth.
show <- function(title, found, by = c("community", "method")) {
  measures <- data.frame(bias = found$bias / found$truth, error = found$mae / found$truth,
                         held = found$coverage, width = found$width / found$truth)
  cat("\n", title, "\n", sep = "")
  means <- stats::aggregate(100 * measures, as.data.frame(found)[by], mean, na.rm = TRUE)
  means[names(measures)] <- round(means[names(measures)], 1)
  print(means, row.names = FALSE)
}

if (has_censuses()) {
  names <- utils::read.csv(shared_path("censuses", "index.csv"))$name
  censuses <- lapply(stats::setNames(nm = names), read_census)
  found <- assess(censuses, shares, c("observed", "chao2", "ichao2", "ice1", "jackknife2",
                                      "superduplicates", "calibrated"), nsim = 100)
  show("The five censuses, with the sampled fraction", found, "method")
  show("  by census", found[found$method == "calibrated", ])
  show("  Chao2 without the fraction", assess(censuses, shares, "chao2", 100, fraction = FALSE),
       "method")
}

# The model errors were set with `consulted` in view. `fresh` played no part in the design.
consulted <- list(licences = text_census(Sys.glob(file.path(R.home("share"), "licenses", "*"))))
fresh <- list(`R's oldest release notes` = text_census(file.path(R.home("doc"), "NEWS.0")))
if (has_peer("vegan")) {
  consulted$mites <- packaged("mite", "vegan")
  consulted$`BCI trees, as individuals` <- as_abundance(colSums(packaged("BCI", "vegan")))
  fresh$`BCI trees, in hectares` <- packaged("BCI", "vegan")
}
if (has_peer("phyloseq")) {
  reads <- phyloseq::otu_table(packaged("GlobalPatterns", "phyloseq"))@.Data
  consulted$`soil reads` <- as_abundance(reads[, "CL3"])
  consulted$`gut reads` <- as_abundance(reads[, "M31Fcsw"])
  for (sample in c("M11Plmr", "M31Tong", "AQC1cm", "NP3", "TRRsed2")) {
    fresh[[paste("reads of", sample)]] <- as_abundance(reads[, sample])
  }
  consulted$`soil cores` <- t(phyloseq::otu_table(packaged("soilrep", "phyloseq"))@.Data)
}
as_censuses <- function(data) assess(data, shares, c("chao_lin", "calibrated"), 100)
show("Other data, each taken as a census", as_censuses(consulted))
show("Data never consulted", as_censuses(fresh))

rate_models <- as_community(c("homogeneous", "two_class", "gamma", "zipf", "zipf_mandelbrot"))
incidence_models <- as_community(c(
  "uniform", "negative_binomial", "broken_stick", "lognormal", "homogeneous_incidence",
  "zipf_incidence", "power_decay", "zipf_mandelbrot_incidence"
))
on_models <- function(abundance, incidence, ...) {
  rbind(as.data.frame(assess(rate_models, NULL, c(abundance, "calibrated"), 200, ...)),
        as.data.frame(assess(incidence_models, c(10, 20, 50), c(incidence, "calibrated"), 70, ...)))
}
show("Thirteen models: total richness, with no fraction", on_models("chao1", "chao2"))
predictions <- on_models("chao", "chao", effort = c(1, 3, 9))
cat("\nThirteen models: % of intervals that held the new species at efforts 1, 3 and 9\n")
print(round(100 * with(predictions, tapply(coverage, list(community, method), mean))))

survey <- as_incidence(woodland)
report("\nOne calibrated estimate", seconds(richness(survey, "calibrated", fraction = 0.1)))
