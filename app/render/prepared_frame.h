// A scene made ready to draw: its camera, sample pattern, shaders and instances.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "app/render/renderer.h"
#include "app/render/shadows.h"
#include "raster/film/filter.h"
#include "raster/rasterizer.h"
#include "shade/light/backdrop.h"
#include "shade/shader.h"
#include "tessellate/split/splitter.h"

namespace olema {

/// What the frames of a sequence share.
struct FrameCaches {
  SurfaceCache surfaces;
  EnvironmentCache environments;
};

/// Immutable, so all the regions share it. The scene must outlive it.
class PreparedFrame {
 public:
  /// Throws InputError for a mistake in an expression, or for an object that is past a limit.
  PreparedFrame(const Scene& scene, FrameCaches& caches, const RenderTuning& tuning);
  PreparedFrame(const PreparedFrame&) = delete;

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const Shot& shot() const { return shot_; }
  [[nodiscard]] const RasterSetup& setup() const { return setup_; }
  [[nodiscard]] const Rasterizer& rasterizer() const { return *rasterizer_; }
  [[nodiscard]] const Filter& filter() const { return filter_; }
  [[nodiscard]] const Backdrop& backdrop() const { return backdrop_; }
  [[nodiscard]] std::span<const Shadow> shadows() const {
    return shadows_ ? shadows_->all() : std::span<const Shadow>();
  }
  /// Whether any surface may let light through.
  [[nodiscard]] bool hasTransparency() const;

  // One of each for every object.
  [[nodiscard]] const std::vector<const Instance*>& instances() const { return instances_; }
  [[nodiscard]] const Shader& shaderOf(int instance) const { return *shaderOf_[instance]; }

  /// Offers the splitter every instance that may touch `pixels`.
  void startSplitting(Splitter& splitter, const Rect& pixels, Splitter::IsHidden isHidden) const;

 private:
  void compileShaders(const Scene& scene);
  void placeObjects(const Scene& scene, SurfaceCache& surfaces);
  void refuseExtremes() const;
  void castShadows(size_t mostBytes);

  const Scene& scene_;
  Camera camera_;
  RasterSetup setup_;
  Shot shot_;
  std::unique_ptr<Rasterizer> rasterizer_;
  Filter filter_;
  std::shared_ptr<const LightRig> lights_;
  Backdrop backdrop_;
  std::vector<std::unique_ptr<const Shader>> shaders_;
  std::vector<const Shader*> shaderOf_;
  std::vector<std::optional<Instance>> placed_;
  std::vector<const Instance*> instances_;
  std::vector<ScreenBound> bounds_;
  std::optional<Shadows> shadows_;
};

}  // namespace olema
