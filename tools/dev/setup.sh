#!/bin/sh
# Installs what `make run` or `make test` needs and the machine lacks. Usage: setup.sh run|test
set -eu

wanted=$(awk -v goal="$1" '$1 == "run" || $1 == goal { print $2 }' tools/debian-packages.txt)

# Node.js often comes from elsewhere, and Debian's would then clash with it.
if [ "$1" = test ]; then
  command -v node >/dev/null || wanted="$wanted nodejs"
  command -v npm >/dev/null || wanted="$wanted npm"
fi

# Debian 12's plain rustc is too old, but the one that it keeps for browsers is recent.
command -v cargo >/dev/null || wanted="$wanted rustc-web cargo-web rustfmt-web rust-web-clippy"

if ! command -v apt-get >/dev/null; then
  echo "This is not a Debian system, so nothing was installed. The equivalents of these are needed:"
  echo $wanted | fold -s
  command -v Rscript >/dev/null || { echo "R was not found: install R 4.2 or newer." >&2; exit 1; }
  command -v cargo >/dev/null || { echo "Rust was not found: install 1.80 or newer." >&2; exit 1; }
  exit 0
fi

missing=""
for package in $wanted; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" -ne 0 ]; then
  command -v sudo >/dev/null || { echo "Ask an administrator to install:$missing" >&2; exit 1; }
  as_root=sudo
fi
echo "Installing from Debian:$missing"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
