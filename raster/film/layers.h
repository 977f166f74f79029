// The surfaces that each sample sees through.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <vector>

#include "raster/film/slabs.h"
#include "raster/film/slivers.h"

namespace olema {

/// Goes with a sample buffer, which keeps what is opaque. For one thread at a time.
class Layers {
 public:
  /// A sample keeps this many apart, the nearest. Those behind them are merged into slabs.
  static constexpr int kMaxLayers = 32;

  /// The most light that anything behind a pixel's layers is known to give.
  using Brightest = std::function<float(const Imath::V2i& pixel)>;
  /// From now until `clear`, a sample whose layers pass next to none of that light takes an opaque black *backstop*
  /// just behind them, which hides the rest. The samples must hold colours.
  void allowBackstops(Brightest brightest) { brightest_ = std::move(brightest); }
  /// From now until `clear`, red is an index, which is never blended.
  void keepIndices() { redIsIndex_ = true; }

  /// Draws a grid whose colours may have any alpha, and spoils those colours. Nothing depends on the order of grids.
  void draw(const Rasterizer& rasterizer, Grid& grid, SampleBuffer& samples, Counters& counters) {
    draw(rasterizer, grid, {samples, samples.pixels()}, counters, nullptr);
  }
  /// The same within a tile, and only in the samples whose indices pass `takes`, if there is that.
  void draw(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, Counters& counters,
            const std::function<bool(int)>& takes);
  /// Adds one hit in a colour of its own. If that is opaque, the buffer takes the hit as it is.
  void add(const ListedHit& hit, const Rgba& color, SampleBuffer& samples);
  /// Goes with `add`, for the grid whose hits those are.
  void noteFolds(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, const std::function<bool(int)>& takes);
  /// Returns whether all must be drawn again, since the order of drawing has left a mark. It has then forgotten the
  /// layers, and may have emptied some samples.
  [[nodiscard]] bool restartIfUnsettled(SampleBuffer& samples);
  /// Once it has settled: leaves one layer of each three that a fold has made.
  void unfold(const SampleBuffer& samples);

  /// Forgets the layers of some samples.
  template <class Test>
  void dropWhere(Test test) {
    for (const int sample : usedSamples_) {
      if (test(sample)) lists_[sample] = {};
    }
  }

  /// Calls `visit(color, inverse depth, fraction)` for what a sample sees, from front to back and the opaque hit last.
  /// `fraction` is how much the layers in front let through.
  template <class Visit>
  void forEachSeen(const SampleBuffer& samples, int sample, Visit visit) const {
    const StoredSample& opaque = samples.data()[sample];
    std::array<const Layer*, kMaxLayers> found;
    int count = 0;
    for (int i = lists_.empty() ? kNone : lists_[sample].farthest; i != kNone; i = layers_[i].nearer) {
      if (layers_[i].fragment.inverseDepth > opaque.inverseDepth) found[count++] = &layers_[i];
    }
    float fraction = 1;
    while (count-- > 0) {
      const auto& [fragment, alpha, nearer] = *found[count];
      visit(Rgba{fragment.r, fragment.g, fragment.b, alpha}, fragment.inverseDepth, fraction);
      fraction *= 1 - alpha;
    }
    for (const Slabs::Slab& slab : slabsOf(sample)) {
      if (slab.nearest <= opaque.inverseDepth) break;
      float alpha = 0;
      slabs_[lists_[sample].slabs].forEachPart(slab, [&](const Rgba& color) {
        visit(color, slab.nearest, fraction);
        alpha += color.a;
      });
      fraction *= 1 - alpha;
    }
    if (opaque.inverseDepth > samples.emptyInverseDepth()) {
      visit(Rgba{opaque.r, opaque.g, opaque.b, 1}, opaque.inverseDepth, fraction);
    }
  }

  /// Composites the layers into the samples, which only the filter may then read, and forgets them.
  void flatten(SampleBuffer& samples);
  void clear();

 private:
  static constexpr int kNone = -1;

  struct Layer {
    struct {
      float r, g, b, inverseDepth;
    } fragment;
    float alpha;
    int nearer;
  };
  /// Starts at the back, since surfaces come roughly from the front, and the farthest is the one to merge.
  struct List {
    int farthest = kNone, slabs = kNone;
    uint16_t density = 0;    ///< Of the layers that are kept apart.
    uint16_t saturated = 0;  ///< The density that takes a backstop, once that is known.
    uint8_t count = 0;
    bool hadBackstop = false, barsBackstop = false;
  };

  void drawClearQuads(const Rasterizer& rasterizer, Grid& grid, const Tile& tile, Counters& counters,
                      const std::function<bool(int)>& takes);
  void insert(int sample, Layer layer);
  void placeBackstopIfSaturated(int sample, SampleBuffer& samples);
  void drop(List& list, int& link);
  void unfold(const TurnedHit& hit, float opaque);
  void flattenSome(std::span<const int> some, SampleBuffer& samples);
  void forgetLayers();
  void merge(List& list, const Layer& layer);
  [[nodiscard]] std::span<const Slabs::Slab> slabsOf(int sample) const {
    return slabs_.empty() || lists_[sample].slabs == kNone ? std::span<const Slabs::Slab>()
                                                           : slabs_[lists_[sample].slabs].all();
  }

  std::vector<List> lists_;  ///< For each sample, once there is any layer.
  std::vector<int> usedSamples_;
  std::vector<Layer> layers_;
  int firstFree_ = kNone;  ///< Of `layers_`, linked by `nearer`.
  Brightest brightest_;
  bool redIsIndex_ = false;
  std::deque<Slabs> slabs_;
  std::vector<ListedHit> hits_, alphas_;
  Slivers slivers_;
  std::vector<TurnedHit> turned_;
  std::vector<QuadRun> allRuns_, clearRuns_;
};

/// Whether all of a grid's vertices have an alpha of 1, so that it needs no layers.
bool isOpaque(const Grid& grid);

}  // namespace olema
