# hill_numbers(): diversity that also weighs how common each species is.

diversity_screen <- function() {
  list(
    title = "How diverse is it?",
    lead = "A place where a few species outnumber the rest is less diverse than its list suggests.",
    picture = "Each measure of diversity with its interval.",
    fields = list(
      measure = choice_field("What to measure", radio = TRUE,
                             c("The diversity of all that lives there" = "whole",
                               "Diversity with every group equally well sampled" = "common",
                               "How evenly common the species are" = "evenness")),
      conf = conf_field()
    ),
    analyse = analyse_diversity
  )
}

analyse_diversity <- function(value, data) {
  measure <- value("measure")
  groups <- nrow(data$counts)
  if (measure == "common" && groups == 1) refuse_one_group("measure")
  # Order 0 of the whole would be a second total, beside the one under Richness.
  orders <- c(if (measure == "common") 0, 1, 2)
  found <- analysed(data, c(if (measure == "whole") total_steps(data)[1], assignment(
    "result", "hill_numbers", quote(survey), q = orders,
    coverage = if (measure == "common") "common", measure = if (measure == "evenness") measure,
    conf = value("conf")
  )))
  c(found, list(
    answer = tagList(diversity_answer(found$result, found$total, measure, value("conf")),
                     diversity_words(found$result, measure, data),
                     pooled_ui(data),
                     unheeded_ui(data, allows_for_sites = data$type == "incidence")),
    columns = c("assemblage", "q", "estimate", "lower", "upper", "se"),
    plot = quote(plot(result)), height = panels_height(length(orders), 70 + 26 * groups)
  ))
}

# `total` is the richness of each group, if the diversity is of the whole.
diversity_answer <- function(result, total, measure, conf) {
  result <- as.data.frame(result)[result$q == 1, ]
  # The first is absurd, and the second is more than the species that there can be.
  open <- c(which(result$upper > 10 * result$estimate), which(result$upper > total$upper))
  result$upper[open] <- NA
  # No diversity can exceed the number of species, though a few samples can make it seem to.
  too_high <- which(round(result$estimate) > round(as.double(total$estimate)))
  result$estimate[too_high] <- NA
  result$note[too_high] <- "It comes out above the total under Richness, so do not rely on it."
  shown <- if (measure == "evenness") function(x) sprintf("%.2f", x) else to_a_decimal
  amount <- function(row) {
    paste0(shown(row$estimate), if (measure != "evenness") " equally common species")
  }
  opening <- if (measure == "evenness") "The evenness is" else "As diverse as"
  amounts_answer(result, opening, amount, "No estimate.", conf, shown)
}

# Such intervals can lie far apart where Compare, which uses the samples, finds no difference.
pooled_ui <- function(data) {
  if (data$type == "abundance" && has_units(data$records, data$grouping)) {
    p(class = "caution asking", "These intervals leave out how much your samples differ, and so",
      "can be far too narrow.",
      if (has_replicated_groups(data)) {
        list("To judge a difference between groups, use", screen_link("compare", "Compare."))
      })
  }
}

diversity_words <- function(result, measure, data) {
  coverage <- stats::na.omit(result$coverage)
  tagList(
    p(if (measure == "evenness") {
      "Evenness is 1 if all species are equally common, and near 0 if one outnumbers the rest."
    } else {
      "This is Shannon diversity (q = 1), which weighs each species by how common it is."
    },
    "At q = 2 the commonest species count for more.",
    if (data$type == "incidence") "A species is common if it is in many samples.",
    if (measure != "whole" && length(coverage) > 0) {
      sprintf("All are taken at %.1f%% coverage, and so are not totals.", 100 * coverage[1])
    }),
    p("For the number of species in all, see", screen_link("richness", "Richness."))
  )
}
