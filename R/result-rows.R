# Keeps a result's attributes with its rows when it is subset, sorted, joined or bound.
#
# Each method lets R do the work on the plain data frame, and then calls with_rows_of() or
# bound_attributes(). A setting is stored as one value while all rows share it, and otherwise as a
# value for each row.

row_settings <- c("conf", "type", "method", "scale", "effort_label", "measure", "singletons")

# An attribute of `items` that rows share, and the `index` of each row's. `join` sets several sets
# of items end to end.
indexed_attribute <- function(join) {
  list(
    take = function(value, rows, n) {
      if (length(value$index) == n) replace(value, "index", list(value$index[rows]))
    },
    bind = function(values, sizes) {
      items <- lapply(values, `[[`, "items")
      counts <- vapply(items, NROW, 0L)
      index <- Map(function(value, size, before) {
        if (length(value$index) == size) value$index + before else rep(NA_integer_, size)
      }, values, sizes, cumsum(counts) - counts)
      list(index = unlist(index), items = join(items[counts > 0]))
    }
  )
}

# For each attribute that describes rows: how to `take` some of `n` rows (NA for a row from
# elsewhere), and how to `bind` those of several results, of `sizes` rows each.
row_attributes <- c(
  lapply(stats::setNames(nm = row_settings), function(name) {
    list(
      take = function(value, rows, n) {
        if (length(value) == 1) value else if (length(value) == n) collapse_setting(value[rows])
      },
      bind = function(values, sizes) {
        values[lengths(values) == 0] <- list(NA)
        collapse_setting(unlist(Map(rep_len, values, sizes), use.names = FALSE))
      }
    )
  }),
  list(
    draws = list(
      take = function(value, rows, n) if (ncol(value) == n) value[, rows, drop = FALSE],
      bind = function(values, sizes) bind_draws(values, sizes)
    ),
    details = list(take = function(value, rows, n) take_fit_details(value, rows),
                   bind = function(values, sizes) bind_fit_details(values)),
    samples = indexed_attribute(function(frames) stack_metadata(frames)),
    surveys = indexed_attribute(function(lists) do.call(c, lists)),
    comparison = list(take = function(value, rows, n) value,
                      bind = function(values, sizes) if (length(unique(values)) == 1) values[[1]]),
    trials = list(take = function(value, rows, n) value,
                  bind = function(values, sizes) unique(do.call(c, values)))
  )
)

collapse_setting <- function(value) {
  if (all(is.na(value))) NULL else if (length(unique(value)) == 1) value[1] else value
}

# Results with fewer replicates, or none, are filled with NA.
bind_draws <- function(draws, sizes) {
  replicates <- max(unlist(lapply(draws, nrow)), 0)
  filled <- Map(function(part, size) {
    if (!isTRUE(ncol(part) == size)) part <- matrix(NA_real_, 0, size)
    rbind(part, matrix(NA_real_, replicates - nrow(part), size))
  }, draws, sizes)
  if (replicates > 0) do.call(cbind, filled)
}

# A setting that all rows share, or NULL.
shared_setting <- function(x, name) {
  value <- attr(x, name, exact = TRUE)
  if (length(value) == 1) value
}

# The confidence level of each row; NA where it is not known.
row_levels <- function(x) {
  conf <- attr(x, "conf")
  rep_len(if (length(conf) %in% c(1, nrow(x))) conf else NA_real_, nrow(x))
}

result_classes <- function(x) {
  class(x)[seq_len(match("unseen_result", class(x), 0))]
}

# `x` without the classes of a result, and without the attributes `dropped`.
as_plain <- function(x, dropped = names(row_attributes)) {
  for (name in dropped) attr(x, name) <- NULL
  class(x) <- setdiff(class(x), result_classes(x))
  x
}

with_attributes <- function(frame, values, classes) {
  frame <- as_plain(frame)
  for (name in names(values)) attr(frame, name) <- values[[name]]
  class(frame) <- c(classes, class(frame))
  frame
}

aligned_attribute <- function(result, name) {
  value <- attr(result, name, exact = TRUE)
  if (name == "details" && !is.null(value)) take_fit_details(value, detail_rows(result)) else value
}

# `frame`, whose rows are the `rows` of `result`, as a result.
with_rows_of <- function(frame, result, rows = seq_len(nrow(result))) {
  if (!is.data.frame(frame)) {
    return(frame)
  }
  values <- attributes(result)[intersect(names(row_attributes), names(attributes(result)))]
  if ("model" %in% setdiff(names(result), names(frame))) {
    values[c("details", "type")] <- NULL
  }
  if (!identical(rows, seq_len(nrow(result)))) {
    values <- Map(function(name, how) {
      how$take(aligned_attribute(result, name), rows, nrow(result))
    }, names(values), row_attributes[names(values)])
  }
  with_attributes(frame, values, result_classes(result))
}

# The attributes of `frames` set end to end.
bound_attributes <- function(frames) {
  frames <- unname(frames)[vapply(frames, NROW, 0L) > 0]
  sizes <- vapply(frames, NROW, 0L)
  Map(function(name, how) {
    values <- lapply(frames, aligned_attribute, name)
    if (any(lengths(values) > 0)) how$bind(values, sizes)
  }, names(row_attributes), row_attributes)
}

# Where the rows of `frame` are in `result`, judged by the columns that they share.
find_rows <- function(frame, result) {
  shared <- intersect(names(frame), names(result))
  shared <- shared[vapply(unclass(result)[shared], is_plain_vector, NA)]
  if (length(shared) == 0) {
    return(rep(NA_integer_, nrow(frame)))
  }
  match(row_keys(unclass(frame)[shared]), row_keys(unclass(result)[shared]))
}

#' Subset, sort, join and bind results
#'
#' A result is a data frame that also remembers each row's confidence level, bootstrap draws, fitted
#' parameters, trials and [sample data][assemblage_data]. These follow their rows through `[`,
#' [subset()], [merge()], [rbind()], [cbind()], [transform()] and the verbs of dplyr, so that
#' [plot()], [coef()] and [rank_methods()] go on working.
#'
#' In `merge()` and dplyr's joins the result must come first.
#'
#' `attr(x, "conf")` has a value for each row once rows of different levels have been bound.
#' `as.data.frame()` and `tibble::as_tibble()` give a plain table, without the draws. data.table and
#' vctrs move rows without telling the result, so take the draws before using them.
#'
#' @param x,_data (`unseen_result`) A result of [richness()] or a similar function.
#' @param y (`data.frame`) What to join to it.
#' @param i,j,drop,value,deparse.level,... (any) As for a data frame.
#' @return A result of the same class, unless one column is extracted.
#' @seealso [assemblage_data()], to join a result to its sample data.
#' @examples
#' found <- richness(woodland[1:4, ], "chao1", draws = TRUE)
#' sorted <- found[order(found$estimate), ]
#' apply(attr(sorted, "draws"), 2, median)
#' plot(rbind(found, richness(woodland[1:4, ], "chao1", conf = 0.8)))
#' @name unseen_result
NULL

#' @rdname unseen_result
#' @export
`[.unseen_result` <- function(x, i, j, drop) {
  taken <- NextMethod()
  if (missing(i) || nargs() < 3 + !missing(drop)) {
    return(with_rows_of(taken, x))
  }
  with_rows_of(taken, x, row_positions(x, i))
}

row_positions <- function(x, i) {
  structure(list(row = seq_len(nrow(x))), class = "data.frame",
            row.names = .row_names_info(x, 0L))[i, "row"]
}

#' @rdname unseen_result
#' @export
`[<-.unseen_result` <- function(x, i, j, value) {
  changed <- NextMethod()
  if (missing(i) || !missing(j) || nargs() < 4 || !is.data.frame(value)) {
    return(changed)
  }
  # Whole rows were replaced or added, and bring their own attributes.
  rows <- data.frame(row = seq_len(nrow(x)), row.names = row.names(x))
  rows[i, "row"] <- nrow(x) + seq_len(nrow(value))
  with_rows_of(changed, rbind(x, stats::setNames(value, names(x))), rows$row)
}

# nolint start: object_name_linter.

#' @rdname unseen_result
#' @export
rbind.unseen_result <- function(..., deparse.level = 1) {
  parts <- list(...)
  frames <- parts[!seq_along(parts) %in% which(names(parts) %in% names(formals(rbind.data.frame)))]
  bound <- do.call(rbind.data.frame,
                   c(lapply(parts, as_plain_if_result), deparse.level = deparse.level))
  # A list or a vector adds a row that nothing is known of.
  frames <- lapply(frames,
                   function(x) if (is.null(x) || is.data.frame(x)) x else data.frame(row = 1))
  known <- sum(vapply(frames, NROW, 0L)) == nrow(bound)
  with_attributes(bound, if (known) bound_attributes(frames),
                  result_classes(Find(is_result, parts)))
}

#' @rdname unseen_result
#' @export
cbind.unseen_result <- function(..., deparse.level = 1) {
  result <- Find(is_result, list(...))
  bound <- cbind.data.frame(..., deparse.level = deparse.level)
  with_rows_of(bound, result, rep_len(seq_len(nrow(result)), nrow(bound)))
}

#' @rdname unseen_result
#' @export
transform.unseen_result <- function(`_data`, ...) {
  with_rows_of(NextMethod(), `_data`)
}

# nolint end

#' @rdname unseen_result
#' @export
merge.unseen_result <- function(x, y, ...) {
  numbered <- as_plain(x)
  numbered$.unseen_row <- seq_len(nrow(x))
  merged <- merge(numbered, y, ...)
  with_rows_of(merged[names(merged) != ".unseen_row"], x, merged$.unseen_row)
}

#' @rdname unseen_result
#' @export
as.data.frame.unseen_result <- function(x, ...) {
  # What is held by position would go astray when the plain frame is sorted.
  by_row <- Filter(function(name) length(attr(x, name, exact = TRUE)) > 1, row_settings)
  as.data.frame(as_plain(x, c("draws", "samples", "surveys", by_row)), ...)
}

is_result <- function(x) {
  inherits(x, "unseen_result")
}

as_plain_if_result <- function(x) {
  if (is_result(x)) as_plain(x) else x
}

# A result ready to be drawn or looked into. A comparison with NA, as in `x[x$estimate > 0, ]`,
# leaves rows that hold nothing, and labels may have become factors.
tidied <- function(x) {
  if (!is_result(x)) {
    return(x)
  }
  x <- with_rows_of(as.data.frame(as_plain(x)), x)
  is_blank <- Reduce(`&`, lapply(Filter(is_plain_vector, unclass(x)), is.na), TRUE)
  is_label <- vapply(x, is.factor, NA)
  x[is_label] <- lapply(unclass(x)[is_label], as.character)
  if (any(is_blank)) x[!is_blank, , drop = FALSE] else x
}
