// A proxy and Embree's bounding volume hierarchy over it, which instances and frames share.
#pragma once

#include <memory>

#include "core/lazy.h"
#include "core/parallel_for.h"
#include "core/ray_mesh.h"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace olema {

using EmbreeScene = std::shared_ptr<RTCSceneTy>;

/// Starts Embree when it is first used. Thread-safe.
class RayDevice {
 public:
  /// All but the first are for a scene's only mesh.
  enum class Sorting {
    kGood,
    kQuick,  ///< Adds a last triangle, which only a point query can find.
    kSplit   ///< Gives a triangle several boxes, so that a ray may meet it several times.
  };

  [[nodiscard]] RTCDeviceTy* handle() const;
  [[nodiscard]] EmbreeScene newScene() const;
  /// Builds the scene's hierarchy, on the threads of `parallelFor`.
  void commit(const EmbreeScene& scene, const ParallelFor& parallelFor) const;
  /// Adds a mesh at `keys` even times. `positionOf(key, vertex)` says where it is.
  void addTriangles(const EmbreeScene& scene, unsigned id, const RayMesh& mesh, int keys, Sorting sorting,
                    const std::function<Vec3f(int key, int vertex)>& positionOf) const;
  /// Throws if a call on this thread has failed: std::bad_alloc if memory ran out.
  void check() const;

 private:
  Lazy<std::shared_ptr<RTCDeviceTy>> device_;
};

/// Thread-safe.
class RayShape {
 public:
  explicit RayShape(RayMesh mesh);

  [[nodiscard]] const RayMesh& mesh() const { return mesh_; }
  [[nodiscard]] bool hasSlivers() const { return hasSlivers_; }
  /// Built when first asked for. Only an opaque object's slivers are split, since a clear one's would shade a ray
  /// twice.
  [[nodiscard]] const EmbreeScene& hierarchy(bool isOpaque, const RayDevice& device,
                                             const ParallelFor& parallelFor) const;

 private:
  RayMesh mesh_;
  bool hasSlivers_;
  Lazy<EmbreeScene> whole_, split_;
};

}  // namespace olema
