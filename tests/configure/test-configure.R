# configure and both Makevars, run against stand-ins for cargo and rustc that record their calls.

# A copy of the build files, with Rust only in a home folder that is not on the PATH.
local_sources <- function(version = "1.80.0", targets = character(), frame = parent.frame()) {
  root <- normalizePath(test_path("..", ".."))
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  home <- file.path(getwd(), "a home")
  bin <- file.path(home, ".cargo", "bin")
  for (folder in c(bin, "src", "path", targets)) dir.create(folder, recursive = TRUE)
  file.create(file.path(targets, "libstd-0.rlib"))
  file.copy(file.path(root, c("DESCRIPTION", "tools")), ".", recursive = TRUE)
  file.copy(Sys.glob(file.path(root, "src", "Makevars*.in")), "src")
  tools <- c("make", "sh", "mkdir", "touch", "uname", "sed", "rm", "which")
  file.symlink(Sys.which(tools), "path")
  for (program in if (!is.null(version)) c("cargo", "rustc")) {
    writeLines(c("#!/bin/sh", "case $1 in", paste("--version) echo", program, version, ";;"),
                 "--print) echo \"$PWD/$4\" ;;",
                 "*) \"$RUSTC\" --version && echo \"$*\" >> calls ;;", "esac"),
               file.path(bin, program))
    Sys.chmod(file.path(bin, program), "755")
  }
  withr::local_envvar(PATH = file.path(getwd(), "path"), HOME = getwd(), USERPROFILE = home,
                      CARGO_HOME = NA, RUSTC = NA, DEBUG = NA, UNSEEN_PREBUILT = NA,
                      DEVTOOLS_LOAD = NA, MAKEFLAGS = NA, .local_envir = frame)
}

# What configure says on the system `os`.
configure <- function(os) {
  script <- sprintf(".Platform$OS.type <- '%s'; R.version$arch <- 'x86_64'; %s", os,
                    "source('tools/config.R')")
  said <- suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), c("-e", shQuote(script)),
                                   stdout = TRUE, stderr = TRUE))
  paste(said, collapse = "\n")
}

cargo_calls <- function(os) {
  expect_match(configure(os), "Using rustc")
  makevars <- if (os == "windows") "Makevars.win" else "Makevars"
  expect_equal(system2("make", c("-C src -f", makevars, "rust_build"), stdout = FALSE), 0)
  readLines("src/calls")
}

windows_target <- "x86_64-pc-windows-gnu"

for (os in c("unix", "windows")) {
  test_that(paste("an installation on", os, "compiles once, with the Rust that was found"), {
    local_sources(targets = windows_target)
    calls <- cargo_calls(os)
    expect_length(calls, 1)
    expect_match(calls, "^rustc --lib --crate-type staticlib --locked --release")
    expect_identical(grepl(windows_target, calls), os == "windows")
  })

  test_that(paste("pkgload on", os, "also writes the wrappers, from the same build"), {
    local_sources(targets = windows_target)
    withr::local_envvar(DEVTOOLS_LOAD = "unseen", DEBUG = "true")
    calls <- cargo_calls(os)
    expect_match(calls[1], "^build ")
    expect_identical(calls[-1], sub("build", "run --bin document", calls[1]))
  })
}

test_that("a missing Windows target is named, with the command that adds it", {
  local_sources()
  expect_match(configure("windows"), paste("rustup target add", windows_target))
  expect_false(file.exists("src/Makevars.win"))
})

test_that("Rust that is too old is refused", {
  local_sources("1.63.0")
  expect_match(configure("unix"), "Found cargo 1.63.0. unseen needs Rust 1.80.0 or newer")
})

test_that("missing Rust is reported", {
  local_sources(NULL)
  expect_match(configure("unix"), "cargo was not found. unseen needs Rust")
})
