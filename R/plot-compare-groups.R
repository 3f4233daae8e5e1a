# The figures of compare_groups().

#' @export
as_figure.unseen_comparison <- function(x, type = NULL, ...) { # nolint: object_name_linter.
  check_plot_columns(x, c("group", "versus", "q", "difference", "lower", "upper"))
  comparison <- attr(x, "comparison")
  usual <- if (nrow(x) == 1 && !is.null(comparison)) "groups" else "differences"
  type <- check_choice(type %||% usual, "type", c("differences", "groups"))
  if (type == "differences") differences_figure(x, comparison) else groups_figure(x, comparison)
}

differences_figure <- function(x, comparison) {
  panel <- order_label(x$q)
  one_panel <- length(unique(panel)) == 1
  label <- stats::ave(with_levels(paste(x$group, "-", x$versus), x), panel, FUN = distinct_names)
  labels <- unique(label)
  y <- length(labels) + 1 - match(label, labels)
  mark <- function(kind, at, ...) new_marks(kind, at, y, ..., panel = panel, row = seq_along(y))
  marks <- rbind(mark("range", x$lower, x$upper, y, keep = !is.na(x$lower)),
                 mark("point", x$difference, keep = !is.na(x$difference)))
  new_figure(
    new_layer(marks, panel, rows = rev(labels),
              row_values = if (one_panel) rev(format_interval(x$difference, x$lower, x$upper))),
    layer_reference(x = 0),
    xlab = "Difference in the effective number of species", free = "x", include = list(x = 0),
    main = if (one_panel) panel[1],
    caption = c(if (!is.null(comparison)) basis_sentence(comparison), interval_caption(x, "Lines"))
  )
}

groups_figure <- function(x, comparison) {
  if (is.null(comparison)) {
    abort_input("These rows come from several comparisons, so their groups cannot be drawn.",
                "Plot each result by itself, or leave `type` out.")
  }
  orders <- unique(comparison$groups$q)
  groups <- comparison$groups
  groups <- groups[groups$group %in% c(x$group, x$versus) & groups$q %in% x$q, ]
  labels <- unique(groups$group)
  at <- match(groups$group, labels)
  panel <- order_label(groups$q)
  values <- Map(function(group, i) comparison$values[[match(group, names(comparison$values))]][, i],
                groups$group, match(groups$q, orders))
  n <- lengths(values)
  circles <- if (is.null(comparison$coverage)) "replicates." else "replicates, approximately."
  # The golden ratio spreads any number of points evenly, without random numbers.
  beside <- -0.1 - 0.2 * ((sequence(n) * 0.618034) %% 1)
  means <- layer_points(at, groups$estimate, groups$lower, groups$upper, panel = panel, row = NA)
  new_figure(
    c(means, list(columns = labels)),
    if (any(n > 0)) layer_observed(rep(at, n) + beside, pmax(unlist(values), 0), rep(panel, n)),
    ylab = "Effective number of species", free = "y",
    include = list(x = c(0.5, length(labels) + 0.5)),
    main = if (length(unique(panel)) == 1) panel[1],
    caption = c(basis_sentence(comparison), interval_caption(x, "Lines"),
                if (any(n > 0)) paste("Open circles:", circles))
  )
}
