#' Test whether groups differ in diversity
#'
#' Compares the Hill numbers of two or more groups at equal coverage or size, so that a group does
#' not seem richer because it was sampled more deeply. The rows of `x` are the replicates, and the
#' intervals and tests come from how much they differ. Comparing two curves' standard errors does
#' not do this: it ignores that variation, and finds differences that are not there.
#'
#' @section What is compared:
#' * `level = "sample"`: **a typical row.** The rows' curves are averaged within each group, and the
#'   mean curve is read at the common size, or where its coverage meets the common one. At a size
#'   this is the mean of the rows' [hill_numbers()]. At a coverage it is not quite their mean,
#'   which would favour shallow rows.
#' * `level = "pooled"`: **the group as a whole.** More rows of clumped species make a more diverse
#'   pool at any coverage. So each group is measured in pools of as many replicates as the smallest
#'   has, and a larger group gives the mean of about `nboot` such pools. Incidence data without
#'   clusters need none, since their curve already runs over the rows.
#'
#' `"common"` needs no extrapolation, and so is lower than in [hill_numbers()]. For typical rows it
#' is the least that any group reaches within its shallowest row. For pools it is the least
#' that half a pool reaches, which leaves room for the jackknife. If singletons have been
#' removed, coverage cannot be estimated, and the common size is used instead, with a note.
#' Without true singletons nothing frees richness from depth, so orders below 1 are then not tested
#' between groups whose depths clearly differ.
#'
#' Rows must cover the same area or time. A larger plot holds more kinds of place, and no
#' standardising removes that.
#'
#' One row of incidence data has no coverage, so the default there is `"pooled"`. With `"sample"`,
#' each cluster's units make one sample; without clusters, it compares the species per unit.
#'
#' @section Tests:
#' Standard errors come from the spread of the replicates, or for pools from leaving out each in
#' turn. Pairs get Welch's test, with no more degrees of freedom than equal variances would give.
#' Clusters count equally, whatever their number of rows. A cluster that has rows in both groups
#' (a block, or a subject measured twice) is compared with itself, as in a paired t-test.
#'
#' For each order, `p_adjusted` is Holm's adjustment over the pairs, and `p_overall` is Simes's test
#' that no groups differ. The intervals are not adjusted, and nothing is adjusted across orders. A
#' group of fewer than three replicates is not tested, and one of fewer than five draws a note.
#'
#' For covariates and random effects, see `vignette("sequencing", "unseen")`.
#'
#' @section Shallow and empty rows:
#' A row with under a tenth of its group's median depth is left out, unless it reaches a `size` that
#' you gave. For typical rows, so is one with fewer than five individuals. `note` names them, and
#' any other row that holds the common level far down or is extrapolated past twice its size.
#'
#' @param x (table or `unseen_survey`) Anything that [as_abundance()] or [as_incidence()] takes,
#'   including a `phyloseq` object. A survey's clusters and unreliable singletons are heeded, and
#'   rows that it has pooled within a group count as one.
#' @param by (vector, list or `character`) The group of each row, or the name of a column of `x` or
#'   of its sample data, as for [as_abundance()]. It may be left out for a survey that was made with
#'   `by`, whose assemblages are then the groups.
#' @param q (`numeric`) The orders of the Hill numbers: 0 for richness, 1 for the exponential of
#'   Shannon's entropy, 2 for the inverse of Simpson's index. The most is 1,000.
#' @param level (`character(1)`) `"sample"` or `"pooled"`: see below.
#' @param size (`numeric(1)` or `"common"`) A number of individuals, or of units for incidence data,
#'   in place of `coverage`. `Inf` compares the asymptotes, which is fair only at equal depth.
#' @param coverage (`numeric(1)` or `"common"`) The sample coverage, below 1.
#' @param datatype (`character(1)`) `"abundance"`, or `"incidence"` to use only the presences in
#'   each row. A survey says which it is.
#' @param cluster (vector or `character`) The site, block or subject of each row, given as `by` is.
#'   The clusters are then the replicates. The same label in two groups means the same cluster.
#' @param conf (`numeric(1)`) The confidence level.
#' @param nboot (`integer(1)`) About how many pools are drawn from a group that is larger than the
#'   smallest. Nothing else is random.
#' @return A data frame with a row for each order and pair of groups: `group`, `versus`, `q`,
#'   `estimate`, `estimate_versus`, their `difference` with its limits `lower` and `upper`,
#'   `p_value`, `p_adjusted`, `p_overall` and `note`. Where there is no test the row holds `NA`, and
#'   `note` says why.
#'
#'   `attr(result, "comparison")` lists the `level`, the `size` or `coverage` that was used, and the
#'   `groups`, each with its number of replicates and its own interval.
#'
#'   `print()` opens with the answer in words. `plot()` and `ggplot2::autoplot()` draw the
#'   differences, or with `type = "groups"` each group beside its replicates, which is the default
#'   for a single row. At a coverage the replicates are approximate, being carried there along their
#'   group's mean curve.
#' @references
#' Chao, A. and Jost, L. (2012) Coverage-based rarefaction and extrapolation: standardizing samples
#' by completeness rather than size. *Ecology* 93, 2533-2547. \doi{10.1890/11-1952.1}
#' @examples
#' habitats <- compare_groups(woodland, woodland_habitat, q = c(0, 2))
#' habitats
#' plot(habitats)
#' plot(habitats, type = "groups")
#'
#' # Each habitat as a whole, from the presences in its plots
#' compare_groups(woodland, woodland_habitat, datatype = "incidence")
#' @export
compare_groups <- function(x, by, q = 0, level = c("sample", "pooled"), size = NULL,
                           coverage = "common", datatype = "abundance", cluster = NULL,
                           conf = 0.95, nboot = 200) {
  x <- survey_input(x)
  datatype <- if (!missing(datatype)) {
    check_choice(datatype, "datatype", c("abundance", "incidence"))
  }
  layout <- comparison_layout(x, if (!missing(by)) by, cluster, datatype)
  level <- if (missing(level) && has_bare_units(layout)) {
    "pooled"
  } else {
    check_choice(level, "level", c("sample", "pooled"))
  }
  standard <- check_standard(q, size, if (is.null(size) || !missing(coverage)) coverage)
  conf <- check_conf(conf)
  check_result_size(choose(nlevels(layout$group), 2) * length(standard$q) * 20,
                    "Compare fewer groups: each pair and order counts as twenty rows.")
  found <- group_diversities(layout, level, standard, check_nboot(nboot))
  check_nboot_used(nboot, isTRUE(found$random))
  comparison_result(found, conf)
}

has_bare_units <- function(layout) {
  layout$rows$type == "incidence" && all(layout$rows$units == 1)
}

# `q`, and either `size` or `coverage`.
check_standard <- function(q, size, coverage) {
  q <- unique(check_hill_orders(q))
  if (!is.null(size) && is.numeric(coverage)) {
    abort_input("Both `size` and `coverage` were given.", "Give one of them.")
  }
  common_or <- function(value, ...) {
    if (identical(value, "common")) value else check_numbers(value, ..., single = TRUE)
  }
  if (is.null(size) && !is.null(coverage)) {
    list(q = q, coverage = common_or(coverage, "coverage", paste(
      "one share between 0 and 1, such as 0.95, or \"common\""
    ), function(x) x > 0 & x < 1))
  } else {
    list(q = q, size = common_or(size %||% Inf, "size", "one number from 1 up, or \"common\"",
                                 function(x) x >= 1))
  }
}

group_diversities <- function(layout, level, standard, nboot) {
  is_clustered <- !is.null(layout$cluster)
  if (level == "sample" && is_clustered && layout$rows$type == "incidence") {
    joined <- if (has_bare_units(layout)) with_replicates_joined(layout) else layout
    if (stats::median(joined$rows$units) > 1) layout <- joined
  }
  if (level == "sample" && has_bare_units(layout)) {
    if (!identical(standard$coverage, "common")) {
      warn_unused(names(standard)[2], "one sampling unit has no curve", "Use level = \"pooled\".")
    }
    found <- unit_densities(layout, standard)
  } else {
    layout <- screened_layout(layout, level, standard)
    found <- standardised_diversities(layout, level, standard, nboot)
  }
  found$note <- c(layout$note, found$note)
  c(found, list(level = level, datatype = layout$rows$type, names = levels(layout$group),
                group_notes = layout$group_notes, clustered = is_clustered))
}

standardised_diversities <- function(layout, level, standard, nboot) {
  if (!any(layout$rows$f > 0)) {
    abort_input("No row of `x` has enough individuals or units to measure its diversity.",
                "Check the counts. Very small samples can be compared with level = \"pooled\".")
  }
  if (layout$filtered && identical(standard$coverage, "common")) {
    standard <- list(q = standard$q, size = "common")
  }
  found <- if (level == "sample") {
    typical_diversities(layout, standard)
  } else {
    pooled_diversities(layout, standard, nboot)
  }
  found$note <- c(singleton_note(layout), found$note)
  c(found, list(depths = confounding_depths(layout)))
}
