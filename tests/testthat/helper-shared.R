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
