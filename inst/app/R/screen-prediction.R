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
      method_fields("prediction"),
      list(cutoff = cutoff_field(), conf = conf_field(), nboot = replicates_field())
    ),
    fold = "Other methods and options",
    analyse = analyse_prediction
  )
}

analyse_prediction <- function(value, data) {
  refuse_if_complete(data)
  asked <- sort(value("effort"))
  effort <- if (is_bounded(data)) unique(pmin(asked, horizon(data))) else asked
  methods <- chosen_methods(value, data)
  found <- analysed(data, c(total_steps(data), assignment(
    "result", "predict_new", quote(survey), effort = effort, method = methods,
    conf = value("conf"), cutoff = if (length(methods) > 1) value("cutoff"),
    nboot = if (length(methods) > 1) value("nboot")
  )))
  groups <- nrow(data$counts)
  height <- if (length(effort) == 1) {
    intervals_height(length(methods), groups)
  } else {
    panels_height(if (length(methods) > 1) groups else 1, if (groups > 1) 220 else 300)
  }
  told <- effort[which.min(abs(log(effort)))]
  leading <- found$result[found$result$method == methods[1] & found$result$effort == told, ]
  c(found, list(
    answer = tagList(
      prediction_answer(leading, value("conf")), horizon_ui(data, max(asked)),
      others_ui(methods, "Beyond as much work again, most are too low."),
      basis_ui(data, found)
    ),
    plot = quote(plot(result)), height = height
  ))
}

prediction_answer <- function(result, conf) {
  amount <- function(row) paste("about", rounded(row$estimate), "new species")
  amounts_answer(result, paste(further_words(result$effort[1]), "should find"), amount,
                 "No prediction.", conf)
}

further_words <- function(effort) {
  if (isTRUE(all.equal(effort, 1))) {
    "Sampling as much again"
  } else {
    paste("Sampling another", with_commas(signif(effort, 3)), "times as much")
  }
}
