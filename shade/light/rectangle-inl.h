// The light of a rectangle, in closed form.
#if defined(OLEMA_SHADE_RECTANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_RECTANGLE_INL_H
#undef OLEMA_SHADE_RECTANGLE_INL_H
#else
#define OLEMA_SHADE_RECTANGLE_INL_H
#endif

#include "shade/light/lamp.h"
#include "shade/material/layered_brdf-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// From a point to each corner in turn.
using RectangleCorners = std::array<Float3, 4>;

HWY_INLINE RectangleCorners cornersFrom(const Lamp& lamp, const Float3& point) {
  const Vec3f across = lamp.sides[0] / 2, up = lamp.sides[1] / 2;
  const auto to = [&](const Vec3f& corner) HWY_ATTR { return broadcast(lamp.position + corner) - point; };
  return {to(-across - up), to(across - up), to(across + up), to(up - across)};
}

/// The form factor of the part above the horizon of `normal`, by Lambert's formula for polygons.
HWY_NOINLINE inline Float formFactor(const RectangleCorners& corners, const Float3& normal) {
  const auto edge = [&](const Float3& a, const Float3& b) HWY_ATTR {
    const Float3 across = cross(a, b);
    const Float sine = sqrt(max(dot(across, across), 1e-24F));
    return atan2(sine, dot(a, b)) * dot(across, normal) / sine;
  };
  const RectangleCorners ways{normalize(corners[0]), normalize(corners[1]), normalize(corners[2]),
                              normalize(corners[3])};
  Float sum = 0.0F;
  Float3 setting = normal, rising = normal;  // Where the outline crosses the horizon.
  Mask isCut = sum > 0.0F;
  for (size_t i = 0; i < ways.size(); ++i) {
    Float3 from = ways[i], to = ways[(i + 1) % ways.size()];
    const Float fromHeight = dot(from, normal), toHeight = dot(to, normal);
    const Mask fromShows = fromHeight > 0.0F, toShows = toHeight > 0.0F, crosses = fromShows ^ toShows;
    if (!any(fromShows | toShows)) continue;
    if (any(crosses)) {
      const Float3 crossing =
          normalize(fma(to - from, fromHeight / select(crosses, fromHeight - toHeight, 1.0F), from));
      setting = select(crosses & fromShows, crossing, setting);
      rising = select(crosses & toShows, crossing, rising);
      from = select(fromShows, from, crossing);
      to = select(toShows, to, crossing);
      isCut = isCut | crosses;
    }
    sum = sum + select(fromShows | toShows, edge(from, to), 0.0F);
  }
  if (any(isCut)) sum = sum + select(isCut, edge(setting, rising), 0.0F);
  return abs(sum) * (0.5F / kPi);
}

/// The fraction of the specular lobe that the rectangle covers. The lobe is taken to be a linearly transformed cosine
/// (Heitz and others, 2016), squeezed as GGX is round its mirror direction.
HWY_INLINE Float lobeCoverage(RectangleCorners corners, const SpecularLobe& lobe, const Float3& normal) {
  const Float3 axis = normalize(lobe.reflection()), sideways = normalize(cross(axis, normal));
  const Float alpha = min(sqrt(fma(lobe.curvatureVariance(), 0.5F, square(square(lobe.roughness())))), 1.0F);
  const Float inPlane = 2.0F * alpha / (1.0F + square(alpha)), across = inPlane * lerp(lobe.eyeCosine(), 1.0F, alpha);
  for (Float3& corner : corners) {
    const Float3 along = axis * dot(corner, axis), aside = sideways * dot(corner, sideways);
    corner = along + aside * (1.0F / across) + (corner - along - aside) * (1.0F / inPlane);
  }
  return formFactor(corners, axis);
}

/// The corners that a round lobe sees as an anisotropic one sees these.
HWY_INLINE RectangleCorners unstretched(RectangleCorners corners, const SpecularLobe& lobe, const Grain& grain) {
  const Float3 axis = normalize(lobe.reflection()), across = normalize(cross(axis, grain.along)),
               along = cross(across, axis);
  const Float stretch = sqrt(grain.alongAlpha / grain.acrossAlpha);
  for (Float3& corner : corners) {
    corner = corner + along * (dot(corner, along) * (1.0F / stretch - 1.0F)) +
             across * (dot(corner, across) * (stretch - 1.0F));
  }
  return corners;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
