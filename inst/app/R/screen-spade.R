# The analyses of the SPADE program.

# `groups` is the least and the most that each compares.
spade_analyses <- function() {
  analysis <- function(title, groups, about) list(title = title, groups = groups, about = about)
  many <- c(2, limit("communities"))
  list(
    ChaoSpecies = analysis("Species richness", c(1, 1),
                           "Estimates of the total number of species, seen and unseen."),
    Diversity = analysis("Diversity", c(1, 1), paste(
      "Richness, Shannon and Simpson diversity. The higher the order q, the more the common",
      "species count."
    )),
    Prediction = analysis("Prediction", c(1, 1),
                          "The new species that each method expects from further sampling."),
    ChaoShared = analysis("Species shared by two groups", c(2, 2),
                          "How many species live in both groups, including those not yet seen."),
    SimilarityPair = analysis("Similarity of two groups", c(2, 2),
                              "Similarity runs from 0, nothing in common, to 1, the same."),
    SimilarityMult = analysis("Similarity of several groups", many,
                              "Similarity runs from 0, nothing in common, to 1, the same."),
    Genetics = analysis("Genetic differentiation", many, paste(
      "Alleles take the place of species, and populations of groups. Differentiation runs from 0,",
      "the same, to 1, nothing in common."
    ))
  )
}

spade_screen <- function() {
  analyses <- spade_analyses()
  titles <- vapply(analyses, `[[`, "", "title")
  only <- function(...) sprintf("/^(%s)$/.test(input.analysis)", paste(c(...), collapse = "|"))
  pairs <- c("ChaoShared", "SimilarityPair")
  several <- c("SimilarityMult", "Genetics")
  list(
    title = "SPADE analyses",
    lead = "Diversity, shared species and similarity, as in Anne Chao's SPADE and SpadeR.",
    picture = "The estimates of the chosen analysis.",
    fields = list(
      analysis = choice_field("Analysis", stats::setNames(names(titles), titles), radio = TRUE),
      first = data_field("Group", when = paste0("!", only(several))),
      second = data_field("Compared with", when = only(pairs)),
      several = groups_field(when = only(several)),
      m = number_field("Further individuals or samples", 1, 1e12, optional = TRUE,
                       when = only("Prediction"), hint = "Leave this empty for as many again."),
      q = choice_field("Compare each pair by", convert = as.numeric, value = "2",
                       c("Which species are there (q = 0)" = "0", "Typical species (q = 1)" = "1",
                         "The commonest species (q = 2)" = "2"), when = only(several)),
      goal = choice_field("Abundances to compare", c(Relative = "relative", Absolute = "absolute"),
                          when = only("SimilarityMult"), folded = TRUE),
      k = cutoff_field(when = only("ChaoSpecies", "Prediction")),
      conf = conf_field(when = only("ChaoSpecies", "Prediction", "ChaoShared")),
      nboot = replicates_field(when = only(pairs, several))
    ),
    analyse = analyse_spade,
    refresh = function(session, groups) {
      choices <- group_choices(groups)
      updateSelectInput(session, "first", choices = choices, selected = 1)
      updateSelectInput(session, "second", choices = choices, selected = min(2, length(groups)))
      updateCheckboxGroupInput(session, "several", choices = choices)
    }
  )
}

analyse_spade <- function(value, data) {
  name <- value("analysis")
  analysis <- spade_analyses()[[name]]
  chosen <- spade_groups(value, data, analysis$groups)
  groups <- data$counts$assemblage[chosen]
  if (name == "Genetics" && data$type == "incidence") {
    refuse("analysis", "This needs counts of each allele, and your data are presences.")
  }
  by_column <- length(chosen) > 1 && !has_samples(data$records)
  data <- if (by_column) with_frequency_columns(data, chosen) else with_groups(data, chosen)
  settings <- switch(
    name,
    ChaoSpecies = c("k", "conf"), Prediction = c("m", "k", "conf"), ChaoShared = c("nboot", "conf"),
    SimilarityPair = "nboot", SimilarityMult = c("q", "nboot", "goal"), Genetics = c("q", "nboot")
  )
  arguments <- c(list("result", name, quote(survey), datatype = if (by_column) "incidence_freq"),
                 sapply(settings, value, simplify = FALSE))
  found <- analysed(data, do.call(assignment, arguments, quote = TRUE))
  report <- paste(utils::capture.output(print(found$result)), collapse = "\n")
  c(found, list(
    answer = tagList(
      headline(analysis$title, ": ", toString(groups)), p(analysis$about),
      p("These are the published methods. Their totals are minimums, and differ from the one",
        "under Richness."),
      tags$details(tags$summary("The full report"), listing_ui("The full report", report))
    ),
    columns = intersect(c("assemblage", "versus", "measure", "method", "q", "additional",
                          "estimate", "lower", "upper", "se"), names(as.data.frame(found$result))),
    plot = quote(plot(result)), height = panels_height(1, 320 + 12 * length(groups))
  ))
}

# The positions of the groups to analyse, of which there must be a number within `wanted`.
spade_groups <- function(value, data, wanted) {
  picked <- function(id, otherwise) picked_groups(value(id), data, otherwise)[1]
  if (wanted[1] == 1) {
    return(picked("first", 1L))
  }
  if (nrow(data$counts) == 1) refuse_one_group("analysis")
  if (wanted[2] == 2) {
    pair <- c(picked("first", 1L), picked("second", 2L))
    if (pair[1] == pair[2]) refuse("second", "Choose two different groups.")
    return(sort(pair))
  }
  ticked_groups(value, data)
}
