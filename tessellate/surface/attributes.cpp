#include "tessellate/surface/attributes.h"

#include <utility>

#include "tessellate/surface/bilinear.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/surface/attributes.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

using CornerValues = std::function<std::array<Vec3f, 4>(const Mesh&, const Face&)>;

void interpolateCorners(const Topology& topology, const FacePoints& where, const CornerValues& valuesOf,
                        std::span<Column> columns) {
  int known = -1;
  std::array<Vec3f, 4> values;
  for (int i = 0; i < where.count; i += kLanes) {
    Float3 mixed = broadcast(Vec3f(0));
    forEachKindOfLane(where, i, [&](int point) {
      const int index = where.face[point];
      const Face& face = topology.face(index);
      if (std::exchange(known, index) != index) values = valuesOf(topology.mesh(), face);
      const Mask onFace = load(&where.face[i]) == index;
      mixed = select(onFace, CornerWeights(topology, where, i, face.size()).mix(values), mixed);
      return onFace;
    });
    store(mixed.x, &columns[0][i]);
    if (columns.size() > 1) store(mixed.y, &columns[1][i]);
    if (columns.size() > 2) store(mixed.z, &columns[2][i]);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(interpolateCorners);

/// `valueAt` takes a corner of the mesh.
template <class ValueAt>
std::array<Vec3f, 4> cornerValues(const Mesh& mesh, const Face& face, ValueAt valueAt) {
  const Vec3f own = valueAt(face.corners[0]), next = valueAt(face.corners[1]), previous = valueAt(face.corners[3]);
  if (!face.isPart()) return {own, next, valueAt(face.corners[2]), previous};
  const int begin = mesh.faceStarts[face.polygon], end = mesh.faceStarts[face.polygon + 1];
  Vec3d sum(0);
  for (int corner = begin; corner < end; ++corner) sum += valueAt(corner);
  return {own, (own + next) / 2, Vec3f(sum / (end - begin)), (own + previous) / 2};
}

std::array<Vec3f, 4> cornerUvs(const Mesh& mesh, const Face& face, const std::vector<Vec2f>& uvs) {
  if (uvs.empty()) return {Vec3f(0, 0, 0), Vec3f(1, 0, 0), Vec3f(1, 1, 0), Vec3f(0, 1, 0)};
  return cornerValues(mesh, face, [&](int corner) {
    const Vec2f& uv = uvs[mesh.cornerUvs[corner]];
    return Vec3f(uv.x, uv.y, 0);
  });
}

std::array<Vec3f, 4> secondUvsOf(const Mesh& mesh, const Face& face) {
  return cornerUvs(mesh, face, mesh.secondUvs.empty() ? mesh.uvs : mesh.secondUvs);
}

std::array<Vec3f, 4> alphasOf(const Mesh& mesh, const Face& face) {
  if (mesh.alphas.empty()) return {Vec3f(1), Vec3f(1), Vec3f(1), Vec3f(1)};
  return cornerValues(mesh, face, [&](int corner) { return Vec3f(mesh.alphas[mesh.cornerVertices[corner]]); });
}

std::array<Vec3f, 4> colorsOf(const Mesh& mesh, const Face& face) {
  if (mesh.colors.empty()) return {Vec3f(1), Vec3f(1), Vec3f(1), Vec3f(1)};
  return cornerValues(mesh, face, [&](int corner) { return mesh.colors[mesh.cornerVertices[corner]]; });
}

}  // namespace

std::array<Vec3f, 4> uvsOf(const Mesh& mesh, const Face& face) { return cornerUvs(mesh, face, mesh.uvs); }

std::array<Vec3f, 4> restPositionsOf(const Mesh& mesh, const Face& face) {
  return cornerValues(mesh, face, [&](int corner) { return mesh.rest.positions[mesh.cornerVertices[corner]]; });
}

void evaluateAttributes(const AttributeSource& source, const FacePoints& where, const SurfaceInputs& wanted,
                        SurfacePoints& points) {
  const auto linear = [&](const auto& valuesOf, std::span<Column> columns) {
    HWY_DYNAMIC_DISPATCH(interpolateCorners)(source.topology, where, valuesOf, columns);
  };
  const auto fillUvs = [&](int set, std::array<Column, 2>& columns) {
    const Surface* limit = source.topology.limitUvs(set);
    if (limit == nullptr) return linear(set == 0 ? uvsOf : secondUvsOf, columns);
    Column3 values;
    limit->evaluate(where, source.details, values, nullptr);
    for (int axis = 0; axis < 2; ++axis) {
      std::copy_n(values[axis].begin(), where.count + kMaxLanes, columns[axis].begin());
    }
  };
  if (wanted.uv) fillUvs(0, points.uv);
  if (wanted.secondUv) fillUvs(1, points.secondUv);
  if (wanted.color) linear(colorsOf, points.color);
  if (wanted.alpha) linear(alphasOf, std::span(&points.alpha, 1));
  // The vector, and then its sign.
  for (int first = 0; wanted.tangent && first < 4; first += 3) {
    const auto tangentsOf = [&](const Mesh& mesh, const Face& face) {
      return cornerValues(mesh, face, [&](int corner) {
        const Imath::V4f& tangent = source.pose.tangents[mesh.cornerNormals[corner]];
        return first == 0 ? Vec3f(tangent.x, tangent.y, tangent.z) : Vec3f(tangent.w);
      });
    };
    linear(tangentsOf, std::span(points.tangent).subspan(first, first == 0 ? 3 : 1));
  }
}

void boundUvs(const Topology& topology, const FaceLine& diagonal, Details details, Box3f& box) {
  if (const Surface* limit = topology.limitUvs(0)) return limit->bound(diagonal, details, box, nullptr);
  const Face& face = topology.face(diagonal.face);
  box.extendBy(boundBilinear(uvsOf(topology.mesh(), face), diagonal, face.size()));
}

void boundColors(const Topology& topology, const FaceLine& diagonal, Box3f& box) {
  const Face& face = topology.face(diagonal.face);
  box.extendBy(boundBilinear(colorsOf(topology.mesh(), face), diagonal, face.size()));
}

AttributeBoxes boundAttributes(const Mesh& mesh) {
  Box3f uvs(Vec3f(0), Vec3f(1)), colors(Vec3f(1));
  for (const Vec2f& uv : mesh.uvs) uvs.extendBy(Vec3f(uv.x, uv.y, 0));
  for (const Vec3f& color : mesh.colors) colors.extendBy(color);
  // End caps and fitted bicubics are not quite convex combinations of a cage's uvs.
  uvs = {uvs.min - uvs.size() / 64, uvs.max + uvs.size() / 64};
  const Affine roundsOutwards;
  return {roundsOutwards(uvs), roundsOutwards(colors)};
}

}  // namespace olema
#endif
