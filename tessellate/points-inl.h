// Vector helpers that the tessellator's kernels share.
#if defined(OLEMA_TESSELLATE_POINTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_TESSELLATE_POINTS_INL_H
#undef OLEMA_TESSELLATE_POINTS_INL_H
#else
#define OLEMA_TESSELLATE_POINTS_INL_H
#endif

#include "core/affine.h"
#include "core/simd/simd-inl.h"
#include "tessellate/surface/topology.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

HWY_INLINE Float3 turn(const Affine& by, const Float3& v) {
  return fma(broadcast(by.x), v.x, fma(broadcast(by.y), v.y, broadcast(by.z) * v.z));
}
HWY_INLINE Float3 transform(const Affine& by, const Float3& p) { return turn(by, p) + broadcast(by.origin); }

HWY_INLINE Float length(const Float3& v) { return sqrt(dot(v, v)); }

/// Points in a vector mostly lie on one or two faces or patches, so taking those in turn is quicker than gathering.
/// `visit(point)` deals with the lanes that are like that point of `points`, and returns them.
template <class Visit>
HWY_INLINE void forEachKindOfLane(const FacePoints& points, int first, Visit visit) {
  Mask left = firstLanes(points.count - first);
  for (intptr_t lane = 0; lane >= 0; lane = hn::FindFirstTrue(FloatTag(), left.raw)) {
    left = left & !visit(first + int(lane));
  }
}

/// The weights of a face's four corners in each point: bilinear, or on a pair of triangles barycentric.
struct CornerWeights {
  HWY_INLINE CornerWeights(const Topology& topology, const FacePoints& points, int first, int faceSize) {
    const float perUnit = 1.0F / float(faceSize);
    const Float u = toFloat(load(&points.u[first])) * perUnit, v = toFloat(load(&points.v[first])) * perUnit;
    const Mask isWhole = load(&points.face[first]) < topology.faceCount();
    a = select(isWhole, (1.0F - u) * (1.0F - v), 1.0F - max(u, v));
    b = select(isWhole, u * (1.0F - v), u - min(u, v));
    c = select(isWhole, u * v, min(u, v));
    d = select(isWhole, (1.0F - u) * v, v - min(u, v));
  }

  /// Not fused, so that both faces on an edge get the same bits.
  [[nodiscard]] HWY_INLINE Float3 mix(const std::array<Vec3f, 4>& values) const {
    return (broadcast(values[0]) * a + broadcast(values[1]) * b) +
           (broadcast(values[2]) * c + broadcast(values[3]) * d);
  }

  Float a, b, c, d;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
