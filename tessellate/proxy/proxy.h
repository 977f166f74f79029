// Proxies: the coarser copies of surfaces that rays hit. Plain polygons serve as they are. Curved and displaced
// surfaces are diced once, about as finely as the uncropped view can show.
#pragma once

#include <compare>

#include "core/ray_mesh.h"
#include "tessellate/instance.h"

namespace olema {

/// All that decides an instance's proxy, so instances with equal plans share one.
struct ProxyPlan {
  /// `readsUv` says whether the material does.
  static ProxyPlan of(const Instance& instance, bool readsUv);

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied comparison with 0 for a pointer.
  auto operator<=>(const ProxyPlan&) const = default;

  const Geometry* geometry = nullptr;
  int root = 0;                                    ///< In the face tree.
  std::vector<std::shared_ptr<const Pose>> poses;  ///< As RayMesh has them, but null for the mesh at rest.
  const Displacement* displacement = nullptr;
  bool isOfOneFrame = false;  ///< As a deformation is. Displacements are compiled anew for each too.
  bool isDiced = false;
  /// A pixel is taken to be 2 to this power long in object space.
  int level = 0;
  /// If not null, the proxy is this instance's alone, and is diced more finely where it is nearer the eye.
  const Instance* follows = nullptr;
};

/// `instance` is any of those that have this plan.
RayMesh makeProxy(const ProxyPlan& plan, const Instance& instance, const ParallelFor& parallelFor);

/// The instance's surface in each of a plan's poses.
std::vector<const Surface*> proxySurfacesOf(const Instance& instance);

}  // namespace olema
