#' Simulate surveys of a known community
#'
#' Draws surveys from a published model, from your own rates or probabilities, or without
#' replacement from a census.
#'
#' With rates \eqn{\lambda_i}, the counts are multinomial with probabilities
#' \eqn{\lambda_i/\sum\lambda}, or independent and Poisson. With probabilities \eqn{p_i}, species
#' \eqn{i} is found in each unit with chance \eqn{p_i}, independently of all else. A census gives a
#' simple random sample of its units or individuals, unless a `design` of [as_community()] is given.
#'
#' @param x (`character`, table or `unseen_community`) The community: a model's name such as
#'   `"zipf"`, a unit-by-species census, or anything else that [as_community()] takes.
#' @param size (`numeric(1)`) The sampling units of each survey, or its individuals where the
#'   community has no units. For a census, a value below 1 is a share of it. The default is a tenth
#'   of a census, 20 units for probabilities, and the sum of the rates for rates.
#' @param nsim (`integer(1)`) The number of surveys. Together they may have 20 million non-zero
#'   cells.
#' @param ... (any) Passed to [as_community()]: for instance `rates`, `probabilities`, `species`,
#'   `plot_size` or `design`.
#' @return An `unseen_survey` with an assemblage for each simulated survey. Its attribute `truth`
#'   is the community's richness, `fraction` the share of a census that was sampled, and
#'   `community` the community itself. `as.matrix()` gives its table, with a column for every
#'   species of the community, and a row for each unit, or for each survey if there are no units.
#' @inherit as_community references
#' @family simulation
#' @examples
#' set.seed(1)
#' survey <- simulate_survey("zipf")
#' survey
#' richness(survey)
#'
#' simulate_survey("broken_stick", size = 12, nsim = 3)
#' as.matrix(simulate_survey(rates = c(oak = 20, ash = 5, yew = 0.5), size = 30, nsim = 4))
#'
#' # Fifteen of the woodland's 60 plots
#' plots <- simulate_survey(woodland, size = 15)
#' richness(plots, method = "chao_lin", fraction = attr(plots, "fraction"))
#' @export
simulate_survey <- function(x = NULL, size = NULL, nsim = 1, ...) {
  study <- new_study(community_from(x, ...), size, nsim)
  scenario <- study$scenarios
  if (length(scenario$size) > 1) {
    abort_input("simulate_survey() takes one community and one `size`.",
                "Call it once for each, or compare them with assess().")
  }
  check_table_cells(study$nsim * scenario$cells)
  settings <- core_settings(first = 0, random = TRUE)
  survey <- survey_of_draws(from_core(draw_surveys_(study, study$nsim, settings)), study, 1)
  community <- study$communities[[1]]
  if (!is.null(size)) {
    community$size <- scenario$size
  }
  structure(survey, class = c("unseen_simulated", class(survey)), truth = community$richness,
            fraction = if (!is.na(scenario$fraction)) scenario$fraction, community = community)
}

# as_community(), with a plain error for an argument that it does not have.
community_from <- function(x, ...) {
  known <- names(formals(as_community))[-1]
  given <- c(names(list(...)), character(...length()))[seq_len(...length())]
  unknown <- setdiff(given, known)
  if (length(unknown) > 0) {
    abort_input(
      if (nzchar(unknown[1])) paste0("There is no argument `", unknown[1], "`.") else
        "There are too many unnamed arguments.",
      paste0("Give the model or census as `x`, and the sample size as `size`. The community's ",
             "other arguments are ", toString(known), ".")
    )
  }
  as_community(x, ...)
}

#' @export
print.unseen_simulated <- function(x, ...) {
  NextMethod()
  cat("Drawn from ", quoted(attr(x, "community")$name), ", which has ",
      format_count(attr(x, "truth")), " species.\n", sep = "")
  invisible(x)
}

#' @export
as.matrix.unseen_simulated <- function(x, ...) {
  NextMethod()
}
