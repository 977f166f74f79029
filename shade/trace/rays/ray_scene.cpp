#include "shade/trace/rays/ray_scene.h"

#include <embree3/rtcore.h>

#include <set>

#include "shade/trace/rays/often_entered.h"

namespace olema {
namespace {

/// Entering an instance costs a ray more than a small mesh's triangles do, so those are placed in the world instead.
constexpr size_t kMostTrianglesToPlace = 128, kMostPlacedTriangles = 200'000;

/// A ray enters an instance through the inverse of its transform, which a flattened object lacks.
bool isNearlySingular(const Affine& placing) {
  const Vec3d x(placing.x), y(placing.y), z(placing.z);
  const double volume = std::abs(x.cross(y).dot(z)), longest = std::max({x.length(), y.length(), z.length()});
  return !(volume > 1e-9 * longest * longest * longest && volume > 1e-30 && volume < 1e30);
}

std::vector<PlacedTriangle> placeTriangles(const RayObject& object) {
  std::vector<PlacedTriangle> all(object.mesh().vertices.size());
  for (int i = 0; i < std::ssize(all); ++i) all[i] = object.placedAt(i, kMidShutter);
  return all;
}

struct StandInSearch {
  static bool visit(RTCPointQueryFunctionArguments* arguments) {
    auto& search = *static_cast<StandInSearch*>(arguments->userPtr);
    const unsigned object = arguments->context->instStackSize > 0 ? arguments->context->instID[0] : arguments->geomID;
    if (int(object) != search.best.object || !search.consider(int(arguments->primID))) return false;
    arguments->query->radius = std::min(arguments->query->radius, search.bestScore + search.slack);
    return true;
  }

  bool consider(int triangle) {
    if (triangle >= std::ssize(object.mesh().vertices)) return false;
    const Triangle corners = object.triangleAt(triangle, time);
    const Vec2f weights = nearestOn(corners, position);
    const float distance = lengthOf(mixCorners(corners, weights) - position);
    if (distance > bestScore) return false;
    const float score = distance + turnCost * (1 - object.faceNormalOf(corners).dot(normal));
    if (!(score < bestScore || (score == bestScore && triangle < best.triangle))) return false;
    bestScore = score;
    best = {best.object, triangle, weights};
    return true;
  }

  const RayObject& object;
  Vec3f position, normal;
  float time, turnCost, slack;
  MeshPoint best;
  float bestScore = kEndless;
};

}  // namespace

RayScene::RayScene(std::vector<RayObject> objects, const RayDevice& device, const ParallelFor& parallelFor)
    : objects_(std::move(objects)), scene_(device.newScene()) {
  std::vector<int> instances;
  std::set<std::pair<const RayShape*, bool>> distinct;
  size_t placedTriangles = 0;
  OftenEntered oftenEntered(objects_);
  for (int index = 0; index < int(objects_.size()); ++index) {
    RayObject& object = objects_[index];
    if (!object.shape || object.mesh().vertices.empty()) continue;
    moves_ |= object.moves();
    hasGlass_ |= object.isGlass();
    hasClearSurfaces_ |= object.shader->material().uniformOpacity() != 1;
    hasMovingClearSurfaces_ |= object.moves() && !object.isOpaque();
    const size_t triangles = object.mesh().vertices.size();
    const bool isSmall =
        triangles <= kMostTrianglesToPlace && placedTriangles < kMostPlacedTriangles && !object.moves();
    if (const Appearance* uniform = object.shader->material().uniformAppearance()) {
      object.uniformBounce = PointMaterial::of(*uniform, 0).bounce();
    }
    if (isSmall) object.placedTriangles = placeTriangles(object);
    if (isSmall || std::ranges::any_of(object.placings, isNearlySingular)) {
      placedTriangles += triangles;
      addPlaced(index, device);
    } else if (oftenEntered.takes(object)) {
      addPlaced(index, device);
    } else {
      instances.push_back(index);
      distinct.emplace(object.shape.get(), object.isOpaque());
    }
  }
  const std::vector shapes(distinct.begin(), distinct.end());
  parallelFor(int(shapes.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) std::ignore = shapes[i].first->hierarchy(shapes[i].second, device, parallelFor);
  });
  for (const int index : instances) addInstance(index, device, parallelFor);
  device.commit(scene_, parallelFor);
}

void RayScene::addPlaced(int index, const RayDevice& device) {
  const RayObject& object = objects_[index];
  const RayMesh& mesh = object.mesh();
  const int keys = int(std::max(object.placings.size(), mesh.poses.size()));
  device.addTriangles(scene_, index, mesh, keys, RayDevice::Sorting::kGood, [&](int key, int vertex) {
    return object.vertexAt(vertex, float(key) / float(std::max(keys - 1, 1)));
  });
}

void RayScene::addInstance(int index, const RayDevice& device, const ParallelFor& parallelFor) {
  const RayObject& object = objects_[index];
  const std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)> geometry(
      rtcNewGeometry(device.handle(), RTC_GEOMETRY_TYPE_INSTANCE), rtcReleaseGeometry);
  device.check();
  rtcSetGeometryInstancedScene(geometry.get(), object.shape->hierarchy(object.isOpaque(), device, parallelFor).get());
  rtcSetGeometryTimeStepCount(geometry.get(), object.placings.size());
  for (unsigned key = 0; key < object.placings.size(); ++key) {
    rtcSetGeometryTransform(geometry.get(), key, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, &object.placings[key]);
  }
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometryByID(scene_.get(), geometry.get(), index);
  device.check();
}

MeshPoint RayScene::standIn(int object, const Vec3f& position, const Vec3f& normal, float pixelSize, float time) const {
  if (!objects_[object].shape || !(position.length2() < 1e34F)) return {};
  const float gap = objects_[object].mesh().gapPixels * pixelSize;
  StandInSearch search{objects_[object],  position,    normal, time, std::min(gap, pixelSize) / 2,
                       0.01F * pixelSize, {object, -1}};
  // Rounding, or a coarse motion, may leave the proxy farther away than it should be.
  for (const float radius : {gap, 16 * gap}) {
    RTCPointQuery query{position.x, position.y, position.z, time, radius};
    RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    rtcPointQuery(scene_.get(), &query, &context, StandInSearch::visit, &search);
    if (search.bestScore <= radius) break;
  }
  return search.best.triangle >= 0 ? search.best : MeshPoint();
}

}  // namespace olema
