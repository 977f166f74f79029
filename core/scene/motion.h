// A value that may change while the shutter is open.
#pragma once

#include <functional>
#include <utility>
#include <vector>

namespace olema {

/// Times are in frames from the frame's own time. Safe to evaluate from several threads.
template <class Value>
class Motion {
 public:
  /// A value that stands still.
  Motion(Value value = {}) : at_([value = std::move(value)](double) { return value; }) {}

  /// `keyTimes` are the times, in any order, at which the path may turn abruptly.
  Motion(std::function<Value(double)> at, std::vector<double> keyTimes)
      : at_(std::move(at)), keyTimes_(std::move(keyTimes)), moves_(true) {}

  [[nodiscard]] Value at(double time) const { return at_(time); }
  [[nodiscard]] const std::vector<double>& keyTimes() const { return keyTimes_; }
  /// False promises that the value is constant; true promises nothing.
  [[nodiscard]] bool moves() const { return moves_; }

 private:
  std::function<Value(double)> at_;
  std::vector<double> keyTimes_;
  bool moves_ = false;
};

}  // namespace olema
