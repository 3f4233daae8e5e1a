# The survey designs, scores and data that the studies of the calibrated estimator share.

# `needs` is what a census must know, and each of the `options` goes to as_community().
design_settings <- list(
  random = list(shares = c(0.05, 0.1, 0.2), options = list(list())),
  pooled = list(shares = c(0.05, 0.1, 0.2), needs = "counts",
                options = list(list(datatype = "abundance"))),
  time = list(shares = c(0.1, 0.2, 0.5), needs = "time", options = list(list(design = "time"))),
  clusters = list(shares = c(0.1, 0.2), needs = "coords",
                  options = Map(list, design = "clusters", clusters = c(4, 8, 16))),
  block = list(shares = c(0.1, 0.2), needs = "coords", options = list(list(design = "block"))),
  misnamed = list(shares = c(0.1, 0.2), options = list(list(misnamed = 0.01)))
)

trials_per_option <- function(design, nsim) {
  ceiling(nsim / length(design_settings[[design]]$options))
}

# Binds what `trial(community, share)` gives for each census that suits the design.
over_settings <- function(censuses, design, trial, shares = design_settings[[design]]$shares) {
  setting <- design_settings[[design]]
  do.call(rbind, Map(function(census, name) {
    known <- c(names(Filter(Negate(is.null), census[c("time", "coords")])),
               if (max(census$table$count) > 1) "counts")
    if (!all(setting$needs %in% known)) {
      return(NULL)
    }
    do.call(rbind, lapply(setting$options, function(options) {
      community <- do.call(as_community, c(list(census), options))
      cbind(design, census = name, do.call(rbind, lapply(shares, trial, community = community)))
    }))
  }, censuses, names(censuses), USE.NAMES = FALSE))
}

# In % of the truth. The score is the width of the 95% interval plus 40 times any miss.
score_trials <- function(found, truth) {
  miss <- pmax(found$lower - truth, truth - found$upper, 0) / truth
  width <- (found$upper - found$lower) / truth
  100 * data.frame(bias = found$estimate / truth - 1, error = abs(found$estimate / truth - 1),
                   held = miss == 0, width, score = width + 40 * miss)
}

mean_by_design <- function(scores) {
  stats::aggregate(scores[c("bias", "error", "held", "width", "score")],
                   list(design = factor(scores$design, unique(scores$design))), mean)
}

# A census as a survey, with its units' times and places where they are known. A unit that lacks the
# place which the others have is left out.
read_census_survey <- function(name) {
  file <- file.path(shared_path("censuses"), paste0(name, ".units.csv.gz"))
  units <- if (file.exists(file)) utils::read.csv(file) else data.frame(x = NA, time = NA)
  kept <- !is.na(units$x) | all(is.na(units$x))
  units <- units[kept, ]
  as_incidence(read_census(name)[kept, ], species_in = "columns",
               time = if (!anyNA(units$time)) units$time,
               coords = if (!anyNA(units$x)) units[c("x", "y")])
}

shared_censuses <- function() {
  names <- utils::read.csv(shared_path("censuses", "designs.csv"))$name
  lapply(stats::setNames(nm = names), read_census_survey)
}

# The words of some files, in blocks of ten lines.
text_census <- function(files) {
  words <- strsplit(tolower(unlist(lapply(files, readLines))), "[^a-z]+")
  block <- rep((seq_along(words) - 1) %/% 10, lengths(words))
  unclass(table(block, unlist(words), exclude = ""))
}

packaged <- function(name, package) get(utils::data(list = name, package = package))
