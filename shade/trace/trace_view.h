// The uncropped view, as the tracer needs it: to find the surfaces that show, and how large a pixel is on them.
#pragma once

#include <optional>
#include <vector>

#include "core/affine.h"
#include "core/projection.h"
#include "core/scene/settings.h"
#include "shade/trace/ray_lanes.h"
#include "shade/trace/rays/ray.h"

namespace olema {

/// In the space of SurfacePoints::position. Pixels count from the picture's top left corner.
class TraceView {
 public:
  static constexpr int kSteps = 32;  ///< Of the camera's path.

  /// Under a lens that distorts, it is the view of a pinhole that sees all that the lens does.
  TraceView(const Camera& camera, const Projection& projection);

  /// The camera and the objects at one instant, which stands for a slice of the shutter. It takes the place of
  /// mid-shutter in all that follows.
  [[nodiscard]] TraceView frozenAt(float time, float duration) const;

  [[nodiscard]] bool isOrthographic() const { return forward_.has_value(); }
  /// The fraction of the shutter at which records are placed.
  [[nodiscard]] float now() const { return frozenAt_.value_or(kMidShutter); }
  /// The fractions that it stands for.
  [[nodiscard]] Interval span() const { return span_; }
  [[nodiscard]] const Vec3f& pinhole() const { return pinhole_; }
  [[nodiscard]] Vec2f size() const { return size_; }
  [[nodiscard]] const Projection& projection() const { return projection_; }
  [[nodiscard]] const Affine& toRaster() const { return toRaster_; }
  [[nodiscard]] const Affine& firstToRaster() const { return firstToRaster_; }
  [[nodiscard]] const Affine& lastToRaster() const { return lastToRaster_; }
  [[nodiscard]] const Vec3d& eye() const { return eye_; }
  /// Whether the lens or the camera's motion shows anything that a pinhole at mid-shutter does not.
  [[nodiscard]] bool blurs() const { return projection_.hasLens() || moves_; }

  /// Through a pinhole at mid-shutter.
  void raysThrough(const Lanes<Vec2f>& pixels, Ray* rays) const;
  /// Such a ray's start, and its direction, of any length.
  [[nodiscard]] Vec3f originOf(const Vec2f& pixel) const { return pinhole_ + midToWorld_.ofDirection(startOf(pixel)); }
  [[nodiscard]] Vec3f directionThrough(const Vec2f& pixel) const {
    const Vec2f slope = slopeOf(pixel) * projection_.perspective();
    return midToWorld_.ofDirection({slope.x, slope.y, 1});
  }
  /// The way that the camera looks at a point, of unit length.
  [[nodiscard]] Vec3f directionTo(const Vec3f& point) const { return forward_ ? *forward_ : unit(point - pinhole_); }
  /// `exposure` and `lens` are even numbers from 0 to 1.
  [[nodiscard]] Ray rayThrough(const Vec2f& pixel, float exposure, const Vec2f& lens) const;
  /// The time by which a row has had the fraction `exposure` of its light.
  [[nodiscard]] float timeAt(float exposure, float row) const {
    return frozenAt_.value_or(projection_.shutterFractionOf(timeOfLight(exposure, shutterRamp_), row));
  }

  /// Through that pinhole: the pixel and the depth. The pixel is finite even for a point behind the eye.
  [[nodiscard]] Vec3f project(const Vec3f& point) const {
    const Vec3f raster = toRaster_(point);
    const float perDepth = 1 / (projection_.divisorAt(raster.z) * kSubpixels);
    const auto held = [](float pixel) { return pixel > -1e6F ? std::min(pixel, 1e6F) : -1e6F; };
    return {held(raster.x * perDepth + centre_.x), held(raster.y * perDepth + centre_.y), raster.z};
  }

  /// In pixels: the width of a point's circle of confusion, and the length of its streak as it goes `from` and `to`.
  [[nodiscard]] Vec2f blurOf(const Vec3f& from, const Vec3f& to) const;

  /// The length that a pixel spans at a point; or would, were the camera turned that way.
  [[nodiscard]] float pixelSize(const Vec3f& point) const {
    return std::max(projection_.divisorAt(toRaster_(point).z),
                    0.4F * projection_.perspective() * lengthOf(point - pinhole_)) /
           projection_.focal();
  }

 private:
  TraceView(const Camera& camera, const Rect& frame);
  [[nodiscard]] Vec2f slopeOf(const Vec2f& pixel) const { return (pixel - centre_) * float(kSubpixels); }
  /// In raster space.
  [[nodiscard]] Vec3f startOf(const Vec2f& pixel) const {
    const Vec2f start = slopeOf(pixel) * projection_.setBack();
    return {start.x, start.y, 0};
  }

  [[nodiscard]] Ray rayFrom(const Affine& toWorld, const Vec2f& pixel, const Vec2f& lens, float time) const;

  Projection projection_;
  Vec2f size_, centre_;
  Vec3d eye_;
  Vec3f pinhole_{0};
  Interval span_{0, 1};
  float shutterRamp_;
  bool moves_;
  std::optional<float> frozenAt_;
  std::optional<Vec3f> forward_;  ///< If it is orthographic.
  Affine toRaster_, firstToRaster_, lastToRaster_, midToWorld_;
  std::vector<Affine> toWorld_, fromWorld_;  ///< Of raster space, at even times across the shutter.
};

}  // namespace olema
