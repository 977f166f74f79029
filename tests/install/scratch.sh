# shellcheck shell=bash
# Sourced by each test here: moves to an empty folder, which is removed at the end.
set -euo pipefail
export LC_ALL=C

project=$(realpath "$(dirname "$0")/../..")
build=$(realpath "$1")
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
prefix="$scratch/a prefix"
mkdir "$scratch/work"
cd "$scratch/work"
export project

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

install_olema() {
  DESTDIR='' cmake --install "$build/app/package" --prefix "$prefix" >/dev/null
  PATH=$prefix/bin:$PATH
}
