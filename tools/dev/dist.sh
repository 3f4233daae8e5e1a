#!/bin/sh
# Builds .build/dist/unseen_VERSION.tar.gz, with the Rust crates vendored and credited.
set -eu

root=$(pwd)
stage="$root/.build/stage/unseen"
rm -rf "$root/.build/stage" "$root/.build/dist"
mkdir -p "$stage/inst" "$root/.build/dist"
tar -c --exclude=./.build --exclude=./.git --exclude=node_modules --exclude=target . |
  tar -x -C "$stage"

cd "$stage/src"
cargo vendor --locked --manifest-path rust/Cargo.toml vendor > rust/vendor-config.toml 2> "$root/.build/vendor.log" ||
  { cat "$root/.build/vendor.log" >&2; exit 1; }
cargo metadata --locked --format-version 1 --manifest-path rust/Cargo.toml |
  Rscript "$root/tools/dev/credit-crates.R" > "$stage/inst/AUTHORS"
tar -cJf rust/vendor.tar.xz vendor
rm -rf vendor

cd "$root/.build/dist"
R CMD build "$stage"
