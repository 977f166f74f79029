#!/usr/bin/env bash
# Times whole frames stage by stage, alone or in turn with another command, and the kernels. Run by `./dev bench`.
set -euo pipefail
export LC_ALL=C

usage() {
  cat <<'TEXT'
usage: ./dev bench                        the example scenes, the shading modes, fur, points, Python, then the kernels
       ./dev bench --kernels [REGEX]      the kernels alone, on each SIMD target
       ./dev bench [SCENE...] [--runs N] [RENDER FLAGS...] [-- COMMAND...]

Each time is the least of N runs (5) of the whole process. COMMAND is run in turn with ours, with
{scene} and {out} in its words replaced by the scene and an EXR to write.
TEXT
}

project=$(cd "$(dirname "$0")/../.." && pwd)
scenes=()
flags=()
other=()
runs=5

time_kernels() {
  "$project/build/tests/benchmarks/olema_benchmarks" --benchmark_min_time=0.1 --benchmark_filter="${1:-.}"
}

# Prints how many microseconds a command took.
time_command() {
  local start=${EPOCHREALTIME/./}
  if ! "$@" >"$work/log" 2>&1; then
    echo "bench: this failed: $*" >&2
    cat "$work/log" >&2
    return 1
  fi
  echo $((${EPOCHREALTIME/./} - start))
}

# Prints a row of the table, and before it the headings if the second argument is 1.
time_scene() {
  local scene=$1 is_first=$2 run took ours=0 theirs=0
  local command=("${other[@]//'{out}'/"$work/other.exr"}")
  command=("${command[@]//'{scene}'/"$scene"}")
  for ((run = 0; run < runs; ++run)); do
    took=$(time_command "$project/build/olema" render "$scene" -o "$work/frame.exr" --stats "$work/run.json" "${flags[@]}")
    if ((run == 0 || took < ours)); then
      ours=$took
      mv "$work/run.json" "$work/best.json"
    fi
    ((${#command[@]} > 0)) || continue
    took=$(time_command "${command[@]}")
    if ((run == 0 || took < theirs)); then theirs=$took; fi
  done
  jq --raw-output --arg scene "${scene##*/}" --argjson is_first "$is_first" --argjson ours "$ours" --argjson theirs "$theirs" '
    def pad(width): tostring | (" " * (width - length) // "") + .;
    def row: (.[0] | pad(18)) + (.[1:] | map(pad(10)) | add);
    .frames[0]
    | {ms: $scene, process: ($ours / 1000 | round)} + (.seconds | del(.total) | map_values(. * 1000 | round))
      + {"k rays": (.rays / 1000 | round), "peak MB": (.peak_memory_bytes / 1e6 | round)}
      + if $theirs > 0 then {other: ($theirs / 1000 | round), ratio: "\($theirs / $ours * 10 | round / 10)x"} else {} end
    | (if $is_first == 1 then keys_unsorted else empty end), [.[]] | row' "$work/best.json"
}

case ${1:-} in
  --help | -h) usage && exit ;;
  --kernels) time_kernels "${2:-}" && exit ;;
esac
everything=$(($# == 0))
while (($# > 0)) && [[ $1 != -* ]]; do scenes+=("$1") && shift; done
while (($# > 0)); do
  case $1 in
    --) other=("${@:2}") && break ;;
    --runs) runs=${2:-} && shift $(($# > 1 ? 2 : 1)) ;;
    *) flags+=("$1") && shift ;;
  esac
done
if [[ ! $runs =~ ^[1-9][0-9]*$ ]]; then
  echo "bench: --runs takes a whole number from 1" >&2
  exit 2
fi
((${#scenes[@]} > 0)) || scenes=("$project"/scenes/*.yaml)

work=$(mktemp --directory)
trap 'rm -rf "$work"' EXIT
for index in "${!scenes[@]}"; do time_scene "${scenes[index]}" $((index == 0)); done
((everything)) || exit 0
for shading in vertex decoupled; do
  echo "render.shading: $shading"
  flags=(--set "render.shading=$shading")
  time_scene "$project/tests/benchmarks/thicket.yaml" 0
done
flags=()
"$project/scenes/creature.py" "$work/fur"
"$project/scenes/sparks.py" "$work/points" --count 1000000 --frames 1
time_scene "$work/fur/creature.yaml" 0
flags=(--samples 16)
time_scene "$work/points/sparks.yaml" 0
export PYTHONPATH=$project/build/python
"$project/scenes/views.py" "$project/scenes/top.obj" "$work/views" --count 24
"$project/scenes/dataset.py" "$work/dataset" --count 24
time_kernels
