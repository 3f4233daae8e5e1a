# Draws the README's figure. Run from the repository root, with the package installed.

library(unseen)
set.seed(1)
png("man/figures/curves.png", width = 1300, height = 640, res = 160)
plot(accumulation(as_incidence(woodland, by = woodland_habitat)))
invisible(dev.off())
