# Writes data/. Run from the repository root, with the package installed.

published_counts <- function(name, f, above) {
  survey <- unseen::as_frequencies(f, above, sampling = "poisson")
  survey$assemblage <- name
  survey
}

butterflies <- published_counts("butterflies", above = 119, c(
  118, 74, 44, 24, 29, 22, 20, 19, 20, 15, 12, 14, 6, 12, 6, 9, 9, 6, 10, 10, 11, 5, 3, 3
))
pollutants <- published_counts("pollutants", above = 33, c(
  503, 238, 133, 80, 56, 46, 20, 14, 15, 18, 15, 16, 10, 10, 9, 4, 12, 6, 7, 4, 4, 1, 4, 0
))

species_lists <- data.frame(
  survey = c(paste("Ants at", c(50, 500, 1070, 1500, 2000), "m"),
             paste("Ants by", c("Malaise trap", "fogging", "Berlese funnel")),
             paste("Ciliates,", c("Central", "Etosha Pan", "Southern")),
             paste("Hong Kong birds", 2015:2016), "Tree seedlings", "Cottontail rabbits",
             "Borneo reef fish", "Colorado birds"),
  datatype = rep(c("incidence", "abundance"), c(16, 1)),
  units = c(599, 230, 150, 200, 200, 62, 459, 217, 17, 19, 15, 16, 17, 121, 18, 116, NA),
  observed = c(227, 241, 122, 56, 14, 103, 165, 117, 130, 216, 150, 223, 223, 34, 76, 441, 89),
  uniques = c(49, 71, 28, 13, 1, 39, 21, 33, 63, 107, 82, 31, 23, 3, 43, 101, 25),
  duplicates = c(23, 34, 16, 4, 2, 18, 14, 19, 28, 44, 28, 20, 14, 2, 16, NA, NA),
  source = rep(c("Longino and Colwell (2011)", "Longino, Coddington and Colwell (2002)",
                 "Foissner, Agatha and Berger (2002)", "Hong Kong Big Bird Race",
                 "Butler and Chazdon (1998)", "Edwards and Eberhardt (1967)", "Townsend (2015)",
                 "C. P. Colwell"), c(5, 3, 3, 2, 1, 1, 1, 1))
)

set.seed(2017)
woodland_habitat <- gl(3, 20, labels = c("ridge", "slope", "valley"))
commonness <- sort(rlnorm(150, sdlog = 1.6), decreasing = TRUE)
preference <- matrix(rgamma(3 * 150, shape = 1.5), 3)
expected <- 60 * proportions(sweep(preference, 2, commonness, "*"), 1)[woodland_habitat, ]
woodland <- matrix(as.integer(rnbinom(length(expected), size = 2, mu = expected)), 60,
                   dimnames = list(sprintf("plot%02d", 1:60), sprintf("sp%03d", 1:150)))
woodland <- woodland[, colSums(woodland) > 0]

for (name in c("butterflies", "pollutants", "species_lists", "woodland", "woodland_habitat")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "bzip2", version = 3)
}

found <- which(t(woodland) > 0, arr.ind = TRUE)[, 2:1]
utils::write.csv(
  data.frame(plot = rownames(woodland)[found[, 1]], habitat = woodland_habitat[found[, 1]],
             species = colnames(woodland)[found[, 2]], count = woodland[found]),
  "inst/extdata/woodland.csv", row.names = FALSE, quote = FALSE
)
