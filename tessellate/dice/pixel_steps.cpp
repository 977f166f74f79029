#include "tessellate/dice/pixel_steps.h"

#include <utility>

#include "tessellate/surface/attributes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/dice/pixel_steps.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The twin of `tangentsOf`.
HWY_INLINE std::array<Float3, 2> tangentsAcross(const Float3& normal) {
  const Float sign = select(normal.z < 0.0F, Float(-1.0F), 1.0F), a = -1.0F / (sign + normal.z),
              b = normal.x * normal.y * a;
  return {Float3{1.0F + sign * normal.x * normal.x * a, sign * b, -sign * normal.x},
          Float3{b, sign + normal.y * normal.y * a, -normal.y}};
}

void findPositionSteps(const Instance& instance, const Column3& normals, int count, SurfacePoints& points,
                       Column& lengths) {
  const Instance& seen = instance.original();
  const Projection& projection = seen.shot().projection;
  for (int i = 0; i < count; i += kLanes) {
    // The twin of Shot::distanceOf.
    const Float3 raster = transform(seen.toRaster(), load(points.objectPosition, i));
    const Float aside = max(abs(raster.x), abs(raster.y)) / projection.viewRadius();
    const Float length =
        max(max(abs(raster.z) * projection.perspective(), aside), projection.leastDivisor()) * seen.stepPerDistance();
    store(length, &lengths[i]);
    const std::array tangents = tangentsAcross(load(normals, i));
    for (int direction = 0; direction < 2; ++direction) {
      store(tangents[direction] * length, points.steps[direction].objectPosition, i);
      store(turn(instance.toWorld(), tangents[direction] * length), points.steps[direction].position, i);
    }
  }
}

}  // namespace
}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(findPositionSteps);

void findPixelSteps(const Instance& instance, const SurfaceInputs::Steps& wanted, const FacePoints& where,
                    const Column3& normals, SurfacePoints& points) {
  Column lengths;
  HWY_DYNAMIC_DISPATCH(findPositionSteps)(instance, normals, where.count, points, lengths);
  int face = -1;
  Vec2f rates(0);
  for (int i = 0; i < where.count && wanted.uv; ++i) {
    if (std::exchange(face, where.face[i]) != where.face[i]) rates = uvRates(instance.topology(), face);
    for (int axis = 0; axis < 2; ++axis) {
      points.steps[axis].uv[axis][i] = rates[axis] * lengths[i];
      points.steps[axis].uv[1 - axis][i] = 0;
    }
  }
}

Vec2f uvRates(const Topology& topology, int face) {
  const auto spans = [](const std::array<Vec3f, 4>& at) {
    return std::pair(Vec3d(at[1] - at[0] + at[2] - at[3]), Vec3d(at[3] - at[0] + at[2] - at[1]));
  };
  const auto [across, up] = spans(restPositionsOf(topology.mesh(), topology.face(face)));
  const auto [uvAcross, uvUp] = spans(uvsOf(topology.mesh(), topology.face(face)));
  const double area = std::max(across.cross(up).length(), 1e-100);
  const auto rate = [&, across = across, up = up](double changeAcross, double changeUp) {
    return float(std::min((up * changeAcross - across * changeUp).length() / area, 1e18));
  };
  return {rate(uvAcross.x, uvUp.x), rate(uvAcross.y, uvUp.y)};
}

std::array<SurfaceSteps<Interval>, 2> boundPixelSteps(const Instance& instance, const Box3f& positions,
                                                      const Vec2f& rates) {
  constexpr float kRounding = 1.01F;
  const Box3f raster = instance.original().toRaster()(positions);
  const Vec3f farthest(rangeOf(raster, 0).magnitude(), rangeOf(raster, 1).magnitude(), rangeOf(raster, 2).magnitude());
  const float length =
      instance.original().shot().distanceOf(farthest) * instance.original().stepPerDistance() * kRounding;
  const Box3f reach{Vec3f(-length), Vec3f(length)};
  Affine turn = instance.toWorld();
  turn.origin = Vec3f(0);

  std::array<SurfaceSteps<Interval>, 2> steps;
  for (int axis = 0; axis < 2; ++axis) {
    steps[axis].objectPosition = rangesOf(reach);
    steps[axis].position = rangesOf(turn(reach));
    steps[axis].uv[axis] = {0, rates[axis] * length};
  }
  return steps;
}

}  // namespace olema
#endif
