// A material under a frame's lights, compiled once and run over batches of points.
#pragma once

#include <memory>

#include "core/surface_points.h"
#include "shade/shading_context.h"

namespace olema {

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
