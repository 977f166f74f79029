#include "tessellate/proxy/proxy.h"

#include <ImathBoxAlgo.h>

#include "tessellate/proxy/proxy_dicer.h"
#include "tessellate/proxy/round_proxy.h"

namespace olema {
namespace {

/// A displaced instance that is larger than this is diced by its own view, since its far parts need much less.
constexpr float kLargeInstancePixels = 512;

/// The length of a pixel in object space, where the instance is nearest to the eye.
float nearestPixelSize(const Instance& instance) {
  constexpr float kMostPixelsAcross = 8192;  // The eye may be inside the bound.
  const Box3f& box = instance.surface().box(0);
  const float size = instance.shot().nearestDistanceOf(instance.toRaster()(box)) / instance.pixelsPerUnit();
  const float least = lengthOf(box.size()) / kMostPixelsAcross;
  return std::clamp(size > least ? size : least, 1e-30F, 1e30F);
}

RayMesh polygonsAsTheyAre(const ProxyPlan& plan) {
  const Topology& topology = *plan.geometry->topology;
  const Mesh& mesh = topology.mesh();
  RayMesh proxy;
  proxy.mesh = &mesh;
  proxy.gapPixels = topology.warp() > 0 ? 1.5F : 0.1F;
  const std::shared_ptr<const Pose> rest(std::shared_ptr<void>(), &mesh.rest);
  for (const auto& pose : plan.poses) proxy.poses.push_back(pose ? pose : rest);
  const auto add = [&](int a, int b, int c) {
    proxy.corners.emplace_back(a, b, c);
    proxy.vertices.emplace_back(mesh.cornerVertices[a], mesh.cornerVertices[b], mesh.cornerVertices[c]);
  };
  const FaceTree::Node& faces = topology.tree().node(plan.root);
  proxy.corners.reserve(faces.end - faces.begin);
  proxy.vertices.reserve(faces.end - faces.begin);
  for (int face = faces.begin; face < faces.end; ++face) {
    const auto [a, b, c, d] = topology.face(face).corners;
    add(a, b, c);
    if (d != c && d != a) add(a, c, d);
  }
  return proxy;
}

/// A near lamp magnifies its shadow, as a near eye does its picture.
float nearestLampDistance(const Instance& instance) {
  const Box3f box = instance.toWorld()(instance.box());
  float nearest = std::numeric_limits<float>::max();
  for (const Light& light : instance.shot().lights) {
    using enum Light::Type;
    if (light.type != kPoint && light.type != kSpot && light.type != kArea) continue;
    const Vec3f place(light.position - instance.shot().camera.eye());
    nearest = std::min(nearest, lengthOf(Imath::clip(place, box) - place));
  }
  return nearest;
}

/// A hierarchy over several poses takes many times as long to build as one over a single pose.
bool deformsVisibly(const Instance& instance) {
  constexpr float kUnseenPixels = 0.5F;
  const float least =
      kUnseenPixels * std::min(nearestPixelSize(instance), nearestLampDistance(instance) / instance.pixelsPerUnit());
  const auto isNear = [&](const Vec3f& a, const Vec3f& b) { return (a - b).length2() < least * least; };
  return std::ranges::any_of(instance.surfaces(), [&](const Surface* surface) {
    const std::shared_ptr<const Pose> pose = instance.poseOf(*surface);
    return !std::ranges::equal((pose ? *pose : instance.topology().mesh().rest).positions, instance.pose().positions,
                               isNear);
  });
}

}  // namespace

std::vector<const Surface*> proxySurfacesOf(const Instance& instance) {
  const std::vector<const Surface*>& all = instance.surfaces();
  if (!instance.deforms() || (instance.facing() == nullptr && !deformsVisibly(instance))) return {all[0]};
  // Shading happens at mid-shutter, so that must be a key.
  if (all.size() == 3) return {all[1], all[0], all[2]};
  // Each step costs as much memory again, and fur has millions of triangles.
  constexpr int kManyFaces = 50'000;
  const size_t most = instance.facing() != nullptr && instance.topology().faceCount() > kManyFaces ? 2 : 16;
  const size_t steps = all.size() - 2, kept = std::min(steps, most);
  std::vector<const Surface*> keys;
  for (size_t key = 0; key <= kept; ++key) keys.push_back(all[1 + key * steps / kept]);
  return keys;
}

ProxyPlan ProxyPlan::of(const Instance& instance, bool readsUv) {
  ProxyPlan plan;
  plan.geometry = instance.geometry().get();
  plan.root = instance.root();
  for (const Surface* surface : proxySurfacesOf(instance)) plan.poses.push_back(instance.poseOf(*surface));
  // Curves and points have a surface for each key even if only the eye moves.
  if (instance.facing() != nullptr && std::ranges::count(plan.poses, plan.poses[0]) == std::ssize(plan.poses)) {
    plan.poses.resize(1);
  }
  plan.displacement = instance.displacement();
  plan.isOfOneFrame = plan.displacement != nullptr || (instance.deforms() && plan.poses[0]) || plan.poses.size() > 1;

  const float pixelSize = nearestPixelSize(instance);
  const bool needsFaceUvs = readsUv && instance.topology().mesh().uvs.empty();
  plan.isDiced = instance.facing() != nullptr || !instance.topology().isPolygonal() || plan.displacement != nullptr ||
                 needsFaceUvs || instance.topology().warp() > pixelSize;
  if (!plan.isDiced) return plan;
  plan.level = std::ilogb(pixelSize);
  if (plan.displacement == nullptr) return plan;
  const SurfaceInputs inputs = plan.displacement->inputs();
  if (inputs.position || inputs.normal ||
      lengthOf(instance.surface().box(0).size()) > kLargeInstancePixels * pixelSize) {
    plan.follows = &instance;
  }
  return plan;
}

RayMesh makeProxy(const ProxyPlan& plan, const Instance& instance, const ParallelFor& parallelFor) {
  if (instance.facing() != nullptr) return makeRoundProxy(plan, parallelFor);
  return plan.isDiced ? diceProxy(plan, instance, parallelFor) : polygonsAsTheyAre(plan);
}

}  // namespace olema
