# Turns src/Makevars[.win].in into src/Makevars[.win]. Run by configure[.win].

source("tools/msrv.R")
rust <- find_rust()

windows <- .Platform$OS.type == "windows"
debug <- nzchar(Sys.getenv("DEBUG"))
# pkgload sets this. Through it, rextendr's and devtools' document() expect fresh wrappers.
developing <- Sys.getenv("DEVTOOLS_LOAD") == "unseen"
vendored <- file.exists("src/rust/vendor.tar.xz")
# `make install` has already built the library, incrementally, and names its folder here.
prebuilt <- Sys.getenv("UNSEEN_PREBUILT")

target <- if (!windows) {
  ""
} else if (R.version$arch == "aarch64") {
  "aarch64-pc-windows-gnullvm"
} else {
  "x86_64-pc-windows-gnu"
}
if (windows) {
  check_target(rust[["rustc"]], target)
}
library_folder <- file.path("$(TARGET_DIR)", target, if (debug) "debug" else "release")
flags <- c("--locked", if (!debug) "--release", if (windows) paste0("--target=", target),
           if (vendored) "--offline -j 2")

settings <- c(
  LIBDIR = if (nzchar(prebuilt)) prebuilt else library_folder,
  BUILD = if (nzchar(prebuilt)) "" else "rust_build",
  CARGO = rust[["cargo"]],
  RUSTC = rust[["rustc"]],
  # `build` also makes the program that writes the wrappers, from the same compiled crates.
  COMPILE = if (developing) "build" else "rustc --lib --crate-type staticlib",
  DOCUMENT = if (developing) "yes" else "",
  CARGO_FLAGS = paste(flags, collapse = " "),
  CLEAN_TARGET = if (debug || developing) "" else "$(TARGET_DIR)"
)

makevars <- if (windows) "src/Makevars.win" else "src/Makevars"
lines <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  lines <- gsub(paste0("@", name, "@"), settings[[name]], lines, fixed = TRUE)
}
# Binary mode keeps Unix line ends, which make needs on Windows too.
connection <- file(makevars, open = "wb")
writeLines(lines, connection)
close(connection)
