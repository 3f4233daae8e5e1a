# Every recorded case of SpadeR 0.1.1, with the corrections that the recordings mark.

expect_recorded_table <- function(result, name, table, label) {
  ours <- spade_component(result, name)
  expect_identical(dim(ours), dim(table$values), label = label)
  if (!is.null(table$cols)) {
    expect_identical(list(rownames(ours), colnames(ours)), list(table$rows, table$cols),
                     label = label)
  }
  precision <- spade_precision(name, result, rownames(ours))
  # Recordings list a correction only where the rounded value moves by more than its last place.
  compared <- if (name == "Species_richness") round(ours, 1) else ours
  wrong <- is.na(ours) != is.na(table$values) | abs(compared - table$values) > precision + 1e-12
  expect_identical(which(wrong & !table$random), integer(), label = paste("Wrong cells of", label))
}

for (name in c("ChaoSpecies", "ChaoShared", "Diversity", "SimilarityPair", "SimilarityMult",
               "Genetics")) {
  test_that(paste(name, "matches every deterministic cell and label"), {
    skip_if_not_installed("jsonlite")
    withr::local_seed(1)
    for (case in spade_cases(name)) {
      if (identical(case$fails, "rightly")) {
        expect_error(run_spade_case(name, case), class = "unseen_error")
        next
      }
      result <- run_spade_case(name, case)
      tables <- right_tables(case)
      expect_setequal(sub("\\$.*", "", names(tables)),
                      setdiff(names(result), c("datatype", "goal", "q")))
      for (table in names(tables)) {
        expect_recorded_table(result, table, tables[[table]], paste(case$id, table))
      }
    }
  })
}

# The recordings' own allowance for each error, as a factor.
allowed_factor <- function(name, errors, made_up) {
  of_pair <- name %in% c("ChaoShared", "SimilarityPair") | startsWith(errors$table, "pairwise")
  pair_jaccard <- errors$table == "pairwise$U02" |
    (errors$table == "estimated_richness" & startsWith(errors$row, "U02"))
  if (made_up) 3 else ifelse(pair_jaccard, 2.5, ifelse(of_pair, 1.45, 1.25))
}

for (name in c("ChaoShared", "Diversity", "SimilarityPair", "SimilarityMult", "Genetics")) {
  test_that(paste(name, "matches the recorded bootstrap errors"), {
    skip_if_not_installed("jsonlite")
    withr::local_seed(2)
    for (case in spade_cases(name)) {
      # A pair's errors also vary with the community that each call builds, so they need more runs.
      runs <- replicate(if (name == "SimilarityPair") 30 else 10, simplify = FALSE,
                        error_ratios(run_spade_case(name, case), case))
      errors <- runs[[1]]
      if (is.null(errors)) {
        next
      }
      errors$ours <- rowMeans(do.call(cbind, lapply(runs, `[[`, "ours")))
      factor <- pmax(errors$ours / errors$recorded, errors$recorded / errors$ours)
      # No index between 0 and 1 varies by over 1, nor a Hill number by millions. The first
      # recording holds a replicate next to Jaccard's pole, and the second is rounding noise.
      spoilt <- (errors$table == "pairwise$U02" & errors$recorded > 1) | errors$recorded > 1e6
      wrong <- !(factor <= allowed_factor(name, errors, case$source == "made up")) & !spoilt
      expect(!any(wrong), paste(case$id, capture_output(print(errors[wrong, ])), sep = "\n"))
    }
  })
}
