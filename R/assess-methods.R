#' Measure estimators against known truth
#'
#' Draws many surveys from a community whose species are known, applies each method to every one,
#' and reports how close the estimates came and how often their intervals held. All methods see the
#' same surveys.
#'
#' @section The truth:
#' For richness it is the number of species in the community. For predictions it is the *expected*
#' number of new species, \eqn{\sum_i (q_i(m) - q_i(m + tm))}, where \eqn{q_i(m)} is the chance that
#' a sample of size \eqn{m} misses species \eqn{i}. The intervals of [predict_new()] are for the
#' number that will really be found, so each trial goes on sampling, and `coverage` is judged
#' against what it finds. Under any design but random units, the expected number is the mean of
#' what the trials find.
#'
#' @section Your own design:
#' `design`, `clusters`, `misnamed` and `declare` go to [as_community()], and draw the surveys as a
#' run in time, in clusters, as one block, or with false names.
#'
#' @section Your own estimator:
#' A function in `method` is called once in each trial. Its first argument gets the survey, and
#' arguments with these names get what they say:
#' * `counts`: the individuals or occupied units of each species that was seen;
#' * `table`: the unit-by-species matrix of those species;
#' * `units`: the number of sampling units, or `NA`;
#' * `fraction`: the share sampled, or `NULL` if there is none or it is turned off;
#' * `effort`, `conf`: one effort at a time, and the confidence level.
#'
#' It returns one number, or a named vector, list or one-row data frame with an `estimate` and any
#' of `se`, `lower` and `upper`. An error or `NA` counts as a failed trial.
#'
#' @section Plot:
#' [plot()][plot.unseen_result()] draws each method against the sample size, or else the effort,
#' with a panel for each community. Its `type` picks one or more of the measures below, from
#' `"mean"` to `"failed"`.
#'
#' @section Threads and clusters:
#' The package's methods run on threads, and your own functions one trial at a time. When a
#' \pkg{future} plan is set, both are spread over its workers: see [unseen-workers].
#'
#' @param x (`character`, table, list or `unseen_community`) The community, or several: a
#'   unit-by-species census, a model's name such as `"zipf"`, or anything else that
#'   [as_community()] takes.
#' @param size (`numeric` or list) The sample sizes: sampling units, or individuals where the
#'   community has no units. For a census, values below 1 are shares of it. A list gives each
#'   community its own sizes. The default is that of [simulate_survey()].
#' @param method (`character`, function or list) Methods of [richness()] or, with `effort`, of
#'   [predict_new()]; your own function; or a list of names and named functions. The default is
#'   that of those two functions.
#' @param nsim (`integer(1)`) Trials at each size, up to a million.
#' @param effort (`numeric`) Up to 50 further efforts, as multiples of the sample, at which to
#'   assess predictions in place of richness. `Inf` is all the rest. It is 1 by default for methods
#'   that only predict.
#' @param fraction (`logical(1)`) Whether estimators of richness are told what share of a census
#'   was sampled, and so correct for a finite population.
#' @inheritParams richness
#' @inheritParams simulate_survey
#' @return A data frame with a row per community, size, method, cut-off and effort:
#' * `size`, `method`, and the `truth`.
#' * `mean`, `bias` (the mean less the truth) and `sd` of the estimates, and `mean_se`, their mean
#'   standard error.
#' * `rmse`, `mae`: the root mean squared and mean absolute errors, in species.
#' * `within10`: the share of estimates within 10% of the truth.
#' * `coverage`, `width`: the share of intervals that held the truth, and their mean width.
#' * `failed`: the number of trials with no estimate. The other columns leave them out.
#' * `no_interval`: the number of trials with an estimate but without both limits. `coverage` and
#'   `width` leave them out.
#' * `community`, `plot_area`, `fraction`, `cutoff`, `effort`, `nsim`: what was run.
#' * `note`: why trials failed.
#'
#' `assessment_trials()` gives a row per trial instead, with its `estimate`, `se`, `lower` and
#' `upper`, and the `target` that the interval should hold.
#' @references
#' Magnussen, S., Pelissier, R., He, F. and Ramesh, B. R. (2006) An assessment of sample-based
#' estimators of tree species richness in two wet tropical forest compartments in Panama and
#' India. *International Forestry Review* 8, 417-431. \doi{10.1505/ifor.8.4.417}
#' @family simulation
#' @examples
#' set.seed(1)
#' # The woodland as a census: how well do 6 to 24 of its plots tell its richness?
#' result <- assess(woodland, size = c(6, 12, 24), method = c("observed", "chao2", "jackknife2"))
#' result
#' head(assessment_trials(result))
#'
#' # Runs of visits with false names, when estimators are told of neither and of both
#' visits <- as_incidence(woodland, time = 1:60)
#' for (told in c(FALSE, TRUE)) {
#'   print(assess(visits, 30, "calibrated", nsim = 20, design = "time", misnamed = 0.05,
#'                declare = told))
#' }
#'
#' # Predictions in one of Chao and Shen's models
#' assess("zipf", method = c("chao_shen", "boneh"), effort = c(1, 3))
#'
#' # Your own estimator beside one of the package's
#' plus_singletons <- function(counts) length(counts) + sum(counts == 1)
#' assess(rates = rlnorm(100), size = 300, method = list("chao1", mine = plus_singletons),
#'        nsim = 50)
#' @export
assess <- function(x = NULL, size = NULL, method = NULL, nsim = 200, effort = NULL, conf = 0.95,
                   cutoff = 10, fraction = TRUE, nboot = 200, ...) {
  methods <- split_methods(method, substitute(method))
  effort <- assessed_effort(effort, methods$names)
  study <- new_study(community_from(x, ...), size, nsim, effort, check_flag(fraction, "fraction"))
  plan <- assessed_plan(methods, cutoff, study)
  trials <- length(study$scenarios$size) * study$nsim
  rows <- (length(plan$method) + length(methods$functions)) * max(length(effort), 1)
  check_result_size(trials * rows, "Lower `nsim`, or split the study into several calls.")
  check_table_cells(max(study$scenarios$cells))
  nboot <- check_nboot_used(nboot, length(methods$functions) > 0 || plan$random)
  settings <- core_settings(conf = check_conf(conf), nboot = nboot, random = TRUE)

  run <- function(entry, estimators, labels, cutoffs, ...) {
    found <- over_chunks(entry, trials, settings, function(which, settings) {
      list(study, estimators, as.double(length(which)), settings)
    }, ...)
    summarise_study(found, study, labels, cutoffs)
  }
  functions <- methods$functions
  parts <- c(
    if (!is.null(plan)) list(run(run_trials_, plan, plan$method, plan$shown_cutoff)),
    if (length(functions) > 0) {
      list(run(run_user_trials, functions, names(functions), NA_real_, user_functions = functions))
    }
  )
  columns <- join_chunks(lapply(parts, `[[`, "columns"))
  in_order <- order(unlist(lapply(parts, `[[`, "scenario")), match(columns$method, methods$labels))
  new_result(lapply(columns, `[`, in_order), "unseen_assessment", conf = settings$conf,
             trials = lapply(parts, `[[`, "trials"))
}

# The package's methods by name, the user's functions, and the labels of both in the order given.
split_methods <- function(method, expression) {
  if (is.function(method)) {
    method <- stats::setNames(list(method), if (is.name(expression)) as.character(expression))
  }
  if (!is.list(method) || length(method) == 0) {
    return(list(names = unique(method), labels = as.character(method)))
  }
  own <- vapply(method, is.function, NA)
  names <- unique(unlist(method[!own], use.names = FALSE))
  given <- c(names(method), character(length(method)))[which(own)]
  unique_labels <- distinct_names(c(as.character(names), ifelse(nzchar(given), given, "custom")))
  functions <- stats::setNames(method[own], utils::tail(unique_labels, sum(own)))
  method[own] <- names(functions)
  list(names = names, functions = functions, labels = unlist(lapply(method, as.character)))
}

assessed_effort <- function(effort, names) {
  if (is.null(effort)) {
    only_predict <- setdiff(method_table("prediction")$method, method_table("richness")$method)
    return(if (is.character(names) && any(names %in% only_predict)) 1)
  }
  effort <- unique(check_effort(effort))
  if (length(effort) > simulation_limits$efforts) {
    abort_input(paste0("`effort` has ", length(effort), " values."),
                paste0("Give at most ", simulation_limits$efforts, "."))
  }
  effort
}

# NULL when there are only the user's functions.
assessed_plan <- function(methods, cutoff, study) {
  if (is.null(methods$names) && length(methods$functions) > 0) {
    return(NULL)
  }
  type <- unique(vapply(study$communities, `[[`, "", "type"))
  if (length(type) > 1 && is.null(methods$names)) {
    abort_input("The communities give both abundance and incidence data, whose defaults differ.",
                "Give `method`, or assess the two kinds in separate calls.")
  }
  task <- if (is.null(study$effort)) "richness" else "prediction"
  method_plan(methods$names, unique(cutoff), task, type[1])
}

# `found` has a row for each trial, estimator and effort, and the first reason for each failure.
summarise_study <- function(found, study, labels, cutoffs) {
  scenarios <- study$scenarios
  effort <- study$effort %||% NA_real_
  grid <- expand.grid(effort = seq_along(effort), step = seq_along(labels),
                      scenario = seq_along(scenarios$size), KEEP.OUT.ATTRS = FALSE)
  scenario <- grid$scenario
  truth <- scenarios$truth[(scenario - 1) * length(effort) + grid$effort]
  shape <- list(rows = length(labels) * length(effort), nsim = study$nsim)
  if (anyNA(truth)) {
    values <- array(found$values, c(length(trial_values), shape$rows, study$nsim, max(scenario)))
    found_on_average <- apply(values[trial_values == "target", , , , drop = FALSE], c(2, 4), mean)
    truth[is.na(truth)] <- found_on_average[is.na(truth)]
  }
  measures <- from_core(summarise_trials_(found$values, truth, c(shape, core_settings())))
  keys <- list(
    size = scenarios$size[scenario], method = labels[grid$step],
    community = scenarios$name[scenario], plot_area = scenarios$plot_area[scenario],
    fraction = scenarios$fraction[scenario], cutoff = rep_len(cutoffs, length(labels))[grid$step],
    effort = effort[grid$effort]
  )
  note <- assessment_note(measures, found$reason[match(seq_along(truth), found$failed_row)])
  list(
    columns = c(keys[1:2], list(truth = truth), measures, keys[-(1:2)],
                list(nsim = rep(study$nsim, length(truth)), note = note)),
    scenario = scenario,
    trials = c(shape, list(keys = keys, values = found$values))
  )
}

assessment_note <- function(measures, reason) {
  sentences <- cbind(
    ifelse(measures$failed == 0, "",
           paste("Trials with no estimate (`failed`) are left out. The first said:", reason)),
    ifelse(measures$no_interval == 0, "",
           "Trials without both limits (`no_interval`) are left out of coverage and width."),
    ifelse(is.na(measures$sd) & !is.na(measures$mean), "These estimates give no sd.", ""),
    ifelse(is.na(measures$mean_se) & !is.na(measures$mean), "No trial gave a standard error.", "")
  )
  note <- apply(sentences, 1, function(row) paste(row[nzchar(row)], collapse = " "))
  replace(note, !nzchar(note), NA)
}

assessment_keys <- c("size", "method", "community", "plot_area", "fraction", "cutoff", "effort")
trial_values <- c("estimate", "se", "lower", "upper", "target")

#' @rdname assess
#' @param result (`unseen_assessment`) A result of `assess()`, or some of its rows.
#' @export
assessment_trials <- function(result) {
  require_argument(result, "result", "a result of assess()")
  result <- tidied(result)
  stored <- attr(result, "trials")
  key_of <- function(columns) row_keys(as.list(columns)[assessment_keys])
  intact <- is.data.frame(result) && !is.null(stored) && all(assessment_keys %in% names(result))
  wanted <- if (intact) key_of(result)
  held <- unlist(lapply(stored, function(part) key_of(part$keys)))
  if (!intact || !all(wanted %in% held) || anyDuplicated(wanted) ||
        anyDuplicated(held[held %in% wanted])) {
    abort_input("`result` does not hold the trials of all its rows.",
                paste("Give a result of assess(), or some of its rows with every column. Studies",
                      "can be bound only if they differ in community, size or method."))
  }
  columns <- join_chunks(lapply(stored, function(part) {
    position <- match(key_of(part$keys), wanted)
    row <- rep(which(!is.na(position)), each = part$nsim)
    trial <- rep_len(seq_len(part$nsim), length(row))
    trials_before <- (row - 1) %/% part$rows * part$nsim + trial - 1
    start <- (trials_before * part$rows + (row - 1) %% part$rows) * length(trial_values)
    values <- lapply(stats::setNames(seq_along(trial_values), trial_values), function(j) {
      value <- part$values[start + j]
      replace(value, !is.finite(value), NA)
    })
    keys <- lapply(part$keys, `[`, row)
    c(keys[1:2], list(trial = trial), values, keys[-(1:2)], list(position = position[row]))
  }))
  new_frame(lapply(columns[names(columns) != "position"], `[`, order(columns$position)))
}

#' @export
print.unseen_assessment <- function(x, digits = 3, ...) {
  shown <- as.data.frame(x)
  varies <- vapply(shown, function(column) length(unique(column)) > 1, NA)
  described <- c("community", "plot_area", "effort")
  leading <- intersect(described, names(shown)[varies])
  if (any(!is.na(shown[["effort"]]))) {
    leading <- union(leading, "effort")
  }
  hidden <- c(described, "fraction", "nsim",
              if (all(shown[["no_interval"]] %in% c(0, NA))) "no_interval")
  if (nrow(shown) == 0 || !all(c("size", "method", "nsim") %in% names(shown))) {
    return(NextMethod())
  }
  cat("Over", toString(format_count(unique(shown$nsim))), "trials at each size:\n")
  rounded <- intersect(names(shown), c("truth", "mean", "bias", "sd", "mean_se", "rmse", "mae",
                                       "width", "within10", "coverage"))
  shown[rounded] <- Map(round, shown[rounded],
                        digits - ifelse(rounded %in% c("within10", "coverage"), 1, 2))
  print.unseen_result(shown[c(leading, setdiff(names(shown), hidden))], digits = digits + 4, ...)
  invisible(x)
}
