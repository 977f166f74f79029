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
  /// Sets the colours of that slot's grid, and the times at which they are seen.
  void shade(int slice);
  /// Sets them to the mean of all slices, which is what shows of a grid that stands still on the screen.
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
