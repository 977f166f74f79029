#include "tessellate/surface/curved_surface.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/surface/curved_surface.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

struct ValueAndSlope {
  Float value, slope;
};

HWY_INLINE ValueAndSlope cubic(Float c0, Float c1, Float c2, Float c3, Float x) {
  const Float linear = fma(c3, x, c2), quadratic = fma(linear, x, c1);
  return {fma(quadratic, x, c0), fma(fma(c3, x, linear), x, quadratic)};
}

struct Tangents {
  Float3 position, alongS, alongT;
};

HWY_INLINE Tangents evaluateBicubic(const Bicubic& bicubic, Float s, Float t) {
  const auto ofAxis = [&](int axis, Float& position, Float& alongS, Float& alongT) HWY_ATTR {
    const auto row = [&](int power) HWY_ATTR {
      return cubic(bicubic.coefficient(0, power)[axis], bicubic.coefficient(1, power)[axis],
                   bicubic.coefficient(2, power)[axis], bicubic.coefficient(3, power)[axis], s);
    };
    const ValueAndSlope r0 = row(0), r1 = row(1), r2 = row(2), r3 = row(3);
    const ValueAndSlope column = cubic(r0.value, r1.value, r2.value, r3.value, t);
    position = column.value;
    alongT = column.slope;
    alongS = cubic(r0.slope, r1.slope, r2.slope, r3.slope, t).value;
  };
  Tangents at;
  ofAxis(0, at.position.x, at.alongS.x, at.alongT.x);
  ofAxis(1, at.position.y, at.alongS.y, at.alongT.y);
  ofAxis(2, at.position.z, at.alongS.z, at.alongT.z);
  return at;
}

class BicubicFinder {
 public:
  HWY_INLINE BicubicFinder(const CurvedSurface& surface, const FacePoints& points, Details details, bool finer)
      : surface_(surface), points_(points), details_(details), finer_(finer) {}

  /// Calls `visit(bicubic, lanes, s, t)` for each bicubic under the vector of points from `first`.
  template <class Visit>
  HWY_INLINE void forEachBicubic(int first, Visit visit) {
    const Int faces = load(&points_.face[first]), u = load(&points_.u[first]), v = load(&points_.v[first]);
    forEachKindOfLane(points_, first, [&](int point) HWY_ATTR {
      if (points_.face[point] != face_) root_ = surface_.rootOf(face_ = points_.face[point], details_, finer_);
      const int last = (1 << root_.bits) - 1;
      const Uv inside(std::clamp(points_.u[point], 0, last), std::clamp(points_.v[point], 0, last));
      const auto [bicubic, bits] = root_.block->find(root_.cell, root_.bits, inside);

      const Int differing = (clamp(u, 0, last) ^ inside.x) | (clamp(v, 0, last) ^ inside.y);
      const Mask lanes = (faces == face_) & (differing < Int(1 << bits));
      const Float perUnit = std::bit_cast<float>((127 - bits) << 23);
      const int square = -(1 << bits);
      visit(bicubic, lanes, toFloat(u - (inside.x & square)) * perUnit, toFloat(v - (inside.y & square)) * perUnit);
      return lanes;
    });
  }

 private:
  const CurvedSurface& surface_;
  const FacePoints& points_;
  Details details_;
  bool finer_;
  int face_ = -1;
  CurvedSurface::Root root_{};
};

HWY_INLINE Float3 crossOf(const Tangents& at, const Bicubic& bicubic) {
  return cross(at.alongS * bicubic.perSize(), at.alongT * bicubic.perSize());
}

/// Where the tangents vanish or line up, as at a pole, the normal is that of a point just inside.
HWY_NOINLINE void mendNormals(BicubicFinder& finder, int first, Mask broken, Float3& normal) {
  finder.forEachBicubic(first, [&](const Bicubic& bicubic, Mask lanes, Float s, Float t) HWY_ATTR {
    const auto inwards = [](Float x) HWY_ATTR { return lerp(clamp(x, 0.0F, 1.0F), 0.5F, 1.0F / 32); };
    normal = select(lanes & broken, crossOf(evaluateBicubic(bicubic, inwards(s), inwards(t)), bicubic), normal);
  });
}

}  // namespace

void evaluatePositions(const CurvedSurface& surface, const FacePoints& points, Details details, bool finer,
                       Column3& positions) {
  BicubicFinder finder(surface, points, details, finer);
  for (int i = 0; i < points.count; i += kLanes) {
    Float3 position = broadcast(Vec3f(0));
    finder.forEachBicubic(i, [&](const Bicubic& bicubic, Mask lanes, Float s, Float t) HWY_ATTR {
      position = select(lanes, evaluateBicubic(bicubic, s, t).position, position);
    });
    store(position, positions, i);
  }
}

void evaluateWithNormals(const CurvedSurface& surface, const FacePoints& points, Details details, bool finer,
                         Column3& positions, Column3& normals) {
  BicubicFinder finder(surface, points, details, finer);
  for (int i = 0; i < points.count; i += kLanes) {
    Float3 position = broadcast(Vec3f(0)), normal = broadcast(Vec3f(1));
    finder.forEachBicubic(i, [&](const Bicubic& bicubic, Mask lanes, Float s, Float t) HWY_ATTR {
      const Float insideS = clamp(s, 0.0F, 1.0F), insideT = clamp(t, 0.0F, 1.0F);
      const Tangents at = evaluateBicubic(bicubic, insideS, insideT);
      position = select(lanes, fma(at.alongS, s - insideS, fma(at.alongT, t - insideT, at.position)), position);
      normal = select(lanes, crossOf(at, bicubic), normal);
    });
    const Mask broken = dot(normal, normal) < Bicubic::kLeastCross * Bicubic::kLeastCross;
    if (HWY_UNLIKELY(any(broken))) {
      Float3 mended = normal;
      mendNormals(finder, i, broken, mended);
      normal = mended;
    }
    store(position, positions, i);
    store(normalize(normal), normals, i);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(evaluatePositions);
HWY_EXPORT(evaluateWithNormals);

CurvedSurface::CurvedSurface(const Topology& topology, std::vector<Box3f> boxes, std::vector<float> edgeLengths,
                             MakeBlock makeBlock)
    : Surface(std::move(boxes)),
      topology_(topology),
      edgeLengths_(std::move(edgeLengths)),
      makeBlock_(std::move(makeBlock)),
      blocks_(topology.tree().blockCount()) {}

void CurvedSurface::evaluateWhole(const FacePoints& points, Details details, bool finer, Column3& positions,
                                  Column3* normals) const {
  if (normals) return HWY_DYNAMIC_DISPATCH(evaluateWithNormals)(*this, points, details, finer, positions, *normals);
  HWY_DYNAMIC_DISPATCH(evaluatePositions)(*this, points, details, finer, positions);
}

void CurvedSurface::evaluate(const FacePoints& points, Details details, Column3& positions, Column3* normals) const {
  evaluateWhole(points, details, false, positions, normals);
  if (!topology_.hasSemiSharpCreases()) return;
  const auto blends = [&](int face) { return blendOf(face, details) > 0; };
  if (std::ranges::none_of(std::span(points.face).first(points.count), blends)) return;

  Column3 finePositions, fineNormals;
  evaluateWhole(points, details, true, finePositions, normals ? &fineNormals : nullptr);
  for (int i = 0; i < points.count; ++i) {
    const float blend = blendOf(points.face[i], details);
    if (blend == 0) continue;
    const auto mixed = [&](const Column3& coarse, const Column3& fine) {
      return pointOf(coarse, i) + (pointOf(fine, i) - pointOf(coarse, i)) * blend;
    };
    setPoint(positions, i, mixed(positions, finePositions));
    if (normals) setPoint(*normals, i, unit(mixed(*normals, fineNormals)));
  }
}

void CurvedSurface::bound(const FaceLine& diagonal, Details details, Box3f& positions, Box3f* normals) const {
  Imath::Box2i rectangle(diagonal.from);
  rectangle.extendBy(diagonal.to);
  const auto boundWhole = [&](bool finer, Box3f* wholeNormals) {
    const Root root = rootOf(diagonal.face, details, finer);
    root.block->bound(root.cell, root.bits, rectangle.min, rectangle.max, positions, wholeNormals);
  };
  if (blendOf(diagonal.face, details) == 0) return boundWhole(false, normals);
  Box3f both;
  for (const bool finer : {false, true}) boundWhole(finer, normals ? &both : nullptr);
  if (normals) normals->extendBy(boundUnitVectors(both, 0.01F));
}

}  // namespace olema
#endif
