#include "tessellate/split/extent.h"

#include "tessellate/dice/pixel_steps.h"
#include "tessellate/surface/attributes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/split/extent.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/screen_range-inl.h"
#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Motion between keys is linear in raster space, so the box's corners at the keys hold it all.
ScreenBound projectBox(const Box3f& box, const Instance& instance) {
  const std::vector<Affine>& keys = instance.keys();
  const Projection& projection = instance.shot().projection;
  const auto cornersAt = [&](int first, const Affine& key) {
    const Int index = laneIndices() + first;
    return transform(key, Float3{select((index & 1) == 0, Float(box.min.x), box.max.x),
                                 select((index & 2) == 0, Float(box.min.y), box.max.y),
                                 select((index & 4) == 0, Float(box.min.z), box.max.z)});
  };
  ScreenRange whole(false);
  for (int first = 0; first < 8; first += kLanes) {
    for (const Affine& key : keys) whole.include(cornersAt(first, key));
  }
  if (keys.size() == 1 || !projection.scan().rolls()) return whole.bound(projection);

  const auto include = [&](ScreenRange& range, int step, float fraction) {
    for (int first = 0; first < 8; first += kLanes) {
      const Float3 start = cornersAt(first, keys[step]), end = cornersAt(first, keys[step + 1]);
      if (instance.deforms()) {
        // A point may start a step at one corner and end it at another.
        range.include(start);
        range.include(end);
      } else {
        range.include(fma(end - start, fraction, start));
      }
    }
  };
  return narrowToItsRows(whole, projection, int(keys.size()) - 1, include);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(projectBox);

/// The rectangle round some points of a face, with room for the rounding of the vertices between them.
FaceLine rectangleRound(int face, int faceSize, std::initializer_list<Uv> points) {
  constexpr int kRounding = 8;
  Imath::Box2i box;
  for (const Uv& point : points) box.extendBy(point);
  return {face, Uv(std::max(box.min.x - kRounding, 0), std::max(box.min.y - kRounding, 0)),
          Uv(std::min(box.max.x + kRounding, faceSize), std::min(box.max.y + kRounding, faceSize))};
}

Box3f boxOf(Interval x, Interval y, Interval z) { return {{x.low, y.low, z.low}, {x.high, y.high, z.high}}; }

}  // namespace

Extent::Extent(const Instance& instance, int node) : instance_(instance) {
  for (const Surface* surface : instance.surfaces()) positions_.extendBy(surface->box(node));
  if (!instance.displacement()) return;
  const AttributeBoxes& all = instance.topology().attributeBounds();
  normals_ = boundUnitVectors(Box3f(Vec3f(0)), 0);
  uvs_ = all.uvs;
  colors_ = all.colors;
  uvRates_ = Vec2f(std::numeric_limits<float>::max());
}

Extent::Extent(const Instance& instance, const Patch& patch) : instance_(instance) {
  const auto& [a, b, c, d] = patch.corners;
  add(rectangleRound(patch.face, patch.seams->size, {a, b, c, d}));
}

bool Extent::addBorder(const Patch& patch) {
  std::array<FaceLine, 8> added;
  size_t count = 0;
  const auto addIfApart = [&](const FaceLine& owner, const Uv& from, const Uv& to) {
    if (owner.face != patch.face || owner.from != from || owner.to != to) add(added[count++] = owner);
  };
  for (const auto& ends : kSideEnds) {
    const Uv &from = patch.corners[ends[0]], &to = patch.corners[ends[1]];
    addIfApart(patch.ownerOf(from, to), from, to);
  }
  for (const Uv& corner : patch.corners) {
    const FacePoint owner = patch.ownerOf(corner);
    const auto endsThere = [&](const FaceLine& side) {
      return side.face == owner.face && (side.from == owner.uv || side.to == owner.uv);
    };
    if (std::ranges::none_of(std::span(added).first(count), endsThere)) {
      addIfApart({owner.face, owner.uv, owner.uv}, corner, corner);
    }
  }
  return count > 0;
}

void Extent::add(const FaceLine& diagonal) {
  const Displacement* displacement = instance_.displacement();
  for (const Surface* surface : instance_.surfaces()) {
    surface->bound(diagonal, instance_.details(), positions_, displacement ? &normals_ : nullptr);
  }
  if (!displacement) return;
  const SurfaceInputs inputs = displacement->inputs();
  if (inputs.uv) boundUvs(instance_.topology(), diagonal, instance_.details(), uvs_);
  if (inputs.color) boundColors(instance_.topology(), diagonal, colors_);
  if (inputs.steps.uv) {
    const Vec2f rates = uvRates(instance_.topology(), diagonal.face);
    uvRates_ = {std::max(uvRates_.x, rates.x), std::max(uvRates_.y, rates.y)};
  }
}

SurfaceBounds Extent::displacementInputs() const {
  const SurfaceInputs inputs = instance_.displacement()->inputs();
  SurfaceBounds bounds;
  bounds.objectPosition = rangesOf(positions_);
  if (inputs.position) bounds.position = rangesOf(instance_.toWorld()(positions_));
  if (inputs.normal) bounds.normal = rangesOf(boundUnitVectors(instance_.normalToWorld()(normals_), 0));
  if (inputs.uv) bounds.uv = {rangeOf(uvs_, 0), rangeOf(uvs_, 1)};
  if (inputs.color) bounds.color = rangesOf(colors_);
  if (inputs.steps.any()) bounds.steps = boundPixelSteps(instance_, positions_, uvRates_);

  return bounds;
}

Box3f Extent::boundDisplacement() const {
  constexpr float kFinite = 1e18F;
  const Interval wanted = instance_.displacement()->bound(displacementInputs());
  const Interval distance{std::max(wanted.low, -kFinite), std::min(wanted.high, kFinite)};
  const auto along = [&](int axis) { return rangeOf(positions_, axis) + rangeOf(normals_, axis) * distance; };
  return boxOf(along(0), along(1), along(2));
}

ScreenBound Extent::onScreen() const {
  const Box3f box = displacedBox();
  // Transforming a vertex rounds it by a fraction of its largest coordinate.
  const Vec3f rounding(1e-6F * std::max({-box.min.x, -box.min.y, -box.min.z, box.max.x, box.max.y, box.max.z}));
  return HWY_DYNAMIC_DISPATCH(projectBox)({box.min - rounding, box.max + rounding}, instance_);
}

}  // namespace olema
#endif
