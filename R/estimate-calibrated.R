#' The calibrated estimator
#'
#' `method = "calibrated"`, in [richness()] and [predict_new()], is built so that its intervals
#' hold the truth about as often as they claim. **It is this package's own method and has not been
#' peer reviewed.** In a paper, cite the package and report a published estimator beside it.
#'
#' @section What it estimates:
#' Data set no upper limit on the richness of an infinite population, so the method only ever
#' predicts the new species that a stated effort \eqn{t} would find.
#' * [predict_new()] reports that prediction. It is `NA` for \eqn{t} above 100,000, and has a note
#'   above 20, where the calibration ends.
#' * [richness()] with a `fraction` \eqn{q} adds the prediction at \eqn{t = (1-q)/q} to the observed
#'   species. This is the richness of the whole area, if the units were chosen at random from it
#'   or their [design][survey-design] is declared.
#' * [richness()] without a `fraction` uses \eqn{t = 19}: the richness of a survey 20 times as
#'   large. Its note says so. Where many species are very rare, the total is higher.
#'
#' @section The model:
#' A species' rate \eqn{\lambda} is its expected count in the sample. Its count is Poisson; for
#' incidence data it is binomial, with \eqn{p = 1 - e^{-\lambda/T}} in each unit. Species lie along
#' \eqn{u = \log\lambda} as a Poisson process with density \eqn{\nu(u)}, where
#' \deqn{\log\nu(u) = c + a u - \kappa u^2/2 - e^{3(u_0 - u)} - e^{s(u - u_1)} +
#'   \sum_j b_j h_j(u).}
#' The hinges \eqn{h_j} let the slope change at eight knots, 1.25 apart from -5 to 3.75. They are
#' \eqn{\max(k_j - u, 0)} for the knots up to 0, and \eqn{\max(u - k_j, 0)} for the others.
#'
#' Nineteen shapes are fitted. In the table, "+/-" gives a normal prior's standard deviation, and
#' the ceiling \eqn{u_1} is measured from \eqn{\log(n/D)}, with a standard deviation of 1.5.
#'
#' | shape | prior weight | slope \eqn{a} | ceiling | other settings |
#' |---|---|---|---|---|
#' | near the log series | 0.784 | -0.2 + 6/\eqn{D} +/- 0.15 | 2 | |
#' | steep, as a vocabulary | 0.016 | -0.5 +/- 0.15 | 2 | |
#' | even (3) | 1/15 in all | 0.8 +/- 0.4 | 0 | one has \eqn{s = 3}; one has bends of sd 1 |
#' | lognormal (8) | 1/15 in all | 0 +/- 1.5 \eqn{\kappa} | 3 | see below |
#' | power law with a floor (6) | 1/15 in all | -0.9 +/- 0.3 | 3 | \eqn{u_0} = -4, ..., 1 +/- 0.5 |
#'
#' The first slope depends on the species seen, \eqn{D}, taken as at least 12: a short list comes
#' from a small pool, in which rare species run out sooner.
#'
#' The lognormals have \eqn{\kappa^{-1/2}} = 0.07, 0.15, 0.3, 0.5, 0.75, 1.1, 1.6 and 2.3. Otherwise
#' \eqn{\kappa = 0}, \eqn{s = 1} and there is no floor. The level \eqn{c} has a flat prior. Each
#' bend \eqn{b_j} has a standard deviation of 0.08, and a mean of -0.08 at the knots up to 0,
#' because every real community runs out of rare species in the end.
#'
#' The likelihood is Poisson in the numbers of species whose counts fall in bins that end at 1, 2,
#' 3, 4, 5, 6, 8, 10, 13, 17, 23, 32, 45 and 64. Commoner species, and those found in every unit,
#' are not fitted. Laplace's approximation gives each shape's posterior and its evidence, and the
#' shapes are averaged by prior weight times evidence. No random numbers are used.
#'
#' @section The estimate and its interval:
#' The new species expected are \eqn{\theta = \int \nu(u) e^{-\lambda}(1 - e^{-t\lambda}) du}.
#' Under each shape \eqn{\log\theta} is taken as normal, with its delta-method variance plus a
#' model error of \eqn{(\epsilon \log(1+t))^2}. \eqn{\epsilon} is 0.03 for the first two shapes and
#' the three lowest floors, and 0.1 for the rest, which can hide a second class of rare species.
#' Given the unit-by-species table, \eqn{\log(1 + w (1 + 1/t))} is added too, because rare species
#' often come in clumps, and the median is divided by \eqn{\sqrt{1 + w}}. Here
#' \eqn{w = 0.5 \max(T v - f_1, 0)/f_1^2}, \eqn{v} is the variance of the number of uniques per
#' unit, and \eqn{t} counts as at least one unit.
#'
#' The estimate is the median of the mixture, and at most \eqn{t f_1}. `se` is half the width of the
#' mixture's central 68%; for richness the Poisson variance \eqn{\theta} is added. The limits are
#' for the number that will really be found. On the square-root scale, the distance from the median
#' to the mixture's quantile is combined in quadrature with the Poisson noise \eqn{z/2}, and the
#' result is rounded to whole species.
#'
#' @section Survey designs:
#' * **Pooled counts.** Counts that [as_abundance()] summed over four or more units give way to the
#'   presences in those units, since a flock is one find.
#' * **`cluster`.** Each cluster is one unit.
#' * **`time`, `coords`.** The units are halved, and halved again, in time or across their longer
#'   side, and the four blocks are the units. Their turnover is \eqn{z = \log(R/B)/\log 4}, or 0 if
#'   that is negative, where \eqn{B} is the mean richness of a block and \eqn{R} that of as many
#'   random units. A share \eqn{\beta} of it is taken to go on at larger scales, so \eqn{D + \theta}
#'   is multiplied by \eqn{(1+t)^{\beta z}}. The variance of \eqn{\log\theta} gains
#'   \eqn{s^2 + (\eta \log(1+t))^2}, where \eqn{s} is its rise if \eqn{\beta} were 0.25 higher. In
#'   time \eqn{\beta} is 0.25 and \eqn{\eta} 0.1; in space they are 0.75 and 0.25. The estimate may
#'   then exceed \eqn{t f_1}.
#' * **The order of a run in time.** The next block follows the last, whose share \eqn{u} of the
#'   blocks' uniques is above its share \eqn{a} of the units if species keep arriving. So with
#'   probability \eqn{P}, \eqn{\theta} is multiplied by \eqn{u/a} instead, where that raises it
#'   more than \eqn{z} did. \eqn{u} has a beta prior worth four species, and its relative variance
#'   is added to that of \eqn{\log\theta}. The odds of \eqn{P} are the product of two Bayes
#'   factors, each for a share that is uniform above its value under interchangeable blocks: that of
#'   the last block in the uniques of the last three, and that of species in consecutive blocks
#'   among those in two or three. `note` reports turnover if \eqn{P} is over a half, or if species'
#'   first and last records are closer than in a random order, at the 5% level.
#' * **Unreliable singletons.** The model is first fitted without them, and predicts their number,
#'   with a model error of 0.2 in its logarithm. That takes their place, as [survey-design]
#'   describes. If it would make over a third of all records false, only that third is dropped, and
#'   the upper limit allows for none being false.
#'
#' With any of these, the `draws` of [richness()] come from the law that the interval describes, and
#' the limits of [effort_needed()] are the efforts at which those of \eqn{\theta} reach the target.
#'
#' @section How far to trust it:
#' The shapes and model errors were set by trial, on simulated communities, five complete censuses
#' and six other data sets, and the treatment of designs on fourteen. Eight constants (the first
#' slope's two, the mean bend, the factor in \eqn{w}, and each \eqn{\beta} and \eqn{\eta}) were
#' then chosen by an interval score, and checked by leaving out one data set at a time. In time that
#' score prefers \eqn{\beta = 0} and \eqn{\eta = 0.05}. The next higher values tried are used,
#' because they hold more often where species keep arriving.
#' `vignette("trust")` compares it with the other methods.
#'
#' The prior expects a long tail of rare species, as field data usually have. A small sample of a
#' short-tailed community looks the same, so there the estimate is too high. A design that is not
#' declared makes it too low, or with false singletons far too high. The forecast of a run in time
#' slows down, as most real series do, so it is too low where newcomers keep arriving, and far too
#' low beyond twice the run.
#'
#' @examples
#' # 60 plots that cover a tenth of the wood
#' richness(as_incidence(woodland), method = c("chao2", "calibrated"), fraction = 0.1)
#'
#' predict_new(butterflies, effort = c(1, 5), method = c("chao_shen", "calibrated"))
#' @name calibrated
NULL
