seen <- function(survey) unname(unlist(summary(survey)[c("observed", "f1")]))

test_that("once-or-more lists come in many wordings", {
  names <- colnames(beetles)
  wordings <- list(c("Seen", "once", "more than once"), c("Vu", "une fois", "plusieurs fois"),
                   c("Count", "1", "2+"), c("Times", "1", ">1"), c("n", "1", "many"),
                   c("Seen only once?", "yes", "no"), c("More than once", "", "x"),
                   c("Singleton", "TRUE", "FALSE"))
  for (words in wordings) {
    lines <- c(paste0("Species,", words[1]), paste0(names, ",", words[c(3, 2, 3, 2, 3)]))
    expect_equal(seen(read_lines(lines)), c(5, 2), label = words[1])
  }
  said <- c("once", "more than once")[c(1, 2, 2, 1, 2)]
  expect_equal(seen(read_lines(paste0(names, ",", said))), c(5, 2))
  expect_equal(seen(read_lines(paste(names, "-", said))), c(5, 2))
  expect_equal(seen(read_lines(c("Once,More than once", "Jay,Robin", "Owl,Wren", ",Crow"))),
               c(5, 2))
  expect_equal(seen(read_lines(c("Bird,Once,More", "Jay,x,", "Wren,,x", "Owl,,"))), c(2, 1))
  expect_input_error(read_lines(c("Species,Seen", paste0(names, ",", replace(said, 2, "onse")))),
                     "row 3, column 2 .\"Seen\".")
})

test_that("frequency counts give the survey that as_frequencies() gives", {
  expected <- summary(as_frequencies(cbind(c(1, 2, 3, 9), c(20, 7, 3, 1))))
  rows <- c("1,20", "2,7", "3,3", "9,1")
  for (header in list(NULL, "k,f_k", "Frequency,Count", "abundance,number of species",
                      "Var1,Freq")) {
    expect_equal(summary(read_lines(c(header, rows))), expected)
  }
  expect_equal(summary(read_lines(paste0("f", rows))), expected)
  expect_equal(summary(read_lines(c("f1,f2,f3,f9", "20,7,3,1"))), expected)
  expect_equal(summary(read_lines("1 20 2 7 3 3 9 1", layout = "frequencies")), expected)
  expect_equal(richness(read_lines(c("k,f", rows[1:3], "11+,4")), "ace"),
               richness(as_frequencies(c(20, 7, 3, rep(0, 7)), above = 4), "ace"))
  expect_equal(read_lines(c("k,Q", "units,12", rows))$units, 12)
  expect_equal(summary(read_lines(c("k,north,south", "1,5,8", "2,3,", "3,1,2")))$observed, c(9, 10))
  expect_input_error(read_lines(c("k,f", "1,4", "2,1.5")), "row 3")
})

test_that("incidence frequencies need their number of units to be clear", {
  expected <- summary(as_incidence(c(6, 3, 1, 1), units = 8))[-1]
  labelled <- paste0(c("T", paste0("sp", 1:4)), ",", c(8, 6, 3, 1, 1))
  expect_equal(summary(read_lines(labelled))[-1], expected)
  turned <- c("site,units,sp1,sp2,sp3,sp4", "dune,8,6,3,1,1")
  expect_equal(summary(read_lines(turned))[-1], expected)
  for (bare in list(c(8, 6, 3, 1, 1), "8 6 3 1 1")) {
    expect_input_error(read_lines(bare), "layout = \"incidence_frequencies\"")
    expect_equal(summary(read_lines(bare, layout = "incidence"))[-1], expected)
  }
  expect_equal(sum(read_lines(c(8, 6, 3, 1, 1), species_in = "rows")$count), 19)
  expect_equal(read_lines(c(",a,b", "units,4,5", "sp1,2,1", "sp2,1,NA"))$units, c(4, 5))
  expect_input_error(read_lines(c(",a,b", "units,4,5", "sp1,9,1")),
                     "9 in row 3.*exceeds the 4 units")
})

estimates_set <- function(title, counts, format = 1, labels = TRUE) {
  cells <- if (format == 1) t(counts) else counts
  data <- if (format > 2) {
    at <- which(counts > 0, arr.ind = TRUE)
    c(paste(at[, 5 - format], at[, format - 2], counts[at], sep = "\t"), "-1\t-1\t-1")
  } else if (labels) {
    wide_lines(cells, sep = "\t")
  } else {
    apply(cells, 1, paste, collapse = "\t")
  }
  c(paste(title, "*SampleSet*", format, +labels, +labels, sep = "\t"),
    paste(ncol(counts), nrow(counts), sep = "\t"), data)
}

test_that("EstimateS files are read in every format", {
  numbered <- renamed(beetles, paste("Sample", 1:4), paste("Species", 1:5))
  for (format in 1:4) {
    expect_counts(read_lines(estimates_set("Traps", beetles, format, FALSE)), numbered)
    if (format <= 2) expect_counts(read_lines(estimates_set("Traps", beetles, format)), beetles)
  }
  expect_counts(read_lines(c("Old traps", estimates_set("", beetles, 1, FALSE)[-1])), numbered)
})

test_that("each set of a batch is a group, and a damaged tail draws a warning", {
  batch <- c("*MultipleSampleSets*\t2\tBoth", estimates_set("May", beetles),
             estimates_set("June", beetles[1:3, 1:4], 2))
  x <- read_lines(batch)
  expect_equal(summary(as_incidence(x))$units, c(4, 3))
  expect_equal(summary(as_abundance(x))$individuals, c(22, 15))
  expect_equal(richness(x, "chao1")$assemblage, c("May", "June"))
  for (cut in 1:6) {
    expect_warning(x <- read_lines(utils::head(batch, -cut)), "damaged", class = "unseen_warning")
    expect_counts(x, beetles)
  }
  expect_warning(x <- read_lines(c(batch, "stray words")), "damaged")
  expect_equal(nrow(x), 7)
  expect_input_error(read_lines(batch[-6]), "starts in row 2")
})
