// Keeps one topology for all of a mesh's instances and frames.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "core/scene/scene.h"
#include "tessellate/surface/dense_cage.h"
#include "tessellate/surface/topology.h"
#include "tessellate/surface/vast_polygons.h"

namespace olema {

/// Lives no longer than its mesh is needed: whoever uses it must hold the mesh.
struct Geometry {
  std::unique_ptr<const Topology> topology;
  std::unique_ptr<const Surface> atRest;
};

/// Thread-safe.
class SurfaceCache {
 public:
  /// Objects with equal keys have one geometry.
  using Key = std::tuple<const Mesh*, Subdivision, std::optional<SubdivisionTags::Boundary>>;
  static Key keyOf(const Object& object);

  /// A thread that waits in `parallelFor` must take no other work, for that might ask for the same mesh.
  std::shared_ptr<const Geometry> geometryOf(const Object& object, const ParallelFor& parallelFor);
  /// The object; or other polygons of the same shape, which this shot draws sooner or more precisely.
  Object standIn(const Object& object, bool displaced, const Shot& shot);
  void forgetDeadMeshes();

 private:
  struct Entry {
    std::weak_ptr<const Mesh> mesh;
    Lazy<Geometry> geometry;
    Lazy<DenseCage> denseCage;
    Lazy<VastPolygons> vastPolygons;
  };

  std::shared_ptr<Entry> entryOf(const Object& object);

  std::mutex mutex_;
  std::map<Key, std::shared_ptr<Entry>> entries_;
};

}  // namespace olema
