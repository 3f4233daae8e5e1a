# Each group's diversity at a common level. Both ways give the `standard` that they settled on, a
# `note`, and for each group that has rows:
#
#   estimate     for each order
#   deviations   a row for each replicate and a column for each order, whose squares sum to the
#                estimate's variance
#   replicate    which row or cluster each of those is, so that groups can share them
#   values       for typical rows, each replicate's own, laid out likewise
#   size, note   the size at which the level lay, and what to say of the group

fewest_replicates <- 3

# Puts a number for "common": the least that the groups `reach`, as a list of sizes and coverages.
settled_standard <- function(standard, reach) {
  scale <- names(Filter(is.character, standard))
  values <- reach[[scale]]
  if (all(is.na(values))) {
    abort_input(paste0("No group has a known ", scale, ", so there is no common one."),
                "Give samples that have several individuals or units, and all of their counts.")
  }
  least <- min(values, na.rm = TRUE)
  if (scale == "coverage" && least > 1 - 1e-9) {
    return(settled_standard(list(q = standard$q, size = "common"), reach))
  }
  standard[[scale]] <- if (scale == "size") max(floor(least + 1e-9), 1) else rounded_coverage(least)
  structure(standard, limiting = names(values)[which.min(values)])
}

# Down to a figure that can be reported in full: 0.671, 0.9931.
rounded_coverage <- function(coverage) {
  scale <- 10^max(1 - floor(log10(1 - coverage) - 1e-12), 3)
  floor(coverage * scale) / scale
}

is_common <- function(standard) {
  any(vapply(standard, is.character, NA))
}

typical_diversities <- function(layout, standard) {
  rows <- without_table(layout$rows)
  replicate <- replicate_numbers(layout)
  members <- split(seq_along(replicate), layout$group, drop = TRUE)
  measure <- function(own, standard) {
    weights <- 1 / tabulate(replicate)[replicate[own]]
    from_core(typical_diversity_(subset_survey(rows, own), weights / sum(weights), standard,
                                 core_settings()))
  }
  note <- NULL
  if (is_common(standard)) {
    size <- vapply(members, function(own) min(layout$depth[own]), 0)
    # Coverage is unbiased up to one less than a sample's size.
    coverage <- mapply(function(own, size) measure(own, list(q = 0, size = size))$coverage,
                       members, pmax(size - 1, 2))
    standard <- settled_standard(standard, list(size = size, coverage = coverage))
    note <- dragging_note(layout, attr(standard, "limiting"))
  }
  groups <- lapply(members, function(own) {
    found <- measure(own, standard)
    far <- rows$assemblage[own][which(found$size > 2 * layout$depth[own])]
    c(mean_of_replicates(matrix(found$values, length(own), byrow = TRUE), layout, own),
      list(size = found$size, note = if (length(far) > 0) too_far_note(far, standard)))
  })
  list(groups = groups, standard = standard, note = note)
}

# One sampling unit has no curve, so all that it shows is its number of species.
unit_densities <- function(layout, standard) {
  species <- summary(layout$rows)$observed / layout$rows$units
  groups <- lapply(split(seq_along(species), layout$group), function(own) {
    mean_of_replicates(matrix(species[own], length(own), length(standard$q)), layout, own)
  })
  list(groups = groups, standard = list(q = standard$q, size = 1),
       note = paste("One unit has no coverage, so this is its number of species at every order,",
                    "which also reflects how dense they are. Use level = \"pooled\" to compare",
                    "diversity."))
}

# Each replicate counts once, however many rows it has.
mean_of_replicates <- function(values, layout, own) {
  replicate <- row_owners(layout)[own]
  values <- unname(rowsum(values, replicate) / c(rowsum(rep(1, length(own)), replicate)))
  n <- nrow(values)
  list(estimate = colMeans(values), values = values,
       deviations = sweep(values, 2, colMeans(values)) / sqrt(n * max(n - 1, 1)),
       replicate = sort(unique(replicate)))
}

too_far_note <- function(names, standard) {
  if (identical(standard$size, Inf)) {
    return(paste("Estimates of the asymptote rise with depth, above all for richness, so groups",
                 "that differ in depth will seem to differ. Compare them at a common coverage."))
  }
  paste0("This level is over twice the size of ", list_text(names, 8), ", where extrapolation ",
         "runs low and can feign a difference. Use a lower one.")
}

pooled_diversities <- function(layout, standard, nboot) {
  replicate <- replicate_numbers(layout)
  first <- !duplicated(replicate)
  group <- droplevels(layout$group[first])
  counts <- c(table(group))
  # A group that is too small to test sets neither the pools nor the level.
  tested <- counts >= fewest_replicates | sum(counts >= fewest_replicates) < 2
  plan <- pooling_plan(layout, replicate, group, min(counts[tested]))
  by_curve <- plan$incidence && length(plan$replicate) == length(group)
  settings <- core_settings(nboot = nboot, random = !by_curve && any(counts > plan$size))
  reach <- lapply(from_core(pooled_reach_(plan, settings)), stats::setNames, levels(group))
  note <- uneven_replicates_note(layout, counts)
  if (is_common(standard)) {
    standard <- settled_standard(standard, lapply(reach, `[`, tested))
    note <- c(note, dragging_note(layout, attr(standard, "limiting"), is_pooled = TRUE))
  }
  found <- from_core(pooled_diversity_(plan, standard, settings))
  deviations <- matrix(found$deviations, length(group), byrow = TRUE)
  owners <- row_owners(layout)[first]
  groups <- lapply(stats::setNames(seq_along(counts), levels(group)), function(i) {
    # The reach is that of about half a pool.
    far <- isTRUE(found$size[i] > 4 * reach$size[i]) || identical(standard$size, Inf)
    list(estimate = matrix(found$estimates, ncol = length(counts))[, i],
         deviations = deviations[as.integer(sort(group)) == i, , drop = FALSE],
         replicate = owners[as.integer(group) == i], size = found$size[i],
         note = if (far) too_far_note(levels(group)[i], standard))
  })
  list(groups = groups, standard = standard, note = note, pool = if (!by_curve) plan$size,
       random = !is.null(settings$seed))
}

pooling_plan <- function(layout, replicate, group, size) {
  rows <- layout$rows
  list(table = matched_table(rows, "pooled"), replicate = replicate[rows$group + 1L] - 1L,
       group = as.integer(group) - 1L, size = size, incidence = rows$type == "incidence",
       unreliable = any(rows$singletons == "unreliable"))
}

uneven_replicates_note <- function(layout, counts) {
  units <- c(table(layout$group[layout$rows$group + 1L]))[names(counts)] / counts
  if (max(units) > 1.5 * min(units)) {
    paste("The replicates hold more rows in some groups than in others. If species are clumped,",
          "that alone makes those groups seem more diverse.")
  }
}
