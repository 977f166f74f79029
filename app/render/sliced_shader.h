// Shades a grid once for each slice of the shutter, as it then is, so that light stays put on what turns or travels.
#pragma once

#include "app/render/grid_loop.h"
#include "app/render/prepared_frame.h"
#include "app/render/refocuser.h"
#include "app/render/shaded_vertices.h"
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
  /// False for a grid that is shaded in place, in light that the slices have alike.
  [[nodiscard]] bool changes() const { return changes_; }
  /// Sets the grid's colours, for all the slices of such a grid.
  void shadeUnchanging();
  /// Sets the grid's colours.
  void shade(int slice);
  /// Sets each to its mean while its row is exposed, which is what shows of a grid that stands still on the screen.
  void shadeMean();
  /// What the last colours came from, if the grid's shader is traced.
  [[nodiscard]] Refocuser::Shading lastShading() const;

 private:
  void moveTo(float time);
  const Column3* eyesAt(float time);
  void shadeIn(const IncidentSides& light, Interval span);
  void findLight(const TracedLight& light, IncidentSides& sides, const IncidentSides* fallback) const;

  const PreparedFrame& frame_;
  GridSlot* slot_ = nullptr;
  const Shader* shader_ = nullptr;
  PointMover mover_;
  std::optional<ShadedVertices> shaded_;
  MaterialProgram::Columns columns_;
  const SurfacePoints* points_ = nullptr;  ///< At the last time that it moved to.
  Appearance appearance_;                  ///< Of those.
  Column3 eyes_;
  Interval exposure_;
  bool changes_ = true;
  IncidentSides averageLight_, light_;
  const TracedLight* moment_ = nullptr;  ///< That `light_` came from.
};

}  // namespace olema
