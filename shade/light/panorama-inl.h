// Looks directions up in a panorama.
#if defined(OLEMA_SHADE_PANORAMA_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_PANORAMA_INL_H
#undef OLEMA_SHADE_PANORAMA_INL_H
#else
#define OLEMA_SHADE_PANORAMA_INL_H
#endif

#include "core/simd/fours-inl.h"
#include "shade/expression/maths-inl.h"
#include "shade/light/panorama.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A place on a map: from its left, round and round, and from its top, 0 to 1.
struct SkyPlace {
  /// The map has been turned about +Y by `turns`. The direction may have any length.
  static HWY_INLINE SkyPlace of(const Float3& way, float turns) {
    const Float across = fma(atan2(way.x, -way.z), 0.5F / kPi, 0.5F + turns);
    const Float down = atan2(sqrt(fma(way.x, way.x, way.z * way.z)), way.y) * (1 / kPi);
    return {select(isNan(across), 0.0F, across), select(isNan(down), 0.0F, down)};
  }
  [[nodiscard]] HWY_INLINE SkyPlace opposite() const { return {u + 0.5F, 1.0F - v}; }

  Float u, v;
};

HWY_INLINE Float3 lookUp(const SkyMap& map, const SkyPlace& place) {
  const Float x = fma(place.u - floor(place.u), float(map.width), -0.5F);
  const Float y = clamp(fma(place.v, float(map.height), -0.5F), 0.0F, float(map.height - 1));
  const Int column = roundToInt(floor(x)), top = roundToInt(floor(y)), bottom = min(top + 1, map.height - 1);
  const Int left = select(column < 0, map.width - 1, column), right = select(column < map.width - 1, column + 1, 0);
  const auto texel = [&](Int across, Int down) HWY_ATTR {
    Float4 found = FoursAt((down * map.width + across) * 3).from(&map.texels[0].x);
    return Float3{found.x, found.y, found.z};
  };
  const Float toRight = x - floor(x);
  return mix(mix(texel(left, top), texel(right, top), toRight), mix(texel(left, bottom), texel(right, bottom), toRight),
             y - floor(y));
}

/// `level` counts halvings, and may be any number but NaN.
HWY_INLINE Float3 lookUp(const Panorama& panorama, const SkyPlace& place, Float level) {
  level = clamp(level, 0.0F, float(panorama.maps.size() - 1));
  Float3 sum{0.0F, 0.0F, 0.0F};
  for (int i = int(minOfLanes(level)), last = int(maxOfLanes(ceil(level))); i <= last; ++i) {
    sum = fma(lookUp(panorama.maps[i], place), max(1.0F - abs(level - float(i)), 0.0F), sum);
  }
  return sum;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
