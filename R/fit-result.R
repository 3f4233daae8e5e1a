# The result of fit_abundance() and fit_capture(): a table, with each row's parameters and
# frequencies kept in attributes.

# A fit keeps up to 201 frequencies, so fewer rows are allowed than in other results.
check_fit_size <- function(survey, plan) {
  fits <- as.double(length(survey$assemblage)) * length(plan$method)
  if (fits > 1e6) {
    abort_input(paste0("That is ", format_count(fits), " fits, and the limit is 1,000,000."),
                "Split the assemblages among several calls, or use richness().")
  }
}

new_fit <- function(found, survey, model, conf, extra, class) {
  found$cutoff[is.na(found$cutoff)] <- NA
  columns <- c(
    list(assemblage = rep(survey$assemblage, each = length(model)),
         model = rep(model, length(survey$assemblage)),
         observed = rep(found$observed, each = length(model))),
    found$columns[c("estimate", "se", "lower", "upper")], found[c("loglik", "aic")],
    found$columns["note"], found[extra]
  )
  details <- list(rows = fit_identity(columns), parameters = found$parameters,
                  frequencies = found$frequencies)
  new_result(columns, c(class, "unseen_fit"), conf = conf, type = survey$type, details = details,
             survey = survey)
}

fit_identity <- function(fit) {
  unclass(fit)[intersect(c("assemblage", "model", "cutoff", "loglik"), names(fit))]
}

# Where each row of `fit` is in its details. They are in step unless the table was saved by a
# release that did not keep them so, or was rearranged by something that bypasses `[`.
detail_rows <- function(fit) {
  held <- attr(fit, "details")$rows
  labels <- fit_identity(fit)
  if (identical(labels, held)) {
    return(seq_len(nrow(fit)))
  }
  relabelled <- identical(labels$loglik, held$loglik) && !anyDuplicated(held$loglik)
  if (length(held$model) == nrow(fit) &&
        (relabelled || identical(row_keys(labels), row_keys(held[names(labels)])))) {
    return(seq_len(nrow(fit)))
  }
  rows <- match(row_keys(labels), row_keys(held))
  # Rounded or relabelled rows are in step if none has moved.
  unmoved <- length(held$model) == nrow(fit) && all(rows == seq_along(rows), na.rm = TRUE)
  if (unmoved) seq_len(nrow(fit)) else rows
}

detail_parts <- function(details) {
  setdiff(names(details), c("rows", "effort_label"))
}

# Each part has a `size` for each row, and that many entries in its other fields.
take_fit_details <- function(details, rows) {
  details$rows <- lapply(details$rows, `[`, rows)
  for (name in detail_parts(details)) {
    part <- details[[name]]
    size <- replace(part$size[rows], is.na(rows), 0)
    at <- sequence(size, replace(cumsum(c(1, part$size))[rows], is.na(rows), 1))
    by_row <- names(part) %in% "open_ended"
    part[by_row] <- lapply(part[by_row], `[`, rows)
    part[!by_row] <- lapply(part[!by_row], `[`, at)
    details[[name]] <- replace(part, "size", list(size))
  }
  details
}

bind_fit_details <- function(details) {
  details <- Filter(length, details)
  if (length(details) > 0 && length(unique(lapply(details, function(x) names(x$rows)))) == 1) {
    bound <- join_chunks(details)
    label <- unique(bound$effort_label)
    bound$effort_label <- if (length(label) > 1) "Effort" else label
    bound
  }
}

# The entries of one `part` of the details for the rows of `fit`: their labels, their `row` in the
# details, and their positions `at`.
fit_details <- function(fit, part) {
  details <- attr(fit, "details")
  row <- if (!is.null(details)) detail_rows(fit)
  if (is.null(details) || anyNA(details$rows$model[row]) || is.null(fit[["model"]])) {
    abort_input("This table lacks the details of some of its fits.",
                paste("Keep the columns `assemblage` and `model`, and only rows that came from a",
                      "fit. See ?unseen_result for the ways to rearrange one."))
  }
  stored <- details[[part]]
  size <- stored$size[row]
  labels <- fit_identity(fit)
  list(stored = stored, size = size, row = row,
       labels = lapply(labels[names(labels) != "loglik"], rep, size),
       at = sequence(size, cumsum(c(1, stored$size))[row]))
}

#' Parameters, fitted frequencies and plots of likelihood models
#'
#' What each row of [fit_abundance()] or [fit_capture()] holds beyond the table.
#'
#' @section Plots:
#' [plot()][plot.unseen_result] and `ggplot2::autoplot()` take a `type`:
#' * `"frequencies"`: the fitted numbers of species over bars of the observed ones.
#' * `"cutoff"`: the estimate and its interval against the cut-off. It is the default when a model
#'   was fitted at several.
#' * `"estimates"`: each estimate and its interval, beside the observed count.
#'
#' @param object,x (`unseen_fit`) A result of [fit_abundance()] or [fit_capture()], or some of
#'   its rows.
#' @param ... (any) Only for `print()`, which passes it to [print.unseen_result()].
#' @return Data frames that begin with the columns `assemblage`, `model` and, for
#'   [fit_abundance()], `cutoff`.
#'
#'   `coef()` has a row per `parameter`, with its `estimate` and `se`. There is no standard error
#'   for a parameter at a boundary, nor for those of the NPMLE and of the capture-recapture models
#'   other than `M0`, `Mt`, `Mb` and `Mbh`. A parameter that is infinite at a boundary is `NA`, and
#'   `note` says so.
#'
#'   `fitted()` has a row per `count`, with the `observed` and `fitted` numbers of species. Where
#'   `or_more` is `TRUE`, the row also holds every larger count. Counts are listed up to 200.
#'
#'   `print()` leaves out `chisq`, `df` and `gradient`, and returns `x` invisibly.
#' @examples
#' fit <- fit_abundance(butterflies, "lognormal", cutoff = 24, tail = "censor")
#' coef(fit)
#' fitted(fit)
#' plot(fit)
#' plot(fit_abundance(butterflies, c("gamma_poisson", "lognormal"), cutoff = 6:24))
#' @export
coef.unseen_fit <- function(object, ...) {
  warn_unused_dots(...)
  found <- fit_details(tidied(object), "parameters")
  values <- lapply(found$stored[c("parameter", "estimate", "se")], `[`, found$at)
  runaway <- "The fit is at a boundary, where this parameter has no finite value."
  new_frame(c(found$labels, values, list(note = c(NA, runaway)[1 + is.na(values$estimate)])))
}

#' @rdname coef.unseen_fit
#' @export
fitted.unseen_fit <- function(object, ...) {
  warn_unused_dots(...)
  found <- fit_details(tidied(object), "frequencies")
  count <- sequence(found$size)
  open_at <- found$size * found$stored$open_ended[found$row]
  new_frame(c(found$labels, list(count = count),
              lapply(found$stored[c("observed", "fitted")], `[`, found$at),
              list(or_more = count == rep(open_at, found$size))))
}

#' @rdname coef.unseen_fit
#' @export
print.unseen_fit <- function(x, ...) {
  shown <- x[setdiff(names(x), c("chisq", "df", "gradient"))]
  if (is.numeric(shown[["p_value"]])) {
    shown[["p_value"]] <- round(shown[["p_value"]], 3)
  }
  print.unseen_result(shown, ...)
  invisible(x)
}
