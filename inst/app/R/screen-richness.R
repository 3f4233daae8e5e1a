# richness(): how many species there are in all.

richness_screen <- function() {
  list(
    title = "How many species are there?",
    lead = "The total, seen and unseen. Prediction, Effort and Curves rest on this same answer.",
    picture = "The estimate of richness with its interval, beside the number of species seen.",
    fields = c(method_fields("richness"),
               list(cutoff = cutoff_field(), conf = conf_field(), nboot = replicates_field())),
    fold = "Other methods and options",
    analyse = analyse_richness
  )
}

analyse_richness <- function(value, data) {
  methods <- chosen_methods(value, data)
  found <- analysed(data, assignment(
    "result", "richness", quote(survey), method = methods, conf = value("conf"),
    cutoff = if (length(methods) > 1) value("cutoff"),
    nboot = if (length(methods) > 1) value("nboot"), fraction = fraction_call(data)
  ), needs_counts = FALSE)
  c(found, list(
    answer = tagList(
      richness_answer(found$result[found$result$method == methods[1], ], data, value("conf")),
      others_ui(methods, "Most give a minimum for an area without bounds, and so are lower."),
      basis_ui(data, found)
    ),
    columns = c("assemblage", "method", "estimate", "lower", "upper", "se", "observed"),
    plot = quote(plot(result)), height = intervals_height(length(methods), nrow(data$counts))
  ))
}

richness_answer <- function(result, data, conf) {
  words <- function(row) {
    if (is.na(row$estimate)) {
      return(paste0(rounded(row$observed), " species seen, and no estimate. ", note_words(row)))
    }
    paste0("about ", rounded(row$estimate), interval_words(row$lower, row$upper, conf),
           ". You saw ", rounded(row$observed), ".")
  }
  if (nrow(result) > 1) {
    tagList(headline("Species in ", scope_words(data), ":"), group_lines(result, words))
  } else if (is.na(result$estimate)) {
    headline(words(result))
  } else {
    headline("You saw ", rounded(result$observed), " species. Expect ",
             emphasised("about ", rounded(result$estimate), " species"), " in ", scope_words(data),
             interval_words(result$lower, result$upper, conf), ".")
  }
}
