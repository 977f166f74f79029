// The stretch of time that one frame shows, and motion within it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/math.h"
#include "core/scene/motion.h"

namespace olema {

/// The greatest frame number, and the negative of the least.
constexpr double kLastFrame = 1e9;

/// `open` and `close` are in frames from the frame's own time. Both are 0 where nothing blurs.
struct Exposure {
  int frame = 1;
  double open = 0, close = 0;

  [[nodiscard]] double middle() const { return (open + close) / 2; }
  /// The first and last instants that may be asked for, as frame numbers. They hold the frame's own time between them.
  [[nodiscard]] double earliest() const { return frame + std::min(open, 0.0); }
  [[nodiscard]] double latest() const { return frame + std::max(close, 0.0); }
};

/// The index of the last of the rising `keys` that is not after `instant`, or 0 if they all are.
inline size_t keyAtOrBefore(std::span<const double> keys, double moment) {
  return std::max<size_t>(std::ranges::upper_bound(keys, moment) - keys.begin(), 1) - 1;
}

/// How far a cubic has gone at `t`, if it goes `change` from 0 to 1 and has these slopes there.
constexpr double cubicChange(double change, double startSlope, double endSlope, double t) {
  return change * t * t * (3 - 2 * t) + t * (1 - t) * ((1 - t) * startSlope - t * endSlope);
}

/// Gathers what the keys behind a value do during an exposure, and then makes its Motion.
class Changes {
 public:
  explicit Changes(const Exposure& exposure) : exposure_(exposure) {}

  /// The value has keys at the rising `frames`. `differs(key)` says whether it changes from that key to the next.
  template <class Differs>
  void addKeys(std::span<const double> frames, Differs differs) {
    const double earliest = exposure_.earliest(), latest = exposure_.latest();
    if (earliest == latest) return;
    for (size_t key = keyAtOrBefore(frames, earliest); key + 1 < frames.size() && frames[key] < latest; ++key) {
      if (!differs(key)) continue;
      any_ = true;
      for (const double frame : frames.subspan(key, 2)) {
        if (frame > earliest && frame < latest) keyTimes_.push_back(frame - exposure_.frame);
      }
    }
  }

  /// The value depends on `motion`.
  template <class Value>
  void add(const Motion<Value>& motion) {
    any_ = any_ || motion.moves();
    keyTimes_.insert(keyTimes_.end(), motion.keyTimes().begin(), motion.keyTimes().end());
  }

  /// `at` takes a time from the frame's own. It must own what it reads, for the Motion may outlive the scene file.
  template <class Function>
  auto motion(Function at) -> Motion<decltype(at(0.0))> {
    if (!any_) return {at(0.0)};
    std::ranges::sort(keyTimes_);
    keyTimes_.erase(std::unique(keyTimes_.begin(), keyTimes_.end()), keyTimes_.end());
    return {std::move(at), keyTimes_};
  }

 private:
  Exposure exposure_;
  bool any_ = false;
  std::vector<double> keyTimes_;
};

/// `inner`, and then `outer`.
inline Motion<Mat4d> compose(const Motion<Mat4d>& inner, const Motion<Mat4d>& outer, const Exposure& exposure) {
  Changes changes(exposure);
  changes.add(inner);
  changes.add(outer);
  return changes.motion([inner, outer](double time) { return inner.at(time) * outer.at(time); });
}

}  // namespace olema
