# compare_groups(): whether groups differ by more than their samples do.

compare_screen <- function() {
  list(
    title = "Do my groups really differ?",
    lead = "A fair comparison, in which no group looks richer because it was searched harder.",
    picture = "The difference between each pair of groups, with its interval.",
    fields = list(
      q = choice_field("Compare them by", radio = TRUE, convert = as.numeric,
                       c("The number of species" = "0", "Diversity (Shannon)" = "1",
                         "Diversity of the commonest (Simpson)" = "2")),
      level = choice_field("In", radio = TRUE, c("Each group as a whole" = "pooled",
                                                 "A typical sample of each" = "sample"),
                           hint = "All samples should cover about the same area or time."),
      several = groups_field(),
      view = choice_field("Plot", c("The differences" = "differences", "The groups" = "groups"),
                          folded = TRUE),
      conf = conf_field()
    ),
    analyse = analyse_comparison,
    refresh = function(session, groups) {
      updateCheckboxGroupInput(session, "several", choices = group_choices(groups))
    }
  )
}

analyse_comparison <- function(value, data) {
  if (!has_replicated_groups(data)) {
    return(no_groups())
  }
  is_one_list <- data$type == "incidence" && is.null(data$collection$arguments$cluster)
  if (is_one_list && value("level") == "sample" && value("q") > 0) {
    refuse("level", "One sample of presences has a number of species, but no diversity. Choose ",
           "each group as a whole.")
  }
  data <- with_groups(data, ticked_groups(value, data))
  found <- analysed(data, assignment("result", "compare_groups", quote(survey), q = value("q"),
                                     level = value("level"), conf = value("conf")))
  rows <- if (value("view") == "groups") 8 else nrow(found$result)
  c(found, list(
    answer = tagList(comparison_answer(found$result, value("conf")),
                     comparison_basis(attr(found$result, "comparison")),
                     unheeded_ui(data, allows_for_sites = TRUE)),
    columns = c("group", "versus", "estimate", "estimate_versus", "difference", "lower", "upper",
                "p_value", "p_adjusted"),
    plot = bquote(plot(result, type = .(value("view")))), height = panels_height(1, 90 + 26 * rows)
  ))
}

has_replicated_groups <- function(data) {
  groups <- nrow(data$counts)
  groups > 1 && has_samples(data$records) && groups < nrow(data$records)
}

no_groups <- function() {
  list(answer = tagList(
    p(class = "waiting", "This needs two or more groups, each of several samples."),
    p("Your table needs a column, such as habitat or year, that gives the group of each sample.",
      "Choose it as \u201cGroups to estimate for\u201d."),
    div(class = "buttons", screen_button("data", "Choose the groups", "btn-primary", "data-by"))
  ))
}

comparison_answer <- function(result, conf) {
  measure <- if (result$q[1] == 0) "number of species" else "diversity"
  tested <- result[!is.na(result$p_value), ]
  if (nrow(tested) == 0) {
    return(tagList(headline("These groups cannot be compared."),
                   cautions_ui(note_words(result[1, ]))))
  }
  tested <- tested[order(tested$p_value), ]
  clear <- tested$p_adjusted < 1 - conf
  differs <- tested$p_overall[1] < 1 - conf
  tagList(
    headline(if (differs) "The groups " else "The groups show ",
             emphasised(if (differs) "differ" else "no clear difference"), " in ", measure, " (",
             p_words(tested$p_overall[1]), ")."),
    first_lines(seq_along(clear), function(i) pair_words(tested[i, ], clear[i], conf)),
    p(if (!differs) "That does not show them to be alike: a difference may be hidden by chance.",
      if (nrow(tested) > 1) "Among several pairs, one needs more evidence to count as clear."),
    cautions_ui(note_words(tested[1, ])),
    if (nrow(tested) < nrow(result)) {
      cautions_ui(paste(counted(nrow(result) - nrow(tested), "pair"), "could not be tested. The",
                        "notes under the table say why."))
    }
  )
}

# The higher group comes first.
pair_words <- function(row, clear, conf) {
  names <- c(row$group, row$versus)[order(-c(row$estimate, row$estimate_versus))]
  limits <- sort(c(row$lower, row$upper) * if (row$difference < 0) -1 else 1)
  tagList(
    strong(names[1]), if (clear) "is clearly above" else "is not clearly above",
    strong(paste0(names[2], ":")),
    paste0("a gap of ", to_a_decimal(abs(row$difference)),
           interval_words(limits[1], limits[2], conf, to_a_decimal), ".")
  )
}

p_words <- function(p) {
  if (p < 0.001) "p\u00a0<\u00a00.001" else paste0("p\u00a0=\u00a0", with_commas(signif(p, 2)))
}

comparison_basis <- function(comparison) {
  level <- if (!is.null(comparison$coverage)) {
    sprintf("%.1f%% coverage", 100 * comparison$coverage)
  } else {
    sample_words(comparison$size, comparison$datatype)
  }
  p(paste0("The groups are compared at ", level, ", so these numbers are not the totals under ",
           "Richness. The test rests on how much the samples within a group vary."))
}
