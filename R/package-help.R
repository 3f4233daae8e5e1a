#' unseen: estimate the species that a survey missed
#'
#' Start with [SuperDuplicates()] if you have only a species list, and otherwise with [richness()]
#' and [predict_new()]. [unseen-glossary] defines the terms, and `vignette("unseen")` is a tour.
#' [read_survey()] reads your own files, and `vignette("trust")` helps to choose a method.
#'
#' @section What every function does:
#' * Results are data frames of unrounded numbers.
#' * Where a method is undefined for valid data, the row holds `NA` and `note` says why.
#' * Invalid input raises an error of class `unseen_error`.
#' * [set.seed()] fixes every result, on any number of threads. Methods that draw no random numbers
#'   leave the random stream alone.
#'
#' @section Options:
#' * `unseen.threads`: the number of threads, up to 1,024. The default is all cores, or two under
#'   `R CMD check`.
#' * `unseen.progress`: whether work that lasts over two seconds shows its progress. The default is
#'   [interactive()].
#' * `unseen.max_file_bytes` and `unseen.app_limits`: see [read_survey()] and [run_app()].
#'
#' @section Limits:
#' A count may be at most \eqn{10^{15}}, an assemblage may have \eqn{10^9} species, and a table
#' \eqn{2^{31} - 1} non-zero cells. `nboot` may be at most a million, and a result may have
#' 20 million rows or draws. Each function's page gives any limits of its own. A call that runs
#' short of memory, or meets a limit from [setTimeLimit()], ends in an ordinary error.
#'
#' @section Citing:
#' `citation("unseen")` lists the main papers, and [richness_methods()] the source of each method.
#' @keywords internal
"_PACKAGE"

#' Terms and symbols
#'
#' \describe{
#'   \item{Assemblage}{The species living in one place, or whatever else one estimate refers to.}
#'   \item{Abundance data}{A count of individuals for each species. \eqn{n} is their total.}
#'   \item{Incidence data}{Presence or absence in each of \eqn{T} sampling units. A species' count
#'     is the number of units that it was found in, and \eqn{n} is the total of those counts.}
#'   \item{\eqn{D}, \eqn{S}}{The numbers of species observed and present.}
#'   \item{\eqn{f_k}}{The number of species with a count of \eqn{k}; \eqn{f_0} were missed. For
#'     incidence data it is also written \eqn{Q_k}.}
#'   \item{Singletons, doubletons}{\eqn{f_1} and \eqn{f_2} of abundance data.}
#'   \item{Uniques, duplicates}{\eqn{Q_1} and \eqn{Q_2} of incidence data.}
#'   \item{\eqn{m}, \eqn{K}}{The sample size \eqn{m} is \eqn{n} for abundance data and \eqn{T} for
#'     incidence data. \eqn{K = (m-1)/m}, or 1 under Poisson sampling.}
#'   \item{Sample coverage}{The share of all individuals or incidences that belong to the species
#'     observed. It is estimated by \eqn{\hat C = 1 - f_1(1-A)/n}, where
#'     \eqn{A = 2 f_2/((m-1) f_1 + 2 f_2)}, or \eqn{2/((m-1)(f_1-1) + 2)} if \eqn{f_2 = 0}. It is
#'     usually far higher than the share of the species that were observed.}
#'   \item{Cut-off}{The largest count at which a species is treated as rare.}
#'   \item{Effort}{Further sampling, as a multiple of the sample already taken.}
#'   \item{\eqn{z}}{The normal quantile for the confidence level: 1.96 at 95 per cent.}
#' }
#' @name unseen-glossary
NULL
