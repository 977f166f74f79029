# Fits the cost model in raster/auto.cpp to the kernel benchmarks, and says how well the built one chooses.
#
#   build/tests/benchmarks/olema_benchmarks --benchmark_filter='raster/(interleave|.*auto)/.*AVX' \
#       --benchmark_min_time=0.02 --benchmark_repetitions=5 --benchmark_enable_random_interleaving \
#       --benchmark_format=json | jq --raw-output --from-file tests/benchmarks/fit_auto.jq

def two_places: . * 100 | round / 100;

# The nanoseconds for each of two terms that leave the least squared relative error.
def fit($first; $second):
  map([(.[$first], .[$second]) / .quad / 1e9])
  | [map(.[0] * .[0]), map(.[0] * .[1]), map(.[1] * .[1]), map(.[0]), map(.[1]) | add] as [$xx, $xy, $yy, $x, $y]
  | ($xx * $yy - $xy * $xy) as $determinant
  | "\($first): \(($x * $yy - $y * $xy) / $determinant | two_places) ns, "
    + "\($second): \(($y * $xx - $x * $xy) / $determinant | two_places) ns";

# The fastest runs: by kernel, then by load and target.
reduce (.benchmarks[] | select(.run_type == "iteration")) as $run ({};
  ($run.name | split("/")) as $name
  | .[$name[1]][$name[2:] | join("/")] |= ([. // empty, $run] | min_by(.quad)))
| . as $runs
| "interleave \(.interleave | fit("blocks"; "hits"))",
  "interval_in_auto \(.interval_in_auto | fit("quads"; "tests"))",
  "auto over the better fixed kernel, at worst:",
  (.auto | to_entries
    | map({key, ratio: (.value.quad / ([$runs.interleave[.key].quad, $runs.interval_in_auto[.key].quad] | min))})
    | sort_by(-.ratio)[:5][] | "  \(.ratio | two_places) \(.key)")
