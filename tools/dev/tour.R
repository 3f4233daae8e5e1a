# What `make run` shows.

library(unseen)
set.seed(1)

cat("\n== Reef fish of Borneo: a species list and the number seen on only one dive ==\n\n")
print(SuperDuplicates(observed = 441, uniques = 101, units = 116))

cat("\n== Malayan butterflies: new species expected from more collecting ==\n\n")
print(predict_new(butterflies, effort = c(0.5, 1, 2)))

cat("\n== A simulated woodland: richness of ten plots ==\n\n")
print(richness(woodland[1:10, ], method = c("chao1", "ace")))
