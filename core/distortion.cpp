#include "core/distortion.h"

namespace olema {

Distortion::Distortion(const std::array<double, 8>& coefficients, double cornerRadius)
    : k_(coefficients), limit_(findLimit(cornerRadius)), foldsInView_(radiusSeenAt(limit_) < cornerRadius) {
  const double step = limit_ / kSteps;
  for (int i = 0; i <= kSteps; ++i) radiiSeen_.push_back(radiusSeenAt(i * step));
  for (int i = 1; i < kSteps; ++i) {
    curvature_ =
        std::max(curvature_, std::abs(radiiSeen_[i - 1] - 2 * radiiSeen_[i] + radiiSeen_[i + 1]) / (step * step));
  }
  curvature_ += 6 * (std::abs(k_[2]) + std::abs(k_[3]));
}

double Distortion::findLimit(double cornerRadius) const {
  constexpr double kLeastSlope = 0.08, kMostSlope = 50, kPastCorner = 1.1, kMostOverCorner = 4;
  const double step = cornerRadius / kSteps, tangential = 3 * (std::abs(k_[2]) + std::abs(k_[3]));
  double radius = step;
  while (radius < kMostOverCorner * cornerRadius) {
    const double seen = radiusSeenAt(radius), slope = (radiusSeenAt(radius + step) - seen) / step;
    const bool folds = !(slope - 2 * tangential * radius > kLeastSlope && slope < kMostSlope);
    if (folds || seen - tangential * radius * radius > kPastCorner * cornerRadius) break;
    radius += step;
  }
  return radius;
}

Vec2d Distortion::undo(const Vec2d& seen) const {
  constexpr int kMostRounds = 8;
  constexpr double kNudge = 1e-7;
  const double length = std::sqrt(seen.length2());
  const auto after = std::ranges::upper_bound(radiiSeen_.begin() + 1, radiiSeen_.end() - 1, length);
  Vec2d place = seen * (double(after - radiiSeen_.begin()) * limit_ / kSteps / *after);
  // Newton's method.
  for (int round = 0; round < kMostRounds; ++round) {
    const Vec2d found = apply(place, 1.0), error = found - seen;
    if (error.length2() < 1e-18) break;
    const Vec2d across = apply(place + Vec2d(kNudge, 0), 1.0) - found,
                down = apply(place + Vec2d(0, kNudge), 1.0) - found;
    const double area = across.cross(down);
    if (!(area > 0)) break;
    place -= Vec2d(error.cross(down), across.cross(error)) * (kNudge / area);
  }
  return place;
}

std::array<Interval, 2> Distortion::bound(Interval x, Interval y) const {
  const auto nearest = [](Interval range) { return double(std::max({range.low, -range.high, 0.0F})); };
  const double least = std::hypot(nearest(x), nearest(y)),
               most = std::hypot(double(x.magnitude()), double(y.magnitude()));
  if (!(most < 1e30)) return {Interval::everything(), Interval::everything()};
  Interval radial{1e30F, 0};
  const auto stepOf = [&](double radius) { return int(std::min(radius / limit_, 1.0) * kSteps); };
  for (int i = stepOf(least); i <= std::min(stepOf(most) + 1, kSteps); ++i) {
    const auto factor = float(i == 0 ? 1 : radiiSeen_[i] * kSteps / (i * limit_));
    radial = hull(radial, {factor * 0.9999F, factor * 1.0001F});
  }
  // Past the limit, each square is scaled down.
  const Interval scale{float(limit_ / std::max(most, limit_)), float(limit_ / std::max(least, limit_))};
  const Interval xx = x * (x * scale), yy = y * (y * scale), xy = x * (y * scale);
  const auto times = [](double factor, Interval range) { return Interval{float(factor), float(factor)} * range; };
  return {x * radial + times(2 * k_[2], xy) + times(k_[3], times(3, xx) + yy),
          y * radial + times(2 * k_[3], xy) + times(k_[2], xx + times(3, yy))};
}

}  // namespace olema
