// A camera's `intrinsics`: a calibrated pinhole, in pixels.
#pragma once

#include <optional>

#include "app/scene/keys.h"
#include "core/scene/settings.h"

namespace olema {

struct AnimatedIntrinsics {
  static AnimatedIntrinsics read(Field intrinsics);

  // Both are in the pixels of `image`.
  [[nodiscard]] Vec2d focal(int frame, double time, const ImageSettings& image) const;
  [[nodiscard]] Vec2d principalPoint(int frame, double time, const ImageSettings& image) const;
  void addTo(Changes& changes) const;

  Animated<double> fx, fy;
  std::optional<Animated<double>> cx, cy;  ///< The middle of the picture, if not given.
  std::optional<Vec2d> resolution;         ///< Whose pixels these are; the image's own, if not given.
};

/// For a scene whose resolution a flag has replaced: `root`, with any intrinsics tied to the resolution of `before`.
const YamlNode& withIntrinsicsFor(YamlTree& tree, const YamlNode& root, Field before);

}  // namespace olema
