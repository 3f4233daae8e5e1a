# Reference data that are not ours to ship lie in the folder that UNSEEN_SHARED names.
shared_path <- function(...) {
  folder <- Sys.getenv("UNSEEN_SHARED")
  if (!nzchar(folder)) {
    testthat::skip("UNSEEN_SHARED is not set")
  }
  normalizePath(file.path(folder, ...), mustWork = TRUE)
}

# A complete census as a unit-by-species matrix, empty units included.
read_census <- function(name) {
  index <- utils::read.csv(shared_path("censuses", "designs.csv"))
  records <- utils::read.csv(shared_path("censuses", paste0(name, ".csv.gz")),
                             na.strings = "", colClasses = c(species = "character"))
  species <- factor(records$species)
  census <- matrix(0L, index$units[index$name == name], nlevels(species),
                   dimnames = list(NULL, levels(species)))
  census[cbind(records$unit, as.integer(species))] <- records$count
  census
}

# The same as a survey, with its units' times and places where they are known. A unit that lacks the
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
