# richness(): how many species there are in all.

richness_screen <- function() {
  usual <- list(abundance = c("chao1", "ichao1", "ace", "jackknife1", "jackknife2", "calibrated"),
                incidence = c("chao2", "ichao2", "ice", "jackknife1", "jackknife2", "calibrated"))
  list(
    title = "How many species are there?",
    lead = "Estimates of the total, seen and unseen, by several methods side by side.",
    picture = "Each estimate of richness with its interval, beside the number of species seen.",
    fields = c(
      list(fraction = number_field(
        "Percentage of the area that you sampled", 0.0001, 100, whole = FALSE, optional = TRUE,
        hint = "Leave this empty unless your samples cover a known part of a bounded area."
      )),
      method_fields("richness", usual),
      list(cutoff = cutoff_field(), conf = conf_field(), nboot = replicates_field())
    ),
    analyse = analyse_richness
  )
}

analyse_richness <- function(value, data) {
  once_or_more <- is_once_or_more(data)
  methods <- value(paste0(data$type, "_methods"))
  if (once_or_more) methods <- "superduplicates"
  found <- analysed(data, assignment(
    "result", "richness", quote(survey), method = methods, conf = value("conf"),
    cutoff = value("cutoff"), nboot = value("nboot"),
    fraction = if (!is.null(value("fraction"))) call("/", value("fraction"), 100)
  ))
  c(found, list(
    answer = tagList(
      richness_answer(found$result, value("conf")),
      if (once_or_more) cautions_ui("A once-or-more list allows only the SuperDuplicates method.")
    ),
    columns = c("assemblage", "method", "estimate", "lower", "upper", "se", "observed"),
    plot = quote(plot(result)), height = intervals_height(length(methods), nrow(data$counts))
  ))
}

richness_answer <- function(result, conf) {
  leading <- leading_rows(result)
  words <- function(row) {
    if (is.na(row$estimate)) {
      return(paste0(rounded(row$observed), " species seen, and no estimate. ", row$note))
    }
    paste0(rounded(row$observed), " species seen, about ", rounded(row$estimate), " in all by ",
           method_title(row$method), interval_words(row$lower, row$upper, conf), ".")
  }
  estimates <- stats::na.omit(result$estimate)
  calibrated <- result$method == "calibrated" & !is.na(result$estimate)
  tagList(
    if (nrow(leading) > 1) {
      group_lines(leading, words)
    } else if (is.na(leading$estimate)) {
      headline(words(leading))
    } else {
      headline("You saw ", rounded(leading$observed), " species. ", method_title(leading$method),
               " puts the total at ", emphasised("about ", rounded(leading$estimate)),
               interval_words(leading$lower, leading$upper, conf), ".")
    },
    p(if (nrow(leading) == 1 && length(estimates) > 1) {
      paste0("The ", length(estimates), " methods give from ", rounded(min(estimates)), " to ",
             rounded(max(estimates)), ".")
    },
    "Read these as minimums: no survey shows how many species are too rare to appear in it."),
    if (any(calibrated)) {
      p("The calibrated method is this package's own, and is not peer reviewed. Its interval also",
        "allows for the method itself being wrong.",
        if (nrow(leading) == 1) paste0("It gives about ", rounded(result$estimate[calibrated]),
                                       interval_words(result$lower[calibrated],
                                                      result$upper[calibrated], conf), "."))
    }
  )
}
