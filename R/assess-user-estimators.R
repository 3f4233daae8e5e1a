# The trials of the user's own estimators, which have to run in R.

# The counterpart of `run_trials_()`, on the same surveys.
run_user_trials <- function(study, functions, count, settings) {
  show_progress <- progress_meter(settings$progress)
  on.exit(show_progress(NULL))
  # Surveys are drawn a batch at a time, which bounds their memory.
  batch_size <- max(min(1e6 %/% max(study$scenarios$cells), 1000), 1)
  batches <- lapply(seq(0, count - 1, by = batch_size), function(done) {
    batch <- utils::modifyList(settings, list(first = settings$first + done, progress = FALSE))
    draws <- from_core(draw_surveys_(study, min(batch_size, count - done), batch))
    keeping_random_stream(join_chunks(lapply(seq_along(draws), function(i) {
      show_progress((done + i) / count)
      scenario <- (batch$first + i - 1) %/% study$nsim + 1
      run_user_trial(draws[[i]], study, scenario, functions, settings$conf)
    })))
  })
  join_chunks(batches)
}

run_user_trial <- function(draw, study, scenario, functions, conf) {
  survey <- survey_of_draws(list(draw), study, scenario)
  fraction <- study$scenarios$fraction[scenario]
  known <- list(units = survey$units, conf = conf,
                fraction = if (study$corrected && !is.na(fraction)) fraction)
  predicting <- !is.null(study$effort)
  targets <- if (predicting) draw$discoveries else study$scenarios$truth[scenario]
  rows <- unlist(recursive = FALSE, lapply(seq_along(functions), function(i) {
    lapply(seq_along(targets), function(j) {
      # A stream of the trial's own makes random estimators agree on any number of workers.
      set.seed(draw$seed, "Mersenne-Twister", "Inversion", "Rejection")
      arguments <- user_arguments(functions[[i]], survey, c(known, list(effort = study$effort[j])))
      answer <- tryCatch(do.call(functions[[i]], arguments), error = identity)
      read_user_answer(answer, names(functions)[i], targets[j])
    })
  }))
  reason <- vapply(rows, `[[`, "", "reason")
  list(values = unlist(lapply(rows, `[[`, "values")),
       failed_row = (scenario - 1) * length(rows) + which(!is.na(reason)),
       reason = reason[!is.na(reason)])
}

user_arguments <- function(estimator, survey, known) {
  wanted <- names(formals(args(estimator)))
  if (any(c("counts", "table") %in% wanted)) {
    table <- as.matrix(survey$table)[, diff(survey$table$start) > 0, drop = FALSE]
    known$table <- table
    known$counts <- colSums(if (survey$type == "incidence") table > 0 else table)
  }
  if (is.null(known$effort)) {
    known$effort <- NULL
  }
  c(if (!isTRUE(wanted[1] %in% names(known))) list(survey), known[intersect(wanted, names(known))])
}

read_user_answer <- function(answer, label, target) {
  if (inherits(answer, "error")) {
    if (is_time_limit(answer)) {
      stop(answer)
    }
    return(list(values = c(rep(NA_real_, 4), target), reason = conditionMessage(answer)))
  }
  parts <- as.list(answer)
  if (length(parts) == 1 && !isTRUE(names(parts) %in% trial_values)) {
    names(parts) <- "estimate"
  }
  numbers <- parts[intersect(trial_values[1:4], names(parts))]
  is_number <- function(x) length(x) == 1 && is.atomic(x) && (is.numeric(x) || is.na(x))
  if (!"estimate" %in% names(numbers) || !all(vapply(numbers, is_number, NA))) {
    abort_input(paste0("The function ", quoted(label), " returned ", describe_value(answer), "."),
                paste("It must return one number, or one each of `estimate` and, if it has them,",
                      "`se`, `lower` and `upper`, by name."))
  }
  values <- unname(vapply(numbers, as.double, 0)[trial_values[1:4]])
  reasons <- c(as.character(parts[["note"]]), "The function gave no finite number.")
  list(values = c(values, target),
       reason = if (is.finite(values[1])) NA_character_ else reasons[!is.na(reasons)][1])
}
