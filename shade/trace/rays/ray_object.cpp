#include "shade/trace/rays/ray_object.h"

#include "shade/trace/rays/opacity_map.h"

namespace olema {
namespace {

/// The step between `keys` even keys that `time` falls in, and how far along it.
std::pair<size_t, float> stepAt(float time, size_t keys) {
  const float along = time * float(keys - 1);
  const size_t step = std::min(size_t(along), keys - 2);
  return {step, along - float(step)};
}

/// Three of each pose's `values`, at a time.
[[gnu::always_inline]] inline Triangle posedValues(const RayMesh& mesh, std::vector<Vec3f> Pose::*values,
                                                   const Imath::V3i& indices, float time) {
  const auto inPose = [&](size_t key) {
    const std::vector<Vec3f>& all = *mesh.poses[key].*values;
    return Triangle{all[indices.x], all[indices.y], all[indices.z]};
  };
  if (mesh.poses.size() == 1) return inPose(0);
  const auto [step, fraction] = stepAt(time, mesh.poses.size());
  Triangle mixed = inPose(step);
  const Triangle next = inPose(step + 1);
  for (int i = 0; i < 3; ++i) mixed[i] += (next[i] - mixed[i]) * fraction;
  return mixed;
}

Vec3f magnitudes(const Vec3f& v) { return {std::abs(v.x), std::abs(v.y), std::abs(v.z)}; }

Triangle normalsOn(const RayObject& object, const Affine& placing, int triangle, float time, const Vec3f& faceNormal) {
  const std::vector<int>& indices = object.mesh().mesh->cornerNormals;
  const Imath::V3i& corners = object.mesh().corners[triangle];
  Triangle normals =
      posedValues(object.mesh(), &Pose::normals, {indices[corners.x], indices[corners.y], indices[corners.z]}, time);
  const float scale = 1 / std::max(placing.x.length2() + placing.y.length2() + placing.z.length2(), 1e-37F);
  const Vec3f x = placing.y.cross(placing.z) * scale, y = placing.z.cross(placing.x) * scale,
              z = placing.x.cross(placing.y) * scale;
  for (Vec3f& normal : normals) normal = unit(x * normal.x + y * normal.y + z * normal.z);
  const float sign = std::copysign(1.0F, (normals[0] + normals[1] + normals[2]).dot(faceNormal));
  for (Vec3f& normal : normals) normal = normal.length2() > 0.5F ? normal * sign : faceNormal;
  return normals;
}

}  // namespace

Affine RayObject::placingAt(float time) const {
  if (placings.size() == 1) return placings[0];
  const auto [step, fraction] = stepAt(time, placings.size());
  return placings[step].towards(placings[step + 1], fraction);
}

Triangle RayObject::objectTriangle(int triangle, float time) const {
  return posedValues(mesh(), &Pose::positions, mesh().vertices[triangle], time);
}

Vec3f RayObject::vertexAt(int vertex, float time) const {
  return placingAt(time)(posedValues(mesh(), &Pose::positions, Imath::V3i(vertex), time)[0]);
}

[[gnu::flatten]] Triangle RayObject::triangleAt(int triangle, float time) const {
  if (!placedTriangles.empty()) return placedTriangles[triangle].corners;
  const Triangle corners = objectTriangle(triangle, time);
  const auto placed = [&](const Affine& by) { return Triangle{by(corners[0]), by(corners[1]), by(corners[2])}; };
  return placings.size() == 1 ? placed(placings[0]) : placed(placingAt(time));
}

Vec3f RayObject::faceNormalOf(const Triangle& corners) const {
  const Vec3f across = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  if (const float size = across.length2(); size > 1e-30F && size < 1e30F) {
    return across * ((mirrored ? -1.0F : 1.0F) / std::sqrt(size));
  }
  // In double precision, since the square of an area may be out of a float's range.
  const Vec3d normal = Vec3d(corners[1] - corners[0]).cross(Vec3d(corners[2] - corners[0]));
  const double squared = normal.length2();
  return squared > 0 ? Vec3f(normal * ((mirrored ? -1 : 1) / std::sqrt(squared))) : Vec3f(0, 1, 0);
}

[[gnu::flatten]] Triangle RayObject::cornerNormals(int triangle, float time, const Vec3f& faceNormal) const {
  if (mesh().poses[0]->normals.empty()) return {faceNormal, faceNormal, faceNormal};
  return normalsOn(*this, placingAt(time), triangle, time, faceNormal);
}

Hit RayObject::hitAt(const MeshPoint& point, float time) const {
  const auto [corners, normal] = placedAt(point.triangle, time);
  return {point, mixCorners(corners, point.weights), normal, time};
}

[[gnu::flatten]] RayOrigin RayObject::flatOriginAt(const MeshPoint& point, float time, bool back) const {
  return Facet(*this, point.triangle, time, false).originAt(point.weights, back);
}

[[gnu::flatten]] RayOrigin RayObject::originAt(const MeshPoint& point, float time, bool back) const {
  return Facet(*this, point.triangle, time).originAt(point.weights, back);
}

float RayObject::mappedOpacityAt(int triangle, const Vec2f& weights) const {
  return opacityMap->opacityAt(triangle, weights);
}

[[gnu::flatten]] Facet::Facet(const RayObject& object, int triangle, float time, bool isSmooth)
    : clearancePerDistance_(object.clearancePerDistance),
      isSmooth_(isSmooth && !object.mesh().poses[0]->normals.empty()),
      tilt_(0) {
  const Affine placing = object.placingAt(time);
  const Triangle local = object.objectTriangle(triangle, time);
  placed_.corners = {placing(local[0]), placing(local[1]), placing(local[2])};
  placed_.normal = object.faceNormalOf(placed_.corners);
  // Rounding grows with the numbers that were summed, but only what lies along the normal matters.
  const Vec3f reach = magnitudes(local[0]) + magnitudes(local[1]) + magnitudes(local[2]);
  const Vec3f summed = magnitudes(placing.x) * reach.x + magnitudes(placing.y) * reach.y +
                       magnitudes(placing.z) * reach.z + magnitudes(placing.origin);
  rounding_ = 5e-7F * magnitudes(placed_.normal).dot(summed);
  if (!isSmooth_) return;
  normals_ = normalsOn(object, placing, triangle, time, placed_.normal);
  for (const Vec3f& normal : normals_) tilt_ = std::max(tilt_, (normal - placed_.normal).length2());
  tilt_ = std::sqrt(tilt_);
}

[[gnu::flatten]] RayOrigin Facet::originAt(const Vec2f& weights, bool back) const {
  const Triangle& corners = placed_.corners;
  const float side = back ? -1 : 1;
  const Vec3f faceNormal = placed_.normal * side, position = mixCorners(corners, weights);
  const float clearance = rounding_ + clearancePerDistance_ * lengthOf(position);
  // A point on the edge of a face would start in the plane of the wall that meets it there.
  const Vec3f inwards = (corners[0] + corners[1] + corners[2]) * (1.0F / 3) - position;
  const float fromEdge = 3 * std::min({weights.x, weights.y, 1 - weights.x - weights.y});
  const Vec3f inside =
      position + inwards * std::clamp(clearance * (8 / (lengthOf(inwards) + 1e-30F)) - fromEdge, 0.0F, 0.5F);
  RayOrigin origin{inside + faceNormal * clearance, faceNormal, faceNormal, clearance, back, Vec3f(0), tilt_};
  if (!isSmooth_) return origin;

  const Vec3f normal = unit(mixCorners(normals_, weights));
  if (normal.dot(placed_.normal) > 0.01F) origin.normal = normal * side;
  Triangle lifts;
  for (int i = 0; i < 3; ++i) {
    lifts[i] = normals_[i] * (side * std::max(side * normals_[i].dot(corners[i] - origin.position), 0.0F));
  }
  origin.lift = mixCorners(lifts, weights);
  return origin;
}

}  // namespace olema
