# Recorded curves that fit_curve() could take for counts of species.

# Whether `species` climbs with `effort`, as a running total does, within every group.
climbs_with <- function(species, effort, group = rep(1, length(effort))) {
  sorted <- order(group, effort)
  within <- diff(group[sorted]) == 0
  steps <- diff(species[sorted])[within]
  # Smoothed or digitised curves dip a little.
  isTRUE(length(steps) >= 2 && all(diff(effort[sorted])[within] > 0) && sum(steps) > 0 &&
           sum(pmax(-steps, 0)) <= 0.02 * sum(steps))
}

# The position of the effort in a data frame whose column `species` is named as a curve's is, or NA
# if that column is no running total.
effort_beside <- function(x, species) {
  is_measure <- function(values) is.numeric(values) || inherits(values, c("difftime", "Date"))
  measured <- vapply(x, is_measure, NA) & names(x) != "assemblage"
  if (!measured[species]) {
    return(NA)
  }
  efforts_within <- function(labels) {
    climbing <- function(j) climbs_with(x[[species]], as.double(x[[j]]), match(labels, labels))
    Filter(climbing, setdiff(which(measured), species))
  }
  efforts <- efforts_within(x[["assemblage"]] %||% rep(1, nrow(x)))
  if (length(efforts) == 1) {
    return(efforts)
  }
  grouping <- if (length(efforts) == 0) {
    Find(function(j) length(efforts_within(x[[j]])) > 0, utils::head(seq_along(x)[-species], 30))
  }
  if (!is.null(grouping)) {
    efforts <- efforts_within(x[[grouping]])
  }
  if (length(efforts) == 0) {
    return(NA)
  }
  abort_input(
    paste0("`x` looks like a recorded curve, whose ", quoted(names(x)[species]), " rise with ",
           toString(quoted(names(x)[efforts]), width = 80), "."),
    c(paste0("Name the effort, as in fit_curve(x, effort = ", quoted(names(x)[efforts[1]]), ")."),
      if (!is.null(grouping)) {
        paste0("For a curve for each ", quoted(names(x)[grouping]),
               ", rename that column \"assemblage\".")
      },
      "If `x` holds counts, pass it through as_abundance() or as_incidence().")
  )
}

# `x` is about to be read as counts.
warn_if_curve <- function(x) {
  if (is.numeric(x) && is.null(dim(x)) && is_levelling_off(x)) {
    warn_input("`x` was read as a count for each species, but it rises as a running total does.",
               paste("For a recorded curve, give data.frame(effort = seq_along(x), species = x).",
                     "For counts, give as_abundance(x)."))
  }
  pair <- if ((is.data.frame(x) || is.matrix(x)) && ncol(x) <= 30) rising_pair(as.data.frame(x))
  if (!is.null(pair)) {
    warn_input(
      paste("`x` was read as counts of species at sites, but its columns", pair[1], "and", pair[2],
            "rise together, as a recorded curve's do."),
      paste0("For a curve, name its columns, as in fit_curve(as.data.frame(x), effort = ", pair[1],
             ", species = ", pair[2], "). For counts, give as_abundance(x).")
    )
  }
}

# Counts in ascending order gain most at their end, and a running total at its start.
is_levelling_off <- function(x) {
  n <- length(x)
  n >= 5 && climbs_with(x, seq_len(n)) && x[1] > 1 && x[ceiling(n / 2)] >= mean(x[c(1, n)])
}

# The quoted names of two columns that agree in their order better than chance would have it.
rising_pair <- function(x) {
  x <- Filter(function(values) is.numeric(values) && isTRUE(sum(values <= 0) <= 1), x)
  chance <- function(values) {
    exp(sum(lfactorial(tabulate(match(values, values)))) - lfactorial(length(values)))
  }
  totals <- which(vapply(x, chance, 0) * length(x) * (length(x) - 1) < 0.01)
  for (effort in which(vapply(x, anyDuplicated, 0) == 0)) {
    found <- Filter(function(j) climbs_with(x[[j]], x[[effort]]), setdiff(totals, effort))
    if (length(found) > 0) {
      levelling <- Filter(function(j) is_levelling_off(sort(x[[j]])), found)
      # A column in proportion to the effort is another measure of it.
      bent <- Filter(function(j) stats::cor(x[[j]], x[[effort]]) < 0.9999, levelling)
      return(quoted(names(x)[c(effort, c(bent, found)[1])]))
    }
  }
}
