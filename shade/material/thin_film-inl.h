// Iridescence: the reflectance of a thin film, whose two faces interfere. The spectrum is integrated in closed form,
// after Belcour and Barla (2017), with the simplifications of KHR_materials_iridescence.
#if defined(OLEMA_SHADE_THIN_FILM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_THIN_FILM_INL_H
#undef OLEMA_SHADE_THIN_FILM_INL_H
#else
#define OLEMA_SHADE_THIN_FILM_INL_H
#endif

#include "shade/material/ggx-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The amplitude in X, Y and Z of light's interference with itself, `path` nanometres later: the Fourier transform of
/// Gaussians that fit the eye's responses. It is given in Rec. 709.
HWY_INLINE Float3 interferenceColor(Float path) {
  const Float phase = path * (2 * kPi);
  // Frequencies and their variances are for each nanometre.
  const auto response = [&](double height, float frequency, double variance) HWY_ATTR {
    const auto area = float(height * std::sqrt(2 * std::numbers::pi * variance * 1e18) / 1.0685e-7);
    return area * cos(phase * frequency) * exp2(square(phase) * float(-variance * std::numbers::log2e));
  };
  const Float3 xyz{response(5.4856e-13, 1.6810e-3F, 4.3278e-9) + response(9.7470e-14, 2.2399e-3F, 4.5282e-9),
                   response(4.4201e-13, 1.7953e-3F, 9.3046e-9), response(5.2481e-13, 2.2084e-3F, 6.6121e-9)};
  return {dot(xyz, {3.2404542F, -1.5371385F, -0.4985314F}), dot(xyz, {-0.9692660F, 1.8760108F, 0.0415560F}),
          dot(xyz, {0.0556434F, -0.2040259F, 1.0572252F})};
}

/// Of a film in air, over a base whose own reflectance head on is `base`. `thickness` is in nanometres.
HWY_NOINLINE inline Float3 thinFilmReflectance(const Float3& base, Float ior, Float thickness, Float eyeCosine) {
  const Float innerCosine = sqrt(1.0F - (1.0F - square(eyeCosine)) / square(ior));
  const Float outer = lerp(square((ior - 1.0F) / (ior + 1.0F)), 1.0F, schlickWeight(eyeCosine));
  const Float path = 2.0F * ior * thickness * innerCosine;
  const Float3 once = interferenceColor(path), twice = interferenceColor(2.0F * path);
  const auto channel = [&](Float reflectance, Float first, Float second) HWY_ATTR {
    const Float root = sqrt(min(reflectance, 0.9999F)), baseIor = (1.0F + root) / (1.0F - root);
    const Float inner = lerp(square((baseIor - ior) / (baseIor + ior)), 1.0F, schlickWeight(innerCosine));
    const Float roundTrip = min(outer * inner, 0.9999F), returned = square(1.0F - outer) * inner / (1.0F - roundTrip);
    // Each reflection off a thinner medium turns the wave over, and the outer face is always one.
    const Float fringes = select(baseIor < ior, first, -first) * sqrt(roundTrip) + second * roundTrip;
    return clamp(outer + returned + 2.0F * (returned - (1.0F - outer)) * fringes, 0.0F, 1.0F);
  };
  return {channel(base.x, once.x, twice.x), channel(base.y, once.y, twice.y), channel(base.z, once.z, twice.z)};
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
