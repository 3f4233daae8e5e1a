test_that("one table gives one answer from every container", {
  skip_if_not_installed("Matrix")
  skip_if_not_installed("tibble")
  plots <- cbind(a = c(3, 0, 0, 0), b = c(1, 2, 0, 0), c = c(1, 1, 5, 1), d = c(0, 0, 1, 0),
                 e = c(0, 0, 0, 7))
  sparse <- Matrix::Matrix(plots, sparse = TRUE)
  containers <- list(
    plots, plots > 0, plots / 8, as.data.frame(plots), as.data.frame(plots > 0), as.table(plots),
    tibble::as_tibble(plots), sparse, sparse > 0, methods::as(sparse, "TsparseMatrix"),
    methods::as(sparse, "nMatrix"), Matrix::Matrix(plots, sparse = FALSE),
    apply(plots, 1, function(unit) names(unit)[unit > 0]), apply(plots, 2, as.character),
    list(plots), as_abundance(plots)
  )
  for (container in containers) {
    expect_equal(richness(as_incidence(container), "chao2")$estimate, 8.375)
  }
  for (turned in list(t(plots), Matrix::t(sparse), as.data.frame(t(plots)))) {
    expect_equal(richness(as_incidence(turned, species_in = "rows"), "chao2")$estimate, 8.375)
  }
})

test_that("tallies equal R's own, for any shape, storage and size of count", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  for (shape in list(c(1, 1000), c(3, 90000), c(1100, 1000), c(4200, 9))) {
    rows <- shape[1]
    counts <- matrix(rnbinom(prod(shape), size = 0.1, mu = 150), rows)
    expected <- data.frame(individuals = rowSums(counts), observed = rowSums(counts > 0),
                           f1 = rowSums(counts == 1), f2 = rowSums(counts == 2))
    integers <- array(as.integer(counts), dim(counts))
    surveys <- list(as_abundance(counts + 0), as_abundance(integers),
                    as_abundance(t(integers), species_in = "rows"),
                    as_abundance(Matrix::Matrix(counts, sparse = TRUE)),
                    as_abundance(counts, by = seq_len(rows)))
    for (survey in surveys) {
      expect_equal(summary(survey)[names(expected)], expected)
      expect_identical(survey[c("start", "k", "f")], surveys[[1]][c("start", "k", "f")])
    }
  }
})

test_that("a row may have more singletons than 16 bits can count", {
  expect_equal(summary(as_meant(as_abundance(matrix(1L, 2, 70000))))$f1, c(70000, 70000))
})

test_that("rows are pooled or split by group", {
  pooled <- rowsum(woodland, woodland_habitat)
  expect_equal(summary(as_abundance(woodland, by = woodland_habitat)),
               summary(as_abundance(pooled)))
  expect_equal(summary(as_abundance(woodland, by = "all"))$individuals, sum(woodland))
  frame <- data.frame(plot = rownames(woodland), habitat = woodland_habitat, woodland)
  split <- summary(as_incidence(frame, by = "habitat"))
  expect_equal(split$f1, unname(rowSums(rowsum(1 * (woodland > 0), woodland_habitat) == 1)))
  expect_equal(split$units, c(20, 20, 20))
  expect_equal(summary(as_incidence(split.data.frame(woodland, woodland_habitat))), split)
  expect_input_error(as_incidence(frame, by = "habitt"), "Did you mean \"habitat\"")
  expect_input_error(as_abundance(woodland, by = 1:2), "one for each")
})

test_that("vectors hold counts, names or frequencies", {
  counts <- function(x) summary(x)[c("individuals", "observed", "f1")]
  expected <- data.frame(individuals = 13, observed = 3, f1 = 1)
  individuals <- rep(c("oak", "ash ", "elm"), c(1, 2, 10))
  for (x in list(c(1, 2, 0, 10), c(" 1", " 2", "10"), factor(c(" 1", " 2", "10")), individuals,
                 factor(individuals), table(individuals), c(1, 2, 10 + 1e-12))) {
    expect_equal(counts(as_abundance(x)), expected)
  }
  for (f in list(c(1, 1, rep(0, 7), 1), cbind(c(10, 1, 2), 1), table(c(1, 2, 10)))) {
    expect_equal(counts(as_frequencies(f)), expected)
  }
  expect_equal(summary(butterflies)[c("individuals", "observed")],
               data.frame(individuals = NA_real_, observed = 620))
})

test_that("a column of names labels the sites", {
  sites <- data.frame(site = c("north", "south"), oak = c(1, 4), ash = c("2", "1"))
  expect_equal(summary(as_abundance(sites))[c("assemblage", "individuals")],
               data.frame(assemblage = c("north", "south"), individuals = c(3, 5)))
})

test_that("invalid counts are named, with a remedy", {
  expect_input_error(richness(c(0.5, 0.25, 0.125, 0.125)), "raw counts.*as_incidence")
  expect_input_error(richness(c(1.5, 2.5, 1, 1, 2, 7.2)), "position 1")
  expect_input_error(richness(c(1, 1, 2, NA, 5)), "missing value at position 4")
  expect_input_error(richness(c(a = 1, b = -2)), "negative value -2 at position 2 \\(\"b\"\\)")
  expect_input_error(richness(c(1, Inf)), "finite")
  expect_input_error(richness(c("oak", NA)), "no species name at position 2")
  expect_input_error(richness(table(c("oak", NA), useNA = "ifany")), "NA as a species")
  expect_input_error(richness(c("1", "2", "l0")), "\"l0\" at position 3")
  for (bad in list(NA, -1L, 0.5, Inf)) {
    counts <- woodland
    counts[7, 3] <- bad
    expect_input_error(richness(counts), "row 7 \\(\"plot07\"\\), column 3 \\(\"sp003\"\\)")
  }
  expect_input_error(as_incidence(counts), "plot07")
  expect_input_error(richness(woodland > 0), "as_incidence")
  expect_input_error(as_incidence(c(9, 2, 1, 1), units = 4), "9 exceeds the 4 units")
  expect_input_error(as_frequencies(c(1, 1, 1), units = 2), "3 exceeds the 2 units")
  expect_input_error(as_incidence(c(1, 2)), "`units`")
  expect_input_error(as_incidence(woodland, units = 70), "table of 60")
  for (nonsense in list(NULL, mean, array(1, c(2, 2, 2)), list(), woodland[0, ], 1i)) {
    expect_input_error(richness(nonsense), "`x`")
  }
})

test_that("surveys print, and saved ones open", {
  expect_output(print(as_abundance(woodland)), "60 assemblages.*50 more")
  expect_output(print(butterflies), "119 species are known only")
  # Written by release 0.1.0. This file is never regenerated.
  saved <- readRDS(test_path("saved", "format-1.rds"))
  expect_equal(richness(saved$survey, c("chao2", "bootstrap")), saved$result)
  saved$survey$format <- 99L
  expect_input_error(richness(saved$survey), "later version")
})

test_that("a survey damaged by hand gives an error, not a crash", {
  survey <- as_incidence(woodland)
  survey$start <- c(0, 1e6)
  expect_input_error(richness(survey), "internal error")
})
