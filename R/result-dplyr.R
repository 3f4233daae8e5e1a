# What dplyr's verbs call, registered only once dplyr or tibble is loaded.

# nolint start: object_name_linter, object_length_linter.

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.unseen_result <- function(data, i, ...) {
  with_rows_of(dplyr::dplyr_row_slice(as_plain(data), i, ...), data, seq_len(nrow(data))[i])
}

#' @exportS3Method dplyr::dplyr_col_modify
dplyr_col_modify.unseen_result <- function(data, cols) {
  with_rows_of(dplyr::dplyr_col_modify(as_plain(data), cols), data)
}

# Joins and bind_rows() end here, and do not say where their rows came from.
#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.unseen_result <- function(data, template) {
  frame <- dplyr::dplyr_reconstruct(as_plain(data), as_plain(template))
  bound <- frames_being_bound(template, nrow(frame))
  if (!is.null(bound)) {
    return(with_attributes(frame, bound_attributes(bound), result_classes(template)))
  }
  rows <- find_rows(frame, template)
  result <- with_rows_of(frame, template, rows)
  # Limits that came from elsewhere have a level of their own.
  foreign <- is.na(rows) & !is.na(frame[["lower"]] %||% frame[["coverage"]] %||% NA)
  attr(result, "conf") <- collapse_setting(replace(row_levels(result), foreign, NA)) %||%
    if (nrow(frame) == 0) shared_setting(template, "conf")
  result
}

#' @exportS3Method dplyr::group_by
group_by.unseen_result <- function(.data, ...) {
  with_rows_of(dplyr::group_by(as_plain(.data), ...), .data)
}

#' @exportS3Method dplyr::ungroup
ungroup.unseen_result <- function(x, ...) {
  frame <- dplyr::ungroup(as_plain(x), ...)
  with_rows_of(if (dplyr::is_grouped_df(frame)) frame else as.data.frame(frame), x)
}

#' @exportS3Method dplyr::rowwise
rowwise.unseen_result <- function(data, ...) {
  with_rows_of(dplyr::rowwise(as_plain(data), ...), data)
}

#' @exportS3Method tibble::as_tibble
as_tibble.unseen_result <- function(x, ...) {
  tibble::as_tibble(as.data.frame(x), ...)
}

# nolint end

# bind_rows() passes on only its first argument, so the others are read from its frame. Should
# dplyr keep them elsewhere one day, their rows are left with unknown levels, never wrong ones.
frames_being_bound <- function(first, rows) {
  for (depth in rev(seq_len(sys.nframe()))) {
    if (identical(sys.function(depth), dplyr::bind_rows)) {
      frames <- get0("dots", sys.frame(depth), inherits = FALSE)
      whole <- is_list_of(frames, is.data.frame) && identical(frames[[1]], first) &&
        sum(vapply(frames, nrow, 0L)) == rows
      return(if (whole) frames)
    }
  }
}
