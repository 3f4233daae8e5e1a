# Finds Rust, and stops the installation with advice unless it can build this package.

# The paths of cargo and rustc. R started from a desktop often lacks rustup's folder on its PATH.
find_rust <- function() {
  homes <- c(Sys.getenv("CARGO_HOME"), file.path(Sys.getenv(c("HOME", "USERPROFILE")), ".cargo"))
  folders <- c(Sys.getenv("PATH"), file.path(homes[nzchar(homes)], "bin"))
  Sys.setenv(PATH = paste(folders, collapse = .Platform$path.sep))

  requirements <- read.dcf("DESCRIPTION", fields = "SystemRequirements")
  oldest <- sub(".*rustc >= ([0-9.]+).*", "\\1", requirements)
  advice <- paste0("unseen needs Rust ", oldest, " or newer. ",
                   "Install it from https://www.rust-lang.org/tools/install and try again.")

  programs <- c(cargo = "cargo", rustc = Sys.getenv("RUSTC", "rustc"))
  vapply(programs, function(program) {
    path <- chartr("\\", "/", Sys.which(program))
    if (!nzchar(path)) {
      stop(program, " was not found. ", advice, call. = FALSE)
    }
    version <- suppressWarnings(system2(path, "--version", stdout = TRUE))[1]
    if (is.na(version)) {
      stop(path, " does not run. ", advice, call. = FALSE)
    }
    if (utils::compareVersion(sub("^\\S+ ([0-9.]+).*", "\\1", version), oldest) < 0) {
      stop("Found ", version, ". ", advice, call. = FALSE)
    }
    message("Using ", version)
    path
  }, "")
}

# rustup on Windows installs the MSVC target alone, and R links with the GNU tools.
check_target <- function(rustc, target) {
  folder <- system2(rustc, c("--print", "target-libdir", "--target", target), stdout = TRUE)
  if (length(Sys.glob(file.path(folder, "libstd-*"))) == 0) {
    stop("Rust lacks the target that R needs on Windows. In a terminal, run\n",
         "  rustup target add ", target, "\nand try again.", call. = FALSE)
  }
}
