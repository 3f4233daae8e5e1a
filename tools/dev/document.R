# Regenerates NAMESPACE and man/ without compiling the package.

load_with_data <- function(path) {
  environment <- new.env(parent = globalenv())
  methods::setPackageName("unseen", environment)
  for (file in sort(list.files(file.path(path, "R"), full.names = TRUE), method = "radix")) {
    sys.source(file, environment)
  }
  for (file in list.files(file.path(path, "data"), "\\.rda$", full.names = TRUE)) {
    load(file, envir = environment)
  }
  environment
}

roxygen2::roxygenise(load_code = load_with_data)
