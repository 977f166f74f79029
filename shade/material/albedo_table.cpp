#include "shade/material/albedo_table.h"

#include "shade/trace/sampling.h"

namespace olema {
namespace {

LobeAlbedos integrateLobes(float eyeCosine, float roughness) {
  constexpr int kSamples = 128;
  const Frame frame({0, 0, 1});
  const Vec3f toEye(std::sqrt(1 - eyeCosine * eyeCosine), 0, eyeCosine);
  const GgxLobe lobe(frame, toEye, roughness);
  const float alphaSquared = roughness * roughness * roughness * roughness;
  const auto masking = [&](float cosine) { return std::sqrt(alphaSquared + (1 - alphaSquared) * cosine * cosine); };
  const auto schlickWeight = [&](const Vec3f& toLight) {
    const float slant = 1 - unit(toLight + toEye).dot(toEye);
    return slant * slant * slant * slant * slant;
  };
  LobeAlbedos sum{};
  for (int i = 0; i < kSamples; ++i) {
    const Vec2f place((float(i) + 0.5F) / kSamples, toUnitInterval(reverseBits(i)) + 0.5F / kSamples);
    sum.diffuseGrazing += schlickWeight(frame.sampleCosine(place)) / kSamples;
    const Vec3f toLight = lobe.sample(place);
    if (toLight.z <= 0) continue;
    // Smith's masking and shadowing, over the masking that the lobe's density has already.
    const float unshadowed = toLight.z * (eyeCosine + masking(eyeCosine)) /
                             (toLight.z * masking(eyeCosine) + eyeCosine * masking(toLight.z));
    sum.headOn += unshadowed * (1 - schlickWeight(toLight)) / kSamples;
    sum.grazing += unshadowed * schlickWeight(toLight) / kSamples;
  }
  return sum;
}

}  // namespace

const AlbedoTable& AlbedoTable::get() {
  static const AlbedoTable table = [] {
    AlbedoTable made{};
    for (int row = 0; row < kSide; ++row) {
      for (int column = 0; column < kSide; ++column) {
        const float root = float(column) / (kSide - 1);
        made.entries[row * kSide + column] = integrateLobes(std::max(root * root, 2e-3F), float(row) / (kSide - 1));
      }
    }
    return made;
  }();
  return table;
}

const LobeAlbedos& AlbedoTable::at(float eyeCosine, float roughness) const {
  const auto nearest = [](float fraction) {
    return fraction > 0 ? int(std::lrint(std::min(fraction, 1.0F) * (kSide - 1))) : 0;
  };
  return entries[nearest(roughness) * kSide + nearest(std::sqrt(std::abs(eyeCosine)))];
}

}  // namespace olema
