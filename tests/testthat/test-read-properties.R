# Raise this for a longer search.
trials <- as.integer(Sys.getenv("UNSEEN_READING_TRIALS", 6))

random_survey <- function() {
  word <- function(n) {
    replicate(n, paste(sample(c("ba", "ri", "cho", "lu", "me", "tra"), 4, TRUE), collapse = ""))
  }
  n <- sample(3:12, 1)
  species <- unique(paste0(tools::toTitleCase(word(n)), " ", word(n), "nus"))
  units <- paste(sample(c("Plot", "Site", "Trap"), 1), sample(99, sample(2:9, 1)))
  counts <- matrix(stats::rnbinom(length(units) * length(species), 0.4, mu = 3), length(units),
                   dimnames = list(units, species))
  counts[1, ] <- counts[1, ] + 1
  counts[, 1] <- counts[, 1] + 1
  counts
}

individuals <- function(counts, header) {
  records <- as_records(counts, c(header, "n"))
  records[sample(rep(seq_len(nrow(records)), records$n)), 1:2]
}

writers <- list(
  sites = function(x, sep) wide_lines(x, sample(c("", "site"), 1), sep),
  species = function(x, sep) wide_lines(t(replace(x, x == 0, "")), sample(c("", "Taxon"), 1), sep),
  totals = function(x, sep) {
    wide_lines(rbind(cbind(x, Sum = rowSums(x)), Sum = c(colSums(x), sum(x))), "", sep)
  },
  metadata = function(x, sep) wide_lines(x, "plot", sep, Year = 2020, Depth = seq_len(nrow(x))),
  long = function(x, sep) as_lines(as_records(x)[sample(3)], sep),
  stems = function(x, sep) as_lines(individuals(x, c("quadrat", "sp")), sep),
  darwin = function(x, sep) {
    as_lines(as_records(x, c("eventID", "scientificName", "individualCount"), TRUE), sep)
  },
  ebird = function(x, sep) {
    as_lines(as_records(x, c("Submission ID", "Scientific Name", "Count")), sep)
  },
  inaturalist = function(x, sep) as_lines(individuals(x, c("observed_on", "scientific_name")), sep),
  mothur = function(x, sep) {
    as_lines(cbind(label = 0.03, Group = rownames(x), numOtus = ncol(x), x), sep)
  },
  biom = function(x, sep) {
    c("# Constructed from biom file",
      as_lines(cbind(`#OTU ID` = colnames(x), t(x), taxonomy = "k__A; p__B"), sep))
  },
  estimates = function(x, sep) {
    c(paste("Set", "*SampleSet*", 1, 1, 1, sep = sep), paste(ncol(x), nrow(x), sep = sep),
      wide_lines(t(x), "", sep))
  }
)

as_saved <- function(lines) {
  text <- paste0(c(sample(list(NULL, "Survey of 2020", c("Survey", "")), 1)[[1]], lines),
                 sample(c("\n", "\r\n", "\r"), 1), collapse = "")
  iconv(text, "UTF-8", sample(c("UTF-8", "UTF-16LE"), 1), toRaw = TRUE)[[1]]
}

test_that("random surveys come back from every layout of table", {
  set.seed(11)
  for (trial in seq_len(trials)) {
    counts <- random_survey()
    for (write in writers) {
      expect_counts(read_lines(as_saved(write(counts, sample(c(",", ";", "\t"), 1)))), counts)
    }
  }
})

test_that("random surveys come back from lists and frequencies", {
  set.seed(12)
  for (trial in 1:10) {
    counts <- random_survey()
    total <- colSums(counts)
    expect_counts(read_lines(as_saved(c("species,count", paste0(names(total), ",", total)))),
                  pooled(counts))
    f <- table(total)
    expect_equal(summary(read_lines(as_saved(c("k;f", paste0(names(f), ";", f))))),
                 summary(as_abundance(total)))
    found_in <- cbind(`1` = c(units = nrow(counts), colSums(counts > 0)))
    expect_equal(summary(read_lines(as_saved(wide_lines(found_in)))), summary(as_incidence(counts)))
    once <- summary(read_lines(as_saved(paste0(names(total), ",",
                                               ifelse(total == 1, "once", "more")))))
    expect_equal(c(once$observed, once$f1), c(length(total), sum(total == 1)))
  }
})

mutated <- function(bytes) {
  for (change in seq_len(sample(4, 1))) {
    at <- sample(length(bytes), 1)
    stretch <- at:min(at + sample(40, 1), length(bytes))
    pieces <- c(",", "\n", "\"", "\t", "-", "NA", "1e308", "%s", "#", "Total", ",,,", "0", "x",
                ".5")
    bytes <- switch(
      sample(6, 1),
      replace(bytes, at, as.raw(sample(0:255, 1))), c(bytes[-stretch], as.raw(10)),
      bytes[seq_len(at)],
      append(bytes, bytes[stretch], sample(length(bytes), 1)), bytes[at:length(bytes)],
      append(bytes, charToRaw(sample(pieces, 1)), at)
    )
  }
  bytes
}

test_that("a mutated file gives a result or our own error", {
  set.seed(13)
  examples <- dir(system.file("extdata", package = "unseen"), "sv$", full.names = TRUE)
  originals <- c(lapply(examples, readLines, encoding = "UTF-8"),
                 lapply(writers, function(write) write(beetles, ",")),
                 list(c(",a,b", "units,4,5", "sp1,2,1", "sp2,1,")))
  failures <- character()
  for (lines in rep(originals, trials * 2)) {
    bytes <- mutated(charToRaw(paste0(lines, "\n", collapse = "")))
    outcome <- tryCatch(
      suppressWarnings(utils::capture.output(print(read_lines(bytes))), classes = "unseen_warning"),
      error = identity, warning = identity
    )
    is_ours <- inherits(outcome, "unseen_error") &&
      !grepl("internal error", conditionMessage(outcome))
    if (!is.character(outcome) && !is_ours) {
      failures <- c(failures,
                    paste(conditionMessage(outcome), "from", deparse(rawToChar(bytes[bytes != 0]))))
    }
  }
  expect_equal(failures, character())
})
