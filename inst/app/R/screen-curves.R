# accumulation(): how the species list grows with effort.

curves_screen <- function() {
  exact <- "input.method == 'exact'"
  list(
    title = "Is my list levelling off?",
    lead = "A curve that still climbs steeply means that many species remain to be found.",
    picture = "Curves of the number of species against the size of the sample.",
    fields = list(
      method = choice_field("Kind of curve", radio = TRUE,
                            c("Smooth, with a forecast" = "exact",
                              "Samples in the order collected" = "collector",
                              "Samples in random orders" = "random",
                              "Coleman's approximation" = "coleman")),
      extent = number_field("Extend to this many times the sample", 1, 100, "2", whole = FALSE,
                            when = exact, hint = "The further it goes, the less sure it is."),
      forecast = choice_field("Forecast by", when = exact, folded = TRUE,
                              c("Calibrated, as on the other screens" = "calibrated",
                                "Chao's published method, as in iNEXT" = "chao")),
      estimator = choice_field("Also trace an estimate of the total",
                               c(None = "", Chao = "chao", "ACE or ICE" = "coverage",
                                 Jackknife = "jackknife"),
                               when = "/random|collector/.test(input.method)", folded = TRUE),
      view = choice_field("Plot", c("Species against effort" = "size",
                                    "Species against coverage" = "coverage",
                                    "Coverage against effort" = "completeness"), folded = TRUE),
      points = number_field("Points on the curve", 3, limit("points"), optional = TRUE,
                            folded = TRUE, hint = "Leave this empty to have them chosen for you."),
      conf = conf_field(),
      nboot = replicates_field(when = "input.method == 'random'")
    ),
    fold = "Other methods and options",
    analyse = analyse_curves
  )
}

analyse_curves <- function(value, data) {
  method <- value("method")
  estimator <- traced_estimators(value, data$type)
  sizes <- survey_sizes(data)
  asked <- curve_extent(value)
  extent <- if (is_bounded(data)) min(asked, horizon(data) + 1) else asked
  leads <- extent > 1 && value("forecast") == "calibrated"
  usual <- !leads && usual_points_suit(sizes, method, extent, data$type)
  points <- c(value("points"), if (!usual) min(60, limit("points")))[1]
  along <- if (!is.null(points)) curve_points(sizes, extent, points)
  curve <- assignment(
    "result", "accumulation", quote(survey), size = along$size, multiple = along$multiple,
    method = method, estimator = estimator, conf = value("conf"),
    nboot = if (leads) 0 else if (method == "random") value("nboot")
  )
  found <- analysed(data, if (leads) forecast_steps(curve, along, data, value("conf")) else curve)
  c(found, list(
    answer = tagList(
      curves_answer(data, if (leads) found$result, extent, value("conf")),
      curves_key(data, method), horizon_ui(data, asked - 1),
      curves_cautions(found$result, leads), if (leads) basis_ui(data, found)
    ),
    plot = bquote(plot(result, type = .(value("view")))),
    columns = c("assemblage", "estimator", if (anyNA(sizes)) "multiple" else "size", "estimate",
                "lower", "upper", "coverage", "part"),
    height = panels_height(if (is.null(estimator)) 1 else nrow(data$counts), 300)
  ))
}

curves_cautions <- function(result, leads) {
  estimates <- any(result$part %in% "extrapolation" | result$estimator != "observed")
  cautions_ui(c(
    if (all(is.na(result$estimate))) note_words(result[nrow(result), ]),
    if (estimates && !leads) "This is not the method used under Richness, so its numbers differ."
  ))
}

traced_estimators <- function(value, type) {
  if (value("method") %in% c("random", "collector") && !is.null(value("estimator"))) {
    c("observed", switch(value("estimator"), jackknife = "jackknife1",
                         chao = if (type == "incidence") "chao2" else "chao1",
                         coverage = if (type == "incidence") "ice" else "ace"))
  }
}

# Only Chao's method forecasts the coverage.
curve_extent <- function(value) {
  extends <- value("method") == "exact" && (value("view") == "size" || value("forecast") == "chao")
  if (extends) value("extent") else 1
}

# accumulation() goes on by Chao's method. These steps run the step `curve` at the positions
# `along`, and put the page's own forecast in the place of Chao's.
forecast_steps <- function(curve, along, data, conf) {
  curve[[3]][[names(along)]] <- quote(at)
  sample <- if (names(along) == "size") survey_sizes(data)[1] else 1
  if (doubts_names(data)) {
    curve[[3]][[2]] <- call(paste0("as_", data$type), quote(survey), singletons = "trusted")
  }
  c(total_steps(data), bquote(at <- .(along[[1]])), curve,
    quote(species <- c("estimate", "lower", "upper")),
    if (doubts_names(data)) doubtful_steps(sample, data, conf) else
      predicted_steps(sample, data, conf))
}

predicted_steps <- function(sample, data, conf) {
  c(
    bquote(beyond <- rep(at > .(sample), nrow(total))),
    if (sample == 1) quote(further <- at[at > 1] - 1) else
      bquote(further <- at[at > .(sample)] / .(sample) - 1),
    assignment("forecast", "predict_new", quote(survey), effort = quote(further),
               method = lead_method(data), conf = conf),
    quote(result[beyond, species] <- as.data.frame(forecast)[species] +
            rep(seen, each = length(further))),
    quote(result[beyond, c("coverage", "note")] <- list(NA, forecast$note))
  )
}

# The curve of the records is moved to meet `seen`: singletons add to it in proportion to the size.
# Beyond that, only richness() carries the doubt about their number into the interval.
doubtful_steps <- function(sample, data, conf) {
  c(
    quote(result$estimate <- result$estimate +
            result$multiple * rep(seen - total$observed, each = length(at))),
    quote(result$coverage <- NA_real_),
    if (sample == 1) quote(times <- at) else bquote(times <- at / .(sample)),
    quote(columns <- c(species, "note")),
    bquote(for (m in times[times >= 1]) {
      larger <- richness(survey, method = .(lead_method(data)), conf = .(conf), fraction = 1 / m)
      result[rep(times == m, nrow(total)), columns] <- as.data.frame(larger)[columns]
    })
  )
}

# Left to itself, accumulation() goes to twice the sample in up to 200 points, or visits each unit.
usual_points_suit <- function(sizes, method, extent, type) {
  by_unit <- type == "incidence" && method %in% c("random", "collector")
  (method != "exact" || extent == 2) && (if (by_unit) max(sizes) else 200) <= limit("points")
}

# At most `points` positions, closest at the start, where curves bend most. They are whole sizes if
# these serve every group and reach the extent, and otherwise multiples of each group's own size.
curve_points <- function(sizes, extent, points) {
  beyond <- if (extent > 1) points %/% 3 else 0
  shares <- bquote(seq(0, 1, length.out = .(points - beyond))^2)
  if (beyond > 0) {
    shares <- bquote(c(.(shares), seq(1, .(extent), length.out = .(beyond + 1))[-1]))
  }
  whole <- isTRUE(abs(sizes[1] * extent - round(sizes[1] * extent)) < 1e-6)
  if (anyNA(sizes) || length(unique(sizes)) > 1 || !whole) {
    list(multiple = shares)
  } else if (sizes[1] * extent <= points) {
    list(size = bquote(seq_len(.(max(round(sizes[1] * extent), 1)))))
  } else {
    list(size = bquote(unique(pmax(round(.(sizes[1]) * .(shares)), 1))))
  }
}

# `forecast` is the result, if its curves go on to `extent` by the leading method.
curves_answer <- function(data, forecast, extent, conf) {
  rows <- data$counts
  rows$size <- survey_sizes(data)
  rows$end <- NA
  if (!is.null(forecast)) {
    ends <- as.data.frame(forecast)[!duplicated(forecast$assemblage, fromLast = TRUE), ]
    rows[c("end", "lower", "upper")] <- ends[c("estimate", "lower", "upper")]
  }
  words <- function(row) {
    paste0(rounded(row$observed), " species",
           if (!is.na(row$size)) paste(" in", sample_words(row$size, data$type)), ".",
           if (!is.na(row$end)) {
             paste0(" ", further_words(extent - 1), " should make it about ",
                    rounded(row$end), interval_words(row$lower, row$upper, conf), ".")
           })
  }
  if (nrow(rows) > 1) group_lines(rows, words) else headline("You saw ", words(rows))
}

# The curve in the order collected is the only one that keeps doubtful names as they are.
curves_key <- function(data, method) {
  p("A solid line is what your data show,",
    if (doubts_names(data) && method != "collector") "with the species found once re-estimated,",
    "and a dashed one a forecast. Coverage is the chance that the next find is a species",
    "already seen.")
}
