test_that("a wide data frame of mixed columns is counted where it lies", {
  set.seed(1)
  cells <- matrix(stats::rnbinom(70 * 1200, 0.3, mu = 4), 70,
                  dimnames = list(NULL, paste0("OTU", 1:1200)))
  frame <- as.data.frame(cells)
  frame[1:400] <- lapply(frame[1:400], as.double)
  frame$OTU9 <- as.character(frame$OTU9)
  frame$OTU700 <- I(frame$OTU700)
  expect_identical(as_abundance(frame), as_abundance(cells))
  expect_identical(as_incidence(frame), as_incidence(cells))
  expect_equal(as.matrix(as_abundance(frame)), cells, ignore_attr = TRUE)
  expect_identical(as_abundance(frame, species_in = "rows")$f, as_meant(as_abundance(t(cells)))$f)
  expect_message(with_total <- as_abundance(cbind(frame, Total = rowSums(cells))), "Total")
  expect_identical(with_total$f, as_abundance(cells)$f)
  frame$OTU1100[66] <- NA
  expect_input_error(richness(frame), "missing value at row 66, column 1,100")
  frame$OTU1100 <- cells[, 1:2]
  expect_input_error(richness(frame), "table within column 1,100")
})

test_that("data frames are understood as files are", {
  expected <- summary(as_abundance(beetles))
  frames <- list(
    as_records(beetles), as_records(beetles)[3:1], as.data.frame(as.table(beetles)),
    data.frame(t(beetles), check.names = FALSE),
    data.frame(species = colnames(beetles), t(beetles), check.names = FALSE),
    data.frame(year = 2024, trap = rownames(beetles), habitat = factor("fen"), beetles),
    data.frame(beetles, Total = rowSums(beetles)),
    data.frame(rbind(beetles, Total = colSums(beetles)))
  )
  for (frame in frames) {
    expect_message(survey <- as_abundance(frame), "Read the data frame")
    expect_equal(summary(survey), expected)
    expect_equal(suppressMessages(richness(frame)), richness(beetles), ignore_attr = "samples")
    expect_equal(summary(as_incidence(read_survey(frame, quiet = TRUE))),
                 summary(as_incidence(beetles)))
  }
})

test_that("plain data frames are used as they stand", {
  expect_silent(as_abundance(data.frame(beetles)))
  expect_silent(as_abundance(data.frame(trap = rownames(beetles), beetles)))
  expect_equal(as_abundance(data.frame(t(beetles)), species_in = "columns")$assemblage,
               colnames(beetles))
  skip_if_not_installed("vegan")
  sets <- new.env()
  utils::data("BCI", "dune", "mite", "sipoo", package = "vegan", envir = sets)
  for (frame in as.list(sets)) {
    make <- if (max(frame) > 1) as_abundance else as_incidence
    expect_equal(summary(expect_silent(make(frame))), summary(make(as.matrix(frame))))
  }
})

test_that("`by` may name any column of a data frame", {
  records <- as_records(beetles)
  records$half <- match(records$trap, rownames(beetles)) %/% 3
  wide <- data.frame(year = 2024, half = c(0, 0, 1, 1), beetles)
  for (frame in list(records, wide)) {
    survey <- suppressMessages(as_abundance(frame, by = "half"))
    expect_equal(summary(survey)$individuals, c(12, 10))
  }
})

test_that("any number of named columns are kept apart from the counts", {
  frame <- data.frame(half = c(0, 0, 1, 1), wet = c(1, 0, 1, 0), beetles)
  view <- as_count_table(frame, NULL, by = c("half", "wet"))
  expect_named(view$metadata, c("half", "wet"))
  expect_length(view$species, 5)
})

test_that("integer64 columns are read by their values", {
  integer64 <- function(low, high = 0L) {
    bytes <- writeBin(as.integer(rbind(low, high)), raw(), endian = "little")
    structure(readBin(bytes, "double", length(low), endian = "little"), class = "integer64")
  }
  frame <- data.frame(beetles)
  frame[[1]] <- integer64(beetles[, 1])
  expect_equal(summary(as_abundance(frame)), summary(as_abundance(beetles)))
  expect_equal(sum(read_survey(frame, quiet = TRUE)$count), 22)
  frame[[1]] <- integer64(c(3, -2, 0, 1), c(1, -1, NA, 0))
  expect_equal(without_integer64(frame)[[1]], c(2^32 + 3, -2, NA, 1))
})

test_that("a matrix that seems the wrong way round draws a warning", {
  expect_warning(as_incidence(t(beetles)), "species_in", class = "unseen_warning")
  expect_silent(as_incidence(t(beetles), species_in = "columns"))
})

test_that("a table behaves like a matrix", {
  x <- read_survey(data.frame(soil = c("a", "b", "a", "b"), beetles, check.names = FALSE),
                   quiet = TRUE)
  expect_equal(dimnames(x), dimnames(beetles))
  expect_equal(as.matrix(x[c(4, 1), -2]), beetles[c(4, 1), -2])
  expect_equal(as.matrix(x["Trap 2", c(TRUE, FALSE)]), beetles[2, c(1, 3, 5), drop = FALSE])
  expect_equal(x[c(4, 1), ]$metadata$soil, c("b", "a"))
  expect_equal(as.data.frame(x), as.data.frame(beetles))
  expect_equal(as.data.frame(x, long = TRUE), as_records(beetles, c("unit", "species", "count")),
               ignore_attr = "row.names")
  expect_input_error(x[, "Pica pica"], "no species")
})

samples <- data.frame(soil = c("clay", "clay", "peat", "peat"), row.names = rownames(beetles))
expect_beetles <- function(x) {
  testthat::expect_equal(summary(as_abundance(x)), summary(as_abundance(beetles)))
  testthat::expect_equal(summary(as_incidence(x, by = "soil")),
                         summary(as_incidence(beetles, by = samples$soil)))
}

test_that("phyloseq objects bring their orientation and sample data", {
  skip_if_not_installed("phyloseq")
  for (otus in list(phyloseq::otu_table(beetles, FALSE), phyloseq::otu_table(t(beetles), TRUE))) {
    expect_beetles(phyloseq::phyloseq(otus, phyloseq::sample_data(samples[4:1, , drop = FALSE])))
    expect_equal(richness(otus), richness(beetles))
  }
})

test_that("a SummarizedExperiment gives its counts, and sparse ones stay sparse", {
  skip_if_not_installed("SummarizedExperiment")
  sparse <- Matrix::Matrix(t(beetles), sparse = TRUE)
  for (counts in list(t(beetles), sparse, as.data.frame(t(beetles)))) {
    assays <- list(shares = t(beetles) / 22, counts = counts)
    expect_beetles(SummarizedExperiment::SummarizedExperiment(assays, colData = samples))
  }
  # Dense, this would take 800 GB.
  huge <- Matrix::sparseMatrix(c(1, 5e5, 1e6), c(1, 1, 1e5), x = c(1, 2, 1))
  survey <- as_incidence(SummarizedExperiment::SummarizedExperiment(list(huge)))
  expect_equal(unlist(summary(survey)[c("units", "observed")]), c(units = 1e5, observed = 3))
})

test_that("a data frame needs no column names, and its stray NA is found beside zeros", {
  frame <- data.frame(a = c(1L, 0L, 3L), b = c(2, 5, -0), c = c(1, 1, 7))
  expect_equal(summary(as_abundance(unname(frame)))$individuals, c(4, 6, 10))
  frame$c[2] <- NA
  expect_error(as_abundance(frame), "missing value at row 2", class = "unseen_error")
})
