#include "app/render/prepared_frame.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <map>

#include "app/render/parallel_checks.h"
#include "app/render/work_limits.h"
#include "core/random.h"
#include "shade/trace/vertex_light.h"
#include "tessellate/bulbs.h"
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
  // Where tuples cannot be added as the blur needs, or the lens cannot be turned, the coarsest level has more of them.
  const bool rolls = scene.camera.rollingShutter != 0 && settings.blurs(),
             hasBlades = scene.camera.blades >= 3 && settings.blurs();
  const bool moves = scene.camera.pose.moves() || std::ranges::any_of(scene.objects, &Object::moves);
  const int tile = settings.interleaveTile.value_or(rolls || hasBlades ? 2 : 1);
  return {scene.image.samples,
          (uint64_t(settings.seed) << 32 | frame) ^ variant,
          findRasterizer(settings.rasterizer).interleaved,
          tile,
          settings.permuteTiles,
          scene.camera.blades,
          scene.camera.bladeRotation,
          scene.camera.shutterRamp,
          settings.interleaveTile ? 0 : 4 - tile,
          scene.camera.apertureRadius > 0 && moves};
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

/// An Embree scene keeps a task group, which TBB makes a child of the loop that the scene is built in. Once that loop
/// had ended, any cancellation would follow the pointer to it. Entering the arena again leaves every loop.
void runOutsideTaskGroups(const std::function<void()>& work) {
  tbb::task_arena(tbb::task_arena::attach()).execute([&] { tbb::this_task_arena::isolate(work); });
}

}  // namespace

bool isShrunkToNothing(const Object& object) {
  const Mat4d toWorld = object.objectToWorld.at(0);
  const auto isZero = [&](int axis) { return Affine::row(toWorld, axis) == Vec3d(0); };
  return !object.objectToWorld.moves() && isZero(0) && isZero(1) && isZero(2);
}

PreparedFrame::PreparedFrame(const Scene& scene, FrameCaches& caches, const RenderTuning& tuning)
    : scene_(scene),
      camera_(cameraOf(scene)),
      setup_{Projection(camera_, scene.image.width, scene.image.height), SamplePattern(patternOf(scene)),
             drawsFlat(scene.render), tuning.cullHidden, scene.render.kernel},
      shot_{camera_, setup_.projection, scene.render, scene.image.samples, scene.lights},
      rasterizer_(tuning.makeRasterizer ? tuning.makeRasterizer(setup_)
                                        : findRasterizer(scene.render.rasterizer).make(setup_)),
      filter_(scene.image.filter, setup_.pattern.side()),
      materials_(compileMaterials(scene, camera_, caches.environments)),
      lights_(std::make_shared<LightRig>(
          scene.lights, camera_.eye(), caches.environments,
          camera_.isOrthographic() ? std::optional(Vec3f(camera_.forward())) : std::nullopt)),
      backdrop_(scene.image.background.value_or(Vec3f(0)), *lights_, camera_, setup_.projection, patternOf(scene)) {
  makeShaders();
  placeObjects(caches.surfaces);
  refuseExtremes();
  findBulbs();
}

const Rasterizer& PreparedFrame::flatRasterizer() const {
  return *flatRasterizer_.get([&] {
    const auto flatten = [&] {
      return RasterSetup{setup_.projection, setup_.pattern, true, setup_.cullHidden, setup_.kernel};
    };
    return findRasterizer(scene_.render.rasterizer).make(flatSetup_.get(flatten));
  });
}

bool PreparedFrame::hasTransparency() const {
  return std::ranges::any_of(shaders_, [](const auto& shader) { return !shader->isOpaque(); });
}

float PreparedFrame::mostEmission() const {
  float most = 0;
  for (const auto& shader : shaders_) most = std::max(most, shader->material().mostEmission());
  return most;
}

void PreparedFrame::startSplitting(Splitter& splitter, const Rect& pixels, Splitter::IsHidden isHidden,
                                   ObjectRange objects) const {
  splitter.start(instances_, std::move(isHidden));
  for (size_t i = objects.begin; i < std::min(objects.end, bounds_.size()); ++i) {
    if (!bounds_[i].pixels.clippedTo(pixels).empty()) splitter.add(int(i), bounds_[i]);
  }
}

void PreparedFrame::makeShaders() {
  const bool traced = TracedLight::isNeeded(*lights_, materials_.programs, scene_.render);
  for (MaterialProgram& program : std::exchange(materials_.programs, {})) {
    shaders_.push_back(std::make_unique<Shader>(std::move(program), lights_, traced));
  }
  shot_.lampsMove = lights_->moves();
  shot_.hasHighlights = std::ranges::any_of(shaders_, [](const auto& shader) { return !shader->material().isMatte(); });
  for (const size_t material : materials_.ofObject) shaderOf_.push_back(shaders_[material].get());
}

void PreparedFrame::placeObjects(SurfaceCache& surfaces) {
  const std::vector<Object>& objects = scene_.objects;
  std::vector<ObjectRange> meshes;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (i == 0 || !objects[i].continues(objects[i - 1])) meshes.push_back({i, i});
    ++meshes.back().end;
  }
  standIns_.resize(meshes.size());
  tbb::parallel_for(size_t{0}, meshes.size(), [&](size_t i) {
    const size_t first = meshes[i].begin;
    standIns_[i] = surfaces.standIn(objects[first], shaderOf_[first]->material().displacement() != nullptr, shot_);
  });
  std::map<SurfaceCache::Key, std::vector<size_t>> usersOf;
  for (size_t i = 0; i < meshes.size(); ++i) usersOf[SurfaceCache::keyOf(standIns_[i])].push_back(i);

  placed_ = std::vector<std::optional<Instance>>(objects.size());
  instances_.resize(objects.size());
  bounds_.resize(objects.size());
  surfaces.forgetDeadMeshes();
  tbb::parallel_for_each(usersOf, [&](const auto& entry) {
    const std::vector<size_t>& users = entry.second;
    const std::shared_ptr<const Geometry> geometry = surfaces.geometryOf(standIns_[users.front()], inParallel);
    tbb::parallel_for_each(users, [&](size_t i) { placeSubsets(meshes[i], standIns_[i], geometry); });
  });
  int ofOthers = 1;
  for (const std::optional<Instance>& each : placed_) {
    ofOthers = std::max(ofOthers, each ? each->shadingTimesOfOthers() : 1);
  }
  for (std::optional<Instance>& each : placed_) {
    if (each) each->allowForFollowed(ofOthers);
  }
}

void PreparedFrame::placeSubsets(ObjectRange subsets, Object& standIn,
                                 const std::shared_ptr<const Geometry>& geometry) {
  if (isShrunkToNothing(standIn)) return;
  MaterialTraits traits{shaderOf_[subsets.begin]->material().displacement()};
  for (size_t i = subsets.begin; i < subsets.end; ++i) {
    traits.fineDetail |= shaderOf_[i]->hasFineDetail();
    traits.filteredDetail |= shaderOf_[i]->hasFilteredDetail();
    traits.turnTolerance = std::min(traits.turnTolerance, shaderOf_[i]->turnTolerance());
    traits.dependsOnPlace |= shaderOf_[i]->dependsOnPlace();
    traits.isTraced |= shaderOf_[i]->isTraced();
    traits.showsOthers |= shaderOf_[i]->showsOthers();
    traits.hasPatterns |= shaderOf_[i]->material().variation() == Variation::kSharp;
    traits.isOpaque &= shaderOf_[i]->isOpaque();
    traits.readsUvs |= shaderOf_[i]->material().inputs().anyUvs();
    traits.emits |= shaderOf_[i]->material().emits();
  }
  const Instance* first = nullptr;
  for (size_t i = subsets.begin; i < subsets.end; ++i) {
    standIn.subset = scene_.objects[i].subset;
    standIn.material = scene_.objects[i].material;
    if (shaderOf_[i]->material().uniformOpacity() == 0 || !geometry->topology->tree().rootOf(standIn.subset)) continue;
    if (first == nullptr) {
      instances_[i] = first = &placed_[i].emplace(standIn, geometry, traits, shot_, inParallel);
    } else {
      instances_[i] = &placed_[i].emplace(first->withSubsetOf(standIn));
    }
    bounds_[i] = Extent(*instances_[i], instances_[i]->root()).onScreen();
  }
}

void PreparedFrame::refuseExtremes() const {
  forEachThenThrow(instances_.size(), [&](size_t i) {
    if (bounds_[i].pixels.clippedTo({0, 0, scene_.image.width, scene_.image.height}).empty()) return;
    checkWork(scene_.objects[i], *instances_[i], scene_.image);
  });
}

void PreparedFrame::findBulbs() {
  // Spread light has no depth, and needs all the samples.
  const bool uniform = scene_.render.antialiasing == RenderSettings::Antialiasing::kUniform;
  if (!setup_.projection.hasLens() || !uniform || scene_.image.deep) return;
  const Rect picture = Rect{0, 0, scene_.image.width, scene_.image.height}.grown(filter_.margin());
  std::vector<size_t> emitters;
  int clouds = 0;
  for (size_t i = 0; i < instances_.size(); ++i) {
    if (!shaderOf_[i]->material().emits() || bounds_[i].pixels.clippedTo(picture).empty()) continue;
    emitters.push_back(i);
    clouds += int(instances_[i]->topology().mesh().isPoints());
  }
  for (const size_t i : emitters) {
    std::ranges::copy(bulbsOf(scene_.objects[i], *instances_[i], picture, clouds), std::back_inserter(bulbs_));
  }
}

int PreparedFrame::bulbReach() const {
  int most = 0;
  for (const Bulb& bulb : bulbs_) most = std::max(most, bulb.reach());
  return most;
}

void PreparedFrame::traceLight(FrameCaches& caches, const RenderControl& control, WorkStats& workStats) {
  if (std::ranges::none_of(shaders_, &Shader::isTraced)) return;
  // The caches hold locks across inner loops and no others, so those are isolated. An outer one is not, or its thread
  // could not help with them.
  std::atomic<int> openLoops = 0;
  const ParallelFor parallelFor = [&](int count, const std::function<void(int, int)>& body) {
    const auto run = [&](const tbb::blocked_range<int>& part) {
      if (!control.isStopped()) body(part.begin(), part.end());
    };
    // Rays cost much more in some parts of a picture, so TBB's own few, large parts would end unevenly.
    const int grain = 1 + count / (64 * tbb::this_task_arena::max_concurrency());
    const auto runAll = [&] { tbb::parallel_for(tbb::blocked_range(0, count, grain), run, tbb::simple_partitioner()); };
    const bool isInner = openLoops++ > 0;
    if (count == 1) {
      runOutsideTaskGroups([&] { run({0, 1}); });
    } else {
      isInner ? tbb::this_task_arena::isolate(runAll) : runAll();
    }
    --openLoops;
    if (control.isStopped()) throw RenderStopped();
  };
  light_ = std::make_shared<FrameLight>(caches.proxies.sceneOf(scene_, instances_, shaderOf_, parallelFor), *lights_,
                                        TraceView(camera_, setup_.projection), scene_, instances_, parallelFor);
  workStats.counters.rays += light_->rayCount();
}

void PreparedFrame::shade(const ShadingJob& job, WorkStats& workStats) const {
  const Shader& shader = *shaderOf_[job.instance];
  const SurfacePoints& points = job.points;
  workStats.counters.shadingSamples += points.count;
  if (!shader.isTraced()) return shader.shade(points, job.front, job.back, job.eyes);

  MaterialProgram::Columns columns;
  const Appearance appearance = shader.material().evaluate(points, columns);
  const Column3& position = job.atMidShutter != nullptr ? (*job.atMidShutter)[0] : points.position;
  const Column3& normal = job.atMidShutter != nullptr ? (*job.atMidShutter)[1] : points.normal;
  const Column3& litNormal = appearance.normal != nullptr && job.atMidShutter == nullptr ? *appearance.normal : normal;
  IncidentSides light;
  findChargedLight(light_->whole(), {job.instance, points.count, position, normal, appearance, litNormal}, light,
                   nullptr, workStats);
  shader.shade(points, appearance, light, job.front, job.back, job.eyes);
}

}  // namespace olema
