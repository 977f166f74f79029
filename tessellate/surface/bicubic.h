// The one kind of curved patch that the dicer evaluates.
#pragma once

#include <array>

#include "core/interval.h"
#include "core/math.h"

namespace olema {

/// A point and a spare number, which the compiler keeps in one register.
using Point4 = float __attribute__((vector_size(16)));

inline Point4 toPoint4(const Vec3f& p) { return Point4{p.x, p.y, p.z, 0}; }
inline Vec3f toVec3(const Point4& p) { return {p[0], p[1], p[2]}; }

/// A polynomial in s and t, each from 0 to 1.
class Bicubic {
 public:
  /// Row by row, with s the faster.
  using Net = std::array<Point4, 16>;
  /// Where `through` takes its points, along each axis. These spread the error most evenly.
  static constexpr std::array<double, 4> kNodes{0, 0.25, 0.75, 1};

  static Bicubic ofBSpline(const Net& controls);
  static Bicubic ofBezier(const Net& controls);
  static Bicubic through(const Net& points);

  [[nodiscard]] const Point4& coefficient(int powerOfS, int powerOfT) const { return terms_[powerOfT][powerOfS]; }
  [[nodiscard]] Vec3f at(float s, float t) const;
  /// One over a length that is typical of the tangents.
  [[nodiscard]] float perSize() const { return perSize_; }
  /// Tangents, scaled by `perSize`, whose cross product is shorter than this give no normal to trust.
  static constexpr float kLeastCross = 1e-5F;

  [[nodiscard]] Box3f boundPositions(Interval s, Interval t) const;
  [[nodiscard]] Box3f boundNormals(Interval s, Interval t) const;

 private:
  using Basis = std::array<std::array<float, 4>, 4>;

  Bicubic(const Net& points, const Basis& toPowers);

  std::array<std::array<Point4, 4>, 4> terms_;
  Point4 rounding_;  ///< More than evaluation can be out by.
  float perSize_;
};

}  // namespace olema
