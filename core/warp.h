// What makes a distorting lens or an orthographic camera of a pinhole.
#pragma once

#include <optional>

#include "core/distortion.h"
#include "core/scene/camera.h"
#include "core/surface_points.h"

namespace olema {

/// Moves points of raster space sideways, to where a pinhole sees them as the camera would have seen them before. It is
/// applied to each vertex at each motion key, so the rasterizers know nothing of it. Places on the screen are in
/// subpixels from the projection's centre. Immutable.
class Warp {
 public:
  Warp(const Camera& camera, const Imath::V2i& centre, const Imath::V2i& size);

  [[nodiscard]] bool isIdentity() const { return !distortion_ && setBack_ == 0; }
  [[nodiscard]] const std::optional<Distortion>& distortion() const { return distortion_; }

  [[nodiscard]] Vec3f operator()(const Vec3f& raster) const;
  void apply(Column3& raster, int count) const;
  /// The point of raster space, at a depth, that the camera sees at a place.
  [[nodiscard]] Vec3f pointAt(const Vec2f& place, float depth) const;
  /// Holds where the camera sees what a pinhole sees in the ranges. Not for an orthographic camera.
  [[nodiscard]] std::array<Interval, 2> bound(Interval x, Interval y) const;

  /// The pixels that a pinhole would need to see all that the picture shows.
  [[nodiscard]] const Rect& pinholeFrame() const { return pinholeFrame_; }
  /// How many straight steps a warped path needs, that was straight and so long in pixels and in depth.
  [[nodiscard]] float stepsFor(float pixels, float depth) const;

 private:
  std::optional<Distortion> distortion_;
  float setBack_;
  Vec2f focal_, axis_;  ///< In subpixels.
  Rect pinholeFrame_;
};

}  // namespace olema
