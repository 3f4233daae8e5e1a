# What SimilarityPair(), SimilarityMult() and Genetics() share: the measures and their tables.

# `pair` and `many` are SpadeR's labels for two and for N communities; NA where it has no such row.
similarity_measures <- local({
  rows <- rbind(
    sorensen = c(0, "richness", "C02(q=0,Sorensen)", "C0N(q=0,Sorensen)"),
    jaccard = c(0, "richness", "U02(q=0,Jaccard)", "U0N(q=0,Jaccard)"),
    horn = c(1, "relative", "C12=U12(q=1,Horn)", "C1N=U1N(q=1,Horn)"),
    morisita = c(2, "relative", "C22(q=2,Morisita)", "C2N(q=2,Morisita)"),
    regional_overlap = c(2, "relative", "U22(q=2,Regional overlap)", "U2N(q=2,Regional overlap)"),
    chao_jaccard = c(NA, "relative", "ChaoJaccard", NA),
    chao_sorensen = c(NA, "relative", "ChaoSorensen", NA),
    gst = c(2, "relative", NA, "Gst"),
    weighted_horn = c(1, "WtRelative", "Horn size weighted(q=1)", "Horn size weighted(q=1)"),
    absolute_horn = c(1, "absolute", "C12=U12(q=1)", "C1N=U1N(q=1)"),
    absolute_morisita = c(2, "absolute", "C22(Morisita)", "C2N(Morisita)"),
    absolute_regional_overlap = c(2, "absolute", "U22(Regional overlap)", "U2N(Regional overlap)"),
    bray_curtis = c(NA, "absolute", "Bray-Curtis", "Bray-Curtis")
  )
  data.frame(q = as.double(rows[, 1]), table = rows[, 2], pair = rows[, 3], many = rows[, 4],
             row.names = rownames(rows))
})

similarity_headings <- c("Estimate", "s.e.", "95%.LCL", "95%.UCL")

# The `column` of `similarity_measures` for some measures.
measure_field <- function(measures, column) {
  similarity_measures[[column]][match(measures, row.names(similarity_measures))]
}

similarity_settings <- function(nboot, ...) {
  core_settings(nboot = nboot, z = spade_z, ..., random = nboot > 0)
}

# `columns` holds the empirical value of each of `measures`, and then each estimate.
similarity_tables <- function(columns, measures, labels) {
  group <- measure_field(measures, "table")
  tables <- list()
  for (version in 0:1) {
    for (name in unique(group)) {
      rows <- which(group == name)
      tables[[paste0(c("Empirical_", "estimated_")[version + 1], name)]] <-
        spade_table(columns, rows + version * length(measures), labels[rows], similarity_headings)
    }
  }
  tables
}

tidy_similarities <- function(columns, measures, assemblage, versus) {
  tidy_estimates(columns, assemblage, measures,
                 rep(c("empirical", "estimated"), each = length(measures)),
                 q = measure_field(measures, "q"), versus = versus)
}

check_pairwise_order <- function(q) {
  check_numbers(q, "q", "0, 1 or 2", function(x) x %in% 0:2, single = TRUE)
}

# The pairwise measures, under SpadeR's names for them.
pairwise_measures <- function(q, goal) {
  relative <- goal == "relative"
  switch(
    q + 1,
    c(C02 = "sorensen", U02 = "jaccard"),
    if (relative) c(C12 = "horn", Horn = "weighted_horn") else c(C12 = "absolute_horn"),
    c(C22 = if (relative) "morisita" else "absolute_morisita",
      U22 = if (relative) "regional_overlap" else "absolute_regional_overlap")
  )
}

# The parts of a result for many communities. With `dissimilar`, each similarity is taken from 1.
compare_many <- function(communities, measures, q, goal, nboot, dissimilar = FALSE) {
  pairwise <- pairwise_measures(q, goal)
  settings <- similarity_settings(nboot, pair_measures = unname(pairwise),
                                  measures = sub("^(sorensen|jaccard)", "pooled_\\1", measures))
  found <- from_core(similarity_many_(communities, settings))
  labels <- measure_field(measures, "many")
  if (dissimilar) {
    found$columns <- complement_estimates(found$columns, measures != "gst")
    found$pairwise <- complement_estimates(found$pairwise, TRUE)
    labels <- gsub("([CU][0-2]N)", "1-\\1", labels)
  }
  n <- length(communities$names)
  first <- rep(seq_len(n), n - seq_len(n))
  second <- first + sequence(n - seq_len(n))
  pair_labels <- paste0(if (dissimilar) "1-", "C", q, "2(", first, ",", second, ")")
  tables <- lapply(stats::setNames(seq_along(pairwise), names(pairwise)), function(i) {
    spade_table(found$pairwise, (i - 1) * length(first) + seq_along(first), pair_labels,
                similarity_headings)
  })
  square <- function(table) {
    values <- diag(if (dissimilar) 0 else 1, n)
    values[cbind(c(first, second), c(second, first))] <- table$Estimate
    values
  }
  estimates <- Map(
    c, tidy_similarities(found$columns, measures, "all", NA_character_),
    tidy_estimates(found$pairwise, communities$names[first], rep(pairwise, each = length(first)),
                   "estimated", q = q, versus = communities$names[second])
  )
  list(info = many_summary(found, communities, paste0("D", first, second), nboot),
       tables = similarity_tables(found$columns, measures, labels), pairwise = tables,
       matrices = lapply(tables, square), estimates = new_frame(lapply(estimates, unname)))
}

complement_estimates <- function(columns, rows) {
  columns[c("estimate", "lower", "upper")] <- Map(
    function(kept, source) replace(kept, rows, 1 - source[rows]),
    columns[c("estimate", "lower", "upper")], columns[c("estimate", "upper", "lower")]
  )
  columns
}

numbered <- function(values, symbol) {
  stats::setNames(values, paste0(symbol, seq_along(values)))
}

many_summary <- function(found, communities, pair_names, nboot) {
  sizes <- found$sizes
  n <- length(communities$names)
  incidence <- communities$type == "incidence"
  c(N = n, S.total = sizes$anywhere, if (incidence) numbered(communities$units, "T"),
    numbered(sizes$totals, if (incidence) "u" else "n"), numbered(sizes$observed, "D"),
    stats::setNames(found$shared, pair_names), D123 = if (n == 3) sizes$everywhere, nboot = nboot)
}
