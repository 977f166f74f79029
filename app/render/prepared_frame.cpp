#include "app/render/prepared_frame.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <map>
#include <unordered_map>

#include "core/random.h"
#include "raster/no_motion.h"
#include "tessellate/extent.h"

namespace olema {
namespace {

Camera cameraOf(const Scene& scene) {
  Camera camera = scene.camera;
  if (!scene.render.blurs()) camera.apertureRadius = camera.shutterOpen = camera.shutterClose = 0;
  return camera;
}

SamplePattern patternOf(const Scene& scene) {
  const RenderSettings& settings = scene.render;
  const uint32_t frame = settings.animateSeed ? scene.frame : 1;
  const uint64_t variant = settings.patternVariant == 0 ? 0 : uint64_t(Random(settings.patternVariant).next()) << 32;
  return SamplePattern({scene.image.samples, (uint64_t(settings.seed) << 32 | frame) ^ variant,
                        findRasterizer(settings.rasterizer).interleaved, settings.interleaveTile,
                        settings.permuteTiles});
}

/// Isolated, as SurfaceCache asks.
void inParallel(int count, const std::function<void(int, int)>& body) {
  constexpr int kGrain = 4096;
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(tbb::blocked_range(0, count, kGrain), [&](const auto& part) { body(part.begin(), part.end()); });
  });
}

}  // namespace

std::unique_ptr<Rasterizer> makeRasterizerFor(const RenderSettings& settings, const RasterSetup& setup) {
  return settings.blurs() ? findRasterizer(settings.rasterizer).make(setup)
                          : makeNoMotionRasterizer(setup, settings.kernel);
}

PreparedFrame::PreparedFrame(const Scene& scene, SurfaceCache& surfaces, const RenderTuning& tuning)
    : camera_(cameraOf(scene)),
      setup_{Projection(camera_, scene.image.width, scene.image.height), patternOf(scene),
             scene.render.interpolation == RenderSettings::Interpolation::kFlat, tuning.cullHidden},
      shot_{camera_, setup_.projection, scene.render},
      rasterizer_(tuning.makeRasterizer ? tuning.makeRasterizer(setup_) : makeRasterizerFor(scene.render, setup_)),
      filter_(scene.image.filter, setup_.pattern.side(), scene.image.background.value_or(Vec3f(0))) {
  compileShaders(scene);
  placeObjects(scene, surfaces);
}

void PreparedFrame::compileShaders(const Scene& scene) {
  const double frame = scene.frame;
  const ShadingContext context{scene.lights, camera_.pose.at(camera_.midShutter()).eye(), frame,
                               (frame - 1) / scene.framesPerSecond, scene.render.seed};
  std::unordered_map<const Material*, const Shader*> compiled;
  for (const Object& object : scene.objects) {
    const Shader*& shader = compiled[object.material.get()];
    if (!shader) shader = shaders_.emplace_back(std::make_unique<Shader>(*object.material, context)).get();
    shaderOf_.push_back(shader);
  }
}

void PreparedFrame::placeObjects(const Scene& scene, SurfaceCache& surfaces) {
  std::vector<Object> objects(scene.objects.size());
  tbb::parallel_for(size_t{0}, objects.size(), [&](size_t i) {
    objects[i] = surfaces.simplified(scene.objects[i], shaderOf_[i]->displacement() != nullptr, shot_);
  });
  std::map<SurfaceCache::Key, std::vector<size_t>> usersOf;
  for (size_t i = 0; i < objects.size(); ++i) usersOf[SurfaceCache::keyOf(objects[i])].push_back(i);
  placed_ = std::vector<std::optional<Instance>>(objects.size());
  instances_.resize(objects.size());
  bounds_.resize(objects.size());

  surfaces.forgetDeadMeshes();
  tbb::parallel_for_each(usersOf, [&](const auto& entry) {
    const std::vector<size_t>& users = entry.second;
    const std::shared_ptr<const Geometry> geometry = surfaces.geometryOf(objects[users.front()], inParallel);
    if (geometry->topology->faceCount() == 0) return;
    tbb::parallel_for_each(users, [&](size_t i) {
      const Finish finish{shaderOf_[i]->displacement(), shaderOf_[i]->hasFineDetail()};
      instances_[i] = &placed_[i].emplace(objects[i], geometry, finish, shot_, inParallel);
      bounds_[i] = Extent(*instances_[i], 0).onScreen();
    });
  });
}

}  // namespace olema
