# The right value wherever SpadeR 0.1.1 is wrong or stops. The numbering is that of the vignette
# "Coming from other software".

species_row <- function(data, datatype, label, ...) {
  spade_row(ChaoSpecies(data, datatype, ...)$Species_table, label)
}

shared_row <- function(x, y, label, ...) {
  spade_row(ChaoShared(cbind(x, y), ...)$Estimation_results, label)
}

test_that("W1: iChao has the error of its true gradient", {
  expect_near(species_row(c(1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 9), "abundance", "iChao1")[2], 10.512,
              1e-3)
})

test_that("W2: iChao2 needs no species in four units", {
  expect_near(species_row(c(10, 1, 1, 1, 2, 3, 6), "incidence_freq", "iChao2"),
              c(10.507, 6.812, 6.532, 44.203), 1e-3)
  three_units <- c(3, 1, 1, 1, 2, 3, 3)
  expect_equal(species_row(three_units, "incidence_freq", "iChao2"),
               species_row(three_units, "incidence_freq", "Chao2 "))
})

test_that("W3: well-sampled data give the observed count", {
  expect_near(t(ChaoSpecies(c(12, 20, 30))$Species_table), rep(c(3, 0.002, 3, 3.005), 9), 1e-3)
  expect_near(t(ChaoSpecies(c(10, 3, 4, 5, 9), "incidence_freq")$Species_table),
              rep(c(4, 0.256, 4, 4.588), 8), 1e-3)
})

test_that("W4: ICE has the error of its true gradient", {
  expect_near(species_row(c(10, 1, 1, 1, 3, 4, 5), "incidence_freq", "ICE ")[2], 4.115, 1e-3)
  expect_near(species_row(c(10, 1, 1, 1, 2, 2, 3, 4, 9), "incidence_freq", "ICE ", k = 1)[2],
              27.785, 1e-3)
})

test_that("W5: the second jackknife is never below the observed count", {
  expect_near(species_row(c(10, 1, 2, 2, 2, 2, 4, 5), "incidence_freq", "2nd"),
              c(7, 0.695, 7, 9.650), 1e-3)
})

test_that("W6: the variance with nothing unseen is never negative", {
  expect_near(species_row(c(4, rep(2, 10), 4), "incidence_freq", "Chao2 "),
              c(11, 0.931, 11, 14.651), 1e-3)
})

test_that("W7: raw incidence counts the units of the whole infrequent group", {
  raw <- rbind(c(1, 0, 0, 0, 0, 0), c(0, 1, 0, 0, 0, 0), c(1, 1, 0, 0, 0, 0), c(0, 0, 1, 1, 1, 1),
               c(1, 1, 1, 1, 1, 0))
  expect_near(species_row(raw, "incidence_raw", "ICE ", k = 4)[1], 7.356, 1e-3)
  # With k = 2 the infrequent species are in two units; their share of a unit is A = 1/2.
  expect_equal(species_row(raw, "incidence_raw", "Homogeneous", k = 2)[1], 2 + 3 / (1 - 1 / 4))
  # One infrequent species, in one unit: all the units are used.
  expect_equal(species_row(raw[-2, ], "incidence_raw", "ICE ", k = 1),
               species_row(c(6, rowSums(raw[-2, ])), "incidence_freq", "ICE ", k = 1))
})

test_that("W8: without doubletons, Chao and its bias-corrected form share one error", {
  counts <- c(1, 1, 1, 3, 4, 5)
  expect_near(Diversity(counts, nboot = 0)$Species_richness[1:2, 2], 4.139, 1e-3)
  expect_near(ChaoSpecies(c(10, counts), "incidence_freq")$Species_table[2:3, 2], 4, 1e-3)
})

test_that("W9: the homogeneous estimate without coverage is NA, and ACE says that it is Chao1", {
  expect_warning(result <- ChaoSpecies(c(1, 1, 1, 20, 30)), "homogeneous", class = "unseen_warning")
  expect_identical(spade_row(result$Species_table, "Homogeneous M"), rep(NA_real_, 4))
  expect_near(spade_row(result$Species_table, "ACE "), c(7.943, 4.306, 5.362, 28.952), 1e-3)
  expect_output(print(result), "this is Chao1")
})

test_that("W10: intervals for shared species ignore the order of the rows", {
  x <- c(5, 1, 1, 2, 2, 3, 1, 0, 4, 0)
  y <- c(4, 1, 2, 1, 2, 1, 0, 2, 0, 1)
  expect_near(shared_row(x, y, "Chao1")[3:4], c(6.482, 27.987), 1e-3)
  expect_equal(shared_row(x, y, "Chao1"), shared_row(rev(x), rev(y), "Chao1"))
  expect_equal(shared_row(c(8, 3, 4, 5, 0), c(8, 3, 6, 0, 2), "Chao2", "incidence_freq"),
               c(2, 0, 2, 2))
  expect_equal(shared_row(c(3, 1, 0), c(0, 0, 2), "Chao1"), c(0, 0, 0, 0))
})

test_that("W11: the gradient of Chao-shared is taken at the counts themselves", {
  expect_near(shared_row(c(8, 1, 2, 2, 3), c(8, 3, 2, 2, 1), "Chao2", "incidence_freq")[2], 0.9571,
              1e-4)
})

test_that("W12: ACE-shared is never below the species seen to be shared", {
  expect_equal(shared_row(c(0, 1, 1, 1, 20, 3), c(2, 1, 1, 1, 30, 0), "Hetero")[1], 11.2)
  expect_equal(shared_row(c(3, 3, 1, 3, 5, 6, 0, 0), c(2, 2, 1, 2, 0, 0, 5, 6), "Hetero")[-2],
               c(4, 4, 4))
})

test_that("W13: ChaoShared takes se = FALSE and nested communities, and respects the seed", {
  nested <- cbind(c(3, 5, 1, 1, 2), c(0, 4, 1, 2, 2))
  withr::local_seed(1)
  before <- .Random.seed
  quick <- ChaoShared(nested, se = FALSE)$Estimation_results
  expect_identical(.Random.seed, before)
  expect_near(quick$Estimate[3], 6.259, 1e-3)
  expect_identical(is.na(quick$s.e.), c(TRUE, TRUE, FALSE, FALSE))
  after <- function(seed) withr::with_seed(seed, c(ChaoShared(nested)[[2]][1, 2], runif(1)))
  expect_true(all(after(1) != after(2)))
  expect_identical(after(1), after(1))
})

test_that("W14: entropy without doubletons agrees with the Hill number of order 1", {
  result <- Diversity(c(1, 1, 1, 3, 4, 5), q = 1, nboot = 0)
  expect_near(c(result$Shannon_index[4, 1], result$Shannon_diversity[4, 1]), c(1.883, 6.575), 1e-3)
  expect_equal(result$Hill_numbers$ChaoJost, result$Shannon_diversity[4, 1])
})

test_that("W15: many doubletons to a singleton do not spoil the series", {
  withr::local_seed(1)
  result <- Diversity(c(1, rep(2, 30), 3, 4, 100), q = c(0.5, 1))
  expect_near(result$Shannon_index[4, 1], 2.189, 1e-3)
  expect_near(result$Hill_numbers$ChaoJost, c(21.507, 8.926), 1e-3)
  expect_near(unlist(result$Hill_numbers[2, 3:4]), c(6.58, 11.28), 0.5)
})

test_that("W16: Diversity takes one order, one species, or only singletons", {
  expect_near(Diversity(c(1, 1, 2, 3, 4, 9), q = 1)$Hill_numbers$ChaoJost, 5.426, 1e-3)
  expect_equal(Diversity(17)$Hill_numbers$ChaoJost, rep(1, 13))
  singletons <- Diversity(rep(1, 4), q = 0:2)
  expect_equal(singletons$Hill_numbers$Empirical, rep(4, 3))
  expect_equal(singletons$Hill_numbers$ChaoJost[c(1, 3)], c(4 + 3 / 4 * 6, NA))
})

test_that("W17: the incidence bootstrap keeps the first species", {
  withr::local_seed(1)
  hill <- Diversity(c(30, 29, 1, 1, 1, 2, 2, 3, 4), "incidence_freq", 2, 2000)$Hill_numbers
  expect_near(unlist(hill[6:7]), c(1.5, 2.7), 0.1)
})

test_that("W18: Bray-Curtis counts a community with no species of its own", {
  pair <- SimilarityPair(cbind(c(10, 20, 30, 5), c(30, 20, 10, 0)), nboot = 0)
  expect_equal(pair$estimated_absolute["Bray-Curtis", 1], 0.64)
})

test_that("W19: each community is resampled from its own probabilities", {
  withr::local_seed(1)
  frequencies <- cbind(c(20, 18, 15, 12, 6, 5, 4), c(20, 4, 5, 6, 17, 14, 12))
  for (analysis in list(SimilarityPair, SimilarityMult)) {
    result <- analysis(frequencies, "incidence_freq", nboot = 2000)
    expect_near(result$Empirical_relative[2, 2], 0.075, 0.008)
    expect_near(result$estimated_relative[2, 2], 0.081, 0.008)
  }
})

test_that("W20: the error of the absolute Horn index is scaled like its estimate", {
  withr::local_seed(1)
  pair <- SimilarityPair(cbind(c(200, 100, 50, 20, 1, 1, 2, 0), c(3, 9, 1, 4, 2, 0, 0, 1)),
                         nboot = 2000)
  weights <- c(374, 20) / 394
  expect_equal(pair$Empirical_absolute[1, 1:2],
               pair$Empirical_WtRelative[1, 1:2] * -sum(weights * log2(weights)))
  expect_near(pair$Empirical_absolute[1, 2], 0.021, 0.004)
})

test_that("W21: the bootstrap keeps exclusive species that are all taken to be shared", {
  withr::local_seed(1)
  pair <- SimilarityPair(cbind(c(20, 10, 1, 2, 50, 0, 0), c(10, 20, 2, 1, 0, 3, 1)), nboot = 2000)
  expect_near(pair$estimated_relative["ChaoSorensen", 2], 0.2, 0.04)
})

test_that("W22: communities with nothing in common have similarity 0", {
  disjoint <- cbind(c(5, 3, 1, 2, 0, 0, 0), c(0, 0, 0, 0, 4, 2, 1))
  for (result in list(SimilarityPair(disjoint), SimilarityMult(disjoint, q = 0))) {
    expect_near(as.matrix(as.data.frame(result)[c("estimate", "lower")]), 0, 1e-12)
  }
  expect_equal(Genetics(disjoint, q = 0)$pairwise$C02[1, 1:2], c(Estimate = 1, s.e. = 0))
})

test_that("W23: similarities stay between 0 and 1, and a negative Gst within its interval", {
  withr::local_seed(1)
  same <- c(9, 8, 1, 1, 1, 2, 3)
  pair <- SimilarityPair(cbind(same, same))
  expect_equal(pair$estimated_richness$Estimate, c(1, 1))
  expect_near(as.matrix(as.data.frame(pair)[c("estimate", "lower", "upper")]), 0.5, 0.5)
  gst <- Genetics(cbind(c(5, 5, 2, 1), c(5, 5, 1, 2), c(5, 5, 2, 1)))$estimated_relative["Gst", ]
  expect_near(gst[["Estimate"]], -0.0501, 1e-4)
  expect_equal(gst[["95%.LCL"]], gst[["Estimate"]] - 1.96 * gst[["s.e."]])
})

test_that("W24: ordinary input is accepted", {
  counts <- cbind(c(9, 5, 3, 1, 1, 2, 0, 0, 4), c(7, 1, 2, 3, 1, 0, 2, 1, 0))
  expect_equal(ChaoShared(counts)$Basic_data_information$D12, 5)
  expect_equal(SimilarityPair(counts)$Empirical_richness[1, 1], 5 / 7)
  expect_near(Genetics(counts)$estimated_relative[, 1], c(0.0654, 0.0285, 0.0145, 0.0033), 1e-4)
  listed <- list(c(10, counts[, 1]), c(8, counts[, 2]))
  expect_equal(SimilarityPair(listed, "incidence_freq")$info[c("T1", "T2")], c(T1 = 10, T2 = 8))
  expect_equal(SimilarityMult(listed, "incidence_freq")$info[c("N", "D12")], c(N = 2, D12 = 5))
  expect_equal(Diversity(as.data.frame(t(counts[, 1])), nboot = 0),
               Diversity(counts[, 1], nboot = 0))
})

test_that("W24: wrong input gets a clear error", {
  expect_input_error(ChaoSpecies(c(1, 2, 3), k = 0), "`k` must be")
  expect_input_error(ChaoSpecies(c(1, NA, 3)), "`data` has a missing value at position 2")
  expect_input_error(Diversity(c(1, -2, 3)), "negative value -2")
  expect_input_error(SimilarityPair(cbind(a = 1:2, b = c(1.5, 2))),
                     "`X` has the fractional value 1.5 at row 1, column 2 \\(\"b\"\\)")
  expect_input_error(ChaoSpecies(c(4, 9, 2, 1, 1), "incidence_freq"), "9 exceeds the 4 units")
  expect_input_error(ChaoShared(cbind(c(4, 1), c(3, 4)), "incidence_freq"), "3 units of column 2")
  expect_input_error(ChaoSpecies(woodland), "60 rows.*single column")
})

test_that("W25: dissimilarity matrices have a zero diagonal, and Gst follows nboot", {
  alleles <- cbind(c(9, 5, 3, 1, 1, 2, 0, 0, 4), c(7, 1, 2, 3, 1, 0, 2, 1, 0),
                   c(3, 8, 0, 1, 2, 1, 1, 0, 0))
  withr::local_seed(1)
  expect_equal(lapply(Genetics(alleles, q = 0)$dissimilarity_matrix, diag),
               list(C02 = c(0, 0, 0), U02 = c(0, 0, 0)))
  # Fifty replicates would leave the error varying by a tenth of itself.
  errors <- replicate(10, Genetics(alleles, nboot = 5000)$estimated_relative["Gst", 2])
  expect_lt(sd(errors) / mean(errors), 0.03)
})

test_that("W26: an abundance result prints its frequency counts and its own estimators", {
  printed <- capture_output(print(ChaoSpecies(c(1, 1, 1, 2, 2, 3, 4, 9))))
  expect_match(printed, "f1=3, f2=2, f3=1")
  expect_match(printed, "ACE: ")
  expect_no_match(printed, "NULL|ICE|Chao2")
})
