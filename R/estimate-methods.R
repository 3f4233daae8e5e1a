#' List the methods
#'
#' @param task (`character(1)`) `"richness"` for the methods of [richness()], or `"prediction"`
#'   for those of [predict_new()].
#' @return A data frame with a row per method:
#' * `method`: its name.
#' * `data`: what it needs: `"abundance"`, `"incidence"`, `"both"` (either will do), or `"table"`
#'   (incidence data given as a unit-by-species table).
#' * `interval`: how its interval is found.
#' * `source`: where it was published.
#' * `cutoff`: whether the `cutoff` argument affects it.
#' @examples
#' richness_methods()[, c("method", "data", "source")]
#' richness_methods("prediction")$method
#' @export
richness_methods <- function(task = c("richness", "prediction")) {
  task <- check_choice(task, "task", c("richness", "prediction"))
  new_frame(method_table(task)[c("method", "data", "interval", "source", "cutoff")])
}

method_table <- local({
  tables <- NULL
  function(task) {
    if (is.null(tables)) {
      tables <<- method_tables_()
    }
    tables[[task]]
  }
})

default_methods <- list(
  richness = list(
    abundance = c("chao1", "ichao1", "ace", "jackknife1", "jackknife2"),
    incidence = c("chao2", "ichao2", "ice", "jackknife1", "jackknife2")
  ),
  prediction = list(abundance = "chao_shen", incidence = "chao")
)

# What to compute for each assemblage: every method once, or once for each cut-off if it has one.
# `random` says whether any of it draws random numbers on this `type` of data.
method_plan <- function(method, cutoff, task, type) {
  table <- method_table(task)
  if (is.null(method)) {
    method <- default_methods[[task]][[type]]
  }
  rows <- match(check_names(method, "method", table$method), table$method)
  cutoff <- check_cutoff(cutoff)
  if (!any(table$cutoff[rows]) && !identical(cutoff, 10)) {
    warn_unused("cutoff", "none of these methods has one",
                "See richness_methods() for those that do.")
  }
  repeats <- ifelse(table$cutoff[rows], length(cutoff), 1L)
  if (sum(as.double(repeats)) > 1e6) {
    abort_input("That is over a million methods and cut-offs for each assemblage.",
                "Ask for fewer cut-offs.")
  }
  rows <- rep(rows, repeats)
  cutoff <- cutoff[sequence(repeats)]
  list(
    method = table$method[rows],
    cutoff = cutoff,
    shown_cutoff = ifelse(table$cutoff[rows], cutoff, NA_real_),
    random = any(table$random_on[rows] %in% c("both", type, if (type == "incidence") "table"))
  )
}
