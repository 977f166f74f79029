#include "tessellate/dice/pixel_steps.h"

#include <utility>

#include "tessellate/surface/attributes.h"

namespace olema {
namespace {

/// In object space.
float stepLength(const Instance& instance, const Vec3f& raster) {
  return instance.shot().distanceOf(raster) * (instance.rate().sharp / std::max(instance.pixelsPerUnit(), 1e-20F));
}

void setPositionSteps(const Affine& toWorld, const Vec3f& normal, float length, int i, SurfacePoints& points) {
  const std::array tangents = tangentsOf(normal);
  for (int direction = 0; direction < 2; ++direction) {
    const Vec3f step = tangents[direction] * length;
    const Vec3f inWorld = toWorld.x * step.x + toWorld.y * step.y + toWorld.z * step.z;
    for (int axis = 0; axis < 3; ++axis) {
      points.steps[direction].objectPosition[axis][i] = step[axis];
      points.steps[direction].position[axis][i] = inWorld[axis];
    }
  }
}

}  // namespace

void findPixelSteps(const Instance& instance, const SurfaceInputs::Steps& wanted, const FacePoints& where,
                    const Column3& normals, SurfacePoints& points) {
  const Instance& seen = instance.original();
  int face = -1;
  Vec2f rates(0);
  for (int i = 0; i < where.count; ++i) {
    const float length = stepLength(seen, seen.toRaster()(pointOf(points.objectPosition, i)));
    if (wanted.objectPosition || wanted.position) {
      setPositionSteps(instance.toWorld(), pointOf(normals, i), length, i, points);
    }
    if (!wanted.uv) continue;
    if (std::exchange(face, where.face[i]) != where.face[i]) rates = uvRates(instance.topology(), face);
    for (int axis = 0; axis < 2; ++axis) {
      points.steps[axis].uv[axis][i] = rates[axis] * length;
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
  const float length = stepLength(instance.original(), farthest) * kRounding;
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
