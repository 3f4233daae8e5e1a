#!/bin/sh
# Fails if regenerating the wrappers, NAMESPACE or help pages changes any of them.
set -eu

fingerprints() { cksum NAMESPACE R/extendr-wrappers.R man/*.Rd; }

mkdir -p .build
fingerprints > .build/generated.txt
make --no-print-directory install
fingerprints | diff .build/generated.txt - || {
  echo "Generated files were out of date. They have been rewritten: commit them." >&2
  exit 1
}
