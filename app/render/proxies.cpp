#include "app/render/proxies.h"

#include "app/render/ray_placing.h"
#include "shade/trace/rays/opacity_map.h"

namespace olema {
namespace {

/// The most values that any one map may have, once those that want fewer have had them.
size_t mostValuesOfEach(std::vector<double> wanted) {
  constexpr double kMostInAll = 16 << 20, kMostInOne = 4 << 20, kLeast = 8192;
  std::ranges::sort(wanted);
  double left = kMostInAll;
  for (size_t i = 0; i < wanted.size(); left -= wanted[i++]) {
    const double share = left / double(wanted.size() - i);
    if (wanted[i] > share) return size_t(std::clamp(share, kLeast, kMostInOne));
  }
  return size_t(kMostInOne);
}

/// Objects of one shape and material share a map, as fine as the nearest of them needs, unless it reads where they are.
void mapOpacities(std::vector<RayObject>& objects, std::span<const Instance* const> instances,
                  const ParallelFor& parallelFor) {
  std::map<std::tuple<const RayShape*, const Shader*, size_t>, std::vector<size_t>> usersOf;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (!objects[i].shape) continue;
    const MaterialProgram& material = objects[i].shader->material();
    if (material.uniformOpacity() && !material.layers().glass) continue;
    const SurfaceInputs inputs = material.opacityInputs() | material.glassInputs();
    usersOf[{objects[i].shape.get(), objects[i].shader, inputs.position || inputs.normal ? i + 1 : 0}].push_back(i);
  }
  const auto distanceOf = [&](size_t i) {
    const Box3f raster = instances[i]->toRaster()(instances[i]->box());
    return std::max(instances[i]->shot().nearestDistanceOf(raster),
                    instances[i]->shot().distanceOf(raster.center()) / 4);
  };
  struct Group {
    std::span<const size_t> users;
    const RayObject& nearest;
    float spacing;
  };
  std::vector<Group> groups;
  groups.reserve(usersOf.size());
  for (const auto& [key, users] : usersOf) {
    const size_t nearest =
        std::ranges::min(users, {}, [&](size_t i) { return distanceOf(i) / instances[i]->pixelsPerUnit(); });
    groups.push_back({users, objects[nearest], distanceOf(nearest) / instances[nearest]->shot().projection.focal()});
  }
  std::vector<double> wanted(groups.size());
  parallelFor(int(groups.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) wanted[i] = OpacityMap::valuesWanted(groups[i].nearest, groups[i].spacing);
  });
  const size_t mostValues = mostValuesOfEach(wanted);
  parallelFor(int(groups.size()), [&](int begin, int end) {
    for (int group = begin; group < end; ++group) {
      const auto& [users, nearest, spacing] = groups[group];
      const auto thinning = float(std::sqrt(std::min(double(mostValues) / wanted[group], 1.0)));
      const auto map = std::make_shared<const OpacityMap>(nearest, spacing, thinning, parallelFor);
      for (const size_t i : users) objects[i].opacityMap = map;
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
      placed[i] = placeForRays(objects[i], *instances[i], *shaders[i], frame);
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
  if (plan.isOfOneFrame) return std::make_shared<Entry>();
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
