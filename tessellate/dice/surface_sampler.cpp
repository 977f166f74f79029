#include "tessellate/dice/surface_sampler.h"

#include "tessellate/dice/pixel_steps.h"
#include "tessellate/surface/attributes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/dice/surface_sampler.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

void transformPoints(const Affine& by, const Column3& from, int count, Column3& to) {
  for (int i = 0; i < count; i += kLanes) store(transform(by, load(from, i)), to, i);
}

void turnNormals(const Affine& by, const Column3& from, int count, Column3& to) {
  for (int i = 0; i < count; i += kLanes) store(normalize(turn(by, load(from, i))), to, i);
}

void turnTangents(const Instance& instance, int count, std::array<Column, 4>& tangents) {
  auto& [x, y, z, w] = tangents;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 turned = turn(instance.toWorld(), {load(&x[i]), load(&y[i]), load(&z[i])});
    store(turned.x, &x[i]);
    store(turned.y, &y[i]);
    store(turned.z, &z[i]);
    if (instance.mirrored()) store(-load(&w[i]), &w[i]);
  }
}

void displacePoints(const Column3& from, const Column3& normals, const Column& distances, int count, Column3& to) {
  for (int i = 0; i < count; i += kLanes) store(fma(load(normals, i), load(&distances[i]), load(from, i)), to, i);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(transformPoints);
HWY_EXPORT(turnNormals);
HWY_EXPORT(turnTangents);
HWY_EXPORT(displacePoints);

Column3& SurfaceSampler::sample(const Instance& instance, Details details, bool withNormals) {
  const Displacement* displacement = instance.displacement();
  instance.surface().evaluate(where, details, points.objectPosition, withNormals || displacement ? &normals : nullptr);
  if (!displacement) return points.objectPosition;

  const SurfaceInputs inputs = displacement->inputs();
  fillInputs(instance, details, inputs, where, points.objectPosition, normals, points);
  if (inputs.steps.any()) findPixelSteps(instance, inputs.steps, where, normals, points);
  displacement->evaluate(points, distances);
  HWY_DYNAMIC_DISPATCH(displacePoints)(points.objectPosition, normals, distances, where.count, displaced);
  return displaced;
}

Column3& SurfaceSampler::sampleIn(const Surface& pose, const Instance& instance, Details details, bool withNormals) {
  const bool displaces = instance.displacement() != nullptr;
  pose.evaluate(where, details, keyPositions, displaces || withNormals ? &keyNormals : nullptr);
  if (displaces) HWY_DYNAMIC_DISPATCH(displacePoints)(keyPositions, keyNormals, distances, where.count, keyPositions);
  return keyPositions;
}

void fillInputs(const Instance& instance, Details details, const SurfaceInputs& wanted, const FacePoints& where,
                const Column3& positions, const Column3& normals, SurfacePoints& points) {
  if (wanted.position) transformPoints(instance.toWorld(), positions, where.count, points.position);
  if (wanted.normal) HWY_DYNAMIC_DISPATCH(turnNormals)(instance.normalToWorld(), normals, where.count, points.normal);
  SurfaceInputs ofMesh = wanted;
  ofMesh.tangent = wanted.tangent && instance.facing() == nullptr;
  evaluateAttributes({instance.topology(), instance.pose(), details}, where, ofMesh, points);
  if (wanted.tangent && !ofMesh.tangent) instance.facing()->findTangents(where, points.tangent);
  if (wanted.tangent) HWY_DYNAMIC_DISPATCH(turnTangents)(instance, where.count, points.tangent);
  points.count = where.count;
}

void transformPoints(const Affine& by, const Column3& from, int count, Column3& to) {
  HWY_DYNAMIC_DISPATCH(transformPoints)(by, from, count, to);
}

void turnNormals(const Affine& by, const Column3& from, int count, Column3& to) {
  HWY_DYNAMIC_DISPATCH(turnNormals)(by, from, count, to);
}

}  // namespace olema
#endif
