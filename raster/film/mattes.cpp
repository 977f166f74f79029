#include "raster/film/mattes.h"

#include <algorithm>

namespace olema {
namespace {

struct Matte {
  float id, coverage;
};

void findMattes(const SampleBuffer& samples, const Layers& layers, const Filter& filter, std::span<const float> ids,
                int x, int y, std::vector<Matte>& mattes) {
  mattes.clear();
  // Most samples see what the one before did. No name has an id of 0.
  Matte run{0, 0};
  const auto endRun = [&](float next) {
    const auto known = std::ranges::find(mattes, run.id, &Matte::id);
    if (known != mattes.end()) known->coverage += run.coverage;
    if (known == mattes.end() && run.id != 0) mattes.push_back(run);
    run = {next, 0};
  };
  filter.forEachSample(samples, x, y, [&](int sample, float weight) {
    layers.forEachSeen(samples, sample, [&](const Rgba& color, float /*inverseDepth*/, float fraction) {
      const float id = ids[size_t(color.r)];
      if (id != run.id) endRun(id);
      run.coverage += color.a * fraction * weight;
    });
  });
  endRun(0);
  std::ranges::sort(mattes, std::greater(), [](const Matte& matte) { return std::pair(matte.coverage, matte.id); });
}

}  // namespace

void resolveMattes(SampleBuffer& samples, Layers& layers, const Filter& filter, std::span<const float> ids,
                   std::span<float> planes) {
  const Rect pixels = samples.pixels().grown(-filter.margin());
  std::ranges::fill(planes, 0.0F);
  std::vector<Matte> mattes;
  size_t pixel = 0;
  for (int y = pixels.y0; y < pixels.y1; ++y) {
    for (int x = pixels.x0; x < pixels.x1; ++x, ++pixel) {
      findMattes(samples, layers, filter, ids, x, y, mattes);
      for (size_t rank = 0; rank < std::min<size_t>(mattes.size(), kCryptomatteRanks); ++rank) {
        planes[2 * rank * pixels.area() + pixel] = mattes[rank].id;
        planes[(2 * rank + 1) * pixels.area() + pixel] = mattes[rank].coverage;
      }
    }
  }
  layers.clear();
  samples.clear();
}

}  // namespace olema
