// Makes the scene that rays see, and keeps what the next frame can use of it.
#pragma once

#include <map>
#include <mutex>

#include "shade/trace/rays/ray_scene.h"
#include "tessellate/proxy/proxy.h"

namespace olema {

/// Thread-safe.
class ProxyCache {
 public:
  /// Each span has an entry for each of the scene's objects, and an instance may be null. They must outlive the result.
  RayScene sceneOf(const Scene& scene, std::span<const Instance* const> instances,
                   std::span<const Shader* const> shaders, const ParallelFor& parallelFor);

 private:
  struct Entry {
    std::weak_ptr<const Geometry> geometry;  ///< A new one may have the address of a dead one.
    Lazy<std::shared_ptr<const RayShape>> shape;
    int64_t lastUsed = 0;
  };

  std::shared_ptr<Entry> entryOf(const ProxyPlan& plan, const Instance& instance);
  void forgetUnused();

  RayDevice device_;
  std::mutex mutex_;
  std::map<ProxyPlan, std::shared_ptr<Entry>> entries_;
  int64_t scenesMade_ = 0;
};

}  // namespace olema
