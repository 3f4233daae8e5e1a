# What every kind of result prints.

counts <- c(rep(1, 12), rep(2, 7), 3, 3, 3, 4, 4, 5, 6, 8, 11, 19, 42)
habitats <- as_incidence(woodland, by = woodland_habitat)
communities <- t(rowsum(woodland, woodland_habitat))
stems <- withr::with_seed(1, data.frame(x = runif(2000, 0, 120), y = runif(2000, 0, 120),
                                        species = rgeom(2000, 0.05)))
read_example <- function(name) {
  read_survey(system.file("extdata", name, package = "unseen"), quiet = TRUE)
}
small_study <- function() assess(woodland, size = c(6, 12), method = c("chao2", "ice"), nsim = 20)

printouts <- list(
  "tables and accounts of reading" = alist(
    read_example("ponds.csv"),
    read_example("ponds.csv")$reading,
    read_example("checklists.csv"),
    read_example("frequencies.csv")
  ),
  "surveys" = alist(
    as_abundance(counts),
    habitats,
    butterflies,
    summary(habitats)
  ),
  "estimates" = alist(
    richness(counts),
    richness(habitats, c("chao2", "ice")),
    richness(c(1, 1, 1, 1), c("chao1", "ace")),
    richness(butterflies, "chao2"),
    predict_new(butterflies, effort = c(0.5, 1, 2)),
    SuperDuplicates(observed = 441, uniques = 101, units = 116),
    SuperDuplicates(c(89, 60), c(25, 20), datatype = "abundance")
  ),
  "fitted models" = alist(
    fit_abundance(butterflies, c("poisson", "gamma_poisson")),
    fit_capture(as_incidence(woodland[1:6, ]), c("M0", "Mt"))
  ),
  "curves" = alist(
    accumulation(habitats, size = c(10, 20, 40)),
    hill_numbers(habitats[1]),
    hill_numbers(habitats, q = 1, coverage = "common"),
    effort_needed(habitats, completeness = 0.9, nboot = 20),
    fit_curve(habitats, "michaelis_menten", nboot = 20),
    predict(fit_curve(habitats, "michaelis_menten", nboot = 20), 40)
  ),
  "comparisons" = alist(
    compare_groups(woodland, woodland_habitat),
    compare_groups(woodland[1:40, ], woodland_habitat[1:40], q = 0:1)
  ),
  "communities and trials" = alist(
    as_community("gamma"),
    simulate_survey("gamma", nsim = 2),
    small_study(),
    rank_methods(small_study()),
    plot_size_test(assess(stems, c(8, 16), "chao2", nsim = 20, plot_size = c(10, 20)))
  ),
  "SpadeR's results" = alist(
    ChaoSpecies(counts, "abundance"),
    Diversity(counts, "abundance"),
    Prediction(counts, "abundance", m = 100),
    ChaoShared(communities[, 1:2], "abundance", nboot = 20),
    SimilarityPair(communities[, 1:2], "abundance", nboot = 20),
    SimilarityMult(communities, "abundance", nboot = 20),
    Genetics(communities, nboot = 20)
  ),
  "iNEXT's results" = alist(
    iNEXT(counts),
    iNEXT(communities[, 1:2], q = 1, nboot = 20)
  )
)

for (subject in names(printouts)) {
  test_that(paste(subject, "print as recorded"), {
    for (call in printouts[[subject]]) expect_transcript(call, print)
  })
}

test_that("every class that prints or plots has a recorded printout", {
  methods <- getNamespaceInfo("unseen", "S3methods")
  classes <- unlist(methods[methods[, 1] %in% c("print", "as_figure"), 2])
  recorded <- lapply(unlist(printouts), function(call) class(eval(call)))
  expect_identical(setdiff(classes, c("default", unlist(recorded))), character())
})
