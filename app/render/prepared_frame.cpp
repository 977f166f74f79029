#include "app/render/prepared_frame.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <map>
#include <unordered_map>

#include "app/render/work_limits.h"
#include "core/random.h"
#include "tessellate/split/extent.h"

namespace olema {
namespace {

Camera cameraOf(const Scene& scene) {
  Camera camera = scene.camera;
  if (!scene.render.blurs()) camera.apertureRadius = camera.shutterOpen = camera.shutterClose = 0;
  return camera;
}

SamplePattern::Options patternOf(const Scene& scene) {
  const RenderSettings& settings = scene.render;
  const uint32_t frame = settings.animateSeed ? scene.frame : 1;
  const uint64_t variant = settings.patternVariant == 0 ? 0 : uint64_t(Random(settings.patternVariant).next()) << 32;
  return {scene.image.samples,
          (uint64_t(settings.seed) << 32 | frame) ^ variant,
          findRasterizer(settings.rasterizer).interleaved,
          settings.interleaveTile,
          settings.permuteTiles,
          scene.camera.blades,
          scene.camera.bladeRotation,
          scene.camera.shutterRamp};
}

/// Deferred shading draws coordinates, which must be smooth, and is flat over its own cells.
bool drawsFlat(const RenderSettings& settings) {
  return settings.interpolation == RenderSettings::Interpolation::kFlat &&
         settings.shading == RenderSettings::Shading::kVertex;
}

/// Isolated, as SurfaceCache asks.
void inParallel(int count, const std::function<void(int, int)>& body) {
  constexpr int kGrain = 4096;
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(tbb::blocked_range(0, count, kGrain), [&](const auto& part) { body(part.begin(), part.end()); });
  });
}

}  // namespace

PreparedFrame::PreparedFrame(const Scene& scene, FrameCaches& caches, const RenderTuning& tuning)
    : scene_(scene),
      camera_(cameraOf(scene)),
      setup_{Projection(camera_, scene.image.width, scene.image.height), SamplePattern(patternOf(scene)),
             drawsFlat(scene.render), tuning.cullHidden, scene.render.kernel},
      shot_{camera_, setup_.projection, scene.render},
      rasterizer_(tuning.makeRasterizer ? tuning.makeRasterizer(setup_)
                                        : findRasterizer(scene.render.rasterizer).make(setup_)),
      filter_(scene.image.filter, setup_.pattern.side()),
      lights_(std::make_shared<LightRig>(scene.lights, camera_.eye(), caches.environments)),
      backdrop_(scene.image.background.value_or(Vec3f(0)), *lights_, camera_, setup_.projection, patternOf(scene)) {
  compileShaders(scene);
  placeObjects(scene, caches.surfaces);
  refuseExtremes();
  if (!lights_->shadows.empty()) castShadows(tuning.shadowBytes);
}

bool PreparedFrame::hasTransparency() const {
  return std::ranges::any_of(shaders_, [](const auto& shader) { return shader->material().uniformOpacity() != 1; });
}

void PreparedFrame::startSplitting(Splitter& splitter, const Rect& pixels, Splitter::IsHidden isHidden) const {
  splitter.start(instances_, std::move(isHidden));
  for (int i = 0; i < int(bounds_.size()); ++i) {
    if (!bounds_[i].pixels.clippedTo(pixels).empty()) splitter.add(i, bounds_[i]);
  }
}

void PreparedFrame::compileShaders(const Scene& scene) {
  const ShadingContext context = ShadingContext::of(scene, camera_);
  std::unordered_map<const Material*, const Shader*> compiled;
  for (const Object& object : scene.objects) {
    const Shader*& shader = compiled[object.material.get()];
    if (!shader) shader = shaders_.emplace_back(std::make_unique<Shader>(*object.material, context, lights_)).get();
    shaderOf_.push_back(shader);
  }
}

void PreparedFrame::placeObjects(const Scene& scene, SurfaceCache& surfaces) {
  std::vector<Object> objects(scene.objects.size());
  tbb::parallel_for(size_t{0}, objects.size(), [&](size_t i) {
    objects[i] = surfaces.simplified(scene.objects[i], shaderOf_[i]->material().displacement() != nullptr, shot_);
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
      const Shader& shader = *shaderOf_[i];
      if (shader.material().uniformOpacity() == 0) return;
      const MaterialTraits traits{shader.material().displacement(), shader.hasFineDetail(), shader.hasFilteredDetail()};
      instances_[i] = &placed_[i].emplace(objects[i], geometry, traits, shot_, inParallel);
      bounds_[i] = Extent(*instances_[i], 0).onScreen();
    });
  });
}

void PreparedFrame::refuseExtremes() const {
  std::vector<std::exception_ptr> refusals(instances_.size());
  tbb::parallel_for(size_t{0}, instances_.size(), [&](size_t i) {
    if (bounds_[i].pixels.clippedTo({0, 0, scene_.image.width, scene_.image.height}).empty()) return;
    try {
      checkWork(scene_.objects[i], *instances_[i], scene_.image);
    } catch (const InputError&) {
      refusals[i] = std::current_exception();
    }
  });
  // The first in the scene, whichever thread came first.
  for (const std::exception_ptr& refusal : refusals) {
    if (refusal) std::rethrow_exception(refusal);
  }
}

void PreparedFrame::castShadows(size_t mostBytes) {
  std::vector<Caster> casters;
  for (size_t i = 0; i < instances_.size(); ++i) {
    if (instances_[i] != nullptr) casters.push_back({instances_[i], &shaderOf_[i]->material()});
  }
  shadows_.emplace(lights_->shadows, std::move(casters), mostBytes);
}

}  // namespace olema
