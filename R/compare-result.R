# The result of compare_groups(), and its answer in words.

comparison_result <- function(found, conf) {
  q <- found$standard$q
  absent <- list(estimate = NA * q, deviations = matrix(0, 0, length(q)))
  groups <- lapply(stats::setNames(found$groups[match(found$names, names(found$groups))],
                                   found$names), `%||%`, absent)
  pairs <- utils::combn(length(groups), 2)
  withheld <- outer(is_confounded(found$depths, pairs), q < 1, `&`)
  tests <- lapply(seq_along(q), function(i) tests_of_order(groups, pairs, i, conf, withheld[, i]))
  tests <- do.call(Map, c(list(c), tests))
  first <- rep(pairs[1, ], length(q))
  second <- rep(pairs[2, ], length(q))
  comparison <- list(
    level = found$level, datatype = found$datatype, size = found$standard$size,
    coverage = found$standard$coverage, pool = found$pool, clustered = found$clustered,
    groups = group_summaries(groups, q, conf), values = lapply(groups, `[[`, "values")
  )
  new_result(
    c(list(group = found$names[first], versus = found$names[second],
           q = rep(q, each = ncol(pairs))),
      tests, list(note = pair_notes(found, groups, first, second, tests, c(withheld)))),
    "unseen_comparison", conf = conf, comparison = comparison
  )
}

pair_notes <- function(found, groups, first, second, tests, withheld) {
  n <- lengths(lapply(groups, `[[`, "replicate"))
  own <- lapply(seq_along(groups), function(i) {
    c(replicates_note(names(groups)[i], n[i], found$clustered), found$group_notes[i],
      groups[[i]]$note, floor_note(names(groups)[i], groups[[i]]$size, found$standard))
  })
  untested <- is.na(tests$p_value) & pmin(n[first], n[second]) >= fewest_replicates
  why <- ifelse(withheld, confounded_note,
                ifelse(is.na(tests$difference), no_value_note, no_spread_note))
  vapply(seq_along(first), function(row) {
    said <- c(why[row][untested[row]], own[[first[row]]], own[[second[row]]], found$note)
    said <- setdiff(said, "")
    if (length(said) > 0) paste(said, collapse = " ") else NA_character_
  }, "")
}

confounded_note <- paste("These groups differ in depth, which without true singletons would pass",
                         "for a difference in richness, so there is no test. Use q = 1 or 2.")
no_value_note <- paste("Some samples or pools have no Hill number of this order at this level. Use",
                       "a lower order, size or coverage.")
no_spread_note <- paste("The replicates show no variation to test against, or some cannot be left",
                        "out. Check for repeated rows, or use another size or coverage.")

replicates_note <- function(name, n, clustered) {
  if (n < fewest_replicates) {
    paste0(quoted(name), " has too few replicates for a test: ",
           count_of(n, if (clustered) "cluster" else "row"), ", where ", fewest_replicates,
           " are needed.")
  } else if (n < 5) {
    "With so few replicates (under five in a group) the test is rough, and finds only large gaps."
  }
}

floor_note <- function(name, size, standard) {
  if (!is.null(standard$coverage) && isTRUE(size <= 1)) {
    paste0(quoted(name), " passes this coverage with its first individual or unit, so the groups ",
           "are not at one level. Use a higher coverage, or a size.")
  }
}

#' @export
print.unseen_comparison <- function(x, ...) {
  needed <- c("group", "versus", "q", "difference", "lower", "upper", "p_value", "p_adjusted",
              "p_overall")
  if (!is.null(attr(x, "comparison")) && all(needed %in% names(x)) && nrow(x) > 0) {
    by_order <- split(seq_len(nrow(x)), match(x$q, x$q))
    sentences <- vapply(by_order, function(rows) order_sentence(x[rows, ]), "")
    writeLines(c(strwrap(c(basis_sentence(attr(x, "comparison")), sentences), exdent = 2), ""))
  }
  NextMethod()
}

basis_sentence <- function(comparison) {
  replicates <- if (comparison$clustered) "clusters" else "samples"
  compared <- if (comparison$level == "sample") {
    "A typical sample of each group"
  } else if (is.null(comparison$pool)) {
    "Each group as a whole"
  } else {
    paste("Each group in pools of", format_count(comparison$pool), replicates)
  }
  at <- if (!is.null(comparison$coverage)) {
    paste0(format(100 * comparison$coverage, digits = 12), "% coverage")
  } else if (is.finite(comparison$size)) {
    count_of(comparison$size, if (comparison$datatype == "incidence") "unit" else "individual")
  } else {
    "its asymptote"
  }
  paste0(compared, ", at ", at, ".")
}

order_label <- function(q) {
  known <- c("Richness", "Shannon diversity", "Simpson diversity")[match(q, 0:2)]
  paste0(ifelse(is.na(known), "Diversity", known), " (q = ", signif(q, 6), ")")
}

p_text <- function(p) {
  if (p < 0.001) "p < 0.001" else paste("p =", format(signif(p, 2)))
}

order_sentence <- function(x) {
  label <- order_label(x$q[1])
  conf <- row_levels(x)[1]
  groups <- unique(attr(x, "comparison")$groups$group)
  if (all(is.na(x$p_value))) {
    return(paste(label, "could not be tested: see the note."))
  }
  if (length(groups) == 2) {
    return(pair_sentence(x[1, ], label, conf))
  }
  differs <- x$p_overall[1] < 1 - conf
  overall <- paste0(label, if (differs) " differs" else " shows no clear difference",
                    " among the groups (", p_text(x$p_overall[1]), ").")
  clear <- x[which(x$p_adjusted < 1 - conf), ]
  above <- clear$difference > 0
  ranks <- sprintf("%s is above %s", quoted(ifelse(above, clear$group, clear$versus)),
                   quoted(ifelse(above, clear$versus, clear$group)))
  paste(c(overall, if (nrow(clear) > 0) {
    paste0("Allowing for the number of pairs, ", list_text(ranks, 4, identity), ".")
  } else if (differs) {
    "No pair below stands out by itself."
  }), collapse = " ")
}

pair_sentence <- function(x, label, conf) {
  number <- function(value) format(signif(value, 3), big.mark = ",", scientific = FALSE)
  is_clear <- x$p_value < 1 - conf
  sign <- if (is_clear) sign(x$difference) else 1
  limits <- sort(sign * c(x$lower, x$upper))
  evidence <- paste0(number(sign * x$difference), " (", level_words(conf), "interval ",
                     number(limits[1]), " to ", number(limits[2]), "; ", p_text(x$p_value), ").")
  if (is_clear) {
    paste(label, "is", if (sign > 0) "higher" else "lower", "in", quoted(x$group), "than in",
          quoted(x$versus), "by", evidence)
  } else {
    paste(label, "shows no clear difference:", quoted(x$group), "minus", quoted(x$versus), "is",
          evidence)
  }
}
