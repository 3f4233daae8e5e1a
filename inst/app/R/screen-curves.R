# accumulation(): how the species list grows with effort.

curves_screen <- function() {
  exact <- "input.method == 'exact'"
  list(
    title = "Is my list levelling off?",
    lead = "A curve that still climbs steeply means that many species remain to be found.",
    picture = "Curves of the number of species against the size of the sample.",
    fields = list(
      method = choice_field("Kind of curve", radio = TRUE,
                            c("Smooth, and extended beyond the sample" = "exact",
                              "Samples in the order collected" = "collector",
                              "Samples in random orders" = "random",
                              "Coleman's approximation" = "coleman")),
      extent = number_field("Extend to this many times the sample", 1, 100, "2", whole = FALSE,
                            when = exact, hint = "Beyond 2 or 3 times, the curve is a guess."),
      estimator = choice_field("Also trace an estimate of the total",
                               c(None = "", Chao = "chao", "ACE or ICE" = "coverage",
                                 Jackknife = "jackknife"),
                               when = "/random|collector/.test(input.method)"),
      view = choice_field("Plot", c("Species against effort" = "size",
                                    "Species against coverage" = "coverage",
                                    "Coverage against effort" = "completeness")),
      points = number_field("Points on the curve", 3, limit("points"), optional = TRUE,
                            folded = TRUE, hint = "Leave this empty to have them chosen for you."),
      conf = conf_field(),
      nboot = replicates_field(when = "input.method == 'random'")
    ),
    analyse = analyse_curves
  )
}

analyse_curves <- function(value, data) {
  method <- value("method")
  estimator <- if (method %in% c("random", "collector") && !is.null(value("estimator"))) {
    c("observed", switch(value("estimator"), jackknife = "jackknife1",
                         chao = if (data$type == "incidence") "chao2" else "chao1",
                         coverage = if (data$type == "incidence") "ice" else "ace"))
  }
  sizes <- survey_sizes(data)
  extent <- if (method == "exact") value("extent") else 1
  along <- if (!is.null(value("points")) || !usual_points_suit(sizes, method, extent, data$type)) {
    curve_points(sizes, extent, c(value("points"), min(60, limit("points")))[1])
  }
  found <- analysed(data, assignment(
    "result", "accumulation", quote(survey), size = along$size, multiple = along$multiple,
    method = method, estimator = estimator, conf = value("conf"),
    nboot = if (method == "random") value("nboot")
  ))
  groups <- nrow(data$counts)
  in_panels <- !is.null(estimator) && groups > 1
  c(found, list(
    answer = tagList(curves_answer(data, method),
                     if (all(is.na(found$result$estimate))) cautions_ui(found$result$note[1])),
    plot = bquote(plot(result, type = .(value("view")))),
    columns = c("assemblage", "estimator", if (anyNA(sizes)) "multiple" else "size", "estimate",
                "lower", "upper", "coverage", "part"),
    height = if (in_panels) panels_height(groups, 200) else curves_height(groups)
  ))
}

# Left to itself, accumulation() goes to twice the sample in up to 200 points, or visits each unit.
usual_points_suit <- function(sizes, method, extent, type) {
  by_unit <- type == "incidence" && method %in% c("random", "collector")
  (method != "exact" || extent == 2) && (if (by_unit) max(sizes) else 200) <= limit("points")
}

# At most `points` positions, closest at the start, where curves bend most. Groups of different
# or unknown sizes are placed by multiples of their own size.
curve_points <- function(sizes, extent, points) {
  beyond <- if (extent > 1) points %/% 3 else 0
  shares <- bquote(seq(0, 1, length.out = .(points - beyond))^2)
  if (beyond > 0) {
    shares <- bquote(c(.(shares), seq(1, .(extent), length.out = .(beyond + 1))[-1]))
  }
  if (anyNA(sizes) || length(unique(sizes)) > 1) {
    list(multiple = shares)
  } else if (sizes[1] * extent <= points) {
    list(size = bquote(seq_len(.(max(round(sizes[1] * extent), 1)))))
  } else {
    list(size = bquote(unique(pmax(round(.(sizes[1]) * .(shares)), 1))))
  }
}

curves_answer <- function(data, method) {
  counts <- data$counts
  counts$size <- survey_sizes(data)
  words <- function(row) {
    paste0(rounded(row$observed), " species",
           if (!is.na(row$size)) paste(" in", sample_words(row$size, data$type)),
           if (!is.na(row$coverage)) sprintf(", with %.1f%% coverage", 100 * row$coverage), ".")
  }
  tagList(
    if (nrow(counts) > 1) group_lines(counts, words) else headline("You saw ", words(counts)),
    p("Coverage is the chance that the next find is a species already seen.",
      if (method == "exact") "A solid line is what your data show, and a dashed one a forecast.")
  )
}
