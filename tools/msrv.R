# Stops the installation, with advice, unless Rust is as new as DESCRIPTION asks.

cargo_home_bin <- file.path(Sys.getenv(c("HOME", "USERPROFILE")), ".cargo", "bin")
Sys.setenv(PATH = paste(c(Sys.getenv("PATH"), cargo_home_bin), collapse = .Platform$path.sep))

requirements <- read.dcf("DESCRIPTION", fields = "SystemRequirements")
oldest <- sub(".*rustc >= ([0-9.]+).*", "\\1", requirements)
advice <- paste0("unseen needs Rust ", oldest, " or newer. ",
                 "Install it from https://www.rust-lang.org/tools/install and try again.")

for (program in c("cargo", "rustc")) {
  if (!nzchar(Sys.which(program))) {
    stop(program, " was not found. ", advice, call. = FALSE)
  }
  version <- system2(program, "--version", stdout = TRUE)
  message("Using ", version)
}
if (utils::compareVersion(sub("^rustc ([0-9.]+).*", "\\1", version), oldest) < 0) {
  stop("Found ", version, ". ", advice, call. = FALSE)
}
