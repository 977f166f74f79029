#include "tessellate/surface/surface_cache.h"

#include "tessellate/surface/facing/facing_surface.h"
#include "tessellate/surface/mesh_limits.h"
#include "tessellate/surface/polygons.h"
#include "tessellate/surface/shapes.h"
#include "tessellate/surface/subdivision.h"

namespace olema {
namespace {

const std::shared_ptr<const Mesh>& meshOf(const Object& object) {
  return object.mesh ? object.mesh : shapeMesh(object.shape);
}

std::unique_ptr<const Topology> makeTopology(const Object& object, const ParallelFor& parallelFor) {
  if (!object.mesh) return makeShapeTopology(object.shape);
  if (!object.mesh->isPolygons()) return makeFacingTopology(*object.mesh, parallelFor);
  checkMeshLimits(object);
  if (object.subdivision == Subdivision::kNone) return makePolygonTopology(*object.mesh, parallelFor);
  return makeSubdivisionTopology(object, parallelFor);
}

}  // namespace

SurfaceCache::Key SurfaceCache::keyOf(const Object& object) {
  return {meshOf(object).get(), object.mesh ? object.subdivision : Subdivision::kNone, object.boundary};
}

std::shared_ptr<SurfaceCache::Entry> SurfaceCache::entryOf(const Object& object) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<Entry>& entry = entries_[keyOf(object)];
  // A new mesh may have the address of a dead one.
  if (!entry || entry->mesh.expired()) {
    entry = std::make_shared<Entry>();
    entry->mesh = meshOf(object);
  }
  return entry;
}

Object SurfaceCache::standIn(const Object& object, bool displaced, const Shot& shot) {
  Object simple = object;
  if (!meshOf(object)->isPolygons()) return simple;
  if (VastPolygons::mayNeedCutting(object)) {
    const Mesh& mesh = *meshOf(object);
    if (auto cut = entryOf(object)->vastPolygons.get([&] { return VastPolygons(mesh); }).cutFor(object, shot)) {
      simple.mesh = std::move(cut);
      simple.subdivision = Subdivision::kNone;
    }
    return simple;
  }
  if (!DenseCage::mayStandIn(object, displaced)) return simple;
  return entryOf(object)->denseCage.get([&] { return DenseCage(*object.mesh); }).standIn(object, shot);
}

std::shared_ptr<const Geometry> SurfaceCache::geometryOf(const Object& object, const ParallelFor& parallelFor) {
  const std::shared_ptr<Entry> entry = entryOf(object);
  return {entry, &entry->geometry.get([&] {
            Geometry geometry{makeTopology(object, parallelFor), nullptr};
            geometry.atRest = geometry.topology->surface(meshOf(object)->rest, parallelFor);
            return geometry;
          })};
}

void SurfaceCache::forgetDeadMeshes() {
  const std::lock_guard lock(mutex_);
  std::erase_if(entries_, [](const auto& entry) { return entry.second->mesh.expired(); });
}

}  // namespace olema
