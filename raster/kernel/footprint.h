// Where on the screen a large quad may be seen, more closely than its box says.
#pragma once

#include <span>

#include "core/projection.h"

namespace olema {

/// A quad that spans this many pixels is too large for the kernels' 16 bits, and takes the wide path.
constexpr int kWideQuad = 64;

/// The pixels of a box that lie in a slanted band. The box of a sliver, or of anything that crosses the near plane,
/// may be the whole picture; the band keeps the cost of drawing it to its length.
class Footprint {
 public:
  /// All of `pixels`.
  explicit Footprint(const Rect& pixels) : pixels_(pixels.empty() ? Rect() : pixels) {}
  /// Those of `pixels` that may see, through the part `u` by `v` of the lens, the convex hull of `points` of raster
  /// space. Snapping and the kernels' rounding are allowed for. None, if a point is not finite.
  Footprint(const Rect& pixels, std::span<const Vec3f> points, const Projection& projection, Interval u, Interval v);

  [[nodiscard]] const Rect& box() const { return pixels_; }
  /// One row of the box, cut to the band.
  [[nodiscard]] Rect row(int y) const;
  /// Roughly, in pixels.
  [[nodiscard]] double area() const;

 private:
  Rect pixels_;
  Imath::V2i centre_{0};
  Vec2d across_{1, 0};  ///< Of unit length, with a positive x.
  /// The band's edges along `across_`, in subpixels from `centre_`.
  Vec2d edges_{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
};

}  // namespace olema
