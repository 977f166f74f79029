// Random numbers that are the same on every machine, as the standard library's distributions are not.
#pragma once

#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace olema {

/// The SplitMix64 generator.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint32_t next() {
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return uint32_t((mixed ^ (mixed >> 31)) >> 32);
  }
  /// From 0 up to, but not including, `count`.
  int below(int count) { return int((uint64_t(next()) * uint64_t(count)) >> 32); }
  /// From 0 up to, but not including, 1.
  float uniform() { return float(next() >> 8) * 0x1p-24F; }
  float between(float low, float high) { return low + (high - low) * uniform(); }

  std::vector<int> permutation(int count) {
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    for (int i = count - 1; i > 0; --i) std::swap(order[i], order[below(i + 1)]);
    return order;
  }

 private:
  uint64_t state_;
};

}  // namespace olema
