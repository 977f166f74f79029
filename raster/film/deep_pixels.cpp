#include "raster/film/deep_pixels.h"

#include <algorithm>
#include <bit>

#include "raster/film/color_sum.h"

namespace olema {
namespace {

/// Less than this of a pixel is left by rounding alone.
constexpr float kSliver = 1e-5F;

/// Depths in one bin differ by less than DeepPixels::kMergedDepth.
int32_t binOf(float depth) { return std::bit_cast<int32_t>(depth) >> 16; }

}  // namespace

void DeepPixels::resolve(const SampleBuffer& samples, const Layers& layers, const Filter& filter,
                         std::span<const Rgba> behind) {
  counts_.clear();
  samples_.clear();
  const Rect pixels = samples.pixels().grown(-filter.margin());
  for (int y = pixels.y0; y < pixels.y1; ++y) {
    for (int x = pixels.x0; x < pixels.x1; ++x) {
      fractions_.clear();
      filter.forEachSample(samples, x, y, [&](int sample, float weight) {
        layers.forEachSeen(samples, sample, [&](const Rgba& color, float inverseDepth, float fraction) {
          gather(color, inverseDepth, fraction * weight);
        });
      });
      mergeNeighbours();
      const size_t before = samples_.size();
      const float uncovered = appendForOver();
      if (!behind.empty() && std::abs(uncovered) > kSliver && behind[counts_.size()] != Rgba{}) {
        samples_.push_back({behind[counts_.size()], 1 / samples.emptyInverseDepth()});
      }
      counts_.push_back(uint32_t(samples_.size() - before));
    }
  }
}

void DeepPixels::gather(const Rgba& color, float inverseDepth, float weight) {
  const float depth = 1 / inverseDepth;
  auto bin =
      std::ranges::lower_bound(fractions_, binOf(depth), {}, [](const DeepSample& of) { return binOf(of.depth); });
  if (bin == fractions_.end() || binOf(bin->depth) != binOf(depth)) bin = fractions_.insert(bin, {{}, depth});
  addTo(bin->color, color, weight);
  bin->depth = std::min(bin->depth, depth);
}

void DeepPixels::mergeNeighbours() {
  for (float tolerance = kMergedDepth; fractions_.size() > 1; tolerance *= 2) {
    size_t last = 0;
    for (size_t i = 1; i < fractions_.size(); ++i) {
      // A filter's negative lobes can leave a depth with no coverage of its own.
      const bool uncovered = fractions_[last].color.a <= 0 || fractions_[i].color.a <= 0;
      if (uncovered || fractions_[i].depth <= fractions_[last].depth * (1 + tolerance)) {
        addTo(fractions_[last].color, fractions_[i].color, 1);
      } else {
        fractions_[++last] = fractions_[i];
      }
    }
    fractions_.resize(last + 1);
    if (fractions_.size() <= kMaxSamples) return;
  }
}

/// `over` scales a sample by what those in front leave uncovered, so each fraction is divided by that. Returns what is
/// left at the end.
float DeepPixels::appendForOver() {
  float uncovered = 1;
  for (size_t i = 0; i < fractions_.size(); ++i) {
    DeepSample sample{{}, fractions_[i].depth};
    addTo(sample.color, fractions_[i].color, 1 / uncovered);
    if (uncovered - fractions_[i].color.a < kSliver) {
      // Nothing would show behind it, so it takes the rest.
      while (++i < fractions_.size()) addTo(sample.color, fractions_[i].color, 1 / uncovered);
      if (std::abs(1 - sample.color.a) * uncovered < kSliver) sample.color.a = 1;
    }
    uncovered *= 1 - sample.color.a;
    samples_.push_back(sample);
  }
  return uncovered;
}

}  // namespace olema
