// A span of a curve is a ribbon, with u along it and v across. It bows towards the eye as a tube does.
#include "tessellate/surface/facing/facing_surface.h"
#include "tessellate/surface/facing/span.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/surface/facing/curves.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The span that each point of a vector lies on.
struct Spans {
  HWY_INLINE Spans(const Topology& topology, const Pose& pose, const FacePoints& points, int first)
      : t(toFloat(load(&points.u[first])) * (1.0F / (1 << kFaceBits))) {
    const bool isLinear = topology.mesh().primitive == Primitive::kLinearCurves;
    forEachKindOfLane(points, first, [&](int point) {
      const Span span(topology.mesh(), pose, topology.face(points.face[point]).polygon);
      const Mask onFace = load(&points.face[first]) == points.face[point];
      for (int end = 0; end < 2; ++end) {
        ends[end] = select(onFace, broadcast(span.ends[end]), ends[end]);
        slopes[end] = select(onFace, broadcast(span.slopes[end]), slopes[end]);
        radii[end] = select(onFace, span.radii[end], radii[end]);
        if (isLinear) neighbours[end] = select(onFace, broadcast(span.neighbours[end]), neighbours[end]);
      }
      return onFace;
    });
  }

  // The twins of Span's.
  [[nodiscard]] HWY_INLINE Float3 position() const {
    const Float s = 1.0F - t;
    return ends[0] * (s * s * fma(t, 2.0F, 1.0F)) + ends[1] * (t * t * fma(s, 2.0F, 1.0F)) +
           (slopes[0] * s - slopes[1] * t) * (s * t);
  }
  [[nodiscard]] HWY_INLINE Float3 slope() const {
    const Float s = 1.0F - t;
    return (ends[1] - ends[0]) * (6.0F * s * t) + slopes[0] * (s * fma(t, -3.0F, 1.0F)) +
           slopes[1] * (t * fma(s, -3.0F, 1.0F));
  }
  [[nodiscard]] HWY_INLINE Float radius() const { return radii[0] * (1.0F - t) + radii[1] * t; }

  Float t;
  std::array<Float3, 2> ends{}, slopes{}, neighbours{};
  std::array<Float, 2> radii{};
};

/// Where two straight ribbons meet, each keeps its width, up to a turn of 120 degrees.
HWY_INLINE Float3 mitre(const Float3& one, const Float3& other) {
  return (one + other) * (1.0F / max(1.0F + dot(one, other), 0.5F));
}

}  // namespace

void evaluateCurves(const Topology& topology, const Pose& pose, const FacingView& view, const FacePoints& points,
                    const Column& roundness, Column3& positions, Column3* normals) {
  for (int i = 0; i < points.count; i += kLanes) {
    const Spans spans(topology, pose, points, i);
    const Float3 axis = spans.position(), along = normalize(spans.slope());
    const Float3 toEye = normalize(broadcast(view.eye) - axis * view.perspective);
    const Float3 side = normalize(cross(toEye, along));
    Float3 reach = side;
    if (topology.mesh().primitive == Primitive::kLinearCurves) {
      const auto sideOf = [&](const Float3& chord) HWY_ATTR { return normalize(cross(toEye, normalize(chord))); };
      reach = mitre(sideOf(spans.neighbours[0]), side) * (1.0F - spans.t) +
              mitre(side, sideOf(spans.neighbours[1])) * spans.t;
    }
    const Float across = clamp(fma(toFloat(load(&points.v[i])), 2.0F / (1 << kFaceBits), -1.0F), -1.0F, 1.0F);
    store(fma(reach * across + toEye * sqrt(1.0F - across * across), spans.radius(), axis), positions, i);
    if (normals == nullptr) continue;
    const Float lean = across * load(&roundness[i]);
    const Float3 front = fma(toEye, 1e-4F, cross(along, side));
    store(normalize(side * lean + front * sqrt(1.0F - lean * lean)), *normals, i);
  }
}

void findCurveTangents(const Topology& topology, const Pose& pose, const FacePoints& points,
                       std::array<Column, 4>& tangents) {
  for (int i = 0; i < points.count; i += kLanes) {
    const Float3 along = normalize(Spans(topology, pose, points, i).slope());
    store(along.x, &tangents[0][i]);
    store(along.y, &tangents[1][i]);
    store(along.z, &tangents[2][i]);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(evaluateCurves);
HWY_EXPORT(findCurveTangents);

Box3f boundSpan(const Mesh& mesh, const Span& span, float from, float to) {
  const float third = (to - from) / 3;
  Box3f box(span.at(from));
  for (const Vec3f& point :
       {span.at(from) + span.slopeAt(from) * third, span.at(to) - span.slopeAt(to) * third, span.at(to)}) {
    box.extendBy(point);
  }
  const Vec3f reach(span.radius() * (mesh.primitive == Primitive::kLinearCurves ? 2.002F : 1.001F));
  return {box.min - reach, box.max + reach};
}

class CurveSurface final : public FacingSurface {
 public:
  CurveSurface(const Topology& topology, const Pose& pose, std::vector<Box3f> boxes)
      : FacingSurface(topology, pose, std::move(boxes)) {}

  [[nodiscard]] std::unique_ptr<const FacingSurface> seenFrom(const FacingView& view) const override {
    auto seen = std::make_unique<CurveSurface>(*this);
    seen->view_ = view;
    return seen;
  }

  void evaluate(const FacePoints& points, Details /*details*/, Column3& positions, Column3* normals) const override {
    Column roundness;
    if (normals != nullptr) {
      // A few vertices across would all face sideways. Turned less, their mean tilt is that of the tube.
      fillByFace(points, roundness, [&](int face) {
        const auto quads = float(quadsAcross(samplesAcross(face)));
        return quads / std::sqrt(quads * quads + 2);
      });
    }
    HWY_DYNAMIC_DISPATCH(evaluateCurves)(topology_, pose_, view_, points, roundness, positions, normals);
  }

  void findTangents(const FacePoints& points, std::array<Column, 4>& tangents) const override {
    HWY_DYNAMIC_DISPATCH(findCurveTangents)(topology_, pose_, points, tangents);
    fillByFace(points, tangents[3], [&](int face) { return 1 / std::max(samplesAcross(face), 1.0F); });
  }

  void bound(const FaceLine& diagonal, Details /*details*/, Box3f& positions, Box3f* /*normals*/) const override {
    constexpr float kPerUnit = 1.0F / (1 << kFaceBits);
    const Span span(topology_.mesh(), pose_, topology_.face(diagonal.face).polygon);
    positions.extendBy(
        boundSpan(topology_.mesh(), span, float(diagonal.from.x) * kPerUnit, float(diagonal.to.x) * kPerUnit));
  }

  [[nodiscard]] Imath::V2i quadsOf(int face) const override {
    constexpr float kMostStretch = 3, kMostSag = 0.12F, kMostPerspective = 2;
    const Span span(topology_.mesh(), *view_.measured, topology_.face(face).polygon);
    const float start = view_.pixelsPerUnitAt(span.ends[0]), end = view_.pixelsPerUnitAt(span.ends[1]);
    const float pixelsPerUnit = std::max(start, end), across = samplesAcross(face);
    const float bend = span.bend() * pixelsPerUnit;
    const float length = lengthOf(span.ends[1] - span.ends[0]) * pixelsPerUnit + bend / 4;
    // A thin strand covers little of a pixel, so its micropolygons may be longer.
    const float stretch = std::clamp(2 / (across + 1e-6F), 1.0F, kMostStretch);
    const float segment = std::max(view_.rate.sharp * stretch, view_.sampleLengthAt(span.ends[0]));
    const int along = quadsFor(std::max(length / segment, std::sqrt(bend / (4 * kMostSag))));
    const bool isEven = pixelsPerUnit < kMostPerspective * std::min(start, end);
    return {isEven ? along : kMostQuads + 1, quadsAcross(across)};
  }

 private:
  static int quadsAcross(float samples) { return std::min(quadsFor(samples - 0.5F), kMostQuads); }

  [[nodiscard]] float samplesAcross(int face) const {
    const Mesh& mesh = topology_.mesh();
    const Pose& pose = *view_.measured;
    const std::span<const int> ends = mesh.faceVertices(topology_.face(face).polygon);
    const Vec3f middle = (pose.positions[ends[0]] + pose.positions[ends[1]]) * 0.5F;
    const float width = mesh.radiusIn(pose, ends[0]) + mesh.radiusIn(pose, ends[1]);
    return width * view_.pixelsPerUnitAt(middle) / view_.sampleLengthAt(middle);
  }
};

}  // namespace

std::unique_ptr<const Surface> makeCurveSurface(const Topology& topology, const Pose& pose,
                                                const ParallelFor& parallelFor) {
  const auto leafBox = [&](const FaceTree::Node& leaf) {
    Box3f box;
    for (int face = leaf.begin; face < leaf.end; ++face) {
      box.extendBy(boundSpan(topology.mesh(), Span(topology.mesh(), pose, topology.face(face).polygon), 0, 1));
    }
    return box;
  };
  return std::make_unique<CurveSurface>(topology, pose, topology.tree().fitBoxes(leafBox, parallelFor));
}

}  // namespace olema
#endif
