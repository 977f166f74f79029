// Values that are keyed over time.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "app/model/exposure.h"
#include "app/scene/field.h"

namespace olema {

/// Frame numbers, of keys and of a scene's range.
constexpr Range kFrameNumbers{-kLastFrame, kLastFrame};

/// Rows of numbers, each at a frame. Every column is interpolated alone, and stays between its two neighbouring keys.
class Keys {
 public:
  enum class Interpolation { kLinear, kSmooth, kStep };

  /// `frames` rise strictly, and `rows` holds as many rows of one width.
  Keys(std::vector<double> frames, std::vector<double> rows, Interpolation interpolation)
      : frames_(std::move(frames)), rows_(std::move(rows)), interpolation_(interpolation) {}

  /// Reads `{keys, interpolation}`. `readRow` gives the numbers of one key, and is given them in order.
  static Keys read(Field field, const std::function<std::vector<double>(Field)>& readRow);

  [[nodiscard]] size_t width() const { return rows_.size() / frames_.size(); }
  [[nodiscard]] const std::vector<double>& frames() const { return frames_; }
  [[nodiscard]] Interpolation interpolation() const { return interpolation_; }
  [[nodiscard]] std::span<const double> rowOf(size_t key) const { return {&rows_[key * width()], width()}; }
  /// Fills `row` for `time` frames after `frame`. Step keys ignore `time`, so that a cut does not smear.
  void sample(int frame, double time, std::span<double> row) const;
  void addTo(Changes& changes) const;

 private:
  [[nodiscard]] double smoothSlope(size_t key, size_t column) const;

  std::vector<double> frames_, rows_;
  Interpolation interpolation_;
};

/// A double, Vec2d or Vec3d that may be keyed. Copies share the keys.
template <class Value>
class Animated {
 public:
  Animated(const Value& constant) : constant_(constant) {}
  explicit Animated(Keys keys) : constant_(0), keys_(std::make_shared<Keys>(std::move(keys))) {}

  /// `readValue` reads the field itself, or each of its keys.
  template <class Read>
  static Animated read(Field field, const Value& fallback, Read readValue) {
    const auto readRow = [&](Field key) {
      Value value = readValue(key);
      return std::vector<double>(numbersOf(value).begin(), numbersOf(value).end());
    };
    return field.readOr(Animated(fallback), [&](Field given) {
      return given.isMap() ? Animated(Keys::read(given, readRow)) : Animated(Value(readValue(given)));
    });
  }

  [[nodiscard]] bool isKeyed() const { return keys_ != nullptr; }
  [[nodiscard]] Value at(int frame, double time) const {
    Value value = constant_;
    if (keys_) keys_->sample(frame, time, numbersOf(value));
    return value;
  }
  /// The one value that stands for a whole exposure.
  [[nodiscard]] Value during(const Exposure& exposure) const { return at(exposure.frame, exposure.middle()); }
  void addTo(Changes& changes) const {
    if (keys_) keys_->addTo(changes);
  }

 private:
  static std::span<double> numbersOf(Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      return {&value, 1};
    } else {
      return {value.getValue(), Value::dimensions()};
    }
  }

  Value constant_;
  std::shared_ptr<const Keys> keys_;
};

Animated<double> readAnimatedNumber(Field field, Range range, double fallback);
std::optional<Animated<double>> readAnimatedNumberIfGiven(Field field, Range range);
Animated<Vec2d> readAnimatedPair(Field field, Range range, const Vec2d& fallback);
Animated<Vec3d> readAnimatedVector(Field field, const Vec3d& fallback);
/// Three numbers, or one for all three.
Animated<Vec3d> readAnimatedFilledVector(Field field, Range range, const Vec3d& fallback);
/// No key may be zero, though the path between two may pass through it.
Animated<Vec3d> readAnimatedDirection(Field field, const Vec3d& fallback);

}  // namespace olema
