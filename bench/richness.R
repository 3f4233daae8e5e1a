# Richness from dense and sparse tables.

source("bench/common.R")
set.seed(1)

community <- function(sites, species) {
  means <- rlnorm(species, meanlog = -1.5, sdlog = 2)
  matrix(rpois(sites * species, rep(means, each = sites)), sites)
}

# The peak memory in MB that richness() needs beyond the table. It is measured in a new process,
# where no freed memory lies ready for reuse.
extra_memory <- function(table) {
  worker <- parallel::makePSOCKcluster(1)
  file <- tempfile()
  on.exit(parallel::stopCluster(worker))
  saveRDS(table, file, compress = FALSE)
  parallel::clusterCall(worker, local(envir = globalenv(), function(file) {
    resident <- function(field) {
      as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
    }
    loadNamespace("Matrix")
    table <- readRDS(file)
    before <- resident("VmRSS")
    unseen::richness(unseen::as_abundance(table))
    resident("VmHWM") - before
  }), file)[[1]]
}

dense <- community(1000, 20000)
ours <- seconds(richness(dense, c("chao1", "ace")))
report("Chao1 and ACE, 1,000 x 20,000 integers; vegan::estimateR", ours,
       if (has_peer("vegan")) seconds(vegan::estimateR(dense)), target = 50)
report("  beside sum() on the same matrix", ours, seconds(sum(dense)), target = 1 / 1.5)
if (has_peer("ecodive")) {
  report("  beside ecodive's chao1() and ace()", ours,
         seconds(list(ecodive::chao1(dense), ecodive::ace(dense))))
}
tenth <- dense[1:100, ]
report("  a tenth of the sites", seconds(richness(tenth, c("chao1", "ace"))))
doubles <- dense + 0
report("  stored as doubles", seconds(richness(doubles, c("chao1", "ace"))))
frame <- stats::setNames(as.data.frame(dense), paste0("OTU", seq_len(ncol(dense))))
report("  a data frame, while its names are first judged; the matrix",
       system.time(richness(frame, c("chao1", "ace")))[["elapsed"]], ours)
report("  that data frame again; the matrix", seconds(richness(frame, c("chao1", "ace"))), ours,
       target = 1 / 2)
report("  as_abundance(), which keeps a sparse copy; richness()", seconds(as_abundance(dense)),
       seconds(richness(dense)), target = 1 / 2)
rm(dense, doubles, frame)

small <- woodland[1, ]
report("One small richness() call", seconds(richness(small)))
report("SuperDuplicates() with 200 replicates", seconds(SuperDuplicates(441, 101, 116)))

if (has_peer("Matrix")) {
  sparse <- Matrix::rsparsematrix(1e4, 1e6, nnz = 1e7, rand.x = function(n) 1 + rgeom(n, 0.2))
  if (file.exists("/proc/self/status")) {
    cat(sprintf("Memory beyond a sparse 10,000 x 1,000,000 table: %.0f MB (target 300)\n",
                extra_memory(sparse)))
  }
  report("Five methods on that table of 10 million entries", seconds(richness(sparse)))
  tenth <- sparse[1:1000, ]
  report("  a tenth of the sites", seconds(richness(tenth)))
}
