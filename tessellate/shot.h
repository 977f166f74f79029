// The camera over one frame's exposure, as the tessellator needs it.
#pragma once

#include <span>

#include "core/affine.h"
#include "core/projection.h"
#include "core/scene/material.h"
#include "core/scene/settings.h"

namespace olema {

/// Immutable. What it refers to must outlive it.
struct Shot {
  [[nodiscard]] Mat4d worldToRaster(double time) const { return projection.worldToRaster(camera.pose.at(time)); }

  /// What sizes on the screen are divided by. In view it is the depth; beside and behind the eye it is the depth that
  /// a camera turned that way would see, so that nothing there has an endless size.
  [[nodiscard]] float distanceOf(const Vec3f& raster) const {
    const float aside = std::max(std::abs(raster.x), std::abs(raster.y)) / projection.viewRadius();
    return std::max(projection.divisorAt(std::abs(raster.z)), aside);
  }

  [[nodiscard]] float nearestDistanceOf(const Box3f& raster) const {
    Vec3f nearest;
    for (int axis = 0; axis < 3; ++axis) nearest[axis] = std::max({raster.min[axis], -raster.max[axis], 0.0F});
    return distanceOf(nearest);
  }

  /// In pixels from the centre, at a z of 0.
  [[nodiscard]] Vec3f placeOnScreen(const Vec3f& raster) const {
    return Vec3f(raster.x, raster.y, 0) / (distanceOf(raster) * kSubpixels);
  }

  /// At distance 1, along the axis that the transform stretches most.
  [[nodiscard]] float pixelsPerUnit(const Mat4d& objectToWorld) const {
    const auto stretch = [&](int axis) { return float(Affine::row(objectToWorld, axis).length()); };
    return std::max({stretch(0), stretch(1), stretch(2)}) * projection.focal();
  }

  const Camera& camera;
  const Projection& projection;
  const RenderSettings& settings;
  int samplesPerPixel = 16;
  std::span<const Light> lights{};
  bool lampsMove = false;
  bool hasHighlights = false;  ///< On any material.
};

}  // namespace olema
