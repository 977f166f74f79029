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

LobeAlbedos integrateSheen(float eyeCosine, float roughness) {
  constexpr int kSteps = 24;
  const double exponent = 0.5 / std::pow(std::max(roughness, kLeastSheenRoughness), 2);
  const Vec3d toEye(std::sqrt(1 - eyeCosine * eyeCosine), 0, eyeCosine);
  double sum = 0;
  for (int turn = 0; turn < kSteps; ++turn) {
    const double angle = std::numbers::pi * (turn + 0.5) / kSteps;
    const Vec3d out(std::cos(angle), std::sin(angle), 0);
    for (int ring = 0; ring < kSteps; ++ring) {
      // Rings crowd towards the horizon, as the lobe does.
      const double root = (ring + 0.5) / kSteps, cosine = root * root,
                   solidAngle = 4 * std::numbers::pi * root / (kSteps * kSteps);
      const Vec3d half = toEye + out * std::sqrt(1 - cosine * cosine) + Vec3d(0, 0, cosine);
      const double distribution =
          (1 + exponent) / std::numbers::pi * std::pow(1 - half.z * half.z / half.length2(), exponent);
      sum += distribution * cosine / (4 * (cosine + eyeCosine - cosine * eyeCosine)) * solidAngle;
    }
  }
  return {float(std::min(sum, 1.0)), float(1 / std::max(sum, 1.0)), 0, 0};
}

AlbedoTable tabulate(LobeAlbedos (*integrate)(float eyeCosine, float roughness)) {
  constexpr int kSide = AlbedoTable::kSide;
  AlbedoTable made{};
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      const float root = float(column) / (kSide - 1);
      made.entries[row * kSide + column] = integrate(std::max(root * root, 2e-3F), float(row) / (kSide - 1));
    }
  }
  return made;
}

}  // namespace

const AlbedoTable& AlbedoTable::get() {
  static const AlbedoTable table = tabulate(integrateLobes);
  return table;
}

const AlbedoTable& AlbedoTable::ofSheen() {
  static const AlbedoTable table = tabulate(integrateSheen);
  return table;
}

const LobeAlbedos& AlbedoTable::at(float eyeCosine, float roughness) const {
  const auto nearest = [](float fraction) {
    return fraction > 0 ? int(std::lrint(std::min(fraction, 1.0F) * (kSide - 1))) : 0;
  };
  return entries[nearest(roughness) * kSide + nearest(std::sqrt(std::abs(eyeCosine)))];
}

}  // namespace olema
