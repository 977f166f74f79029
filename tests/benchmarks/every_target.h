// Runs a benchmark on every SIMD target that this CPU has.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

#include "core/simd/simd_target.h"

namespace olema {

/// Registers `run` as `name/TARGET` for each target. Returns true, so that it can initialize a constant at start-up.
inline bool benchmarkOnEveryTarget(const std::string& name, const std::function<void(benchmark::State&)>& run) {
  const std::string prefix = name + "/";
  for (const std::string& target : availableSimdTargets()) {
    benchmark::RegisterBenchmark((prefix + target).c_str(), [target, run](benchmark::State& state) {
      useSimdTarget(target);
      run(state);
    });
  }
  return true;
}

/// Adds a column, headed `item`, of the time that one item took.
inline void reportTimeEach(benchmark::State& state, const std::string& item, double itemsPerIteration) {
  state.counters[item] = {itemsPerIteration,
                          benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

}  // namespace olema
