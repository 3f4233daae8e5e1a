# Figures of many assemblages: overlaying their curves, and the argument `by`.

most_curve_panels <- 12

# The plain columns of a result, and then those of its sample data.
with_sample_columns <- function(x) {
  more <- samples_by_row(x)
  new_frame(c(as.list(as.data.frame(x)), more[setdiff(names(more), names(x))]))
}

# `x` with its groups together, and the group of each row as its attribute `by`.
in_groups <- function(x, by) {
  data <- figure_data(x)
  if (is.null(data[["assemblage"]])) {
    abort_input("`by` groups assemblages, and this figure does not show several.", "Leave it out.")
  }
  values <- group_values(by, data)
  labels <- ifelse(is.na(values), "not known", as.character(values))
  is_ordered <- !is.character(values)
  groups <- factor(labels, unique(labels[if (is_ordered) order(values) else TRUE]))
  rows <- order(groups)
  structure(if (is_survey(x)) x[rows] else x[rows, , drop = FALSE], by = groups[rows])
}

# The group of each row, if in_groups() gave it one. A loose match would find SpadeR's `by_time`.
plot_groups <- function(x) {
  attr(x, "by", exact = TRUE)
}

group_values <- function(by, data) {
  assemblages <- unique(data$assemblage)
  if (is.character(by) && length(by) == 1 && is.null(names(by))) {
    if (!is_plain_vector(data[[by]])) {
      abort_input(
        paste0("`by` names ", quoted(by), ", which is not a column of the result or its samples."),
        paste0("Choose from ", list_text(rev(names(data)), 12),
               ", or give a value for each assemblage.")
      )
    }
    return(data[[by]])
  }
  if (!is_plain_vector(by)) {
    abort_input(paste0("`by` is ", describe_value(by), "."),
                "Give the name of a column, or a value for each assemblage.")
  }
  match_each(by, "by", assemblages, "assemblage")[match(data$assemblage, assemblages)]
}

# `by` is the group of each row of the figure's data, or NULL.
group_figure <- function(figure, by) {
  if (can_overlay(figure) && (!is.null(by) || has_many_panels(figure))) {
    figure[c("panel_order", "group_order")] <- figure[c("group_order", "panel_order")]
    figure$marks[c("panel", "group")] <- figure$marks[c("group", "panel")]
  }
  if (is.null(by)) {
    return(figure)
  }
  marks <- figure$marks
  group <- as.character(by[marks$row])
  if (is_by_assemblage(figure, "panel") && length(labels_in(marks$group)) > 1) {
    # Colour is taken, so the panels say their group.
    known <- !is.na(group) & !is.na(marks$panel)
    named <- paste0(marks$panel, " (", group, ")")[known]
    renamed <- function(panel) named[match(panel, marks$panel[known])]
    figure$panel_order <- renamed(figure$panel_order)
    figure$marks$panel <- renamed(marks$panel)
  } else {
    figure$group_order <- levels(by)
    figure$marks$group <- ifelse(marks$kind %in% c("text", "ring", "datum"), NA, group)
  }
  figure
}

is_by_assemblage <- function(figure, field) {
  marks <- figure$marks[!is.na(figure$marks$row), ]
  nrow(marks) > 0 && identical(marks[[field]], figure$data[["assemblage"]][marks$row])
}

# Curves alone, in a panel for each assemblage.
can_overlay <- function(figure) {
  all(lengths(figure$categories) == 0, !is.na(figure$marks$row),
      !figure$marks$kind %in% c("bar", "datum")) && is_by_assemblage(figure, "panel")
}

has_many_panels <- function(figure) {
  length(labels_in(figure$marks$panel)) >
    max(most_curve_panels, length(labels_in(figure$marks$group)))
}
