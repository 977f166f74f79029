// A long list of numbers that a scene holds as it is, without a node for each.
#pragma once

#include <array>
#include <vector>

#include "app/file/hash.h"

namespace olema {

struct NumberArray {
  /// Smaller ones are made into lists, which any key can read.
  static constexpr size_t kFewestNumbers = 65;
  static constexpr size_t kMostNumbers = 300'000'000;

  NumberArray(std::vector<size_t> sides, std::vector<double> values, bool wereBytes = false)
      : shape(std::move(sides)),
        numbers(std::move(values)),
        areBytes(wereBytes),
        hash(Hash::of(std::array{hashOf(shape), hashOf(numbers), Hash::of(areBytes ? "bytes" : "")})) {}

  std::vector<size_t> shape;
  std::vector<double> numbers;  ///< Row by row. Any may be a NaN.
  bool areBytes;
  Hash hash;

 private:
  template <class Value>
  static Hash hashOf(const std::vector<Value>& values) {
    return Hash::of({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
  }
};

}  // namespace olema
