# Turns src/Makevars[.win].in into src/Makevars[.win]. Run by configure[.win].

source("tools/msrv.R")

windows <- .Platform$OS.type == "windows"
debug <- nzchar(Sys.getenv("DEBUG"))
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
library_folder <- file.path("$(TARGET_DIR)", target, if (debug) "debug" else "release")

settings <- c(
  LIBDIR = if (nzchar(prebuilt)) prebuilt else library_folder,
  BUILD = if (nzchar(prebuilt)) "" else "rust_build",
  TARGET = target,
  CARGO_FLAGS = paste(c(if (!debug) "--release", if (vendored) "--offline -j 2"), collapse = " "),
  CLEAN_TARGET = if (debug) "" else "$(TARGET_DIR)"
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
