#include "raster/film/filter.h"

#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/film/filter.cpp"
#include <hwy/foreach_target.h>

#include "raster/film/cell_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// `sums` starts under the first pixel's first tap.
HWY_INLINE void filterAcross(const float* sums, std::span<const Filter::Tap> taps, int side, int width, float* pixels) {
  for (int i = 0; i < width * 4; i += kLanes) {
    const float* cell = sums + (i & ~3) * side + (i & 3);
    Float sum = 0.0F;
    for (const Filter::Tap& tap : taps) {
      sum = fma(loadRows<std::max(kLanes / 4, 1)>(FloatTag(), cell, side * 4), tap.weight, sum);
      cell += 4;
    }
    store(sum, pixels + i);
  }
}

}  // namespace

void resolveSamples(SampleBuffer& samples, std::span<const Filter::Tap> taps, Rgba* pixels) {
  const int margin = taps.back().pixel, side = samples.side();
  const Rect all = samples.pixels(), inner = all.grown(-margin);
  std::vector<Rgba> sums(size_t(all.width() + kMaxLanes) * side), finished(inner.width() + kMaxLanes);

  for (int y = inner.y0; y < inner.y1; ++y, pixels += inner.width()) {
    filterDown(samples, taps, all.x0, y, all.width(), &sums[0].r);
    // Emptied now, while it is in the cache.
    samples.clearRow(y - margin);
    filterAcross(&sums[taps[0].cell].r, taps, side, inner.width(), &finished[0].r);
    std::copy_n(finished.begin(), inner.width(), pixels);
  }
  for (int y = inner.y1 - margin; y < all.y1; ++y) samples.clearRow(y);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(resolveSamples);

/// Mitchell and Netravali's family of cubics, on [0, 2].
double cubic(double x, double b, double c) {
  if (x < 1) return (12 - 9 * b - 6 * c) * x * x * x + (-18 + 12 * b + 6 * c) * x * x + (6 - 2 * b);
  return (-b - 6 * c) * x * x * x + (6 * b + 30 * c) * x * x + (-12 * b - 48 * c) * x + (8 * b + 24 * c);
}

/// At `x` from 0, the centre, to 1, the edge; to any scale.
double shape(PixelFilter::Type type, double x) {
  const double angle = std::numbers::pi * x;
  switch (type) {
    case PixelFilter::Type::kBox: return 1;
    case PixelFilter::Type::kTriangle: return 1 - x;
    case PixelFilter::Type::kGaussian: return std::exp(-2 * x * x) - std::exp(-2.0);
    case PixelFilter::Type::kMitchell: return cubic(2 * x, 1.0 / 3, 1.0 / 3);
    case PixelFilter::Type::kCatmullRom: return cubic(2 * x, 0, 0.5);
    case PixelFilter::Type::kBlackmanHarris:
      return 0.35875 + 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) + 0.01168 * std::cos(3 * angle);
  }
  return 0;
}

double integrate(PixelFilter::Type type, double from, double to) {
  constexpr int kSteps = 32;
  double sum = 0;
  for (int i = 0; i < kSteps; ++i) sum += shape(type, std::abs(from + (to - from) * (i + 0.5) / kSteps));
  return sum * (to - from);
}

}  // namespace

Filter::Filter(const PixelFilter& filter, int side) {
  const double radius = filter.width / 2.0;
  const int reach = int(std::ceil(radius));
  std::vector<double> weights;
  double total = 0;
  for (int pixel = -reach; pixel <= reach; ++pixel) {
    for (int cell = 0; cell < side; ++cell) {
      const auto edge = [&](int index) {
        return std::clamp((2 * (pixel * side + index) - side) / (2 * side * radius), -1.0, 1.0);
      };
      if (edge(cell) == edge(cell + 1)) continue;
      taps_.push_back({pixel, cell, 0});
      total += weights.emplace_back(integrate(filter.type, edge(cell), edge(cell + 1)));
    }
  }
  // Whole multiples of a power of two that sum to exactly 1, so that a covered pixel's alpha is exactly 1.
  constexpr double kUnits = 1 << 22;
  double before = 0;
  for (size_t i = 0; i < taps_.size(); ++i) {
    const double after = before + weights[i];
    taps_[i].weight = float((std::round(after / total * kUnits) - std::round(before / total * kUnits)) / kUnits);
    before = after;
  }
}

void Filter::resolve(SampleBuffer& samples, std::span<Rgba> pixels) const {
  HWY_DYNAMIC_DISPATCH(resolveSamples)(samples, taps_, pixels.data());
}

}  // namespace olema
#endif
