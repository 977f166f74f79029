// A material under a frame's lights, compiled once and run over batches of points.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/material.h"
#include "core/surface_points.h"

namespace olema {

/// What all of a frame's shaders share.
struct ShadingContext {
  std::vector<Light> lights;
  Vec3d eye{0};      ///< In world space; SurfacePoints::position is measured from here.
  double frame = 1;  ///< The values of the expression variables `frame`, `time` and `seed`.
  double seconds = 0;
  uint32_t seed = 0;
};

/// Immutable, so threads share it.
class Shader {
 public:
  /// Throws InputError for a mistake in an expression.
  Shader(const Material& material, const ShadingContext& context);
  ~Shader();

  /// What `shade` reads.
  [[nodiscard]] SurfaceInputs inputs() const;

  /// Null if the material leaves the surface where it is. Lives as long as the shader.
  [[nodiscard]] const Displacement* displacement() const;

  /// Whether colour can change faster than the normal does, through highlights or patterns.
  [[nodiscard]] bool hasFineDetail() const;

  /// The light that each side of the surface sends to the eye: finite, and a function of that point alone. Writes whole
  /// vectors, so up to kMaxLanes - 1 colours past the last point. `back` may be null.
  void shade(const SurfacePoints& points, Rgba* front, Rgba* back) const;

 private:
  struct Compiled;
  std::unique_ptr<const Compiled> compiled_;
};

}  // namespace olema
