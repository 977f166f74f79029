#!/usr/bin/env bash
# include_rules.sh on small projects of one include each.
set -euo pipefail

rules=$(realpath "$(dirname "$0")/include_rules.sh")
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
cd "$project"
mkdir -p core shade raster app/io app/render app/new tests
status=0

# The last argument is the complaint about FILE's including HEADER, or empty if it may.
expect() {
  local file=$1 header=$2 expected=${3:+$1:2: $3 (status 1)} said
  printf '#pragma once\n#include %s\n' "$header" >"$file"
  said=$("$rules" "$project" 2>&1) || said+=" (status $?)"
  rm "$file"
  [[ $said == "$expected" ]] && return
  echo "FAILED: $header in $file gave '$said', not '$expected'" >&2
  status=1
}

expect shade/a.h '"shade/b.h"' ''
expect shade/a.h '"core/b.h"' ''
expect shade/a.h '<fmt/core.h>' ''
expect shade/a.h '<mutex>' ''
expect app/render/a.cpp '<tbb/parallel_for.h>' ''
expect app/a.cpp '"app/io/b.h"' ''
expect tests/a.cpp '"raster/b.h"' ''

expect shade/a.h '"raster/b.h"' 'shade may not include raster (raster/b.h)'
expect shade/a.cpp '<raster/b.h>' 'shade may not include raster (raster/b.h)'
expect shade/a.h '"../raster/b.h"' 'name ../raster/b.h from the top of the project'
expect core/a.h '"shade/b.h"' 'core may not include shade (shade/b.h)'
expect app/io/a.h '"app/b.h"' 'app/io may not include app (app/b.h)'
expect app/io/a.h '"app/render/b.h"' 'app/io may not include app/render (app/render/b.h)'
expect app/a.cpp '"tests/b.h"' 'app may not include tests (tests/b.h)'
expect app/new/a.h '"core/b.h"' 'app/new may not include core (core/b.h)'
expect raster/a.cpp '<tbb/parallel_for.h>' 'raster may not include threads (tbb/parallel_for.h)'
expect core/a.h '<thread>' 'core may not include threads (thread)'
exit "$status"
