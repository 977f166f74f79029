// Decides which points read the maps. A penumbra's width changes slowly, and so does the light inside a wide one, so
// both are found at sparse points and interpolated. Only narrow penumbrae are filtered at every point.
#include "shade/light/shadow_lookup.h"

#include "shade/light/sparse_receivers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/light/shadow_lookup.cpp"
#include <hwy/foreach_target.h>

#include "shade/light/shadow_reader-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// A penumbra whose radius spans this many shading samples is interpolated.
constexpr float kSmoothPenumbra = 1.5F * SparseReceivers::kStep;

/// Calls `visit(points, lit)` for each vector. `lit` are the lanes that the light could reach.
template <class Visit>
HWY_INLINE void forEachVector(const ShadowView& view, const ReceiverColumns& columns, Visit visit) {
  const Vec3f toSource(-view.axes[2]), source(view.position);
  for (int i = 0; i < columns.count; i += kLanes) {
    Float3 position = load(columns.position, i), normal = load(columns.normal, i);
    Float3 toLight = view.isLocal ? normalize(broadcast(source) - position) : broadcast(toSource);
    const Float cosine = dot(normal, toLight), spacing = load(&columns.spacing[i]);
    const Mask inBeam = dot(toLight, broadcast(toSource)) >= view.leastCosine - 1e-6F;
    visit(Points{position, select(cosine < 0.0F, normal * -1.0F, normal), toLight, spacing, columns.path, i},
          firstLanes(columns.count - i) & (spacing > 0.0F) & (abs(cosine) > 0.0F) & inBeam);
  }
}

void applyHardShadow(const ShadowView& view, const ShadowMap& map, const ReceiverColumns& all, Column& visibility) {
  MapReader reader(view, map);
  forEachVector(view, all, [&](const Points& points, Mask lit) HWY_ATTR {
    const Float before = load(&visibility[points.first]);
    lit = lit & (before > 0.0F);
    if (any(lit)) store(select(lit, before * reader.visibility(points, 0.0F, lit), before), &visibility[points.first]);
  });
}

void applySoftShadow(const ShadowView& view, const ShadowMap& map, const ReceiverColumns& all,
                     const SparseReceivers& sparse, Column& visibility) {
  MapReader reader(view, map);
  Column sparseRadius, sparseLight, radius, light;
  // A point just outside a spot's beam still lends its values to those inside.
  ShadowView unbounded = view;
  unbounded.leastCosine = -1;
  forEachVector(unbounded, sparse.columns(), [&](const Points& points, Mask lit) HWY_ATTR {
    const Float found = select(lit, reader.penumbra(points, lit), 0.0F);
    store(found, &sparseRadius[points.first]);
    store(select(lit, reader.visibility(points, found, lit), 1.0F), &sparseLight[points.first]);
  });
  sparse.spread(sparseLight, light);
  if (view.coarseness > 1) {
    for (int i = 0; i < all.count; i += kLanes) store(load(&visibility[i]) * load(&light[i]), &visibility[i]);
    return;
  }
  sparse.spread(sparseRadius, radius);
  forEachVector(view, all, [&](const Points& points, Mask lit) HWY_ATTR {
    const Float before = load(&visibility[points.first]), penumbra = load(&radius[points.first]);
    const Mask sharp = lit & (before > 0.0F) & (penumbra < points.spacing * kSmoothPenumbra);
    Float found = load(&light[points.first]);
    if (any(sharp)) found = select(sharp, reader.visibility(points, select(sharp, penumbra, 0.0F), sharp), found);
    store(before * found, &visibility[points.first]);
  });
}

}  // namespace

void lookUpShadows(const SurfacePoints& points, const Receivers& receivers, Column* visibility) {
  const ReceiverColumns all{points.count, points.position, points.normal, receivers.spacing, receivers.path};
  std::unique_ptr<const SparseReceivers> sparse;
  for (const auto& [view, maps] : receivers.shadows) {
    Column& column = *visibility++;
    for (int i = 0; i < points.count; i += kLanes) store(Float(1.0F), &column[i]);
    if (view.spread > 0 && !sparse) sparse = std::make_unique<SparseReceivers>(all, receivers.lattices);
    for (const std::unique_ptr<const ShadowMap>& map : maps) {
      view.spread > 0 ? applySoftShadow(view, *map, all, *sparse, column) : applyHardShadow(view, *map, all, column);
    }
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(lookUpShadows);

void findVisibility(const SurfacePoints& points, const Receivers& receivers, Column* visibility) {
  HWY_DYNAMIC_DISPATCH(lookUpShadows)(points, receivers, visibility);
}

}  // namespace olema
#endif
