// A point is the side of a ball that the eye sees. Its face's square is wrapped over that, with its border on the rim.
#include "tessellate/surface/facing/facing_surface.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/surface/facing/points.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// `quads` holds how many each point's face has a side.
void evaluatePoints(const Topology& topology, const Pose& pose, const FacingView& view, const FacePoints& points,
                    const Column& quads, Column3& positions, Column3* normals) {
  const Mesh& mesh = topology.mesh();
  for (int i = 0; i < points.count; i += kLanes) {
    Float3 centre{}, up{};
    Float radius = 0.0F;
    forEachKindOfLane(points, i, [&](int point) {
      const int vertex = mesh.cornerVertices[topology.face(points.face[point]).corners[0]];
      const Mask onFace = load(&points.face[i]) == points.face[point];
      centre = select(onFace, broadcast(pose.positions[vertex]), centre);
      radius = select(onFace, mesh.radiusIn(pose, vertex), radius);
      up = select(onFace, broadcast(view.upAt(view.measured->positions[vertex])), up);
      return onFace;
    });
    const Float3 offset = broadcast(view.eye) - centre * view.perspective, toEye = normalize(offset);
    const Float3 right = normalize(cross(up, toEye));
    up = cross(toEye, right);

    const auto centred = [&](const int32_t* units) HWY_ATTR {
      return clamp(fma(toFloat(load(units)), 2.0F / (1 << kFaceBits), -1.0F), -1.0F, 1.0F);
    };
    const Float x = centred(&points.u[i]), y = centred(&points.v[i]), ring = max(abs(x), abs(y));
    // About the tangent of 45 degrees times t, which spaces a ring's vertices evenly.
    const auto even = [&](Float along) HWY_ATTR {
      const Float t = along / max(ring, 1e-9F);
      return t * fma(t * t, 1 - kPi / 4, kPi / 4);
    };
    const Float3 outwards = normalize(right * even(x) + up * even(y));
    // From close by, less than half of a ball shows.
    const Float nearness = min(radius * radius * view.perspective / max(dot(offset, offset), 1e-37F), 0.99F);
    const Float sine = min(ring * fma(ring * ring, -0.5F, 1.5F), 1.0F) * sqrt(1.0F - nearness);

    // The rim's polygon has the area of the circle, and the normals have the ball's mean tilt.
    const Float perQuads = 1.0F / (load(&quads[i]) * load(&quads[i]));
    const Float widening = fma(perQuads, fma(perQuads, 0.0477F, 0.2056F), 1.0F);
    store(fma(outwards * (sine * widening) + toEye * sqrt(1.0F - sine * sine), radius, centre), positions, i);
    if (normals == nullptr) continue;
    const Float lean = sine / sqrt(1.0F + perQuads);
    store(outwards * lean + toEye * sqrt(1.0F - lean * lean), *normals, i);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(evaluatePoints);

Box3f boundBall(const Topology& topology, const Pose& pose, int face) {
  constexpr float kMostWidening = 1.26F;
  const int vertex = topology.mesh().cornerVertices[topology.face(face).corners[0]];
  const Vec3f reach(topology.mesh().radiusIn(pose, vertex) * kMostWidening);
  return {pose.positions[vertex] - reach, pose.positions[vertex] + reach};
}

class PointSurface final : public FacingSurface {
 public:
  PointSurface(const Topology& topology, const Pose& pose, std::vector<Box3f> boxes)
      : FacingSurface(topology, pose, std::move(boxes)) {}

  [[nodiscard]] std::unique_ptr<const FacingSurface> seenFrom(const FacingView& view) const override {
    auto seen = std::make_unique<PointSurface>(*this);
    seen->view_ = view;
    return seen;
  }

  void evaluate(const FacePoints& points, Details /*details*/, Column3& positions, Column3* normals) const override {
    Column quads;
    fillByFace(points, quads, [&](int face) { return float(quadsOf(face).x); });
    HWY_DYNAMIC_DISPATCH(evaluatePoints)(topology_, pose_, view_, points, quads, positions, normals);
  }

  void bound(const FaceLine& diagonal, Details /*details*/, Box3f& positions, Box3f* /*normals*/) const override {
    // The most that the surface moves for a step across the whole face, in widths of its box.
    constexpr float kSteepest = 2.5F;
    const Box3f whole = boundBall(topology_, pose_, diagonal.face);
    const float share = kSteepest * (Vec2f(diagonal.to - diagonal.from) * (1.0F / (1 << kFaceBits))).length();
    if (share >= 1) return positions.extendBy(whole);
    FacePoints middle;
    middle.add({diagonal.face, (diagonal.from + diagonal.to) / 2});
    Column3 place;
    evaluate(middle, {}, place, nullptr);
    const Vec3f reach = whole.size() * (share / 2);
    positions.extendBy({pointOf(place, 0) - reach, pointOf(place, 0) + reach});
  }

  [[nodiscard]] Imath::V2i quadsOf(int face) const override {
    const int vertex = topology_.mesh().cornerVertices[topology_.face(face).corners[0]];
    const Vec3f& centre = view_.measured->positions[vertex];
    const float width = 2 * topology_.mesh().radiusIn(*view_.measured, vertex) * view_.pixelsPerUnitAt(centre);
    // However coarsely it is shaded, it stays round.
    return Imath::V2i(quadsFor(std::max(width / view_.sampleLengthAt(centre) - 0.5F, std::sqrt(width / 4))));
  }
};

}  // namespace

std::unique_ptr<const Surface> makePointSurface(const Topology& topology, const Pose& pose,
                                                const ParallelFor& parallelFor) {
  const auto leafBox = [&](const FaceTree::Node& leaf) {
    Box3f box;
    for (int face = leaf.begin; face < leaf.end; ++face) box.extendBy(boundBall(topology, pose, face));
    return box;
  };
  return std::make_unique<PointSurface>(topology, pose, topology.tree().fitBoxes(leafBox, parallelFor));
}

}  // namespace olema
#endif
