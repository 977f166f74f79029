#!/usr/bin/env python3
"""Fits the cost model in raster/auto.cpp to the kernel benchmarks, and says how well the built one chooses.

    build/tests/benchmarks/olema_benchmarks --benchmark_filter='raster/(interleave|.*auto)/.*AVX' \\
        --benchmark_min_time=0.02 --benchmark_repetitions=5 --benchmark_enable_random_interleaving \\
        --benchmark_format=json | tests/benchmarks/fit_auto.py
"""
import json
import sys

TERMS = {"interleave": ("blocks", "hits"), "interval_in_auto": ("quads", "tests")}


def fastest_runs(benchmarks):
    """By kernel, then by load and target."""
    runs = {}
    for run in benchmarks:
        if run["run_type"] == "iteration":
            _, kernel, case = run["name"].split("/", 2)
            cases = runs.setdefault(kernel, {})
            cases[case] = min(run, cases.get(case, run), key=lambda each: each["quad"])
    return runs


def fit(runs, first, second):
    """The nanoseconds for each of two terms that leave the least squared relative error."""
    rows = [(run[first] / run["quad"] / 1e9, run[second] / run["quad"] / 1e9) for run in runs]
    xx, xy, yy = (sum(row[i] * row[j] for row in rows) for i, j in ((0, 0), (0, 1), (1, 1)))
    x, y = (sum(row[i] for row in rows) for i in (0, 1))
    determinant = xx * yy - xy * xy
    return (x * yy - y * xy) / determinant, (y * xx - x * xy) / determinant


def main():
    runs = fastest_runs(json.load(sys.stdin)["benchmarks"])
    for kernel, terms in TERMS.items():
        costs = fit(runs[kernel].values(), *terms)
        print(kernel, *(f"{term}: {cost:.2f} ns" for term, cost in zip(terms, costs)))
    ratios = {case: run["quad"] / min(runs[kernel][case]["quad"] for kernel in TERMS)
              for case, run in runs["auto"].items()}
    print("auto over the better fixed kernel, at worst:")
    for case in sorted(ratios, key=ratios.get, reverse=True)[:5]:
        print(f"  {ratios[case]:.2f} {case}")


if __name__ == "__main__":
    main()
