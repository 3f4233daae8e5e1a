# Each test also follows the advice, which must give the right answer and no further warning.

test_that("presences given as counts are pointed out, in any container", {
  presences <- 1 * (woodland > 0)
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(presences, file)
  containers <- list(presences, as.data.frame(presences), read_survey(file, quiet = TRUE))
  for (x in containers) {
    expect_input_warning(richness(x), "as_incidence")
    expect_input_warning(as_abundance(x, by = woodland_habitat), "as_incidence")
    expect_no_warning(found <- richness(as_incidence(x)))
    expect_equal(found, richness(as_incidence(woodland)))
  }
  expect_input_warning(predict_new(presences[1, ]), "presences")
  expect_input_warning(richness(colnames(woodland)), "presences")
})

test_that("frequency counts are told from a table of two species", {
  pairs <- data.frame(V1 = c(1:5, 7, 12), V2 = c(4000, 900, 300, 90, 40, 5, 1))
  expect_input_warning(richness(as.matrix(pairs)), "as_frequencies\\(x\\)")
  expect_input_warning(richness(as.matrix(pairs[2:1])), "as_frequencies\\(x\\[, 2:1\\]\\)")
  expect_input_warning(richness(t(pairs)), "as_frequencies\\(t\\(x\\)\\)")
  expect_input_warning(richness(c(t(pairs))), "SpadeR")
  expect_input_warning(richness(matrix(t(pairs))), "SpadeR")
  expect_input_warning(richness(as.matrix(pairs[-1, ])), "as_frequencies")
  expect_input_warning(richness(table(rep(1:5, c(50, 20, 8, 2, 1)))), "as_frequencies")
  expect_input_warning(richness(c(f1 = 50, f2 = 20, f3 = 4)), "as_frequencies")
  expect_input_warning(richness(table(colSums(woodland))), "as_frequencies")
  expect_equal(summary(as_frequencies(pairs))$observed, 5336)
  found <- tryCatch(suppressMessages(richness(pairs, "observed"))$estimate,
                    unseen_warning = conditionMessage)
  expect_true(identical(found, 5336) || grepl("as_frequencies", found[1]))
})

test_that("frequency counts are read by their names", {
  totals <- function(...) unlist(summary(as_frequencies(...))[c("observed", "individuals")])
  expect_equal(totals(data.frame(f = c(50, 20, 8), k = 1:3)), c(observed = 78, individuals = 114))
  expect_equal(totals(cbind(species = c(50, 20, 8), count = 1:3))[[1]], 78)
  expect_equal(totals(data.frame(species = c(8, 50, 20), individuals = c(3, 1, 2)))[[1]], 78)
  expect_equal(totals(rbind(k = 1:2, f = c(50, 20)))[[1]], 70)
  expect_input_warning(as_frequencies(cbind(0:3, c(99, 50, 20, 8))), "f0")
  expect_no_warning(as_frequencies(as.data.frame(table(woodland[1, ]))))
  expect_equal(totals(data.frame(f = 1:3, n = c(50, 20, 8)))[[1]], 78)
  expect_equal(totals(c(f1 = 50, f2 = 20, f4 = 3))[[2]], 102)
  expect_equal(totals(c(doubletons = 20, singletons = 50))[[2]], 90)
  expect_input_warning(found <- totals(c(f0 = 9, f1 = 50, f2 = 20)), "f0")
  expect_equal(found[[2]], 90)
  expect_input_warning(as_frequencies(cbind(c(50, 20, 8), 1:3)), "Name the columns")
  expect_input_warning(as_frequencies(c(oak = 12, ash = 3)), "as_abundance")
  expect_input_warning(as_frequencies(c(Q1 = 12, Q2 = 3)), "`units`")
  expect_input_warning(as_frequencies(c(butterflies$f, 119)), "25 or more")
  expect_input_error(as_frequencies(c(f1 = 12, f2 = 3, "f3+" = 8)), "`above`")
})

test_that("iNEXT's layouts are pointed out, and can be read", {
  lists <- list(lo = c(12, 9, 5, 3, 2, 2, 1, 1, 1, 1), hi = c(8, 6, 2, 2, 1, 1))
  expect_input_warning(as_incidence(lists), "units = \"first\"")
  expect_input_warning(as_incidence(lists, units = c(12, 8)), "units = \"first\"")
  expect_input_warning(richness(c(12, 1, 1, 1, 2, 5, 9)), "units = \"first\"")
  columns <- data.frame(lo = lists$lo, hi = c(lists$hi, 0, 0, 0, 0))
  expect_input_warning(as_incidence(columns), "units = \"first\"")
  for (x in list(lists, columns, as.matrix(columns))) {
    expect_no_warning(found <- richness(as_incidence(x, units = "first"), "chao2"))
    expect_near(found$estimate, c(12.667, 5.875), 5e-4)
  }
  expect_input_warning(as_incidence(list(c(3, 7, 9), c(1, 3))), "species codes")
})

test_that("unnamed species in rows are pointed out", {
  sites <- data.frame(girdled = c(46, 22, 17, 15, 9, 8, 2, 2, 1, 1, 1, 0),
                      logged = c(88, 0, 16, 5, 13, 1, 8, 0, 1, 2, 1, 1))
  expect_input_warning(richness(sites), "`species_in`")
  expect_input_warning(richness(unname(t(woodland[1:8, ]))), "`species_in`")
  expect_input_warning(as_incidence(unname(t(woodland > 0))), "`species_in`")
  expect_no_warning(found <- as_abundance(sites, species_in = "rows"))
  expect_equal(summary(found)$observed, c(11, 10))
})

test_that("capture histories are pointed out", {
  set.seed(1)
  animals <- matrix(stats::rbinom(600, 1, 0.25), 100)
  animals <- animals[rowSums(animals) > 0, ]
  expect_input_warning(fit_capture(animals, "M0"), "as_histories")
  expect_input_warning(as_incidence(animals), "as_histories")
  expect_no_warning(fit_capture(t(animals), "M0"))
  patterns <- cbind(as.matrix(expand.grid(a = 0:1, b = 0:1, c = 0:1))[-1, ],
                    freq = c(60, 45, 50, 55, 12, 10, 14))
  expect_input_warning(fit_capture(patterns, "Mt"), "as_histories\\(x, freq")
  expect_input_warning(fit_capture(unname(t(patterns)), "Mt"), "as_histories\\(t\\(x\\)")
  expect_input_warning(fit_capture(cbind(c(1, 0, 1), c(0, 1, 1), c(28, 18, 12))), "freq")
  dimnames(animals) <- list(paste0("site", seq_len(nrow(animals))), paste0("sp", 1:6))
  expect_no_warning(as_incidence(animals))
  expect_input_warning(richness(c("0110", "1001", "0011")), "as_histories")
  expect_input_error(fit_capture(c("0110", "1001", "0011")), "as_histories")
})

expect_ordinary <- function(table) {
  expect_no_warning(suppressMessages({
    as_incidence(table)
    if (max(table) > 1 && all(table == round(table))) as_abundance(table)
  }))
}

test_that("the tables of vegan and phyloseq draw no warning", {
  skip_if_not_installed("vegan")
  skip_if_not_installed("phyloseq")
  shelf <- new.env()
  tables <- c("BCI", "dune", "mite", "sipoo", "varespec", "pyrifos")
  utils::data(list = tables, package = "vegan", envir = shelf)
  for (table in mget(tables, shelf)) {
    lapply(list(table, as.matrix(table), unname(as.matrix(table))), expect_ordinary)
  }
  studies <- c("GlobalPatterns", "soilrep", "esophagus")
  utils::data(list = studies, package = "phyloseq", envir = shelf)
  for (study in mget(studies, shelf)) {
    expect_no_warning(list(as_abundance(study), as_incidence(study)))
  }
  turned <- phyloseq::otu_table(shelf$GlobalPatterns)@.Data
  expect_input_warning(as_abundance(turned), "`species_in`")
  expect_input_warning(as_incidence(turned > 0), "`species_in`")
})

test_that("the censuses draw no warning, whole or in part", {
  set.seed(1)
  for (name in utils::read.csv(shared_path("censuses", "designs.csv"))$name) {
    long <- utils::read.csv(shared_path("censuses", paste0(name, ".csv.gz")), na.strings = "")
    table <- matrix(0, max(long$unit), length(unique(long$species)))
    table[cbind(long$unit, match(long$species, unique(long$species)))] <- long$count
    expect_ordinary(table)
    part <- table[sample(nrow(table), nrow(table) / 10), ]
    expect_ordinary(part[, colSums(part) > 0])
  }
})

test_that("under one small random table in a hundred draws a warning", {
  set.seed(1)
  warned <- replicate(600, {
    shape <- c(sample(2:20, 1), sample(3:30, 1))
    rates <- outer(stats::rlnorm(shape[1], 0, 0.3), stats::rlnorm(shape[2], 0, sample(0:2, 1)))
    table <- matrix(stats::rpois(length(rates), rates), shape[1])
    is.null(tryCatch(list(as_abundance(table), as_incidence(table), as_incidence(table > 0),
                          as_abundance(colSums(table))), unseen_warning = function(w) NULL))
  })
  expect_lt(mean(warned), 0.01)
})
