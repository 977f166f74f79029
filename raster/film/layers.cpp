#include "raster/film/layers.h"

#include <algorithm>
#include <bit>
#include <span>
#include <tuple>
#include <utility>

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

void keepIfNearer(const StoredSample& fragment, StoredSample& sample) {
  if (rankOf(fragment) > rankOf(sample)) sample = fragment;
}

constexpr size_t kListsAtOnce = 32;
constexpr float kDensityUnits = 256;
/// Lets through 1 / 16,000 of the light.
constexpr float kLeastSaturated = 9.7F * kDensityUnits;

/// At most the optical depth. A whole number, so that sums do not depend on their order.
int densityOf(float alpha) {
  const float x = alpha / (2 - alpha), square = x * x;
  return int(2 * kDensityUnits * x * (1 + square * (1.0F / 3 + square * (1.0F / 5 + square * (1.0F / 7)))));
}

/// Leaves the grid the quads that are opaque at all corners, and lists those that are neither that nor wholly clear.
void sortQuadsByAlpha(Grid& grid, std::vector<QuadRun>& between) {
  between.clear();
  for (QuadRun& run : grid.runs) {
    QuadRun rest = run;
    for (uint32_t lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const Rgba* const a = &grid.colors[run.first + lane];
      const auto [least, most] = std::minmax({a->a, a[run.across].a, a[run.diagonal].a, a[run.down].a});
      run.lanes &= ~(uint32_t(least < 1) << lane);
      rest.lanes &= ~(uint32_t(least >= 1 || most <= 0) << lane);
    }
    if (rest.lanes != 0) between.push_back(rest);
  }
  std::erase_if(grid.runs, [](const QuadRun& run) { return run.lanes == 0; });
}

}  // namespace

bool isOpaque(const Grid& grid) { return hasOneAlpha(grid, 1); }

void Layers::draw(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, Counters& counters,
                  const std::function<bool(int)>& takes) {
  if (takes) return drawClearQuads(rasterizer, grid, tile, counters, takes);
  allRuns_ = grid.runs;
  sortQuadsByAlpha(grid, clearRuns_);
  if (!grid.runs.empty()) rasterizer.draw(grid, tile, counters);
  grid.runs.swap(clearRuns_);
  if (!grid.runs.empty()) drawClearQuads(rasterizer, grid, tile, counters, takes);
  grid.runs.swap(allRuns_);
}

void Layers::drawClearQuads(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, Counters& counters,
                            const std::function<bool(int)>& takes) {
  SampleBuffer& samples = tile.samples;
  const float firstAlpha = grid.colors[0].a;
  const bool uniform = hasOneAlpha(grid, firstAlpha);
  if (uniform && firstAlpha == 0) return;
  hits_.clear();
  rasterizer.draw(grid, {samples, tile.pixels, &hits_}, counters);
  if (!hits_.empty() || !grid.doubleSided) noteFolds(rasterizer, grid, tile, takes);
  if (hits_.empty()) return;
  if (!uniform) {
    // The kernels carry three channels, so alpha takes a second drawing, as red.
    for (int i = 0; i < grid.vertexCount; ++i) grid.frontColors()[i].r = grid.backColors()[i].r = grid.colors[i].a;
    alphas_.clear();
    Counters repeated;
    rasterizer.draw(grid, {samples, tile.pixels, &alphas_}, repeated);
  }

  for (size_t i = 0; i < hits_.size(); ++i) {
    if (i + kListsAtOnce < hits_.size() && !lists_.empty()) {
      __builtin_prefetch(&lists_[hits_[i + kListsAtOnce].sample]);
      __builtin_prefetch(layers_.data() + std::max(lists_[hits_[i + kListsAtOnce / 2].sample].farthest, 0));
    }
    if (takes && !takes(hits_[i].sample)) continue;
    const StoredSample& fragment = hits_[i].fragment;
    add(hits_[i], {fragment.r, fragment.g, fragment.b, uniform ? firstAlpha : alphas_[i].fragment.r}, samples);
  }
}

void Layers::noteFolds(const Rasterizer& rasterizer, Grid& grid, const Tile& tile,
                       const std::function<bool(int)>& takes) {
  const auto known = std::ssize(turned_);
  slivers_.list(rasterizer, grid, tile, turned_);
  const auto isLeftOut = [&](const TurnedHit& hit) { return takes && !takes(hit.sample); };
  turned_.erase(std::remove_if(turned_.begin() + known, turned_.end(), isLeftOut), turned_.end());
}

void Layers::add(const ListedHit& hit, const Rgba& color, SampleBuffer& samples) {
  if (color.a >= 1) {
    keepIfNearer(hit.fragment, samples.data()[hit.sample]);
  } else if (color.a > 0 && hit.fragment.inverseDepth > samples.data()[hit.sample].inverseDepth) {
    if (lists_.empty()) lists_.resize(samples.capacity());
    insert(hit.sample, {{color.r, color.g, color.b, hit.fragment.inverseDepth}, color.a, kNone});
    if (brightest_ && lists_[hit.sample].density >= kLeastSaturated) placeBackstopIfSaturated(hit.sample, samples);
  }
}

[[gnu::always_inline]] inline void Layers::insert(int sample, Layer layer) {
  // Colour settles equal depths, so that the order of drawing does not.
  const auto rank = [](const Layer& of) {
    return std::tie(of.fragment.inverseDepth, of.alpha, of.fragment.r, of.fragment.g, of.fragment.b);
  };
  List& list = lists_[sample];
  if (list.count == 0 && !list.barsBackstop) usedSamples_.push_back(sample);
  if (list.count == kMaxLayers) {
    if (!(rank(layer) > rank(layers_[list.farthest]))) return merge(list, layer);
    merge(list, layers_[list.farthest]);
    drop(list, list.farthest);
  }
  if (firstFree_ == kNone) {
    firstFree_ = int(layers_.size());
    layers_.emplace_back().nearer = kNone;
  }
  const int slot = std::exchange(firstFree_, layers_[firstFree_].nearer);
  ++list.count;
  list.density += densityOf(layer.alpha);
  int* link = &list.farthest;
  while (*link != kNone && rank(layers_[*link]) < rank(layer)) link = &layers_[*link].nearer;
  layer.nearer = *link;
  layers_[slot] = layer;
  *link = slot;
}

void Layers::placeBackstopIfSaturated(int sample, SampleBuffer& samples) {
  List& list = lists_[sample];
  if (list.saturated == 0) {
    const float more = std::log(std::max(1.0F, brightest_(samples.pixelOf(sample)))) * kDensityUnits;
    list.saturated = uint16_t(std::min(std::ceil(kLeastSaturated + more), float(UINT16_MAX)));
  }
  if (list.density < list.saturated || list.barsBackstop) return;
  while (list.density - densityOf(layers_[list.farthest].alpha) >= list.saturated) drop(list, list.farthest);
  list.slabs = kNone;
  list.hadBackstop = true;
  const auto depthBits = std::bit_cast<int32_t>(layers_[list.farthest].fragment.inverseDepth);
  keepIfNearer({0, 0, 0, std::bit_cast<float>(depthBits - 1)}, samples.data()[sample]);
}

void Layers::drop(List& list, int& link) {
  const int slot = link;
  --list.count;
  list.density -= densityOf(layers_[slot].alpha);
  link = std::exchange(layers_[slot].nearer, std::exchange(firstFree_, slot));
}

void Layers::merge(List& list, const Layer& layer) {
  if (list.slabs == kNone) {
    list.slabs = int(slabs_.size());
    slabs_.emplace_back();
  }
  const auto& [r, g, b, inverseDepth] = layer.fragment;
  slabs_[list.slabs].add({r, g, b, layer.alpha}, inverseDepth, redIsIndex_);
}

bool Layers::restartIfUnsettled(SampleBuffer& samples) {
  // Fainter layers have pushed out those that the backstop stood behind.
  const auto hasStrayBackstop = [&](int sample) {
    return lists_[sample].hadBackstop && lists_[sample].density < lists_[sample].saturated;
  };
  // Once all that is opaque is in place, no hidden layer is merged.
  const auto hasCutSlabs = [&](int sample) {
    const std::span slabs = slabsOf(sample);
    const float opaque = samples.data()[sample].inverseDepth;
    return !slabs.empty() && slabs.front().nearest > opaque && slabs.back().farthest <= opaque;
  };
  const auto isUnsettled = [&](int sample) { return hasStrayBackstop(sample) || hasCutSlabs(sample); };
  if (slabs_.empty() || std::ranges::none_of(usedSamples_, isUnsettled)) return false;

  std::vector<int> barred;
  for (const int sample : usedSamples_) {
    if (hasStrayBackstop(sample)) samples.data()[sample] = {0, 0, 0, samples.emptyInverseDepth()};
    if (hasStrayBackstop(sample) || lists_[sample].barsBackstop) barred.push_back(sample);
  }
  forgetLayers();
  for (const int sample : barred) lists_[sample].barsBackstop = true;
  usedSamples_ = barred;
  return true;
}

void Layers::unfold(const SampleBuffer& samples) {
  std::ranges::sort(turned_);  // So that the order of drawing does not count.
  for (const TurnedHit& hit : turned_) {
    const float opaque = samples.data()[hit.sample].inverseDepth;
    if (hit.inverseDepth > opaque && !lists_.empty()) unfold(hit, opaque);
  }
  turned_.clear();
}

void Layers::unfold(const TurnedHit& hit, float opaque) {
  List& list = lists_[hit.sample];
  const auto distanceOf = [&](int slot) { return std::abs(layers_[slot].fragment.inverseDepth - hit.inverseDepth); };
  int own = kNone, closest = kNone, others = 0;
  for (int slot = list.farthest; slot != kNone; slot = layers_[slot].nearer) {
    const float inverseDepth = layers_[slot].fragment.inverseDepth;
    if (inverseDepth <= opaque) continue;
    if (own == kNone && inverseDepth == hit.asDrawn) {
      own = slot;
    } else if (distanceOf(slot) <= hit.tolerance && (others++ == 0 || distanceOf(slot) < distanceOf(closest))) {
      closest = slot;
    }
  }
  // Blur may truly turn a sliver, but then there is no fold.
  if (others < 2) return;
  for (int* link = &list.farthest; *link != kNone;) {
    if (*link == own || *link == closest) {
      drop(list, *link);
    } else {
      link = &layers_[*link].nearer;
    }
  }
}

/// From the back, a layer of each list in turn. One by one, they would wait for memory at every link.
void Layers::flattenSome(std::span<const int> some, SampleBuffer& samples) {
  struct Walk {
    Rgba sum{0, 0, 0, 0};
    StoredSample* stored;
    int link;
  };
  std::array<Walk, kListsAtOnce> walks;
  for (size_t i = 0; i < some.size(); ++i) {
    walks[i].stored = &samples.data()[some[i]];
    walks[i].link = std::exchange(lists_[some[i]].farthest, kNone);
    __builtin_prefetch(layers_.data() + std::max(walks[i].link, 0));
    forEachSeen(samples, some[i], [&](const Rgba& color, float /*inverseDepth*/, float fraction) {
      addTo(walks[i].sum, color, fraction);
    });
  }
  for (bool more = true; std::exchange(more, false);) {
    for (Walk& walk : std::span(walks).first(some.size())) {
      if (walk.link == kNone) continue;
      const auto& [fragment, alpha, nearer] = layers_[walk.link];
      walk.link = nearer;
      __builtin_prefetch(&layers_[std::max(nearer, 0)]);
      more = true;
      if (fragment.inverseDepth <= walk.stored->inverseDepth) continue;
      const Rgba behind = std::exchange(walk.sum, {fragment.r, fragment.g, fragment.b, alpha});
      addTo(walk.sum, behind, 1 - alpha);
    }
  }
  for (const auto& [sum, stored, link] : std::span(walks).first(some.size())) {
    *stored = {sum.r, sum.g, sum.b, stored->inverseDepth > samples.emptyInverseDepth() ? stored->inverseDepth : -sum.a};
  }
}

void Layers::flatten(SampleBuffer& samples) {
  for (size_t i = 0; i < usedSamples_.size(); i += kListsAtOnce) {
    flattenSome(std::span(usedSamples_).subspan(i, std::min(kListsAtOnce, usedSamples_.size() - i)), samples);
  }
  clear();
}

void Layers::clear() {
  forgetLayers();
  brightest_ = nullptr;
  redIsIndex_ = false;
}

void Layers::forgetLayers() {
  for (const int sample : usedSamples_) lists_[sample] = {};
  usedSamples_.clear();
  layers_.clear();
  firstFree_ = kNone;
  slabs_.clear();
  turned_.clear();
}

}  // namespace olema
