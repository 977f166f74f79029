// Gives samples their colours: before visibility, at vertices, or after it.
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
  /// Sets a slot's points, which have `also` too, and whether it is opaque. May run for several grids at once.
  virtual void shade(GridSlot& slot, const SurfaceInputs& also) const = 0;
  /// Readies a painted grid for a rasterizer.
  virtual void prepareToRasterize(GridSlot& slot) = 0;
  /// Draws an admitted grid that is not opaque.
  virtual void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) = 0;
  /// Ends the drawing, and leaves the subject in the samples: in all pixels, or in those that are `important`.
  virtual void finish(SampleBuffer& samples, const ImportanceMap* important, Counters& counters) = 0;
};

/// Shades a grid's vertices, which the rasterizer interpolates.
std::unique_ptr<GridShader> makeVertexGridShader(const PreparedFrame& frame);
/// Draws where each hit lies on its patch, and shades those that stay visible.
std::unique_ptr<GridShader> makeDecoupledGridShader(const PreparedFrame& frame);

inline std::unique_ptr<GridShader> GridShader::of(const PreparedFrame& frame) {
  const bool atVertices = frame.scene().render.shading == RenderSettings::Shading::kVertex;
  return atVertices ? makeVertexGridShader(frame) : makeDecoupledGridShader(frame);
}

}  // namespace olema
