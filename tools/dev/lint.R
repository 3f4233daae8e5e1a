# Lints the files given, or else all R code. The installed package resolves names across files.

files <- commandArgs(trailingOnly = TRUE)
if (length(files) == 0) {
  folders <- c("R", "bench", "data-raw", "inst", "tests", "tools", "vignettes")
  files <- list.files(folders, "\\.(R|Rmd)$", recursive = TRUE, full.names = TRUE)
}

# Tests, benchmarks and the web page call helpers that their runners load for them.
library(lintr)
library(shiny)
library(testthat)
helpers <- list.files("tests/testthat", "^helper", full.names = TRUE)
for (file in c(helpers, Sys.glob("inst/app/R/*.R"), "bench/common.R", "bench/studies/designs.R")) {
  source(file)
}

lints <- parallel::mclapply(files, lint, mc.cores = 2)
found <- lints[lengths(lints) > 0]
invisible(lapply(found, print))
cat(sum(lengths(found)), "lints in", length(files), "files\n")

design <- readLines("docs/architecture.md")
design <- design[match("## The R code", design):match("## The core", design)]
families <- sub("^\\| `([a-z]+)`.*", "\\1", grep("^\\| `", design, value = TRUE))
named <- c(Sys.glob("R/*"), Sys.glob("tests/testthat/test*"))
pattern <- paste0("^(test-)?(", paste(families, collapse = "|"), ")(-[a-z]+)+[.]R$")
strays <- named[!grepl(pattern, basename(named))]
cat(sprintf("%s belongs to no family of docs/architecture.md\n", strays), sep = "")

# R lets a later file's definition replace an earlier one's in silence.
code <- do.call(c, lapply(Sys.glob("R/*.R"), parse, keep.source = FALSE))
assignments <- Filter(function(x) is.call(x) && identical(x[[1]], quote(`<-`)), code)
defined <- vapply(assignments, function(x) deparse(x[[2]]), "")
twice <- defined[duplicated(defined)]
cat(sprintf("%s is defined twice in R/\n", twice), sep = "")

quit(status = length(found) + length(strays) + length(twice) > 0)
