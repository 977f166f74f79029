// Lists of integers, one for each key, packed in one array.
#pragma once

#include <numeric>
#include <span>
#include <vector>

namespace olema {

class Groups {
 public:
  /// `forEachPair(add)` calls `add(key, value)` for every pair. It is called twice. Each list keeps that order.
  template <class ForEachPair>
  Groups(size_t keyCount, ForEachPair forEachPair) : starts_(keyCount + 2) {
    forEachPair([&](int key, int /*value*/) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    forEachPair([&](int key, int value) { values_[starts_[key + 1]++] = value; });
  }

  [[nodiscard]] std::span<const int> operator[](int key) const {
    return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
  }

 private:
  std::vector<int> starts_, values_;
};

}  // namespace olema
