// Where shading happens: at grid vertices before visibility, or at the visible samples after it.
#pragma once

#include "app/render/grid_loop.h"
#include "raster/adaptive/importance_map.h"
#include "raster/film/layers.h"

namespace olema {

/// For one drawing at a time.
class GridShader {
 public:
  enum class Subject {
    kColors,
    kInstances  ///< Red is the instance's index, and alpha its opacity.
  };

  /// The one that the scene's `shading` names.
  static std::unique_ptr<GridShader> of(const PreparedFrame& frame);
  virtual ~GridShader() = default;

  /// Starts a drawing, whose samples lie as `pattern` says.
  virtual void start(Subject subject, const SamplePattern& pattern) = 0;
  /// Sets the slot's `opaque` and `points`, which include the inputs in `also`. May run for several grids at once.
  virtual void shade(GridSlot& slot, const SurfaceInputs& also) const = 0;
  /// Fills the vertex colours of a shaded grid, if `shade` has not. Called for one grid at a time.
  virtual void prepareToRasterize(GridSlot& slot) = 0;
  /// Rasterizes a prepared grid that is not known to be opaque. What is not goes into the A-buffer.
  virtual void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) = 0;
  /// Ends the drawing. The samples then hold the subject: in the `important` pixels, or in all if that is null.
  virtual void finish(SampleBuffer& samples, const ImportanceMap* important, WorkStats& workStats) = 0;
};

/// Shades a grid's vertices, which the rasterizer interpolates.
std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame);
/// Rasterizes patch coordinates in place of colours, and shades the hits that stay visible.
std::unique_ptr<GridShader> makeDecoupledGridShader(const PreparedFrame& frame);

inline std::unique_ptr<GridShader> GridShader::of(const PreparedFrame& frame) {
  const bool atVertices = frame.scene().render.shading == RenderSettings::Shading::kVertex;
  return atVertices ? makeVertexGridShader(frame) : makeDecoupledGridShader(frame);
}

}  // namespace olema
