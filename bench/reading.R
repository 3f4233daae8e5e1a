# Reading files: time beside base R, and peak memory.
source("bench/common.R")

set.seed(1)
folder <- tempfile()
dir.create(folder)

latin_names <- function(n) {
  syllables <- as.vector(outer(c("b", "c", "d", "l", "m", "n", "p", "r", "s", "t"),
                               c("a", "e", "i", "o", "u"), paste0))
  word <- function(parts) do.call(paste0, replicate(parts, sample(syllables, n, TRUE), FALSE))
  paste0("A", word(3), " ", word(4), "nus")
}

# `copies` blocks of records, each with plots of its own.
write_records <- function(name, n, copies = 1, unrelated = 0) {
  path <- file.path(folder, name)
  plot <- sort(sample(2000, n, TRUE))
  fields <- list(plot = plot, habitat = c("wood", "fen")[plot %% 2 + 1],
                 species = sample(latin_names(20000), n, TRUE, 1 / seq_len(20000)),
                 count = stats::rgeom(n, 0.3) + 1L)
  header <- c(names(fields), sprintf("field_%d", seq_len(unrelated)))
  if (unrelated > 0) {
    remarks <- replicate(1000, paste(sample(9999, unrelated, TRUE), collapse = ","))
    fields$rest <- sample(remarks, n, TRUE)
  }
  body <- paste0(do.call(paste, c(fields, sep = ",")), collapse = "\nP0-")
  writeLines(paste(header, collapse = ","), path)
  for (copy in seq_len(copies)) {
    block <- gsub("P0-", paste0("P", copy, "-"), paste0("P0-", body), fixed = TRUE)
    cat(block, "\n", file = path, sep = "", append = TRUE)
  }
  path
}

write_otus <- function(samples, otus, filled) {
  row <- function() paste(stats::rbinom(samples, 1, filled) * 3L, collapse = "\t")
  path <- file.path(folder, "otus.tsv")
  writeLines(c(paste(c("#OTU ID", paste0("S", seq_len(samples))), collapse = "\t"),
               paste0("OTU", seq_len(otus), "\t", sample(replicate(500, row()), otus, TRUE))), path)
  path
}

# In a fresh process, so that the peak is this file's own. Linux alone reports it.
measure <- function(path) {
  script <- paste(
    "peak <- function() if (!file.exists('/proc/self/status')) NA else",
    "as.numeric(gsub('[^0-9]', '', grep('VmHWM', readLines('/proc/self/status'), value = TRUE)));",
    "library(unseen); before <- peak();",
    "time <- system.time(x <- read_survey(commandArgs(TRUE), quiet = TRUE))[['elapsed']];",
    "cat(time, (peak() - before) / 1024, length(x$count))"
  )
  output <- system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", script, path)), TRUE)
  stats::setNames(scan(text = output, quiet = TRUE), c("seconds", "megabytes", "cells"))
}

run <- function(task, path, peer = NULL) {
  ours <- measure(path)
  report(task, ours[["seconds"]], if (!is.null(peer)) seconds(peer(path)))
  cat(sprintf("  file %.0f MB, %.2f million non-zero cells, peak memory %.0f MB\n",
              file.size(path) / 2^20, ours[["cells"]] / 1e6, ours[["megabytes"]]))
  unlink(path)
}

read_and_tabulate <- function(path) {
  stats::xtabs(count ~ plot + species, utils::read.csv(path), sparse = TRUE)
}

run("1 million records; peer read.csv() and xtabs()", write_records("a.csv", 1e6),
    if (has_peer("Matrix")) read_and_tabulate)
run("10 million records", write_records("b.csv", 1e6, copies = 10))
run("1 million records with 50 unrelated columns",
    write_records("c.csv", 1e5, copies = 10, unrelated = 50))
run("50,000 OTUs x 1,000 samples, 2% filled", write_otus(1000, 50000, 0.02))

for (n in c(1e4, 1e5)) {
  list <- data.frame(species = latin_names(n), count = stats::rgeom(n, 0.3) + 1)
  report(sprintf("A list of %d names, searched for misspellings", n),
         seconds(read_survey(list, quiet = TRUE)))
}
unlink(folder, recursive = TRUE)
