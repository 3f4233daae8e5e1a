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
#'   a count \eqn{k} and the number of species \eqn{f_k} that have it, in that order unless they
#'   are named otherwise, as `f` and `k` are. A vector with names such as `f1`, `f4` or `4`, as from
#'   `table(counts)`, takes \eqn{k} from them. [as.data.frame()][unseen_survey] of a survey gives
#'   that survey's counts back.
#' @param above (`numeric(1)`) The number of species known only to exceed the last \eqn{k}.
#' @param units (`numeric(1)`) The number of sampling units. Giving it makes the data incidence
#'   frequency counts, \eqn{Q_1, Q_2, \ldots}.
#' @inherit as_abundance return
#' @family surveys
#' @examples
#' as_frequencies(c(50, 20, 8, 3), above = 12, sampling = "poisson")
#' as_frequencies(data.frame(k = c(1, 2, 7), species = c(9, 4, 1)), units = 10)
#' @export
as_frequencies <- function(f, above = 0, units = NULL, sampling = "multinomial",
                           singletons = "trusted") {
  require_argument(f, "f", "the numbers of species seen once, twice and so on")
  given <- c(above = !missing(above), units = !is.null(units), sampling = !missing(sampling))
  survey <- survey_of_frequencies(f, above, units, sampling, given)
  if (missing(singletons)) survey else with_singletons(survey, singletons)
}

survey_of_frequencies <- function(f, above, units, sampling, given) {
  if (is_survey(f) || is_frequency_frame(f)) {
    lapply(names(which(given)), warn_unused, "`f` already says how it was counted",
           "To change that, give the columns `k` and `f` of as.data.frame(f).")
    return(if (is_survey(f)) migrated(f) else survey_of_frame(f))
  }
  if (all(given[c("units", "sampling")])) {
    warn_unused("sampling", "`units` makes these incidence data")
  }
  if (is.null(units) && any(grepl("^Q[._]?[0-9k]", c(names(f), unlist(dimnames(f)))))) {
    warn_input("`f` is named like incidence frequency counts, but was read as abundances.",
               "Give `units`, the number of sampling units.")
  }
  survey_of_pairs(frequency_pairs(f), check_whole(above, "above", single = TRUE), units,
                  check_sampling(sampling))
}

survey_of_pairs <- function(pairs, above, units, sampling) {
  force(sampling)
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
    if (above == 0) warn_of_open_class(counts$k, counts$f)
    return(new_survey(counts, "1", sampling, above = above, last_known = last_known))
  }
  units <- check_whole(units, "units", 1, single = TRUE)
  if (above > 0 && last_known >= units) {
    abort_input(paste0("`above` counts species found in more than ", last_known, " units, ",
                       "but there are only ", units, "."), "Check `units` and `above`.")
  }
  check_within_units(new_survey(counts, "1", "binomial", units, above, last_known))
}

# What as.data.frame() makes of a survey.
is_frequency_frame <- function(x) {
  is.data.frame(x) && all(c("assemblage", "k", "f", "or_more", "units", "sampling") %in% names(x))
}

survey_of_frame <- function(x) {
  if (nrow(x) == 0) abort_empty()
  x <- as.data.frame(x)
  join_surveys(lapply(split(x, factor(x$assemblage, unique(x$assemblage))), function(rows) {
    open <- as.logical(rows$or_more)
    # A count of no species marks where the open class begins.
    edge <- setdiff(rows$k[open] - 1, rows$k)
    pairs <- cbind(k = c(rows$k[!open], edge), f = c(rows$f[!open], 0 * edge))
    survey <- if (is.na(rows$units[1])) {
      as_frequencies(pairs, sum(rows$f[open]), sampling = as.character(rows$sampling[1]))
    } else {
      as_frequencies(pairs, sum(rows$f[open]), unique(rows$units))
    }
    with_singletons(survey, as.character(rows$singletons[1] %||% "trusted"))
  }))
}

frequency_pairs <- function(f) {
  if (is.matrix(f) && nrow(f) == 2 && setequal(tolower(rownames(f)), c("k", "f"))) {
    f <- t(f)
  }
  is_table <- length(dim(f)) == 2 && ncol(f) == 2
  if (is_table) {
    columns <- as.list(as.data.frame(f))
  } else if (is_plain_vector(f)) {
    columns <- list(counts_in_names(f), f)
  } else {
    abort_input("`f` must be a vector f1, f2, ... or a table of two columns, k and f_k.")
  }
  columns <- lapply(columns, function(column) {
    numbers <- as_numbers(column, function(i) name_position("position", i), "f")
    whole_counts(numbers, "f")
  })
  if (is_table) {
    columns <- counts_first(columns)
    # table() leaves its counts as a factor, and lists the zeros as a matter of course.
    if (!is.factor(f[, 1, drop = TRUE]) && any(columns[[1]] == 0 & columns[[2]] > 0)) warn_of_f0()
  }
  repeated <- anyDuplicated(columns[[1]])
  if (repeated > 0) {
    abort_input(paste0("`f` lists the count ", columns[[1]][repeated], " more than once."),
                "Put the counts k in the first column and the numbers of species in the second.")
  }
  list(k = columns[[1]], f = columns[[2]])
}

# The headers decide where they are plain, or where the numbers bear them out.
counts_first <- function(columns) {
  header <- gsub("[^a-z0-9]", "", tolower(names(columns)))
  is_k <- header %in% c("k", "j", "i", "r", "index", "times", "timesseen", "abundance", "var1",
                        "individuals")
  is_f <- grepl("^([fq][kji]?|n[kjir]|freq|(n|no|num|number)?(of)?(species|spp|taxa))$", header)
  backwards <- are_frequency_pairs(columns[[2]], columns[[1]], 2) &
    !are_frequency_pairs(columns[[1]], columns[[2]], 2)
  swapped <- is_f[1] + is_k[2] - is_k[1] - is_f[2]
  if (swapped + backwards >= 2) {
    return(columns[2:1])
  }
  if (all(backwards, swapped == 0, !anyDuplicated(columns[[1]]))) {
    warn_input("The first column of `f` was read as the counts, but the second looks like them.",
               "Name the columns `k`, for the count, and `f`, for the species that have it.")
  }
  columns
}

# The k of each value of `f`: from names such as "3", "f3" or "doubletons", or else by position.
counts_in_names <- function(f) {
  labels <- tolower(trim_spaces(names(f)))
  if (length(labels) == 0 || all(looks_numeric(labels))) {
    return(names(f) %||% seq_along(f))
  }
  words <- c("^(singleton|unique|once)s?$", "^(doubleton|duplicate|twice)s?$",
             "^(tripleton|thrice)s?$")
  for (k in seq_along(words)) labels[grepl(words[k], labels)] <- k
  labels <- sub("^(f|q|n|k|x|freq)[._ (]?([0-9]+)[)]?$", "\\2", labels)
  open <- grep("^[a-z]? ?>=? ?[0-9]+$|[0-9] ?([+]|or.more|plus)$|^(above|more)$", labels)
  if (length(open) > 0) {
    abort_input(paste0("`f` has the open class ", quoted(names(f)[open[1]]), "."),
                "Leave it out of `f`, and give its species as `above`.")
  }
  if (!all(looks_numeric(labels))) {
    warn_input(paste0("The names of `f` (", list_text(names(f), 2), ") are not counts, so its ",
                      "values were read in order as f1, f2 and so on."),
               "If they are the counts of species, use as_abundance(f). Otherwise use unname(f).")
    return(seq_along(f))
  }
  if (any(as.double(labels) == 0)) warn_of_f0()
  labels
}

warn_of_f0 <- function() {
  warn_input("`f` includes f0, the species that were not seen, and it was left out.",
             "That is the number to be estimated. Begin with f1.")
}
