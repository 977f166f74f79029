// Draws the grids whose colours are not the same for all samples: they change over the shutter, or across the lens.
#pragma once

#include "app/render/sliced_shader.h"

namespace olema {

/// Scratch memory for one thread.
class SlicedDrawing {
 public:
  explicit SlicedDrawing(const PreparedFrame& frame) : frame_(frame), shader_(frame), refocuser_(frame) {}

  [[nodiscard]] static bool isNeeded(const PreparedFrame& frame, int instance);

  /// Shades the grid as it goes. The slot's points have what SlicedShader asks for.
  void draw(GridSlot& slot, SampleBuffer& samples, Layers& layers);

 private:
  /// As Layers::draw takes it.
  using Takes = std::function<bool(int)>;

  void drawRolling(GridSlot& slot, Interval span, const Tile& tile, Layers& layers);
  void drawRefocused(GridSlot& slot, const Tile& tile, Layers& layers, const Takes& takes);
  void drawAsShaded(GridSlot& slot, const Tile& tile, Layers& layers, const Takes& takes) const;

  const PreparedFrame& frame_;
  SlicedShader shader_;
  Refocuser refocuser_;
  std::vector<QuadRun> allRuns_;
};

}  // namespace olema
