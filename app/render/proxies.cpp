#include "app/render/proxies.h"

#include "shade/trace/opacity_map.h"

namespace olema {
namespace {

/// An even number of steps, so that mid-shutter is a key.
std::vector<Affine> placingsOf(const Object& object, const Instance& instance) {
  constexpr size_t kMostSteps = 128;  // Embree's.
  if (instance.placings().empty() || !object.objectToWorld.moves()) return {instance.toWorld()};
  const Camera& camera = instance.shot().camera;
  const Mat4d fromEye = Mat4d().setTranslation(-camera.eye());
  const size_t steps = std::min(instance.placings().size() / 2 * 2, kMostSteps);
  std::vector<Affine> placings;
  for (size_t key = 0; key <= steps; ++key) {
    placings.emplace_back(object.objectToWorld.at(camera.timeAt(double(key) / double(steps))) * fromEye);
  }
  if (std::ranges::count(placings, placings.front()) == std::ssize(placings)) placings.resize(1);
  return placings;
}

/// Glass that rests on a floor has a face in the floor's plane, and rounding would choose which of them a ray meets.
/// So its proxy is made a fortieth of a pixel or so larger, and the floor shows, as it does among coincident faces.
void swellGlass(const Instance& instance, std::vector<Affine>& placings) {
  constexpr float kPerDistance = 2e-5F, kMostGrowth = 0.01F;
  const Box3f& box = instance.surface().box(0);
  for (Affine& placing : placings) {
    const Vec3f centre = placing(box.center());
    const float margin = kPerDistance * lengthOf(centre);
    for (const auto& [axis, size] :
         {std::pair(&placing.x, box.size().x), {&placing.y, box.size().y}, {&placing.z, box.size().z}}) {
      *axis *= 1 + std::min(2 * margin / (size * lengthOf(*axis) + 1e-30F), kMostGrowth);
    }
    placing.origin += centre - placing(box.center());
  }
}

/// In a very narrow view the usual clearance would span pixels, and move shadows.
float clearanceOf(const Instance& instance) {
  constexpr float kMostPixels = 0.1F, kLeast = 3e-6F;
  const Vec3f centre = instance.box().center();
  const float pixel = instance.shot().distanceOf(instance.toRaster()(centre)) / instance.shot().projection.focal();
  return std::max(kLeast, std::min(kUsualClearance, kMostPixels * pixel / lengthOf(instance.toWorld()(centre))));
}

Rect pixelsUnderBox(const Instance& instance, const Rect& frame) {
  const Rect pixels = instance.shot().projection.bound(instance.toRaster()(instance.box())).pixels.clippedTo(frame);
  return pixels.empty() ? Rect{} : pixels;
}

/// Objects of one shape and material share a map, as fine as the nearest of them needs, unless it reads where they are.
void mapOpacities(std::vector<RayObject>& objects, std::span<const Instance* const> instances,
                  const ParallelFor& parallelFor) {
  constexpr size_t kMostValues = 8 << 20, kMostValuesInOne = 2 << 20, kLeastValues = 4096;
  std::map<std::tuple<const RayShape*, const Shader*, size_t>, std::vector<size_t>> usersOf;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (!objects[i].shape) continue;
    const MaterialProgram& material = objects[i].shader->material();
    if (material.uniformOpacity() && !material.layers().glass) continue;
    const SurfaceInputs inputs = material.opacityInputs() | material.glassInputs();
    usersOf[{objects[i].shape.get(), objects[i].shader, inputs.position || inputs.normal ? i + 1 : 0}].push_back(i);
  }
  std::vector<const std::vector<size_t>*> groups;
  groups.reserve(usersOf.size());
  for (const auto& [key, users] : usersOf) groups.push_back(&users);
  parallelFor(int(groups.size()), [&](int begin, int end) {
    const auto distanceOf = [&](size_t i) {
      const Box3f raster = instances[i]->toRaster()(instances[i]->box());
      return std::max(instances[i]->shot().nearestDistanceOf(raster),
                      instances[i]->shot().distanceOf(raster.center()) / 4);
    };
    for (const std::vector<size_t>* users : std::span(groups).subspan(begin, end - begin)) {
      const size_t nearest =
          std::ranges::min(*users, {}, [&](size_t i) { return distanceOf(i) / instances[i]->pixelsPerUnit(); });
      const auto map = std::make_shared<const OpacityMap>(
          objects[nearest], distanceOf(nearest) / instances[nearest]->shot().projection.focal(),
          std::clamp(kMostValues / groups.size(), kLeastValues, kMostValuesInOne), parallelFor);
      for (const size_t i : *users) objects[i].opacityMap = map;
    }
  });
}

}  // namespace

RayScene ProxyCache::sceneOf(const Scene& scene, std::span<const Instance* const> instances,
                             std::span<const Shader* const> shaders, const ParallelFor& parallelFor) {
  forgetUnused();
  const std::vector<Object>& objects = scene.objects;
  const Rect frame{0, 0, scene.image.width, scene.image.height};
  std::vector<RayObject> placed(objects.size());
  std::vector<ProxyPlan> plans(objects.size());
  parallelFor(int(objects.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      if (instances[i] == nullptr) continue;
      plans[i] = ProxyPlan::of(*instances[i], shaders[i]->material().inputs().anyUvs());
      const Instance& instance = *instances[i];
      placed[i] = {.shape = nullptr,
                   .placings = placingsOf(objects[i], instance),
                   .shader = shaders[i],
                   // Of a curve, only the half that faces the eye is drawn.
                   .doubleSided = instance.doubleSided() && instance.facing() == nullptr,
                   .mirrored = instance.mirrored(),
                   .window = pixelsUnderBox(instance, frame),
                   .isFollowed = instance.shadingTimesOfOthers() > 1,
                   .hasSlicesInPlace = instance.isShadedInPlace() && instance.shadingTimes() > 1,
                   .clearancePerDistance = clearanceOf(instance)};
      if (shaders[i]->material().layers().glass && !shaders[i]->isPane()) swellGlass(instance, placed[i].placings);
    }
  });

  std::map<ProxyPlan, std::vector<size_t>> usersOf;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (instances[i] != nullptr) usersOf[plans[i]].push_back(i);
  }
  std::vector<const std::vector<size_t>*> groups;
  groups.reserve(usersOf.size());
  for (const auto& [plan, users] : usersOf) groups.push_back(&users);
  parallelFor(int(groups.size()), [&](int begin, int end) {
    for (const std::vector<size_t>* users : std::span(groups).subspan(begin, end - begin)) {
      const ProxyPlan& plan = plans[users->front()];
      const Instance& instance = *instances[users->front()];
      const std::shared_ptr<Entry> entry = entryOf(plan, instance);
      const auto& shape =
          entry->shape.get([&] { return std::make_shared<const RayShape>(makeProxy(plan, instance, parallelFor)); });
      for (const size_t i : *users) placed[i].shape = shape;
    }
  });
  mapOpacities(placed, instances, parallelFor);
  return {std::move(placed), device_, parallelFor};
}

std::shared_ptr<ProxyCache::Entry> ProxyCache::entryOf(const ProxyPlan& plan, const Instance& instance) {
  if (!plan.outlastsFrame()) return std::make_shared<Entry>();
  const std::lock_guard lock(mutex_);
  std::shared_ptr<Entry>& entry = entries_[plan];
  if (!entry || entry->geometry.expired()) {
    entry = std::make_shared<Entry>();
    entry->geometry = instance.geometry();
  }
  entry->lastUsed = scenesMade_;
  return entry;
}

void ProxyCache::forgetUnused() {
  constexpr int kScenesToKeep = 3;
  const std::lock_guard lock(mutex_);
  ++scenesMade_;
  std::erase_if(entries_, [&](const auto& each) {
    // A mesh at rest has only this one, whatever the view, so it is kept for as long as the mesh is.
    const ProxyPlan& plan = each.first;
    const bool isAsItIs = !plan.isDiced && plan.poses.size() == 1 && !plan.poses[0];
    return isAsItIs ? each.second->geometry.expired() : each.second->lastUsed + kScenesToKeep < scenesMade_;
  });
}

}  // namespace olema
