// A scene made ready to draw: its camera, sample pattern, shaders and instances.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "app/render/proxies.h"
#include "app/render/renderer.h"
#include "app/render/stage_clock.h"
#include "raster/film/filter.h"
#include "raster/rasterizer.h"
#include "shade/light/backdrop.h"

#include "app/render/frame_light.h"
#include "app/render/frame_materials.h"
#include "core/bulb.h"
#include "core/lazy.h"
#include "tessellate/split/splitter.h"

namespace olema {

/// What the frames of a sequence share.
struct FrameCaches {
  SurfaceCache surfaces;
  EnvironmentCache environments;
  ProxyCache proxies;
};

/// Points of one instance, to be shaded.
struct ShadingJob {
  int instance;
  const SurfacePoints& points;
  Rgba *front, *back;  ///< As Shader::shade has them.
  const Column3* eyes = nullptr;
  /// The points' positions and normals at mid-shutter, if they have been moved from there.
  const std::array<Column3, 2>* atMidShutter = nullptr;
};

/// Immutable once its light is traced, so all the regions share it. The scene must outlive it.
class PreparedFrame {
 public:
  /// Throws InputError for a mistake in an expression, or for an object that is past a limit.
  PreparedFrame(const Scene& scene, FrameCaches& caches, const RenderTuning& tuning);
  PreparedFrame(const PreparedFrame&) = delete;

  /// Must come before `shade`. It does nothing if there is nothing to trace. Throws RenderStopped if `control` says so.
  void traceLight(FrameCaches& caches, const RenderControl& control, WorkStats& workStats);
  /// In place of that, for a frame that would trace the very same. `other` must outlive this.
  void shareLightOf(const PreparedFrame& other) { light_ = other.light_; }
  /// Takes the time that rays took from the shading stage, which the caller charges for all of it.
  void shade(const ShadingJob& job, WorkStats& workStats) const;

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const Shot& shot() const { return shot_; }
  [[nodiscard]] const RasterSetup& setup() const { return setup_; }
  [[nodiscard]] const Rasterizer& rasterizer() const { return *rasterizer_; }
  /// It makes the same hits, with one colour for each micropolygon.
  [[nodiscard]] const Rasterizer& flatRasterizer() const;
  [[nodiscard]] const Filter& filter() const { return filter_; }
  [[nodiscard]] const Backdrop& backdrop() const { return backdrop_; }
  [[nodiscard]] const LightRig& lights() const { return *lights_; }
  [[nodiscard]] float mostEmission() const;
  /// If any shader is traced.
  [[nodiscard]] const FrameLight& light() const { return *light_; }
  [[nodiscard]] std::span<const Bulb> bulbs() const { return bulbs_; }
  /// The greatest of any bulb; 0 if there are none.
  [[nodiscard]] int bulbReach() const;
  /// Whether any surface may let light through.
  [[nodiscard]] bool hasTransparency() const;

  // One of each for every object.
  [[nodiscard]] const std::vector<const Instance*>& instances() const { return instances_; }
  [[nodiscard]] const std::vector<ScreenBound>& bounds() const { return bounds_; }
  [[nodiscard]] const Shader& shaderOf(int instance) const { return *shaderOf_[instance]; }

  /// Offers the splitter every instance that may touch `pixels`.
  void startSplitting(Splitter& splitter, const Rect& pixels, Splitter::IsHidden isHidden,
                      ObjectRange objects = {}) const;

 private:
  void makeShaders();
  void placeObjects(SurfaceCache& surfaces);
  /// `subsets` show one placed mesh.
  void placeSubsets(ObjectRange subsets, Object& standIn, const std::shared_ptr<const Geometry>& geometry);
  void refuseExtremes() const;
  void findBulbs();

  const Scene& scene_;
  Camera camera_;
  RasterSetup setup_;
  Shot shot_;
  std::unique_ptr<Rasterizer> rasterizer_;
  Lazy<RasterSetup> flatSetup_;
  Lazy<std::unique_ptr<Rasterizer>> flatRasterizer_;
  Filter filter_;
  FrameMaterials materials_;  ///< Until the shaders take its programs.
  std::shared_ptr<const LightRig> lights_;
  Backdrop backdrop_;
  std::vector<std::unique_ptr<const Shader>> shaders_;
  std::vector<const Shader*> shaderOf_;
  std::vector<Object> standIns_;  ///< They hold the meshes that were made for this frame.
  std::vector<std::optional<Instance>> placed_;
  std::vector<const Instance*> instances_;
  std::vector<ScreenBound> bounds_;
  std::vector<Bulb> bulbs_;
  std::shared_ptr<const FrameLight> light_;
};

/// A scale of 0 is how a scene hides something, such as a particle that is not yet born. It gets no instance.
bool isShrunkToNothing(const Object& object);

}  // namespace olema
