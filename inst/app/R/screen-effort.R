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
                                "Of the estimated total. The last few take most of the work."),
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

analyse_effort <- function(value, data) {
  goal <- value("goal")
  share <- function(id) if (goal == id) call("/", value(id), 100)
  found <- analysed(data, assignment(
    "result", "effort_needed", quote(survey), completeness = share("completeness"),
    coverage = share("coverage"), new_species = if (goal == "new_species") value(goal),
    conf = value("conf"), nboot = value("nboot")
  ))
  aim <- switch(goal, completeness = paste0("find ", value(goal), "% of the species"),
                coverage = paste0("reach ", value(goal), "% coverage"),
                new_species = paste("find", with_commas(value(goal)), "new species"))
  c(found, list(
    answer = effort_answer(found$result, aim, data$type, value("conf")),
    columns = c("assemblage", "effort", "lower", "upper", "additional", "new_species"),
    plot = bquote(plot(result, main = .(paste("To", aim)))),
    height = intervals_height(1, nrow(data$counts))
  ))
}

effort_answer <- function(result, aim, type, conf) {
  times <- function(x) format(signif(x, 2), big.mark = ",", scientific = FALSE)
  words <- function(row) {
    if (is.na(row$effort)) {
      return(paste("no estimate.", row$note))
    }
    if (row$effort == 0) {
      return("nothing more, as you are already there.")
    }
    paste0(
      "about ", times(row$effort), " times your effort so far",
      if (!is.na(row$lower)) {
        paste0(" (", 100 * conf, "% interval ", times(row$lower),
               if (is.na(row$upper)) " or more" else paste(" to", times(row$upper)), ")")
      },
      if (!is.na(row$additional)) {
        paste(", which is another", sample_words(ceiling(row$additional), type))
      },
      "."
    )
  }
  tagList(
    if (nrow(result) > 1) {
      tagList(headline("To ", aim, ", add:"), group_lines(result, words))
    } else {
      headline("To ", aim, if (is.na(result$effort)) ": " else ", add ", words(result))
    },
    p("This rests on a minimum estimate of the unseen species, so treat it as a rough guide.")
  )
}
