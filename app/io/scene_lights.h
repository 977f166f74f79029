// The `lights` section of a scene.
#pragma once

#include "app/io/keys.h"
#include "core/material.h"

namespace olema {

/// A light over all frames.
struct AnimatedLight {
  static AnimatedLight read(Field light);

  [[nodiscard]] Light during(const Exposure& exposure) const;

  Light::Type type = Light::Type::kDistant;
  Animated<Vec3d> color{Vec3d(1)};
  Animated<double> intensity{1};
  Animated<Vec3d> direction{Light().direction}, position{Light().position}, target{Vec3d(0)};
  Animated<double> cone{Light().cone}, blend{Light().blend};
};

}  // namespace olema
