habitats <- as_incidence(woodland, by = woodland_habitat)

test_that("assemblages are picked by name, position or logical", {
  ridge <- woodland[woodland_habitat == "ridge", ]
  for (i in list(1, "ridge", factor("ridge"), c(TRUE, FALSE, FALSE), -(2:3),
                 c(valley = FALSE, slope = FALSE, ridge = TRUE))) {
    expect_equal(habitats[i], as_incidence(ridge, by = "ridge"))
  }
  expect_equal(as.matrix(habitats["ridge"]), ridge)
  expect_equal(as.matrix(as_abundance(woodland)[c(5, 2)]), woodland[c(5, 2), ])
  twice <- richness(habitats[c(3, 1, 3)], "petersen")
  expect_equal(twice$observed, summary(habitats)$observed[c(3, 1, 3)])
  expect_input_error(habitats[4], "no assemblage")
  expect_input_error(habitats["marsh"], "marsh")
  expect_input_error(habitats[0], "at least one")
  expect_input_error(habitats[c(TRUE, FALSE)], "2 values")
  expect_input_error(habitats[1, ], "one index")
  expect_equal(attr(simulate_survey("gamma", nsim = 3)[2], "truth"), as_community("gamma")$richness)
})

test_that("joined surveys keep their counts, tables and names", {
  joined <- c(habitats[1], habitats[2:3])
  expect_equal(summary(joined), summary(habitats))
  expect_equal(as.matrix(joined)[rownames(woodland), ], woodland)
  mixed <- c(a = as_abundance(c(oak = 3, ash = 1)), b = as_abundance(c(elm = 2, oak = 5)))
  expect_equal(as.matrix(mixed), rbind(a = c(oak = 3, ash = 1, elm = 0), b = c(5, 0, 2)))
  expect_equal(c(old = habitats[1:2], new = habitats[1])$assemblage,
               c("old.ridge", "old.slope", "new"))
  expect_equal(c(as_abundance(1:3), as_abundance(2:5))$assemblage, c("1", "2"))
  expect_input_error(as_abundance(c(mixed, as_abundance(c(1, 1, 2))), by = "all"), "are the same")
  expect_input_error(SimilarityPair(c(mixed[1], as_abundance(c(1, 1, 2)))), "are the same")
  both <- richness(list(a = butterflies, b = pollutants), "chao1")
  expect_equal(both$assemblage, c("a", "b"))
  expect_equal(both$estimate, c(620 + 118^2 / 148, 1258 + 503^2 / 476))
  expect_input_error(c(habitats, butterflies), "cannot be joined")
  expect_input_error(c(butterflies, as_abundance(1:3)), "sampling")
  expect_input_error(richness(list(butterflies, 1:3)), "item 2")
  expect_input_error(as.matrix(butterflies), "only frequency counts")
})

test_that("the frequency counts of a survey give it back", {
  with_empty <- as_abundance(rbind(a = c(1, 1, 4), b = 0))
  for (survey in list(habitats, c(butterflies, pollutants), with_empty)) {
    frame <- as.data.frame(survey)
    expect_equal(richness(frame), richness(survey))
    expect_equal(summary(as_frequencies(frame)), summary(survey))
  }
  counts <- as.data.frame(as_abundance(woodland, by = 1))
  expect_equal(rep(counts$k, counts$f), sort(unname(colSums(woodland)[colSums(woodland) > 0])))
})

test_that("`by` combines several columns", {
  plan <- data.frame(treatment = rep(c("burnt", "grazed"), each = 4), season = c("wet", "dry"))
  frame <- cbind(plan, woodland[1:8, ])
  expected <- rowsum(woodland[1:8, ], paste(plan$treatment, plan$season, sep = "."),
                     reorder = FALSE)
  surveys <- list(as_abundance(frame, by = c("treatment", "season")),
                  as_abundance(woodland[1:8, ], by = plan),
                  as_abundance(woodland[1:8, ], by = as.list(plan)))
  for (survey in surveys) {
    expect_equal(summary(survey), summary(as_abundance(expected)))
  }
  expect_equal(assemblage_data(surveys[[1]])$season, c("wet", "dry", "wet", "dry"))
  expect_length(as_abundance(woodland[1:2, ], by = list(c("a.b", "a"), c("c", "b.c")))$assemblage,
                2)
  table <- surveys[[1]]$table
  expect_input_error(as_abundance(table, by = c("treatment", "year")), "\"year\"")
  expect_input_warning(as_abundance(table, by = "habitat"), "pooled")
  expect_no_warning(as_abundance(table, by = "all"))
  expect_input_error(as_incidence(cbind(site = 1:2, woodland[1:4, ]), by = "site"), "as a species")
})

test_that("one line joins a result to its sample data", {
  skip_if_not_installed("phyloseq")
  samples <- data.frame(habitat = rev(woodland_habitat), row.names = rev(rownames(woodland)))
  study <- phyloseq::phyloseq(phyloseq::otu_table(woodland, taxa_are_rows = FALSE),
                              phyloseq::sample_data(samples))
  joined <- merge(richness(study, "chao1"), assemblage_data(study), by = "assemblage")
  expect_s3_class(joined, "unseen_richness")
  expect_equal(joined$habitat, samples[joined$assemblage, ])
  expect_equal(summary(as_incidence(woodland, by = phyloseq::sample_data(study))),
               summary(habitats))
})

test_that("encoded, delayed and 64-bit containers are read, or refused", {
  for (package in c("SummarizedExperiment", "DelayedArray", "bit64")) skip_if_not_installed(package)
  encoded <- S4Vectors::Rle(woodland_habitat)
  study <- SummarizedExperiment::SummarizedExperiment(
    list(counts = DelayedArray::DelayedArray(t(woodland))),
    colData = S4Vectors::DataFrame(habitat = encoded)
  )
  expect_equal(summary(as_incidence(study, by = "habitat")), summary(habitats))
  expect_equal(summary(as_incidence(woodland, by = encoded)), summary(habitats))
  lost <- DelayedArray::DelayedArray(replace(woodland, 2, NA))
  expect_input_error(richness(lost), "missing value at row 2")
  study <- SummarizedExperiment::SummarizedExperiment(list(DelayedArray::t(lost)))
  expect_input_error(richness(study), "missing value")
  wide <- structure(bit64::as.integer64(woodland), dim = dim(woodland),
                    dimnames = dimnames(woodland))
  expect_equal(richness(wide), richness(woodland))
  expect_equal(richness(bit64::as.integer64(woodland[1, ])), richness(woodland[1, ]))
})
