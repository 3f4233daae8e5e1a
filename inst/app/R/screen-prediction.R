# predict_new(): what more sampling would find.

prediction_screen <- function() {
  list(
    title = "What would more sampling find?",
    lead = "The new species to expect if you carried on in the same way.",
    picture = "The number of new species expected against further effort, with intervals.",
    fields = c(
      list(effort = number_field(
        "Further effort, as multiples of your survey", 0.001, 1000, "0.5, 1, 2", whole = FALSE,
        most = 20, hint = "1 is as much again, and 0.5 half as much again. Give one or several."
      )),
      method_fields("prediction", list(abundance = "chao_shen", incidence = "chao")),
      list(cutoff = cutoff_field(), conf = conf_field(), nboot = replicates_field())
    ),
    analyse = analyse_prediction
  )
}

analyse_prediction <- function(value, data) {
  effort <- sort(value("effort"))
  methods <- value(paste0(data$type, "_methods"))
  found <- analysed(data, assignment(
    "result", "predict_new", quote(survey), effort = effort, method = methods,
    conf = value("conf"), cutoff = value("cutoff"), nboot = value("nboot")
  ))
  groups <- nrow(data$counts)
  height <- if (length(effort) == 1) {
    intervals_height(length(methods), groups)
  } else if (length(methods) > 1) {
    panels_height(groups, if (groups > 1) 200 else 300)
  } else {
    curves_height(groups)
  }
  c(found, list(answer = prediction_answer(found$result, effort, value("conf")),
                plot = quote(plot(result)), height = height))
}

prediction_answer <- function(result, effort, conf) {
  told <- effort[which.min(abs(log(effort)))]
  leading <- leading_rows(result[result$effort == told, ])
  opening <- if (told == 1) "Sampling as much again" else paste("Sampling another", told, "times")
  if (told != 1) opening <- paste(opening, "as much")
  amount <- function(row) paste("about", rounded(row$estimate), "new species")
  words <- function(row) {
    if (is.na(row$estimate)) {
      return(paste("No prediction.", row$note))
    }
    paste0(amount(row), interval_words(row$lower, row$upper, conf), ".")
  }
  tagList(
    if (nrow(leading) > 1) {
      tagList(headline(opening, " should find:"), group_lines(leading, words))
    } else if (is.na(leading$estimate)) {
      headline(words(leading))
    } else {
      headline(opening, " should find ", emphasised(amount(leading)),
               interval_words(leading$lower, leading$upper, conf), ".")
    },
    p("The default method is dependable up to as much work again, and mostly too low beyond.")
  )
}
