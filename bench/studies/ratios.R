# Frequency-ratio regression beside the other estimators on the censuses, and beside the breakaway
# package on the same samples. Run from the repository root; it takes about a minute.

source("bench/common.R")
source("bench/studies/designs.R")
set.seed(1)
methods <- c("chao1", "ace", "chao_lin", "ratio_regression", "breakaway", "calibrated")

# Medians for the error, since a few wild estimates would swamp a mean.
score <- function(censuses, misnamed) {
  trials <- do.call(rbind, lapply(censuses, function(census) {
    community <- as_community(as_abundance(colSums(census)), misnamed = misnamed)
    found <- assessment_trials(assess(community, c(0.1, 0.2), methods, nsim = 50))
    cbind(method = found$method, score_trials(found, ncol(census)))
  }))
  by_method <- lapply(split(trials, factor(trials$method, methods)), function(one) {
    known <- one[!is.na(one$held), ]
    c(answered = 100 * nrow(known) / nrow(one),
      vapply(known[c("bias", "error", "width")], stats::median, 0), held = mean(known$held))
  })
  cat("\nShare of records falsely named:", misnamed, "\n")
  print(round(do.call(rbind, by_method)))
}

beside_peer <- function(counts) {
  frequencies <- as.data.frame(as_abundance(counts))[c("k", "f")]
  ours <- richness(counts, c("ratio_regression", "breakaway"), cutoff = Inf)
  linear <- breakaway::wlrm_transformed(frequencies)
  ladder <- breakaway::kemp(frequencies)
  model <- sub(".*model (.)/(.).*", "model_\\1_\\2", ours$note[2])
  data.frame(linear = abs(ours$estimate[1] / c(linear$estimate, NA)[1] - 1),
             ladder = abs(ours$estimate[2] / c(ladder$estimate, NA)[1] - 1),
             ours = if (is.na(ours$estimate[2])) "none" else model,
             theirs = c(ladder$other$name, "none")[1])
}

if (has_censuses()) {
  names <- utils::read.csv(shared_path("censuses", "index.csv"))$name
  censuses <- lapply(stats::setNames(nm = names), read_census)
  score(censuses, 0)
  score(censuses, 0.01)
  if (has_peer("breakaway")) {
    samples <- unlist(lapply(censuses, function(census) {
      replicate(12, stats::rbinom(ncol(census), colSums(census), 0.2), simplify = FALSE)
    }), recursive = FALSE)
    found <- do.call(rbind, lapply(samples, function(x) suppressWarnings(beside_peer(x))))
    print(table(found[c("ours", "theirs")]))
    cat("Largest relative difference, log-linear:", max(found$linear, na.rm = TRUE), "\n")
    cat("Relative differences where both chose one model:\n")
    print(signif(sort(found$ladder[found$ours == found$theirs]), 2))
  }
}
