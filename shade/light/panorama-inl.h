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

/// Bilinear. `texels` is as FoursAt takes it.
template <class Texels>
HWY_INLINE Float3 lookUp(const Texels& texels, Int width, Int height, const SkyPlace& place) {
  const Float x = fma(place.u - floor(place.u), toFloat(width), -0.5F);
  const Float y = clamp(fma(place.v, toFloat(height), -0.5F), 0.0F, toFloat(height - 1));
  const Int column = roundToInt(floor(x)), row = roundToInt(floor(y));
  const Int left = select(column < 0, width - 1, column), right = select(column < width - 1, column + 1, 0);
  const Int top = row * width, bottom = select(row < height - 1, top + width, top);
  const auto texel = [&](Int index) HWY_ATTR {
    Float4 found = FoursAt(index + index + index).from(texels);
    return Float3{found.x, found.y, found.z};
  };
  const Float toRight = x - floor(x);
  return mix(mix(texel(top + left), texel(top + right), toRight),
             mix(texel(bottom + left), texel(bottom + right), toRight), y - floor(y));
}

HWY_INLINE Float3 lookUp(const SkyMap& map, const SkyPlace& place) {
  return lookUp(&map.texels[0].x, map.width, map.height, place);
}

/// Each lane in a map of its own.
HWY_INLINE Float3 lookUp(const Panorama& panorama, const SkyPlace& place, Int level) {
  std::array<int32_t, kLanes> levels;
  store(level, levels.data());
  std::array<const float*, kLanes> texels;
  for (int lane = 0; lane < kLanes; ++lane) texels[lane] = &panorama.maps[levels[lane]].texels[0].x;
  const auto halved = [&](int side) HWY_ATTR { return Int(hn::Shr(Int(side - 1).raw, level.raw)) + 1; };
  return lookUp(texels, halved(panorama.maps[0].width), halved(panorama.maps[0].height), place);
}

/// `level` counts halvings, and may be any float.
HWY_INLINE Float3 lookUp(const Panorama& panorama, const SkyPlace& place, Float level) {
  const int last = int(panorama.maps.size()) - 1;
  level = select(level > 0.0F, min(level, float(last)), 0.0F);
  const Int finer = roundToInt(floor(level));
  const Float3 fine = lookUp(panorama, place, finer);
  const Float blend = level - floor(level);
  return any(blend > 0.0F) ? mix(fine, lookUp(panorama, place, min(finer + 1, last)), blend) : fine;
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
