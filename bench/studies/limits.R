# Each export at the documented limits, in a process of its own with 4 GB of address space.
#
#   Rscript bench/studies/limits.R [pattern] [seconds]
#
# A call that is still working after `seconds` (3) meets a time limit, which travels the same way as
# Ctrl-C. `late` is the CPU time that it then took to stop. The script fails if R dies.

calls <- local({
  crowd <- quote(as_frequencies(cbind(c(1, 2, 3, 600, 1e6), c(4e8, 2e8, 1e8, 2e8, 1e8))))
  giants <- quote(c(1, 1, 1, 2, 2, 3, 7, 1e15, 1e15))
  plots <- quote(as_frequencies(cbind(c(1, 2, 5e14, 1e15), c(4e8, 2e8, 2e8, 2e8)), units = 1e15))
  on_each <- function(call) {
    lapply(list(crowd, giants, plots), function(x) do.call(substitute, list(call, list(x = x))))
  }
  c(
    unlist(lapply(FUN = on_each, alist(
      richness(x, with(richness_methods(), method[data == "both"]), nboot = 5, draws = TRUE),
      predict_new(x, c(1, Inf), with(richness_methods("prediction"), method[data == "both"])),
      fit_abundance(x, cutoff = Inf), accumulation(x), effort_needed(x), fit_curve(x, nboot = 20),
      ChaoSpecies(x), Diversity(x), Prediction(x)
    ))),
    alist(
      SuperDuplicates(1e9, 5e8, units = 1e15),
      richness(counts, rep("chao1", 20), nboot = 1e6, draws = TRUE),
      richness(as_abundance(woodland[rep(1:60, 50), ]), "horvitz_thompson", nboot = 1e6),
      richness(woodland[1:20, ], "ace", cutoff = 1:1e6),
      predict_new(counts, seq(0, 9, length.out = 2e7)),
      accumulation(counts, size = 1:2e7, nboot = 0),
      accumulation(counts, size = 1:20, nboot = 1e6, draws = TRUE),
      accumulation(as_frequencies(c(5e6, 3e6, 2e6)), method = "random"),
      effort_needed(counts, 1:20 / 21, nboot = 1e6),
      effort_needed(counts, seq(0.1, 0.99, length.out = 2e7), nboot = 0),
      fit_abundance(counts, "poisson_mixture", cutoff = Inf, starts = 1e4, components = 5),
      fit_abundance(counts, "npmle", nboot = 1e6),
      fit_abundance(1:1e6, c("lognormal", "sichel"), cutoff = Inf),
      fit_abundance(1:1e6, c("npmle", "poisson_mixture"), cutoff = Inf),
      fit_abundance(c(counts, 1:300), "poisson", cutoff = 1:1e6),
      fit_capture(woodland[rep_len(1:60, 2000), ]),
      fit_capture(as_frequencies(c(500, 200, 100), units = 1e6), c("M0", "Mh", "Mh_darroch")),
      fit_capture(as_histories(c("1000", "0100", "0011", "1101", "0111"), 1e5 * c(3, 3, 2, 1, 1))),
      fit_curve(data.frame(effort = 1:1e5, species = sqrt(1:1e5))),
      Diversity(counts, q = 0:3, nboot = 1e6),
      ChaoShared(cbind(c(1, 1, 2, 1e15), c(1e15, 1, 2, 1)), nboot = 1e6),
      SimilarityPair(cbind(rep_len(1:9, 4e6), rep_len(0:6, 4e6))),
      SimilarityMult(matrix(rep_len(0:6, 1e8), ncol = 1000)),
      Genetics(matrix(rep_len(0:6, 1e5), ncol = 1000)),
      assess("gamma", nsim = 1e6),
      assess(as_community(rates = rep_len(1:50 / 10, 1e6))),
      simulate_survey(as_community(rates = rep_len(1:50 / 10, 1e6)))
    )
  )
})

try_call <- function(call, seconds) {
  library(unseen)
  compiler::enableJIT(0)
  data <- list(counts = colSums(unseen::woodland))
  cpu <- function() sum(proc.time()[1:2])
  start <- cpu()
  outcome <- tryCatch({
    setTimeLimit(cpu = seconds)
    suppressWarnings(eval(call, data))
    "a result"
  }, error = conditionMessage)
  setTimeLimit()
  used <- cpu() - start
  cat(sprintf("%5.1f s, late %4.1f: %s\n", used, max(used - seconds, 0), strtrim(outcome, 70)))
}

arguments <- commandArgs(trailingOnly = TRUE)
labels <- vapply(calls, deparse1, "")
died <- vapply(which(grepl(c(arguments, "")[1], labels)), function(i) {
  job <- tempfile()
  saveRDS(list(try_call, calls[[i]], as.double(c(arguments[-1], 3)[1])), job)
  script <- shQuote(sprintf("job <- readRDS('%s'); job[[1]](job[[2]], job[[3]])", job))
  cat(strtrim(labels[i], 98), "\n    ")
  system(paste("ulimit -v 4000000; Rscript -e", script), timeout = 600) != 0
}, NA)
quit(status = any(died))
