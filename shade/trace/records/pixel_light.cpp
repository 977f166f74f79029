#include "shade/trace/records/pixel_light.h"

namespace olema {

void PixelLight::filterReflections(int step, const ParallelFor& parallelFor) {
  std::vector<int> noisy;
  for (size_t i = 0; i < samples_.size(); ++i) {
    if (samples_[i].reflectionReach > 0.6F * float(step)) noisy.push_back(int(i));
  }
  std::vector<std::pair<Vec3f, float>> filtered(noisy.size());
  const auto filter = [&](const Sample& own) {
    Vec3f reflection = own.reflection;
    float openness = own.reflectionOpenness, total = 1;
    for (int neighbour = 0; neighbour < 9; ++neighbour) {
      const Imath::V2i offset = Imath::V2i(neighbour % 3 - 1, neighbour / 3 - 1) * step;
      const int column = own.probe % columns_ + offset.x, row = own.probe / columns_ + offset.y;
      if (neighbour == 4 || column < 0 || column >= columns_ || row < 0 || row >= rows_) continue;
      for (int i = firstAtProbe_[row * columns_ + column]; i != kNone; i = samples_[i].next) {
        const Sample& other = samples_[i];
        const float off = own.normal.dot(other.position - own.position) / (2 * float(step) * own.pixelSize);
        if (other.shader != own.shader || other.reflectionReach == 0 || !(std::abs(off) < 1)) continue;
        const float reach = std::min(own.reflectionReach, other.reflectionReach);
        const float near = 1 / (1 + float(offset.length2()) / (reach * reach));
        reflection += other.reflection * (near * near);
        openness += other.reflectionOpenness * near * near;
        total += near * near;
      }
    }
    return std::pair(reflection / total, openness / total);
  };
  parallelFor(int(noisy.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) filtered[i] = filter(samples_[noisy[i]]);
  });
  for (size_t i = 0; i < noisy.size(); ++i) {
    std::tie(samples_[noisy[i]].reflection, samples_[noisy[i]].reflectionOpenness) = filtered[i];
  }
}

void PixelLight::refine(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, int point,
                        IncidentSides& sides) const {
  struct Sum {
    float weight = 0, reflectionWeight = 0, reflectionOpenness = 0;
    Vec3f reflection{0};
    std::array<float, kMaxShadowChannels> shadowWeight{}, visibility{};
  };
  std::array<Sum, 2> sums;
  const auto add = [&](const Sample& sample, float tent) {
    const float off = sample.normal.dot(position - sample.position) / (1.5F * sample.pixelSize);
    const float cosine = sample.normal.dot(normal), near = 1 / (1 + off * off);
    const float weight = tent * near * near * (cosine * cosine + kLeastNormalWeight);
    if (!(weight > 0)) return;
    Sum& sum = sums[cosine < 0 ? 1 : 0];
    sum.weight += weight;
    sum.reflectionWeight += weight * sample.reflectionSharpness;
    sum.reflection += sample.reflection * (weight * sample.reflectionSharpness);
    sum.reflectionOpenness += sample.reflectionOpenness * weight * sample.reflectionSharpness;
    for (int c = 0; c < channels_; ++c) {
      const float counted = weight * float(sample.shadowSharpness[c]) * (1.0F / 255);
      sum.shadowWeight[c] += counted;
      sum.visibility[c] += counted * sample.visibility[c];
    }
  };

  // The rasterizer interpolates these values again, so this step is kept narrower than bilinear.
  const float x = std::clamp(pixel.x / spacing_ - 0.5F, 0.0F, float(columns_ - 1)),
              y = std::clamp(pixel.y / spacing_ - 0.5F, 0.0F, float(rows_ - 1));
  const int left = std::min(int(x), columns_ - 2), top = std::min(int(y), rows_ - 2);
  const float across = fade(-0.02F, 1.02F, x - float(left)), down = fade(-0.02F, 1.02F, y - float(top));
  for (int corner = 0; corner < 4; ++corner) {
    const float tent = (corner & 1 ? across : 1 - across) * (corner & 2 ? down : 1 - down);
    for (int i = firstAtProbe_[(top + corner / 2) * columns_ + left + corner % 2]; i != kNone; i = samples_[i].next) {
      add(samples_[i], tent);
    }
  }

  for (int side = 0; side < 2; ++side) {
    const Sum& sum = sums[side];
    if (sum.weight == 0) continue;
    // Samples of other surfaces have little weight, and fade out.
    constexpr float kEnoughWeight = 0.02F;
    const float perWeight = 1 / std::max(sum.weight, kEnoughWeight);
    const auto blend = [&](float& value, float weighted, float weight) {
      value += (weighted - value * weight) * perWeight;
    };
    IncidentLight& light = sides[side];
    for (int axis = 0; axis < 3; ++axis) {
      blend(light.reflection[axis][point], sum.reflection[axis], sum.reflectionWeight);
    }
    blend(light.reflectionOpenness[point], sum.reflectionOpenness, sum.reflectionWeight);
    for (int c = 0; c < channels_; ++c) blend(light.visibility[c][point], sum.visibility[c], sum.shadowWeight[c]);
  }
}

}  // namespace olema
