#' Make a survey from frequency counts
#'
#' For data that are already tallied as "so many species were seen once, so many twice", as
#' papers print them.
#'
#' With `above`, the number of individuals is unknown. Methods that need only the rare species
#' work as usual, and the others give `NA` with the reason.
#'
#' @inheritParams as_abundance
#' @param f (`numeric`, matrix or data frame) \eqn{f_1, f_2, \ldots} in order, or two columns:
#'   a count \eqn{k} and the number of species \eqn{f_k} that have it. A vector whose names are
#'   all numbers, such as `table(counts)`, takes \eqn{k} from its names.
#' @param above (`numeric(1)`) The number of species known only to exceed the last \eqn{k}.
#' @param units (`numeric(1)`) The number of sampling units. Giving it makes the data incidence
#'   frequency counts, \eqn{Q_1, Q_2, \ldots}.
#' @inherit as_abundance return
#' @family surveys
#' @examples
#' as_frequencies(c(50, 20, 8, 3), above = 12, sampling = "poisson")
#' as_frequencies(data.frame(k = c(1, 2, 7), species = c(9, 4, 1)), units = 10)
#' @export
as_frequencies <- function(f, above = 0, units = NULL, sampling = "multinomial") {
  if (is_survey(f)) {
    return(f)
  }
  sampling <- check_choice(sampling, "sampling", c("multinomial", "poisson"))
  above <- check_whole(above, "above", single = TRUE)
  pairs <- frequency_pairs(f)
  if (sum(pairs$f) + above > size_limits$species) {
    abort_input(paste0("`f` adds up to more than ", format_count(size_limits$species), " species."),
                "Give the number of species with each count, not the number of individuals.")
  }
  last_known <- if (above > 0) max(pairs$k, 0) else Inf
  if (last_known == 0) {
    abort_input("`above` was given without any frequency counts.", "Give at least f1 in `f`.")
  }
  kept <- order(pairs$k)
  kept <- kept[pairs$k[kept] > 0 & pairs$f[kept] > 0]
  counts <- list(start = c(0, length(kept)), k = pairs$k[kept], f = pairs$f[kept])
  if (is.null(units)) {
    return(new_survey(counts, "1", sampling, above = above, last_known = last_known))
  }
  units <- check_whole(units, "units", 1, single = TRUE)
  if (above > 0 && last_known >= units) {
    abort_input(paste0("`above` counts species found in more than ", last_known, " units, ",
                       "but there are only ", units, "."), "Check `units` and `above`.")
  }
  check_within_units(new_survey(counts, "1", "binomial", units, above, last_known))
}

frequency_pairs <- function(f) {
  if (length(dim(f)) == 2 && ncol(f) == 2) {
    columns <- as.list(as.data.frame(f))
  } else if (is_plain_vector(f)) {
    numbered <- !is.null(names(f)) && all(looks_numeric(names(f)))
    columns <- list(if (numbered) names(f) else seq_along(f), f)
  } else {
    abort_input("`f` must be a vector f1, f2, ... or a table of two columns, k and f_k.")
  }
  columns <- lapply(columns, function(column) {
    numbers <- as_numbers(column, function(i) name_position("position", i), "f")
    whole_counts(numbers, "f")
  })
  repeated <- anyDuplicated(columns[[1]])
  if (repeated > 0) {
    abort_input(paste0("`f` lists the count ", columns[[1]][repeated], " more than once."),
                "Put the counts k in the first column and the numbers of species in the second.")
  }
  list(k = columns[[1]], f = columns[[2]])
}
