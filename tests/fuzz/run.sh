#!/usr/bin/env bash
# Fuzzes our parsers with libFuzzer, one after another, under the sanitizers. It stops at the first finding.
#   run.sh [TARGET...] [--seconds N]   the targets are the folders of seeds/; by default all, for 60 seconds each
# What a run learns, and the input of a finding, are kept in build/fuzz. To repeat a finding:
#   OLEMA_FUZZ_TARGET=obj build/sanitize/tests/fuzz/olema_fuzz build/fuzz/obj-crash-...
set -euo pipefail
cd "$(dirname "$0")/../.."

refuse() {
  echo "fuzz: $1" >&2
  exit 2
}

seconds=60
targets=()
all=(tests/fuzz/seeds/*)
all=("${all[@]##*/}")
while (($# > 0)); do
  if [[ $1 == --seconds ]]; then
    [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || refuse "--seconds takes a whole number, from 1"
    seconds=$2
    shift
  else
    [[ $1 =~ ^[a-z]+$ && -d tests/fuzz/seeds/$1 ]] || refuse "there is no target '$1'; expected one of: ${all[*]}"
    targets+=("$1")
  fi
  shift
done
((${#targets[@]} > 0)) || targets=("${all[@]}")

tests/sanitize.sh --build olema_fuzz

for target in "${targets[@]}"; do
  corpus=build/fuzz/$target
  mkdir -p "$corpus"
  case $target in
    scene | yaml) cp scenes/*.yaml "$corpus" ;;
    obj) cp scenes/*.obj "$corpus" ;;
  esac
  echo "fuzz: $target, for $seconds seconds" >&2
  OLEMA_FUZZ_TARGET=$target UBSAN_OPTIONS=print_stacktrace=1 build/sanitize/tests/fuzz/olema_fuzz \
    -max_total_time="$seconds" -timeout=10 -rss_limit_mb=3000 -max_len=4096 -print_final_stats=1 \
    -dict="tests/fuzz/dictionaries/$target.dict" -artifact_prefix="$corpus-" "$corpus" "tests/fuzz/seeds/$target"
done
