# The SpadeR functions: layouts, the shape of results, and values against independent formulas.

habitat_counts <- t(rowsum(woodland, woodland_habitat))
habitat_presences <- t(woodland[order(woodland_habitat), ] > 0) + 0
habitat_frequencies <- rbind(20, t(rowsum((woodland > 0) + 0, woodland_habitat)))

seeded_numbers <- function(call) {
  withr::with_seed(1, as.data.frame(call)[c("estimate", "se", "lower", "upper")])
}

every_result <- function() {
  list(ChaoSpecies(habitat_counts[, 1]), ChaoSpecies(habitat_presences, "incidence_raw"),
       ChaoShared(habitat_counts[, 1:2]), ChaoShared(habitat_frequencies[, 1:2], "incidence_freq"),
       Diversity(habitat_counts[, 1]), Diversity(habitat_frequencies[, 1], "incidence_freq", 1),
       SimilarityPair(habitat_counts[, 1:2]), SimilarityMult(habitat_counts),
       SimilarityMult(habitat_frequencies, "incidence_freq", q = 1, goal = "absolute"),
       Genetics(habitat_counts, q = 0), Prediction(butterflies),
       Prediction(habitat_counts[, 1], m = c(100, 500)))
}

test_that("one community gives the same numbers in every layout and container", {
  skip_if_not_installed("Matrix")
  counts <- c(1, 1, 1, 2, 2, 3, 4, 9, 0)
  pairs <- c(1, 2, 9, 1, 2, 2, 3, 1, 4, 1, 1, 1, 7, 0)
  for (analysis in list(ChaoSpecies, Diversity, Prediction)) {
    expected <- seeded_numbers(analysis(counts, "abundance"))
    for (data in list(as.integer(counts), cbind(counts), rbind(counts), data.frame(counts),
                      data.frame(species = letters[1:9], counts), list(counts),
                      factor(counts), table(rep(letters[1:9], counts)), as_abundance(counts))) {
      expect_equal(seeded_numbers(analysis(data)), expected)
    }
    expect_equal(seeded_numbers(analysis(pairs, "abundance_freq_count")), expected)
    expected <- seeded_numbers(analysis(c(10, counts), "incidence_freq"))
    expect_equal(seeded_numbers(analysis(cbind(c(10, pairs)), "incidence_freq_count")), expected)
    expect_equal(seeded_numbers(analysis(as_incidence(counts, 10))), expected)
    expected <- seeded_numbers(analysis(habitat_presences, "incidence_raw"))
    for (data in list(as.data.frame(habitat_presences), habitat_presences > 0,
                      Matrix::Matrix(habitat_presences, sparse = TRUE), as_incidence(woodland))) {
      expect_equal(seeded_numbers(analysis(data, "incidence_raw")), expected)
    }
  }
})

test_that("several communities give the same numbers in every layout and container", {
  plots <- woodland_habitat %in% colnames(habitat_counts)[1:2]
  counts <- habitat_counts[, 1:2]
  for (analysis in list(ChaoShared, SimilarityPair, SimilarityMult)) {
    expected <- seeded_numbers(analysis(counts, "abundance"))
    for (data in list(as.data.frame(counts), list(counts[, 1], counts[, 2]), rbind(0, counts),
                      data.frame(species = rownames(counts), counts),
                      as_abundance(woodland[plots, ], by = woodland_habitat[plots]))) {
      expect_equal(seeded_numbers(analysis(data)), expected)
    }
    expected <- seeded_numbers(analysis(habitat_frequencies[, 1:2], "incidence_freq"))
    raw <- habitat_presences[, 1:40]
    expect_equal(seeded_numbers(analysis(raw, "incidence_raw", c(20, 20))), expected)
    expect_equal(seeded_numbers(analysis(list(raw[, 1:20], raw[, 21:40]), "incidence_raw")),
                 expected)
    survey <- as_incidence(woodland[plots, ], by = woodland_habitat[plots])
    expect_equal(seeded_numbers(analysis(survey)), expected)
  }
})

test_that("a table from a file is read as its datatype says", {
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(data.frame(plot = rownames(woodland), woodland)[1:6, ], file, row.names = FALSE)
  table <- suppressMessages(read_survey(file))
  expect_equal(seeded_numbers(ChaoSpecies(table, "incidence_raw")),
               seeded_numbers(ChaoSpecies(t(woodland[1:6, ] > 0), "incidence_raw")))
  expect_equal(SimilarityMult(table)$similarity.matrix,
               SimilarityMult(t(woodland[1:6, ]))$similarity.matrix)
  expect_equal(SimilarityPair(table, "incidence_raw", c(2, 4))$info[c("T1", "T2")],
               c(T1 = 2, T2 = 4))
})

test_that("invalid input names the cause and the remedy", {
  pair <- habitat_counts[, 1:2]
  expect_input_error(ChaoSpecies(c(1, 1, 1)), "only once")
  expect_input_error(ChaoSpecies(1:5, "presence"), "`datatype` must be one of")
  expect_input_error(ChaoSpecies(1:5, "abundance_freq_count"), "whole pairs")
  expect_input_error(ChaoSpecies(c(0, 1), "incidence_freq"), "number of sampling units")
  expect_input_error(ChaoSpecies(t(woodland), "incidence_raw"), "0 or 1.*`data > 0`")
  expect_input_error(ChaoSpecies(c(TRUE, FALSE)), "presences")
  expect_input_error(ChaoSpecies(NULL), "must hold counts")
  expect_input_error(ChaoSpecies(as_abundance(woodland)), "60 assemblages")
  expect_input_error(ChaoSpecies(butterflies, "incidence_freq"), "survey holds abundance")
  expect_input_error(Diversity(1:5, q = -1), "`q` must be")
  expect_input_error(ChaoShared(habitat_counts), "3 communities, and must have two")
  expect_input_error(ChaoShared(list(1:3, 1:4)), "different numbers of species")
  expect_input_error(ChaoShared(habitat_presences, "incidence_raw"), "need `units`")
  expect_input_error(ChaoShared(habitat_presences, "incidence_raw", c(20, 20)), "adds up to 40")
  expect_input_error(ChaoShared(as_incidence(list(1:3, 1:3), units = 4)), "only frequency counts")
  expect_input_error(SimilarityPair(data.frame(`50% %s` = c("1", "x", "3"), b = 1:3,
                                               check.names = FALSE)), "\"x\" at row 2.*50% %s")
  expect_input_error(SimilarityMult(pair, q = 3), "0, 1 or 2")
  expect_input_error(SimilarityMult(pair, goal = "both"), "`goal`")
  expect_input_error(SimilarityMult(matrix(1, 2, 1001)), "from 2 to 1,000")
  expect_input_error(Genetics(as_incidence(woodland, by = woodland_habitat)), "counts of alleles")
  expect_input_error(Prediction(1:5, m = 1, t = 1), "Both")
  expect_input_error(Prediction(butterflies, m = 100), "unknown")
  expect_warning(ChaoShared(pair, conf = 95), "0.95 was used", class = "unseen_warning")
  expect_warning(ChaoShared(list(c(a = 1, b = 2), c(b = 1, a = 2))), "matched by position")
})

test_that("tables are unrounded data frames, and index as SpadeR's matrices do", {
  table <- ChaoSpecies(c(1, 1, 1, 1, 2, 2, 3, 5, 12))$Species_table
  values <- as.matrix(table)
  expect_s3_class(table, "data.frame")
  expect_equal(table$Estimate[3], 9 + 27 / 28 * 4)
  expect_identical(table[3, ], values[3, ])
  expect_identical(as.numeric(table), as.numeric(values))
  withr::with_pdf(NULL, expect_identical(barplot(table), barplot(values)))
  expect_identical(table[, "s.e."], values[, "s.e."])
  expect_identical(table[3, 1], values[3, 1])
  expect_identical(table[c(3, 12)], values[c(3, 12)])
  expect_identical(table["    Chao1-bc", 3:4], values["    Chao1-bc", 3:4])
  expect_identical(as.matrix(table[2:3, ]), values[2:3, ])
  expect_identical(as.matrix(round(table, 1)), round(values, 1))
  expect_identical(dim(table[3, , drop = FALSE]), c(1L, 4L))
  expect_identical(names(table["Estimate"]), "Estimate")
  expect_identical(class(as.data.frame(table)), "data.frame")
  expect_identical(dim(rbind(head(table, 1), subset(table, Estimate > 0))), c(10L, 4L))
  expect_output(str(table), "9 obs")
  expect_output(utils::write.csv(table), "Chao1-bc")
})

test_that("as.data.frame() holds every estimate of the tables, with clean labels", {
  for (result in every_result()) {
    tidy <- as.data.frame(result)
    expect_identical(class(tidy), "data.frame")
    expect_named(tidy[1:8], c("assemblage", "measure", "method", "estimate", "se", "lower", "upper",
                              "note"))
    expect_match(c(tidy$measure, tidy$method), "^[a-z0-9_]+$")
    tables <- Filter(is.data.frame, c(unclass(result), result[["pairwise"]]))
    shown <- lapply(tables, function(table) {
      unclass(table)[names(table) %in% c("Estimate", "ChaoJost", "Empirical")]
    })
    expect_identical(tidy$estimate, unlist(shown, use.names = FALSE))
  }
  pairs <- subset(as.data.frame(SimilarityMult(habitat_counts)), !is.na(versus))
  expect_identical(paste(pairs$assemblage, pairs$versus)[1:3],
                   c("ridge slope", "ridge valley", "slope valley"))
})

test_that("printing shows every estimate and draws nothing; both kinds of plot draw", {
  results <- every_result()
  devices <- grDevices::dev.list()
  for (result in results) {
    printed <- capture_output(print(result))
    first <- as.data.frame(result)$estimate[1]
    expect_match(printed, substr(sprintf("%.6f", first), 1, nchar(trunc(first)) + 2), fixed = TRUE)
  }
  expect_identical(grDevices::dev.list(), devices)
  withr::local_pdf(NULL)
  for (result in results) {
    expect_identical(expect_silent(plot(result)), result)
  }
  expect_silent(plot(results[[10]], type = "estimates"))
  skip_if_not_installed("ggplot2")
  for (result in results) {
    expect_s3_class(ggplot2::ggplot_build(ggplot2::autoplot(result)), "ggplot_built")
  }
})

test_that("no method is registered for SpadeR's classes, and its methods are never reached", {
  theirs <- c("ChaoSpecies", "ChaoShared", "spadeDiv", "spadeTwo", "spadeMult", "spadeGenetic")
  expect_length(intersect(getNamespaceInfo("unseen", "S3methods")[, 2], theirs), 0)
  for (class in theirs) {
    assign(paste0("print.", class), function(x, ...) stop("SpadeR's method was called"))
  }
  for (result in every_result()) {
    expect_output(print(result), "The data")
  }
})

test_that("the seed fixes every result on any number of threads", {
  run <- function(threads) {
    withr::with_options(list(unseen.threads = threads), withr::with_seed(1, every_result()))
  }
  expect_identical(run(1), run(2))
})

test_that("ChaoSpecies and Prediction give the numbers of richness() and predict_new()", {
  counts <- habitat_counts[, 1]
  tidy <- as.data.frame(ChaoSpecies(counts, k = 5, conf = 0.9))
  expect_equal(tidy$upper, richness(counts, tidy$method, 0.9, 5)$upper)
  expect_near(Prediction(butterflies, t = c(0.5, 1, 2))$Prediction_table$Estimate[1:3],
              c(43.6, 66.5, 85.0), 0.1)
  tidy <- as.data.frame(Prediction(counts, m = 680))
  expect_equal(tidy$upper, predict_new(counts, 680 / sum(counts), tidy$method)$upper)
  tidy <- as.data.frame(Prediction(counts, t = 0.5))
  timed <- as_abundance(counts, sampling = "poisson")
  expect_equal(tidy$se, predict_new(timed, 0.5, tidy$method)$se)
  expect_equal(Prediction(habitat_presences, "incidence_raw", m = 30)$t, 0.5)
})

test_that("the jackknife entropy and the Hill numbers equal their definitions", {
  counts <- c(1, 1, 1, 2, 2, 3, 7, 70, 150)
  n <- sum(counts)
  entropy <- function(x) -sum(x[x > 0] / sum(x) * log(x[x > 0] / sum(x)))
  without <- vapply(seq_along(counts), function(s) entropy(counts - (seq_along(counts) == s)), 0)
  q <- c(0.25, 0.9, 1.5, 2, 2.75, 6)
  result <- Diversity(counts, q = q, nboot = 0)
  expect_equal(result$Shannon_index[2, 1],
               n * entropy(counts) - (n - 1) / n * sum(counts * without))
  # Chao and Jost's equation 7, term by term.
  a <- 4 / (3 * (n - 1) + 4)
  k <- 0:(n - 1)
  discovery <- vapply(k, function(k) sum(counts / n * dhyper(0, counts - 1, n - counts, k)), 0)
  by_definition <- vapply(q, function(q) {
    rest <- 3 / n * (1 - a)^(1 - n) * (a^(q - 1) - sum(choose(q - 1, k) * (a - 1)^k))
    (sum(choose(q - 1, k) * (-1)^k * discovery) + rest)^(1 / (1 - q))
  }, 0)
  expect_equal(result$Hill_numbers$ChaoJost, by_definition, tolerance = 1e-8)
  expect_equal(result$Hill_numbers$Empirical,
               vapply(q, function(q) sum((counts / n)^q), 0)^(1 / (1 - q)))
})

test_that("Hill numbers are continuous at order 1, and accurate for enormous samples", {
  hill <- Diversity(habitat_frequencies[, 1], "incidence_freq", 1 + c(-1e-5, 1e-15, 1e-5), 0)
  hill <- hill$Hill_numbers$ChaoJost
  expect_equal(mean(hill[-2]), hill[2], tolerance = 1e-8)
  huge <- Diversity(c(1, 1, 2, 3, 2e12, 2e12), q = c(0, 1, 1.5, 100))
  expect_equal(huge$Hill_numbers$ChaoJost, c(8, 2, 2, 2), tolerance = 1e-9)
  expect_equal(huge$Shannon_index$Estimate, rep(log(2), 4), tolerance = 1e-9)
})

test_that("empirical similarities agree with vegan", {
  skip_if_not_installed("vegan")
  sites <- t(habitat_counts[, 1:2])
  similarity <- function(...) 1 - c(vegan::vegdist(sites, ...))
  pair <- SimilarityPair(t(sites), nboot = 0)
  expect_equal(pair$Empirical_richness$Estimate,
               c(similarity("bray", binary = TRUE), similarity("jaccard", binary = TRUE)))
  expect_equal(pair$Empirical_absolute["Bray-Curtis", 1], similarity("bray"))
  expect_equal(pair$Empirical_relative[2, 1], similarity("horn"))
  expect_equal(pair$estimated_relative[2, 1], similarity("morisita"))
  expect_equal(pair$estimated_relative["ChaoJaccard", 1], similarity("chao"))
})

test_that("bootstrap errors are near the true spread of repeated surveys", {
  withr::local_seed(1)
  shares <- matrix(stats::rlnorm(120), 40, 3) * stats::rlnorm(40)
  surveys <- replicate(200, simplify = FALSE, {
    counts <- apply(shares, 2, stats::rmultinom, n = 1, size = 400)
    rbind(as.data.frame(SimilarityMult(counts, nboot = 25))[c(13:18, 21), c("estimate", "se")],
          as.data.frame(Diversity(counts[, 1], q = 2, nboot = 25))[c(9, 14), c("estimate", "se")])
  })
  spread <- apply(vapply(surveys, `[[`, numeric(9), "estimate"), 1, stats::sd)
  expect_near(rowMeans(vapply(surveys, `[[`, numeric(9), "se")) / spread, 1, 0.2)
})

test_that("tiny, disjoint and empty communities give a number or a reason", {
  withr::local_seed(1)
  tidy <- function(result, floor) {
    cbind(as.data.frame(result)[c("measure", "estimate", "se", "lower", "upper", "note")], floor)
  }
  rows <- do.call(rbind, lapply(1:150, function(trial) {
    counts <- matrix(stats::rpois(3 * sample(6, 1), sample(c(0.3, 1, 3), 1)), ncol = 3)
    incidence <- trial %% 2 == 0
    data <- if (incidence) rbind(max(counts, 1) + 0:2, counts) else counts
    datatype <- if (incidence) "incidence_freq" else "abundance"
    pair <- data[, 1:2, drop = FALSE]
    results <- list(ChaoShared(pair, datatype, nboot = 20),
                    SimilarityPair(pair, datatype, nboot = 20),
                    SimilarityMult(data, datatype, q = trial %% 3, nboot = 20),
                    Genetics(counts, trial %% 3, 20), Diversity(data[, 1], datatype, 0:6 / 2, 20),
                    Prediction(data[, 1], datatype, m = 3))
    if (trial <= 30) {
      expect_output(lapply(results, print), "The data")
    }
    do.call(rbind, Map(tidy, results, c(sum(counts[, 1] * counts[, 2] > 0), 0, 0, -Inf, -Inf, 0)))
  }))
  expect_number_or_reason(rows, rows$floor)
  similarity <- rows$measure %in% row.names(similarity_measures)
  expect_lte(max(rows$upper[similarity], na.rm = TRUE), 1)
})

test_that("an empty community spoils only its own pairs", {
  result <- SimilarityMult(cbind(habitat_counts, 0))
  expect_identical(is.na(result$pairwise$C22$Estimate), c(FALSE, FALSE, TRUE, FALSE, TRUE, TRUE))
  expect_equal(result$similarity.matrix$C22[1:3, 1:3],
               SimilarityMult(habitat_counts)$similarity.matrix$C22)
  expect_output(print(result), "No species were observed")
  expect_match(as.data.frame(ChaoSpecies(c(0, 0)))$note, "No species were observed")
})

test_that("communities with too many undetected species to resample keep their estimates", {
  singletons <- cbind(rep(1, 5000), rep(0:1, 2500))
  for (result in list(SimilarityPair(singletons), SimilarityMult(singletons))) {
    expect_equal(result$Empirical_richness[2, 1], 0.5)
    expect_match(subset(as.data.frame(result), !is.na(versus))$note, "too many to resample")
  }
})

test_that("a note names the community that it is about", {
  sites <- cbind(marsh = c(5, 3, 1, 1, 2), quarry = c(1, 0, 0, 0, 0), wood = c(2, 2, 1, 4, 0))
  notes <- function(result) with(as.data.frame(result), note[is.na(estimate)])
  expect_match(notes(SimilarityMult(sites, nboot = 5)), "single record in community \"quarry\"")
  expect_match(notes(SimilarityPair(sites[, 1:2], nboot = 5)), "\"quarry\"")
  expect_match(notes(SimilarityMult(cbind(sites[, -2], lawn = 0, yard = 0), nboot = 5)),
               "No species were observed in communit.*\"(lawn|yard)\"")
  expect_match(notes(SimilarityMult(rbind(c(6, 1, 6), sites), "incidence_freq", nboot = 5)),
               "One sampling unit.*\"quarry\"")
})
