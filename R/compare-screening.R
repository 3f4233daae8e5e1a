# The rows that a comparison leaves out, and what it says of those that it keeps.

# Shares of the median depth. Depth decides, and never coverage, which depends on the diversity.
too_shallow <- 1 / 10
worth_naming <- 1 / 3
# The individuals or units that a sample needs for a curve of its own.
smallest_sample <- c(abundance = 5, incidence = 2)

# Adds each row's `depth`, and a note for each group in `group_notes`.
screened_layout <- function(layout, level, standard) {
  reach <- from_core(sample_reach_(layout$rows, core_settings()))
  counted <- summary(layout$rows)
  is_pooled <- level == "pooled"
  depth <- if (is_pooled) sample_sizes(layout$rows, counted) else reach$size
  usual <- stats::ave(ifelse(is.na(depth), 0, depth), layout$group, FUN = stats::median)
  # A pool can use an empty quadrat, but a failed library would count as a replicate for nothing.
  least <- too_shallow * usual
  least <- if (is_pooled) least - 1 else pmax(least, smallest_sample[[layout$rows$type]])
  shallow <- depth < pmin(least, if (is.numeric(standard$size)) standard$size else Inf)
  empty <- counted$observed == 0
  left_out <- shallow %in% TRUE | (!is_pooled & is.na(reach$coverage))
  reason <- ifelse(empty, "as empty", ifelse(shallow %in% TRUE, "as too shallow",
                                             "as their counts give no estimate"))
  fate <- ifelse(left_out, paste("Left out", reason),
                 ifelse(empty & layout$rows$type == "abundance", "Kept although empty", NA))
  notes <- vapply(split(seq_along(fate), layout$group), function(rows) {
    names <- split(counted$assemblage[rows], fate[rows])
    paste(sprintf("%s: %s.", names(names), vapply(names, list_text, "", 20)), collapse = " ")
  }, "")
  c(subset_layout(layout, !left_out),
    list(depth = depth[!left_out], group_notes = notes,
         filtered = lacks_singletons(counted[!left_out, ], layout$group[!left_out]) &&
           all(layout$rows$singletons == "trusted")))
}

# Whether any group has far fewer singletons than a natural sample. The root of a count has a
# standard deviation of 1/2.
lacks_singletons <- function(counted, group) {
  if (!all(counted$type == "abundance")) {
    return(FALSE)
  }
  totals <- rowsum(cbind(counted$f1, counted$f2), group)
  sum(totals[, 1]) == 0 || any(sqrt(totals[, 1]) + 1 < sqrt(totals[, 2] / 3))
}

# Names the rows that hold a common level well below what the others reach.
# One shallow row hardly lowers a pool, so there the whole group must be shallow.
dragging_note <- function(layout, limiting, is_pooled = FALSE) {
  depth <- layout$depth
  own <- layout$group == limiting
  usual <- max(if (!is_pooled) worth_naming * stats::median(depth[own]),
               too_shallow * max(tapply(depth, layout$group, stats::median), na.rm = TRUE))
  shallow <- which(own & depth < usual & (!is_pooled || stats::median(depth[own]) < usual))
  if (length(shallow) > 0) {
    paste0("The common level is held down by the shallow ",
           list_text(layout$rows$assemblage[shallow[order(depth[shallow])]], 20), " (from ",
           format_count(round(min(depth[shallow]))), ", where the largest size is ",
           format_count(round(max(depth))), "). Leave such rows out for a higher level.")
  }
}

singleton_note <- function(layout) {
  if (any(layout$rows$singletons == "unreliable")) {
    paste("The singletons were replaced by Chiu and Chao's estimate of the true ones. Its bias",
          "changes with depth, which sways richness but hardly q = 1 or 2.")
  } else if (layout$filtered) {
    paste("Singletons are all but absent, as after denoising, so coverage cannot be estimated.",
          "If rare species were removed, richness favours deeper samples even at equal size;",
          "q = 1 and 2 hardly do.")
  }
}

# Without true singletons, no standardising frees richness from depth. This gives each group's mean
# log depth and its variance where that is so, and otherwise nothing.
confounding_depths <- function(layout) {
  # With no doubletons either, the samples may simply be complete.
  in_doubt <- any(layout$rows$singletons == "unreliable") ||
    (layout$filtered && any(layout$rows$k == 2))
  if (in_doubt && layout$rows$type == "abundance") {
    by_group <- split(log1p(layout$depth), layout$group)
    rbind(vapply(by_group, mean, 0), vapply(by_group, stats::var, 0) / lengths(by_group))
  }
}

# Whether the groups of each pair clearly differ in those `depths`, and by over a quarter.
is_confounded <- function(depths, pairs) {
  if (is.null(depths)) {
    return(logical(ncol(pairs)))
  }
  gap <- abs(depths[1, pairs[1, ]] - depths[1, pairs[2, ]])
  (gap > pmax(log(1.25), 2 * sqrt(depths[2, pairs[1, ]] + depths[2, pairs[2, ]]))) %in% TRUE
}
