// The camera over one frame's exposure, as the tessellator needs it.
#pragma once

#include "core/projection.h"
#include "core/settings.h"

namespace olema {

/// Immutable. What it refers to must outlive it.
struct Shot {
  /// `share` goes from 0, as the shutter opens, to 1.
  [[nodiscard]] double timeAt(double share) const {
    return camera.shutterOpen + (camera.shutterClose - camera.shutterOpen) * share;
  }
  [[nodiscard]] Mat4d worldToRaster(double time) const { return projection.worldToRaster(camera.pose.at(time)); }

  /// What sizes on the screen are divided by. In view it is the depth; beside and behind the eye it is the depth that
  /// a camera turned that way would see, so that nothing there has an endless size.
  [[nodiscard]] float distanceOf(const Vec3f& raster) const {
    const float aside = std::max(std::abs(raster.x), std::abs(raster.y)) / projection.viewRadius();
    return std::max({std::abs(raster.z), aside, projection.nearClip()});
  }

  const Camera& camera;
  const Projection& projection;
  const RenderSettings& settings;
};

}  // namespace olema
