#include "app/scene/keys.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace olema {

Keys Keys::read(Field field, const std::function<std::vector<double>(Field)>& readRow) {
  // Slopes between keys that are closer than this would not be finite.
  constexpr double kLeastGap = 1e-9;
  if (!field["keys"] && !field["interpolation"] && (field.keys().size() != 1 || !field.values()[0].isMap())) {
    field.failExpecting("a number or a list; or, to animate it, {keys: {1: ..., 24: ...}}");
  }
  field.allowKeys({"keys", "interpolation"});
  const Field keys = field.required("keys");
  if (!keys.isMap() || keys.keys().empty()) keys.failExpecting("frames and their values, such as {1: 0, 24: 90}");

  std::map<double, Field> byFrame;
  for (size_t i = 0; i < keys.keys().size(); ++i) {
    const Field key = keys.keys()[i];
    const double frame = key.number(kFrameNumbers);
    const auto next = byFrame.lower_bound(frame - kLeastGap);
    if (next != byFrame.end() && next->first <= frame + kLeastGap) key.fail("this frame has two keys; keep one");
    byFrame.emplace(frame, keys.values()[i]);
  }
  std::vector<double> frames, rows;
  for (const auto& [frame, value] : byFrame) {
    const std::vector<double> row = readRow(value);
    if (row.size() * frames.size() != rows.size()) {
      value.fail(fmt::format("this key has {} numbers and the first has {}; they must have as many", row.size(),
                             rows.size() / frames.size()));
    }
    frames.push_back(frame);
    rows.insert(rows.end(), row.begin(), row.end());
  }
  return {std::move(frames), std::move(rows),
          field["interpolation"].choice({"linear", "smooth", "step"}, Interpolation::kLinear)};
}

void Keys::sample(int frame, double time, std::span<double> row) const {
  const double moment = interpolation_ == Interpolation::kStep ? frame : frame + time;
  const size_t key = keyAtOrBefore(frames_, moment);
  const std::span<const double> from = rowOf(key);
  if (interpolation_ == Interpolation::kStep || moment <= frames_[key] || key + 1 == frames_.size()) {
    std::ranges::copy(from, row.begin());
    return;
  }
  const std::span<const double> to = rowOf(key + 1);
  const double length = frames_[key + 1] - frames_[key], t = (moment - frames_[key]) / length;
  for (size_t i = 0; i < row.size(); ++i) {
    const double change =
        interpolation_ == Interpolation::kLinear
            ? (to[i] - from[i]) * t
            : cubicChange(to[i] - from[i], length * smoothSlope(key, i), length * smoothSlope(key + 1, i), t);
    // Rounding must not take a value out of the range that its keys were checked against.
    row[i] = std::clamp(from[i] + change, std::min(from[i], to[i]), std::max(from[i], to[i]));
  }
}

void Keys::addTo(Changes& changes) const {
  if (interpolation_ == Interpolation::kStep) return;
  changes.addKeys(frames_, [&](size_t key) { return !std::ranges::equal(rowOf(key), rowOf(key + 1)); });
}

// A weighted harmonic mean of the slopes on both sides keeps a cubic monotonic (Fritsch and Butland). The curve is
// level where it turns back, and at its ends, which then meet the held values without a jolt.
double Keys::smoothSlope(size_t key, size_t column) const {
  if (key == 0 || key + 1 == frames_.size()) return 0;
  const double gapBefore = frames_[key] - frames_[key - 1], gapAfter = frames_[key + 1] - frames_[key];
  const double before = (rowOf(key)[column] - rowOf(key - 1)[column]) / gapBefore;
  const double after = (rowOf(key + 1)[column] - rowOf(key)[column]) / gapAfter;
  if (before * after <= 0) return 0;
  return 3 * (gapBefore + gapAfter) / ((gapBefore + 2 * gapAfter) / before + (2 * gapBefore + gapAfter) / after);
}

Animated<double> readAnimatedNumber(Field field, Range range, double fallback) {
  return Animated<double>::read(field, fallback, [&](Field value) { return value.number(range); });
}

std::optional<Animated<double>> readAnimatedNumberIfGiven(Field field, Range range) {
  // What stands in for a mistake must be in range too.
  return field.readIfGiven(
      [&](Field given) { return readAnimatedNumber(given, range, std::clamp(1.0, range.low, range.high)); });
}

Animated<Vec2d> readAnimatedPair(Field field, Range range, const Vec2d& fallback) {
  return Animated<Vec2d>::read(field, fallback, [&](Field value) {
    const Fields numbers = value.items(2, "two numbers, such as [1, 1]");
    return Vec2d(numbers[0].number(range), numbers[1].number(range));
  });
}

Animated<Vec3d> readAnimatedVector(Field field, const Vec3d& fallback) {
  return Animated<Vec3d>::read(field, fallback, [](Field value) { return value.vector(); });
}

Animated<Vec3d> readAnimatedFilledVector(Field field, Range range, const Vec3d& fallback) {
  return Animated<Vec3d>::read(field, fallback, [&](Field value) { return value.filledVector(range); });
}

Animated<Vec3d> readAnimatedDirection(Field field, const Vec3d& fallback) {
  return Animated<Vec3d>::read(field, fallback, [](Field value) {
    Vec3d direction = value.vector();
    if (direction == Vec3d(0)) value.fail("a direction cannot be [0, 0, 0]");
    return direction;
  });
}

}  // namespace olema
