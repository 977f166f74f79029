// Shades a grid once for each slice of the shutter, as it then is, so that light stays put on what turns or travels.
#pragma once

#include "app/render/grid_loop.h"
#include "app/render/prepared_frame.h"
#include "tessellate/dice/point_mover.h"

namespace olema {

/// Scratch memory for one thread.
class SlicedShader {
 public:
  explicit SlicedShader(const PreparedFrame& frame) : frame_(frame) {}

  /// What the slot's points must have.
  static SurfaceInputs inputsFor(const Shader& shader) {
    return shader.inputs() | SurfaceInputs{.position = true, .normal = true};
  }

  void start(GridSlot& slot);
  /// The fractions of the camera's span that a slice of that slot's grid is seen in.
  [[nodiscard]] Interval spanOf(int slice) const {
    const auto slices = float(slot_->instance->shadingTimes());
    return {float(slice) / slices, float(slice + 1) / slices};
  }
  /// Sets the grid's colours.
  void shade(int slice);
  /// Sets each to its mean while its row is exposed, which is what shows of a grid that stands still on the screen.
  void shadeMean();

 private:
  void findLight(const TracedLight& light, const SurfacePoints& points, const Appearance& appearance,
                 IncidentSides& sides, const IncidentSides* fallback) const;

  const PreparedFrame& frame_;
  GridSlot* slot_ = nullptr;
  const Shader* shader_ = nullptr;
  PointMover mover_;
  MaterialProgram::Columns columns_;
  IncidentSides averageLight_, light_;
  const TracedLight* moment_ = nullptr;  ///< That `light_` came from.
};

}  // namespace olema
