# Reads `cargo metadata` from standard input and writes the credits for the vendored crates.

input <- file("stdin")
crates <- jsonlite::fromJSON(readLines(input, warn = FALSE))$packages
close(input)
crates <- crates[!is.na(crates$source), ]
authors <- vapply(crates$authors, function(names) toString(sub(" *<.*", "", names)), "")
authors[!nzchar(authors)] <- paste("the", crates$name[!nzchar(authors)], "developers")

cat("These Rust crates are bundled in src/rust/vendor.tar.xz, each with its licence files.\n\n")
cat(sprintf("%s %s\n  Authors: %s\n  Licence: %s\n",
            crates$name, crates$version, authors, crates$license), sep = "\n")
