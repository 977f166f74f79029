#include "raster/film/layers.h"

#include <algorithm>
#include <bit>
#include <span>
#include <tuple>

#include "raster/film/color_sum.h"

namespace olema {
namespace {

bool hasOneAlpha(const Grid& grid, float alpha) {
  return std::ranges::all_of(std::span(grid.colors).first(grid.vertexCount),
                             [&](const Rgba& color) { return color.a == alpha; });
}

/// The order of the kernels' depth test.
auto rankOf(const StoredSample& sample) {
  const auto halves = std::bit_cast<std::array<int64_t, 2>>(sample);
  return std::pair(halves[1], halves[0]);
}

}  // namespace

bool isOpaque(const Grid& grid) { return hasOneAlpha(grid, 1); }

void Layers::draw(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, Counters& counters,
                  const std::function<bool(int)>& takes) {
  SampleBuffer& samples = tile.samples;
  const float firstAlpha = grid.colors[0].a;
  const bool uniform = hasOneAlpha(grid, firstAlpha);
  if (uniform && firstAlpha == 0) return;
  hits_.clear();
  rasterizer.draw(grid, {samples, tile.pixels, &hits_}, counters);
  if (hits_.empty()) return;
  if (!uniform) {
    // The kernels carry three channels, so alpha takes a second drawing, as red.
    for (int i = 0; i < grid.vertexCount; ++i) grid.frontColors()[i].r = grid.backColors()[i].r = grid.colors[i].a;
    alphas_.clear();
    Counters repeated;
    rasterizer.draw(grid, {samples, tile.pixels, &alphas_}, repeated);
  }

  for (size_t i = 0; i < hits_.size(); ++i) {
    if (takes && !takes(hits_[i].sample)) continue;
    const StoredSample& fragment = hits_[i].fragment;
    add(hits_[i], {fragment.r, fragment.g, fragment.b, uniform ? firstAlpha : alphas_[i].fragment.r}, samples);
  }
}

void Layers::add(const ListedHit& hit, const Rgba& color, SampleBuffer& samples) {
  if (color.a >= 1) {
    if (rankOf(hit.fragment) > rankOf(samples.data()[hit.sample])) samples.data()[hit.sample] = hit.fragment;
  } else if (color.a > 0 && hit.fragment.inverseDepth > samples.data()[hit.sample].inverseDepth) {
    if (lists_.empty()) lists_.resize(samples.capacity());
    insert(hit.sample, {{color.r, color.g, color.b, hit.fragment.inverseDepth}, color.a, kNone});
  }
}

void Layers::insert(int sample, Layer layer) {
  // Colour settles equal depths, so that the order of drawing does not.
  const auto rank = [](const Layer& of) {
    return std::tie(of.fragment.inverseDepth, of.alpha, of.fragment.r, of.fragment.g, of.fragment.b);
  };
  List& list = lists_[sample];
  int slot = list.farthest;
  if (list.count < kMaxLayers) {
    if (list.count++ == 0) usedSamples_.push_back(sample);
    slot = int(layers_.size());
    layers_.emplace_back();
  } else if (rank(layer) > rank(layers_[slot])) {
    merge(list, layers_[slot]);
    list.farthest = layers_[slot].nearer;
  } else {
    return merge(list, layer);
  }
  int* link = &list.farthest;
  while (*link != kNone && rank(layers_[*link]) < rank(layer)) link = &layers_[*link].nearer;
  layer.nearer = *link;
  layers_[slot] = layer;
  *link = slot;
}

void Layers::merge(List& list, const Layer& layer) {
  if (list.slabs == kNone) {
    list.slabs = int(slabs_.size());
    slabs_.emplace_back();
  }
  const auto& [r, g, b, inverseDepth] = layer.fragment;
  slabs_[list.slabs].add({r, g, b, layer.alpha}, inverseDepth);
}

bool Layers::hasCutSlabs(const SampleBuffer& samples) const {
  return !slabs_.empty() && std::ranges::any_of(usedSamples_, [&](int sample) {
    const std::span slabs = slabsOf(sample);
    const float opaque = samples.data()[sample].inverseDepth;
    return !slabs.empty() && slabs.front().nearest > opaque && slabs.back().farthest <= opaque;
  });
}

void Layers::flatten(SampleBuffer& samples) {
  for (const int sample : usedSamples_) {
    Rgba sum{0, 0, 0, 0};
    forEachSeen(samples, sample,
                [&](const Rgba& color, float /*inverseDepth*/, float fraction) { addTo(sum, color, fraction); });
    StoredSample& stored = samples.data()[sample];
    stored = {sum.r, sum.g, sum.b, stored.inverseDepth > samples.emptyInverseDepth() ? stored.inverseDepth : -sum.a};
  }
  clear();
}

void Layers::clear() {
  for (const int sample : usedSamples_) lists_[sample] = {};
  usedSamples_.clear();
  layers_.clear();
  slabs_.clear();
}

}  // namespace olema
