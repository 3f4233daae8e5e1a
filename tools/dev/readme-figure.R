# Draws the README's figure, and prints its answer. Run from the repository root, with the package
# installed.

library(unseen)
trees <- read_survey(system.file("extdata", "woodland.csv", package = "unseen"))
print(richness(as_incidence(trees), "calibrated", fraction = 0.1))
set.seed(1)
png("man/figures/curves.png", width = 1300, height = 560, res = 160)
plot(accumulation(as_incidence(trees, by = "habitat")))
invisible(dev.off())
