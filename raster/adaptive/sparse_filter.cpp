#include "raster/adaptive/sparse_filter.h"

#include "raster/film/color_sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/adaptive/sparse_filter.cpp"
#include <hwy/foreach_target.h>

#include "raster/film/cell_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The taps that fall in one pixel.
struct TapGroup {
  [[nodiscard]] int pixel() const { return taps[0].pixel; }

  std::span<const Filter::Tap> taps;
  float weight;
};

std::vector<TapGroup> groupsOf(std::span<const Filter::Tap> taps) {
  std::vector<TapGroup> groups;
  for (const Filter::Tap& tap : taps) {
    if (groups.empty() || groups.back().pixel() != tap.pixel) groups.push_back({{&tap, 0}, 0});
    groups.back() = {{groups.back().taps.data(), groups.back().taps.size() + 1}, groups.back().weight + tap.weight};
  }
  return groups;
}

/// The colour of each pixel of the map, row by row; nothing for the important ones.
std::vector<Rgba> colorsOfCentres(const SampleBuffer& base, const ImportanceMap& map) {
  const Rect& all = map.pixels();
  std::vector<Rgba> colors(all.area() + kMaxLanes);
  for (int y = all.y0; y < all.y1; ++y) {
    const float* from = &base.data()[base.indexOf(all.x0, y, 0)].r;
    float* to = &colors[map.indexOf(all.x0, y)].r;
    for (int i = 0; i < all.width() * 4; i += kLanes) {
      store(colorsOf(load(from + i), alphaLanes(i), base.emptyInverseDepth()), to + i);
    }
  }
  for (const Imath::V2i& pixel : map.list()) colors[map.indexOf(pixel.x, pixel.y)] = {};
  return colors;
}

void filterCentres(std::span<const TapGroup> groups, const SampleBuffer& base, const ImportanceMap& map,
                   const Rect& inner, Rgba* pixels) {
  const std::vector<Rgba> colors = colorsOfCentres(base, map);
  std::vector<Rgba> row(inner.width() + kMaxLanes);
  for (int y = inner.y0; y < inner.y1; ++y) {
    for (int i = 0; i < inner.width() * 4; i += kLanes) {
      Float sum = 0.0F;
      for (const TapGroup& down : groups) {
        for (const TapGroup& across : groups) {
          const float* first = &colors[map.indexOf(inner.x0 + across.pixel(), y + down.pixel())].r;
          sum = fma(load(first + i), across.weight * down.weight, sum);
        }
      }
      store(sum, &row[0].r + i);
    }
    pixels = std::copy_n(row.begin(), inner.width(), pixels);
  }
}

/// Adds each important pixel's samples to the pixels that they count towards.
void addImportant(std::span<const TapGroup> groups, const SampleBuffer& samples, const ImportanceMap& map,
                  const Rect& inner, Rgba* pixels) {
  std::vector<Rgba> columns(samples.side() + kMaxLanes);
  for (const Imath::V2i& from : map.list()) {
    for (const TapGroup& down : groups) {
      const int y = from.y - down.pixel();
      if (y < inner.y0 || y >= inner.y1) continue;
      filterDown(samples, down.taps, from.x, y, 1, &columns[0].r);
      for (const TapGroup& across : groups) {
        const int x = from.x - across.pixel();
        if (x < inner.x0 || x >= inner.x1) continue;
        Rgba sum{};
        for (const Filter::Tap& tap : across.taps) addTo(sum, columns[tap.cell], tap.weight);
        addTo(pixels[size_t(y - inner.y0) * inner.width() + (x - inner.x0)], sum, 1);
      }
    }
  }
}

}  // namespace

void filterSparsely(const Filter& filter, const SampleBuffer& samples, const SampleBuffer& base,
                    const ImportanceMap& map, Rgba* pixels) {
  const std::vector<TapGroup> groups = groupsOf(filter.taps());
  const Rect inner = map.pixels().grown(-filter.margin());
  filterCentres(groups, base, map, inner, pixels);
  addImportant(groups, samples, map, inner, pixels);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(filterSparsely);

void resolveSparse(const Filter& filter, const SampleBuffer& samples, const SampleBuffer& base,
                   const ImportanceMap& map, std::span<Rgba> pixels) {
  HWY_DYNAMIC_DISPATCH(filterSparsely)(filter, samples, base, map, pixels.data());
  // The products of the weights do not sum to exactly 1, as the weights do.
  for (Rgba& pixel : pixels) pixel.a = std::abs(pixel.a - 1) < 1e-6F ? 1 : pixel.a;
}

}  // namespace olema
#endif
