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
  /// kQuick is for a scene's only mesh, and adds a last triangle that only a point query can find.
  enum class Sorting { kGood, kQuick };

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
  explicit RayShape(RayMesh mesh) : mesh_(std::move(mesh)) {}

  [[nodiscard]] const RayMesh& mesh() const { return mesh_; }
  /// Built when first asked for.
  [[nodiscard]] const EmbreeScene& hierarchy(const RayDevice& device, const ParallelFor& parallelFor) const;

 private:
  RayMesh mesh_;
  Lazy<EmbreeScene> hierarchy_;
};

}  // namespace olema
