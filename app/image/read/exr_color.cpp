#include "app/image/read/exr_color.h"

#include <ImfStandardAttributes.h>
#include <half.h>

#include <algorithm>

#include "app/file/text.h"

namespace olema {
namespace {

/// An infinity is most often a sun too bright for a half float, so it becomes the largest of those.
float usable(float value) {
  if (std::isinf(value)) return std::copysign(float(HALF_MAX), value);
  return std::isnan(value) ? 0 : std::clamp(value, -float(kLargestNumber), float(kLargestNumber));
}

Vec3f colorOf(const Rgba& pixel) { return {pixel.r, pixel.g, pixel.b}; }

void setColor(Rgba& pixel, const Vec3f& color) { pixel = {usable(color.x), usable(color.y), usable(color.z), pixel.a}; }

/// The file's white becomes ours by Bradford's transform, unless its channels are X, Y and Z themselves.
Imath::M44f toRec709(const Imf::Chromaticities& own) {
  const Imath::M44f toXyz = Imf::RGBtoXYZ(own, 1), fromXyz = Imf::XYZtoRGB({}, 1);
  if (own.red == Vec2f(1, 0) && own.green == Vec2f(0, 1) && own.blue == Vec2f(0, 0)) return toXyz * fromXyz;
  const Imath::M44f toCones(
      Imath::M33f(0.8951F, -0.7502F, 0.0389F, 0.2664F, 1.7135F, -0.0685F, -0.1614F, 0.0367F, 1.0296F), Vec3f(0));
  const Vec3f gains = (Vec3f(1) * fromXyz.inverse() * toCones) / (Vec3f(1) * toXyz * toCones);
  return toXyz * toCones * Imath::M44f().setScale(gains) * toCones.inverse() * fromXyz;
}

/// Colour is stored times alpha. But a render may have a glow or a backdrop where it has next to no coverage, and
/// dividing that would give fireflies.
bool isCutOut(std::span<const Rgba> pixels) {
  constexpr float kSlack = 2, kRounding = 1e-4F;
  float brightest = 1;
  for (const Rgba& pixel : pixels) brightest = std::max(brightest, greatest(colorOf(pixel)));
  return std::ranges::all_of(
      pixels, [&](const Rgba& pixel) { return greatest(colorOf(pixel)) <= kSlack * brightest * pixel.a + kRounding; });
}

}  // namespace

void decodeExrColors(const Imf::Header& header, std::span<Rgba> pixels) {
  for (Rgba& pixel : pixels) {
    setColor(pixel, colorOf(pixel));
    pixel.a = std::clamp(usable(pixel.a), 0.0F, 1.0F);
  }
  if (Imf::hasChromaticities(header) && Imf::chromaticities(header) != Imf::Chromaticities()) {
    const Imath::M44f matrix = toRec709(Imf::chromaticities(header));
    for (Rgba& pixel : pixels) setColor(pixel, colorOf(pixel) * matrix);
  }
  if (!isCutOut(pixels)) return;
  for (Rgba& pixel : pixels) {
    if (pixel.a > 1e-3F) setColor(pixel, colorOf(pixel) / pixel.a);
  }
}

}  // namespace olema
