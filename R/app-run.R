#' Open the web page
#'
#' Serves a page for people who do not use R. Its first screen is [SuperDuplicates()], from two
#' numbers or a pasted list. The others take any file that [read_survey()] reads, show how it was
#' read, and put the reader's questions as buttons. Each result comes with its table, its plot and
#' the R code that produced it.
#'
#' @section One answer:
#' The page asks how the data were collected: at random, on repeat visits, at a few sites or in one
#' part of an area; whether names may be wrong; and what share of the whole was covered. It
#' declares that [design][survey-design] and no other. Until it is told, each answer carries a
#' caution.
#'
#' Four screens rest on the same [calibrated] total, which is that of the whole area if the share
#' is known, and otherwise that of a survey 20 times as large. Published methods can be unfolded
#' beside it, and the SPADE analyses have a screen of their own.
#'
#' | screen | runs |
#' |---|---|
#' | Richness | [richness()] |
#' | Prediction | [predict_new()] |
#' | Effort | [effort_needed()], with a share of the total as a number of new species |
#' | Curves | [accumulation()] within the sample, and [predict_new()] beyond it |
#'
#' The Diversity screen runs [hill_numbers()], and the Compare screen [compare_groups()].
#'
#' @section Putting it on a server:
#' By default only your own computer can reach the page. To share it, install unseen and shiny on a
#' Shiny server, with readxl for Excel files, and deploy the folder
#' `system.file("app", package = "unseen")` as it is. The page loads nothing from other sites, and
#' deletes an upload when its visitor leaves. It has no log-in, and one R process answers its
#' visitors in turn.
#'
#' @section Limits:
#' Change any of these with `limits`, or on a server with the option `unseen.app_limits`.
#'
#' | name | default | limits |
#' |---|---|---|
#' | `upload_mb` | 10 | an uploaded file, in MB |
#' | `unpacked_mb` | 100 | that file when unpacked; an Excel file gets an eighth of this |
#' | `paste_mb` | 1 | pasted text |
#' | `replicates` | 1000 | bootstrap replicates and random orders |
#' | `assemblages` | 200 | assemblages in one analysis |
#' | `communities` | 20 | communities compared with one another |
#' | `points` | 200 | points on a curve |
#' | `seconds` | 60 | the time that one analysis may take |
#'
#' @section Downloaded tables:
#' Tables are unrounded CSV in UTF-8. A name that starts with `=`, `+`, `-` or `@` is given a
#' leading apostrophe, so that a spreadsheet does not run it as a formula.
#'
#' @param port (`integer(1)`) The port to listen on. By default a free one is chosen.
#' @param launch.browser (`logical(1)` or `function`) Whether to open the page in a browser, or a
#'   function that is given its address.
#' @param ... (any) Passed to [shiny::runApp()].
#' @param host (`character(1)`) The address to listen on. The default is the loopback address,
#'   whatever the option `shiny.host` says.
#' @param limits (`list`) Named limits, in place of the defaults below.
#' @return Nothing. The function runs until it is interrupted.
#' @examples
#' # The folder to deploy
#' list.files(system.file("app", package = "unseen"))
#'
#' if (interactive()) {
#'   run_app(limits = list(upload_mb = 100, unpacked_mb = 1000))
#' }
#' @export
run_app <- function(port = NULL, launch.browser = interactive(), ..., # nolint: object_name_linter.
                    host = "127.0.0.1", limits = getOption("unseen.app_limits")) {
  if (!is.null(port)) {
    port <- as.integer(check_whole(port, "port", 1, 65535, single = TRUE))
  }
  if (!is.function(launch.browser)) {
    check_flag(launch.browser, "launch.browser")
  }
  if (!is.character(host) || length(host) != 1 || is.na(host)) {
    abort_input(paste0("`host` must be one address, such as \"127.0.0.1\"; it is ",
                       describe_value(host), "."))
  }
  folder <- system.file("app", package = "unseen")
  previous <- options(unseen.app_limits = check_app_limits(limits, folder), shiny.autoload.r = TRUE)
  on.exit(options(previous))
  if (!requireNamespace("shiny", quietly = TRUE)) {
    abort_input("The web page needs the shiny package.",
                "Install it with install.packages(\"shiny\").")
  }
  invisible(shiny::runApp(folder, port = port, launch.browser = launch.browser, host = host, ...))
}

check_app_limits <- function(limits, folder) {
  if (length(limits) == 0) {
    return(NULL)
  }
  page <- new.env()
  sys.source(file.path(folder, "R", "limits.R"), page)
  for (name in check_names(names(limits), "names(limits)", names(page$default_limits))) {
    check_numbers(limits[[name]], paste0("limits$", name), "one positive number",
                  function(x) x > 0 & is.finite(x), single = TRUE)
  }
  as.list(limits)
}
