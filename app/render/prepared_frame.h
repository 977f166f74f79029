// A scene made ready to draw: its camera, sample pattern, shaders and instances.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "app/render/renderer.h"
#include "raster/filter.h"
#include "raster/rasterizer.h"
#include "shade/shader.h"
#include "tessellate/instance.h"

namespace olema {

/// The one that `settings` name. `setup` must outlive it.
std::unique_ptr<Rasterizer> makeRasterizerFor(const RenderSettings& settings, const RasterSetup& setup);

/// Immutable, so all the regions share it. The scene must outlive it.
class PreparedFrame {
 public:
  /// Throws InputError for a mistake in an expression.
  PreparedFrame(const Scene& scene, SurfaceCache& surfaces, const RenderTuning& tuning);
  PreparedFrame(const PreparedFrame&) = delete;

  [[nodiscard]] const RasterSetup& setup() const { return setup_; }
  [[nodiscard]] const Rasterizer& rasterizer() const { return *rasterizer_; }
  [[nodiscard]] const Filter& filter() const { return filter_; }

  // One of each for every object.
  [[nodiscard]] const std::vector<const Instance*>& instances() const { return instances_; }
  [[nodiscard]] const Shader& shaderOf(int instance) const { return *shaderOf_[instance]; }
  [[nodiscard]] const std::vector<ScreenBound>& bounds() const { return bounds_; }

 private:
  void compileShaders(const Scene& scene);
  void placeObjects(const Scene& scene, SurfaceCache& surfaces);

  Camera camera_;
  RasterSetup setup_;
  Shot shot_;
  std::unique_ptr<Rasterizer> rasterizer_;
  Filter filter_;
  std::vector<std::unique_ptr<const Shader>> shaders_;
  std::vector<const Shader*> shaderOf_;
  std::vector<std::optional<Instance>> placed_;
  std::vector<const Instance*> instances_;
  std::vector<ScreenBound> bounds_;
};

}  // namespace olema
