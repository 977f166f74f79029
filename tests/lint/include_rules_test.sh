#!/usr/bin/env bash
# include_rules.sh on small projects of one include each.
set -euo pipefail

rules=$(realpath "$(dirname "$0")/include_rules.sh")
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT
cd "$project"
mkdir -p core shade/light raster app/cli app/image app/render app/new tests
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
expect app/cli/a.cpp '"app/library/b.h"' ''
expect shade/light/a.h '"shade/texture/b.h"' ''
expect shade/light/a.h '"core/simd/b.h"' ''
expect tests/a.cpp '"raster/b.h"' ''

expect shade/a.h '"raster/b.h"' 'shade may not include raster (raster/b.h)'
expect shade/a.cpp '<raster/b.h>' 'shade may not include raster (raster/b.h)'
expect shade/a.h '"../raster/b.h"' 'name ../raster/b.h from the top of the project'
expect shade/light/a.h '"raster/film/b.h"' 'shade may not include raster (raster/film/b.h)'
expect core/a.h '"shade/b.h"' 'core may not include shade (shade/b.h)'
expect app/image/a.h '"app/b.h"' 'app/image may not include app (app/b.h)'
expect app/image/a.h '"app/render/b.h"' 'app/image may not include app/render (app/render/b.h)'
expect app/cli/a.cpp '"app/render/b.h"' 'app/cli may not include app/render (app/render/b.h)'
expect app/a.cpp '"tests/b.h"' 'app may not include tests (tests/b.h)'
expect app/new/a.h '"core/b.h"' 'app/new may not include core (core/b.h)'
expect raster/a.cpp '<tbb/parallel_for.h>' 'raster may not include threads (tbb/parallel_for.h)'
expect core/a.h '<thread>' 'core may not include threads (thread)'
exit "$status"
