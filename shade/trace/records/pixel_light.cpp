#include "shade/trace/records/pixel_light.h"

namespace olema {

void PixelLight::refine(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, int point,
                        IncidentSides& sides) const {
  struct Sum {
    float weight = 0, reflectionWeight = 0, reflectionOpenness = 0;
    Vec3f reflection{0};
    std::array<Imath::V4f, kMaxShadowChannels> shadows;  ///< Visibilities, and then their weight.
  };
  std::array<Sum, 2> sums;
  for (Sum& sum : sums) std::fill_n(sum.shadows.begin(), channels_, Imath::V4f(0));
  const int components = sides[0].isTinted ? 3 : 1;
  samples_.forEachAround(position, normal, pixel, [&](const Sample& sample, float weight, int side) {
    Sum& sum = sums[side];
    sum.weight += weight;
    sum.reflectionWeight += weight * sample.reflectionSharpness;
    sum.reflection += sample.surfaces * (weight * sample.reflectionSharpness);
    sum.reflectionOpenness += sample.openness * weight * sample.reflectionSharpness;
    for (int c = 0; c < channels_; ++c) {
      const auto& [sharpness, visibility] = sample.shadows[c];
      if (sharpness > 0) {
        sum.shadows[c] += Imath::V4f(visibility[0], visibility[1], visibility[2], 255) *
                          (weight * float(sharpness) * (1.0F / 255 / 255));
      }
    }
  });

  for (int side = 0; side < 2; ++side) {
    const Sum& sum = sums[side];
    if (sum.weight == 0) continue;
    const float perWeight = 1 / std::max(sum.weight, ProbeSamples<Sample>::kEnoughWeight);
    const auto blend = [&](float& value, float weighted, float weight) {
      value += (weighted - value * weight) * perWeight;
    };
    IncidentLight& light = sides[side];
    for (int axis = 0; axis < 3; ++axis) {
      blend(light.reflection[axis][point], sum.reflection[axis], sum.reflectionWeight);
    }
    blend(light.reflectionOpenness[point], sum.reflectionOpenness, sum.reflectionWeight);
    for (int i = 0; i < components; ++i) {
      for (int c = 0; c < channels_; ++c) {
        if (sum.shadows[c].w > 0) blend(light.visibility[i][c][point], sum.shadows[c][i], sum.shadows[c].w);
      }
    }
  }
}

}  // namespace olema
