// OpenCV's model of a lens's distortion: a rational function of the radius, and two tangential terms.
#pragma once

#include <vector>

#include "core/interval.h"
#include "core/math.h"

namespace olema {

/// Places are x / z and y / z in camera space. Immutable.
///
/// The polynomials fold back far from the axis, so they are used only out to a little past the frame. From there on
/// they are continued in proportion to the radius, which holds even beside and behind the eye.
class Distortion {
 public:
  /// `cornerRadius` is that of the frame's farthest corner.
  Distortion(const std::array<double, 8>& coefficients, double cornerRadius);

  /// The x and y of a point, moved so that a pinhole sees it where the lens does.
  template <class Real>
  [[nodiscard]] Imath::Vec2<Real> apply(const Imath::Vec2<Real>& point, Real depth) const {
    const Real scale = std::max({depth, std::sqrt(point.length2()) / Real(limit_), Real(1e-30)});
    const Imath::Vec2<Real> place = point / scale;
    return (place * radialFactor(place.length2()) + tangentialShift(place)) * scale;
  }
  /// The place that the lens shows at `seen`.
  [[nodiscard]] Vec2d undo(const Vec2d& seen) const;
  /// Holds what `apply` makes of any place in the ranges.
  [[nodiscard]] std::array<Interval, 2> bound(Interval x, Interval y) const;

  /// About the greatest second derivative of a straight line's picture.
  [[nodiscard]] double curvature() const { return curvature_; }
  /// Whether the polynomials fold before the frame's corners, and so had to be left there.
  [[nodiscard]] bool foldsInView() const { return foldsInView_; }

 private:
  static constexpr int kSteps = 256;

  template <class Real>
  [[nodiscard]] Real radialFactor(Real square) const {
    const auto cubic = [&](int a, int b, int c) {
      return 1 + square * (Real(k_[a]) + square * (Real(k_[b]) + square * Real(k_[c])));
    };
    return cubic(0, 1, 4) / cubic(5, 6, 7);
  }
  template <class Real>
  [[nodiscard]] Imath::Vec2<Real> tangentialShift(const Imath::Vec2<Real>& p) const {
    const auto p1 = Real(k_[2]), p2 = Real(k_[3]);
    return {2 * p1 * p.x * p.y + p2 * (3 * p.x * p.x + p.y * p.y),
            2 * p2 * p.x * p.y + p1 * (p.x * p.x + 3 * p.y * p.y)};
  }
  [[nodiscard]] double radiusSeenAt(double radius) const { return radius * radialFactor(radius * radius); }
  [[nodiscard]] double findLimit(double cornerRadius) const;

  std::array<double, 8> k_;
  double limit_;                   ///< The radius out to which the polynomials are used.
  std::vector<double> radiiSeen_;  ///< At even steps out to there.
  double curvature_ = 0;
  bool foldsInView_;
};

}  // namespace olema
