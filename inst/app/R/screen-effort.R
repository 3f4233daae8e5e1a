# effort_needed(): how much more work would reach a goal.

effort_screen <- function() {
  percentage <- function(goal, label, value, hint) {
    number_field(label, 1, 100, value, whole = FALSE, hint = hint,
                 when = sprintf("input.goal == '%s'", goal))
  }
  list(
    title = "How much more work is needed?",
    lead = "The further sampling that it would take to reach your goal.",
    picture = "The further effort needed, with its interval.",
    fields = list(
      goal = choice_field("Your goal", radio = TRUE,
                          c("A share of all the species" = "completeness",
                            "A number of new species" = "new_species",
                            "A sample coverage" = "coverage")),
      completeness = percentage("completeness", "Percentage of the species to find", "95",
                                "Of the total under Richness. The last few take most of the work."),
      new_species = number_field("New species to find", 1, 1e7, "5",
                                 when = "input.goal == 'new_species'"),
      coverage = percentage("coverage", "Coverage to reach, as a percentage", "99",
                            "The chance that the next find is a species already seen."),
      conf = conf_field(),
      nboot = replicates_field()
    ),
    analyse = analyse_effort
  )
}

# Each interval refits the model in every replicate.
most_effort_intervals <- 12

analyse_effort <- function(value, data) {
  refuse_if_complete(data)
  goal <- value("goal")
  groups <- nrow(data$counts)
  settings <- list(method = lead_method(data), conf = value("conf"),
                   nboot = if (groups > most_effort_intervals) 0 else value("nboot"))
  needed <- function(...) as.call(c(quote(effort_needed), list(...), settings))
  steps <- switch(
    goal,
    completeness = share_steps(needed, call("/", value(goal), 100), groups),
    coverage = bquote(result <- .(needed(quote(survey), coverage = call("/", value(goal), 100)))),
    new_species = bquote(result <- .(needed(quote(survey), new_species = value(goal))))
  )
  found <- analysed(data, c(total_steps(data), steps))
  aim <- effort_aim(goal, value(goal), found$total)
  beyond <- (found$result$effort > horizon(data) * (1 + 1e-6)) %in% TRUE
  too_far <- beyond & is_bounded(data)
  c(found, list(
    answer = tagList(
      effort_answer(cbind(as.data.frame(found$result), too_far, total = found$total$estimate), aim,
                    data, value("conf")),
      if (any(beyond & !too_far)) horizon_ui(data, Inf),
      if (groups > most_effort_intervals) {
        p("With more than", most_effort_intervals, "groups, the page leaves out the intervals.")
      },
      basis_ui(data, found)
    ),
    columns = c("assemblage", "effort", "lower", "upper", "additional", "new_species"),
    plot = if (!any(too_far)) effort_plot(aim, found$result, data),
    height = if (groups == 1) panels_height(1, 300) else intervals_height(1, groups)
  ))
}

# A `share` of the total is a number of new species, and a different one in each group.
share_steps <- function(needed, share, groups) {
  wanted <- bquote(wanted <- pmax(.(share) * total$estimate - seen, 0, na.rm = TRUE))
  relabel <- bquote(result[c("goal", "target")] <- list("completeness", .(share)))
  if (groups == 1) {
    return(c(wanted, bquote(result <- .(needed(quote(survey), new_species = quote(wanted)))),
             relabel))
  }
  c(wanted, quote(result <- NULL),
    bquote(for (i in seq_along(wanted)) {
      result <- rbind(result, .(needed(quote(survey[i]), new_species = quote(wanted[i]))))
    }),
    relabel)
}

# The curve stops at the total, if it would pass it on the way to a target that lies within.
effort_plot <- function(aim, result, data) {
  stops <- nrow(result) == 1 && isTRUE(result$effort < horizon(data)) &&
    max(2 * result$effort, result$upper, na.rm = TRUE) > horizon(data)
  as.call(c(quote(plot), quote(result), main = paste("To", aim),
            xlim = if (stops) call("c", 0, horizon(data))))
}

effort_aim <- function(goal, target, total) {
  known <- nrow(total) == 1 && !is.na(total$estimate)
  switch(goal,
         completeness = paste0("find ", target, "% of the ",
                               if (known) paste0(rounded(total$estimate), " "), "species"),
         coverage = paste0("reach ", target, "% coverage"),
         new_species = paste("find", with_commas(target), "new species"))
}

# `rows` also hold each group's `total`, and whether the effort is `too_far`: more than is left.
effort_answer <- function(rows, aim, data, conf) {
  if (is_bounded(data)) rows$upper[which(rows$upper > horizon(data))] <- NA
  words <- function(row) {
    if (is.na(row$effort)) {
      paste("no estimate.", note_words(row))
    } else if (row$effort == 0) {
      "nothing more, as you are already there."
    } else if (row$too_far) {
      paste0("not expected, even if you cover ", whole_words(data), ".")
    } else {
      paste0("add ", multiple_words(row), rest_words(row))
    }
  }
  times <- function(x) with_commas(signif(x, 2))
  multiple_words <- function(row) paste("about", times(row$effort), "times your effort so far")
  rest_words <- function(row) {
    paste0(interval_words(row$lower, row$upper, conf, times), ". ",
           if (is.na(row$additional)) "That" else
             paste("That is another", sample_words(ceiling(row$additional), data$type), "and"),
           " should bring about ", rounded(row$new_species), " new species",
           if (nrow(rows) > 1) paste(", towards a total of", rounded(row$total)), ".")
  }
  is_number <- (rows$effort > 0 & !rows$too_far) %in% TRUE
  tagList(
    if (nrow(rows) > 1) {
      tagList(headline("To ", aim, ":"), group_lines(rows, words))
    } else if (is_number) {
      headline("To ", aim, ", add ", emphasised(multiple_words(rows)), rest_words(rows))
    } else {
      headline("To ", aim, ": ", words(rows))
    },
    if (any(is_number & rows$effort > 1)) {
      p("That more than doubles the survey, so treat it as a rough guide.")
    }
  )
}
