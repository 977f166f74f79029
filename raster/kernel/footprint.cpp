#include "raster/kernel/footprint.h"

#include <algorithm>
#include <cmath>

namespace olema {
namespace {

/// The part of a convex hull that lies beyond the near plane, as part of the lens shows it.
struct SeenHull {
  /// The least that it reaches along a unit vector of the screen, in subpixels; infinite if none of it is seen.
  [[nodiscard]] double least(const Vec2d& way) const {
    const double near = 0.999 * projection.nearClip(), aspect = projection.lensAspect();
    const double slack = 2 + (projection.hasLens() ? 2 * Projection::kInFocus * std::max(aspect, 1.0) : 0);
    // Before the division by depth, so that it can be interpolated along an edge.
    const auto reach = [&](const Vec3d& p) {
      const double shift = projection.shiftPerInverseDepth() + projection.shiftAtInfinity() * p.z;
      const Vec2d moved(way.x * shift, way.y * shift * aspect);
      const double lens = projection.shiftAtInfinity() * std::abs(p.z) - projection.shiftPerInverseDepth();
      const double rounding = 1e-6 * (std::abs(p.x) + std::abs(p.y) + lens * (1 + aspect));
      return way.x * p.x + way.y * p.y + std::min(moved.x * u.low, moved.x * u.high) +
             std::min(moved.y * v.low, moved.y * v.high) - slack * std::abs(p.z) - rounding;
    };
    double least = std::numeric_limits<double>::infinity();
    for (const Vec3f& front : points) {
      if (front.z < near) continue;
      const double own = reach(front);
      least = std::min(least, own / front.z);
      for (const Vec3f& behind : points) {
        if (behind.z >= near) continue;
        least = std::min(least, (own * (near - behind.z) + reach(behind) * (front.z - near)) /
                                    ((double(front.z) - behind.z) * near));
      }
    }
    return least;
  }

  [[nodiscard]] Vec2d range(const Vec2d& way) const { return {least(way), -least(-way)}; }

  /// At right angles to the line on the screen from the first point to the one that lies at the widest angle to it.
  [[nodiscard]] Vec2d across() const {
    const auto ray = [&](const Vec3d& p) {
      const double shift = projection.shiftPerInverseDepth() + projection.shiftAtInfinity() * p.z;
      return Vec3d(p.x + shift * u.low, p.y + shift * v.low * projection.lensAspect(), p.z * projection.viewRadius());
    };
    Vec3d plane(1, 0, 0);
    double widest = 0;
    for (const Vec3f& point : points.subspan(1)) {
      const Vec3d other = ray(point), normal = ray(points[0]).cross(other);
      if (normal.length2() <= widest * other.length2()) continue;
      widest = normal.length2() / other.length2();
      plane = normal.x < 0 ? -normal : normal;
    }
    return Vec2d(plane.x + 1e-9 * plane.length(), plane.y).normalized();
  }

  std::span<const Vec3f> points;
  const Projection& projection;
  Interval u, v;
};

/// The pixels from `first` up to `end` that a range of subpixels from the pixel `centre` touches.
std::pair<int, int> pixelsOf(const Vec2d& range, int centre, int first, int end) {
  const auto within = [&](double pixel) { return int(std::clamp<double>(pixel + centre, first, end)); };
  return {within(std::floor(range.x / kSubpixels)), within(std::floor(range.y / kSubpixels) + 1)};
}

}  // namespace

Footprint::Footprint(const Rect& pixels, std::span<const Vec3f> points, const Projection& projection, Interval u,
                     Interval v)
    : centre_(projection.centre()) {
  const auto isFinite = [](const Vec3d& point) { return std::isfinite(point.x + point.y + point.z); };
  if (pixels.empty() || !std::ranges::all_of(points, isFinite)) return;
  const SeenHull hull{points, projection, u, v};
  std::tie(pixels_.x0, pixels_.x1) = pixelsOf(hull.range({1, 0}), centre_.x, pixels.x0, pixels.x1);
  std::tie(pixels_.y0, pixels_.y1) = pixelsOf(hull.range({0, 1}), centre_.y, pixels.y0, pixels.y1);
  if (pixels_.empty()) {
    pixels_ = {};
    return;
  }
  across_ = hull.across();
  edges_ = hull.range(across_);
}

Rect Footprint::row(int y) const {
  const double top = across_.y * (y - centre_.y) * kSubpixels, bottom = top + across_.y * kSubpixels;
  const Vec2d range = (edges_ - Vec2d(std::max(top, bottom), std::min(top, bottom))) / across_.x;
  const auto [first, end] = pixelsOf(range, centre_.x, pixels_.x0, pixels_.x1);
  return {first, y, end, y + 1};
}

double Footprint::area() const {
  constexpr int kRows = 16;
  double columns = 0;
  for (int i = 0; i < kRows; ++i) {
    columns += double(row(pixels_.y0 + pixels_.height() * (2 * i + 1) / (2 * kRows)).area());
  }
  return columns / kRows * pixels_.height();
}

}  // namespace olema
