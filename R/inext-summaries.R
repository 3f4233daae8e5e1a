#' Describe each assemblage, as in iNEXT
#'
#' @inheritSection iNEXT Layouts
#' @inheritParams iNEXT
#' @param datatype (`character(1)`) `"abundance"`, `"incidence_freq"` or `"incidence_raw"`.
#'   `"incidence"` means the second.
#' @return A data frame with a row per assemblage: its name; the individuals `n`, or the units `T`
#'   and incidences `U`; the species `S.obs`; the coverage `SC`, to four decimals; and the first ten
#'   frequency counts, `f1` to `f10` or `Q1` to `Q10`.
#' @family iNEXT functions
#' @examples
#' DataInfo(t(rowsum(woodland, woodland_habitat)))
#' DataInfo(t(woodland) > 0, "incidence_raw")
#' @export
DataInfo <- function(x, datatype = "abundance") { # nolint: object_name_linter.
  data_info(inext_data(x, datatype, !missing(datatype), old_name = TRUE))
}

data_info <- function(data, samples = summary(data$survey)) {
  survey <- data$survey
  n <- length(survey$assemblage)
  labels <- if (n == 1 && isTRUE(data$is_table)) "site.1" else
    inext_labels(data, "site.1", "assemblage")
  cells <- cbind(rep(seq_len(n), diff(survey$start)), survey$k)
  counts <- matrix(0, n, 10)
  counts[cells[survey$k <= 10, , drop = FALSE]] <- survey$f[survey$k <= 10]
  abundance <- survey$type == "abundance"
  sizes <- if (abundance) c(n = "individuals") else c(T = "units", U = "incidences")
  new_frame(c(
    list(Assemblage = labels), lapply(sizes, function(size) samples[[size]]),
    list(S.obs = samples$observed, SC = round(samples$coverage, 4)),
    stats::setNames(lapply(1:10, function(k) counts[, k]),
                    paste0(if (abundance) "f" else "Q", 1:10))
  ))
}

#' Asymptotic richness, entropy and Simpson's index, as in iNEXT
#'
#' Each estimates one measure of the whole assemblage, allowing for the species that were missed.
#'
#' `ChaoRichness()` is Chao1 or Chao2, with the interval of [ChaoSpecies()]. `ChaoShannon()` is the
#' entropy of Chao et al. (2013), as in [Diversity()].
#'
#' `ChaoSimpson()` is \eqn{1 - L}, where \eqn{L} is the chance that two records are of one species.
#' With \eqn{a = \sum x(x-1)/(m(m-1))}, \eqn{L = a} for abundance data. For incidence data
#' \eqn{L = a/(a + (U^2 - \sum x^2)/T^2)}, which differs a little from the estimate in [iNEXT()]'s
#' `AsyEst`. If no species was seen twice, \eqn{1/L} is replaced by the observed value.
#'
#' The last two have bootstrap errors. Their lower limit is never below the observed value.
#'
#' @inheritSection iNEXT Layouts
#' @inheritParams DataInfo
#' @param conf (`numeric(1)`) The confidence level. One outside 0 to 1 becomes 0.95, with a warning.
#' @param transform (`logical(1)`) Whether to give Hill numbers: the exponential of the entropy, or
#'   \eqn{1/L}.
#' @param B (`integer(1)`) Bootstrap replicates.
#' @return A data frame with a row per assemblage, rounded to three decimals: `Observed`,
#'   `Estimator`, its standard error and its limits.
#' @family iNEXT functions
#' @examples
#' habitats <- t(rowsum(woodland, woodland_habitat))
#' ChaoRichness(habitats)
#' ChaoShannon(habitats, transform = TRUE)
#' ChaoSimpson(habitats)
#' @export
ChaoRichness <- function(x, datatype = "abundance", conf = 0.95) { # nolint: object_name_linter.
  data <- asymptotic_data(x, datatype, !missing(datatype))
  conf <- conf_or_default(conf)
  found <- unclass(richness(data$survey, if (data$survey$type == "abundance") "chao1" else "chao2",
                            conf))
  for (i in which(found$lower == found$estimate)) {
    row <- lapply(found[estimate_fields], `[`, i)
    found$lower[i] <- with_published_limit(row, subset_survey(data$survey, i), conf)$lower
  }
  asymptotic_table(found[c("observed", "estimate", "se", "lower", "upper")], data, conf)
}

#' @rdname ChaoRichness
#' @export
ChaoShannon <- function(x, datatype = "abundance", transform = FALSE, # nolint: object_name_linter.
                        conf = 0.95, B = 200) { # nolint: object_name_linter.
  data <- asymptotic_data(x, datatype, !missing(datatype))
  table <- diversity_index(data, TRUE, transform, conf, B)
  names(table)[3] <- "Est_s.e"
  table
}

#' @rdname ChaoRichness
#' @export
ChaoSimpson <- function(x, datatype = "abundance", transform = FALSE, # nolint: object_name_linter.
                        conf = 0.95, B = 200) { # nolint: object_name_linter.
  diversity_index(asymptotic_data(x, datatype, !missing(datatype)), FALSE, transform, conf, B)
}

asymptotic_data <- function(x, datatype, stated) {
  data <- inext_data(x, datatype, stated, old_name = TRUE)
  single <- which(inext_samples(data, data$labels)$units == 1)
  if (length(single) > 0) {
    abort_input(paste0("`x` has one sampling unit in ",
                       name_position("assemblage", single[1], data$labels),
                       ", which says nothing about missed species."),
                "Use two or more units, or counts of individuals.")
  }
  data
}

conf_or_default <- function(conf) {
  if (is.numeric(conf) && isTRUE(conf < 0 | conf > 1)) {
    warn_input(paste0("`conf` is ", conf, ", so 0.95 was used."), "Give a level between 0 and 1.")
    return(0.95)
  }
  check_conf(conf)
}

diversity_index <- function(data, shannon, transform, conf, nboot) {
  conf <- conf_or_default(conf)
  nboot <- check_whole(nboot, "B", 0, size_limits$replicates, single = TRUE)
  found <- from_core(diversity_index_(data$survey, shannon, check_flag(transform, "transform"),
                                      core_settings(nboot = nboot, random = nboot > 0)))
  if (anyNA(found$estimate)) {
    warn_input("A sample of one individual has no estimate of Simpson's index, so it is NA.")
  }
  limits <- with_normal_limits("", found$estimate, found$se, conf, found$observed,
                               if (shannon || transform) Inf else 1)
  asymptotic_table(c(found, limits[-1]), data, conf)
}

asymptotic_table <- function(columns, data, conf) {
  table <- new_frame(stats::setNames(lapply(columns, round, 3), inext_headings(conf)))
  row.names(table) <- data$labels
  table
}
