// InterleaveUVT, tuple-major: for each tuple, place every vertex once, find the quads whose boxes hold one of the
// tuple's samples, and test only those. Its cost does not grow with the blur.
#include "raster/occlusion.h"
#include "raster/rasterizer.h"
#include "raster/tuple_map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/interleave.cpp"
#include <hwy/foreach_target.h>

#include "raster/candidates-inl.h"
#include "raster/dense_hits-inl.h"
#include "raster/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Whether every sample of a stratum in `pixels` is nearer than `nearness`.
HWY_INLINE bool allNearer(const SampleBuffer& samples, const Rect& pixels, int stratum, float nearness) {
  const StoredSample* row = samples.data() + samples.indexOf(pixels.x0, pixels.y0, stratum);
  const int side = samples.side(), end = pixels.width() * side;
  for (int y = pixels.y0; y < pixels.y1; ++y, row += samples.rowStride()) {
    for (int i = 0; i < end; i += side) {
      if (row[i].nearness <= nearness) return false;
    }
  }
  return true;
}

class InterleaveKernel {
 public:
  HWY_INLINE InterleaveKernel(const Grid& grid, const RasterSetup& setup, const TupleMap* maps, const Tile& tile,
                              Counters& counters)
      : dense_(grid, vertices_.nearness, targets_, setup, tile, counters),
        queue_(grid, vertices_.nearness, targets_, setup, tile, counters),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        setup_(setup),
        maps_(maps),
        samples_(tile.samples),
        counters_(counters),
        safeDepth_(leastSafeDepth(grid, setup.projection)) {}

  void draw(const Rect& window) {
    window_ = window;
    middle_ = {window.x0 + kWindowSize / 2, window.y0 + kWindowSize / 2};
    for (set_.stratum = 0; set_.stratum < setup_.pattern.samplesPerPixel(); ++set_.stratum) {
      targets_ = {2 * samples_.indexOf(middle_.x, middle_.y, set_.stratum), 2 * samples_.rowStride(),
                  2 * samples_.side()};
      for (set_.tuple = 0; set_.tuple < setup_.pattern.tuplesPerStratum(); ++set_.tuple) {
        place(setup_.pattern.tuple(set_.stratum, set_.tuple));
        if (grid_.depth.low <= safeDepth_ || mayShow()) drawTuple();
      }
    }
  }

 private:
  /// With this many quads that have several samples to test, a vector is busy enough to be tested as it stands.
  static constexpr int kBusyLanes = std::max(kLanes / 4, 1);

  /// The pixels whose samples each of a vector of quads may cover, from the window's middle.
  struct Boxes {
    Pair start, size;
  };

  HWY_INLINE void place(const Sample& tuple) {
    set_.step = MotionStep::indexAt(grid_, tuple.time);
    set_.time = {tuple.time, tuple.time};
    const Imath::V2i sample(tuple.x - kSampleBiasX, tuple.y - kSampleBiasY);
    vertices_.place(grid_, setup_.projection, tuple, (middle_ - setup_.projection.centre()) * kSubpixels + sample);
    const Imath::V2i inMap = middle_ + setup_.pattern.stratum(set_.stratum).tileShift;
    toMap_ = pairOf(inMap.x, inMap.y);
    map_ = &maps_[set_.tuple];
  }

  /// At one tuple a grid is not blurred, so this culls much that its bound over the whole exposure cannot.
  [[nodiscard]] HWY_INLINE bool mayShow() const {
    const Pair low = vertices_.low >> kSubpixelBits, high = vertices_.high >> kSubpixelBits;
    const Rect pixels = window_.clippedTo({middle_.x + minOfLanes(xOf(low)), middle_.y + minOfLanes(yOf(low)),
                                           middle_.x + maxOfLanes(xOf(high)), middle_.y + maxOfLanes(yOf(high))});
    if (pixels.empty()) return false;
    return !setup_.cullHidden || !allNearer(samples_, pixels, set_.stratum, greatestNearness(grid_.depth.low));
  }

  HWY_NOINLINE void drawTuple() {
    const Pair windowStart = pairOf(-kWindowSize / 2, -kWindowSize / 2);
    const Pair windowEnd = pairOf(window_.x1 - middle_.x, window_.y1 - middle_.y);
    const bool safe = grid_.depth.low > safeDepth_;
    int queued = 0;
    forEachQuads(grid_, [&](Quads quads) OLEMA_INLINE_LAMBDA {
      if (HWY_UNLIKELY(!safe))
        wide_.draw(quads, vertices_.takeUnsafe(quads, safeDepth_, setup_.projection.nearClip()), set_, window_);
      const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
      const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
      const Pair low = min(min(a, b), min(c, d)) >> kSubpixelBits, high = max(max(a, b), max(c, d)) >> kSubpixelBits;
      const Pair start = max(low, windowStart), size = max(min(high, windowEnd) - start, pairOf(0, 0)),
                 extent = high - low;
      if ((quads.lanes & ~bitsOf(min(extent, pairOf(2, 2)).bits == extent.bits)) == 0) {
        const Int block = samplesIn<2>(start, size);
        queue_.add(queued, quads.lanes & ~bitsOf(block == 0),
                   {a, b, c, d, QuadIds::of(quads), start << kSubpixelBits, block});
      } else {
        queued = drawLarger(quads.a, quads.b, quads.c, quads.d, quads.lanes, start, size, extent, queued);
      }
    });
    if (queued > 0) queue_.test(queued);
    dense_.commit(std::exchange(denseCount_, 0));
  }

  template <int kRows>
  [[nodiscard]] HWY_INLINE Int samplesIn(Pair corner, Pair size) const {
    return blockAt<kRows>(*map_, corner + toMap_) & blockUpTo(size);
  }

  /// Calls `visit(corner, block)` for the blocks that cover the boxes of `lanes`. The corner is in subpixels.
  template <class Visit>
  HWY_INLINE void forEachBlock(uint32_t lanes, const Boxes& boxes, Visit visit) const {
    const Pair blockSize = pairOf(TupleMap::kBlockWidth, TupleMap::kBlockHeight);
    for (int y = 0; lanes & bitsOf(yOf(boxes.size) > y); y += TupleMap::kBlockHeight) {
      for (int x = 0; lanes & bitsOf(xOf(boxes.size) > x); x += TupleMap::kBlockWidth) {
        const Pair corner = boxes.start + pairOf(x, y),
                   size = min(max(boxes.size - pairOf(x, y), pairOf(0, 0)), blockSize);
        visit(corner << kSubpixelBits, select(maskOf(lanes), samplesIn<TupleMap::kBlockHeight>(corner, size), Int(0)));
      }
    }
  }

  HWY_NOINLINE int drawLarger(int ia, int ib, int ic, int id, uint32_t all, Pair start, Pair size, Pair extent,
                              int queued) {
    Boxes boxes{start, size};
    const uint32_t inWindow = all & bitsOf(min(xOf(size), yOf(size)) > 0);
    Quads quads{ia, ib, ic, id, inWindow & bitsOf(max(xOf(extent), yOf(extent)) < kWideQuad)};
    wide_.draw(quads, inWindow & ~quads.lanes, set_, window_);
    const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
    const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
    if (std::popcount(quads.lanes & bitsOf(xOf(size) * yOf(size) > setup_.pattern.tuplesPerStratum())) >= kBusyLanes) {
      Edges edges = Edges::of(a, b, c, d);
      quads.lanes = drawDense(quads, edges, boxes);
    }
    forEachBlock(quads.lanes, boxes, [&](Pair corner, Int block) OLEMA_INLINE_LAMBDA {
      queue_.add(queued, bitsOf(!(block == 0)), {a, b, c, d, QuadIds::of(quads), corner, block});
    });
    return queued;
  }

  /// Each quad stays in its lane and tests its samples in turn. That serves the quads that show the side that most of
  /// them do; returns the lanes left.
  HWY_INLINE uint32_t drawDense(const Quads& quads, Edges& edges, const Boxes& boxes) {
    const uint32_t whole = quads.lanes & ~bitsOf(edges.folded()),
                   backs = whole & bitsOf(showsBack(grid_, edges.winding()));
    const bool back = grid_.doubleSided && 2 * std::popcount(backs) > std::popcount(whole);
    const uint32_t lanes = back ? backs : whole & ~backs;
    edges.a = edges.a - pairOf(kSampleBiasX, kSampleBiasY);
    int count = denseCount_, tests = 0;
    dense_.open(count, quads, edges, back);
    forEachBlock(lanes, boxes, [&](Pair corner, Int block) OLEMA_INLINE_LAMBDA {
      dense_.makeRoom(count);
      while (const uint32_t busy = bitsOf(!(block == 0))) {
        const Mask valid = !(block == 0);
        const Pair position = corner + takePixel(block);
        dense_.add(count, valid, edges.cover(position), position);
        tests += std::popcount(busy);
      }
    });
    denseCount_ = count;
    counters_.sampleTests += tests;
    return quads.lanes & ~(grid_.doubleSided ? lanes : whole);
  }

  PlacedVertices vertices_;
  Pair toMap_;  ///< From the window's middle to the tile map.
  const TupleMap* map_;
  TargetMap targets_;
  DenseHits dense_;
  int denseCount_ = 0;
  CandidateQueue queue_;
  WidePath wide_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const TupleMap* maps_;
  const SampleBuffer& samples_;
  Counters& counters_;
  float safeDepth_;
  Rect window_;
  Imath::V2i middle_;  ///< The pixel that positions are measured from.
  SampleSet set_;
};

}  // namespace

void drawTuples(const Grid& grid, const RasterSetup& setup, const TupleMap* maps, const Tile& tile,
                Counters& counters) {
  InterleaveKernel kernel(grid, setup, maps, tile, counters);
  forEachWindow(grid, tile, [&](const Rect& window) { kernel.draw(window); });
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(drawTuples);

class InterleaveRasterizer : public Rasterizer {
 public:
  explicit InterleaveRasterizer(const RasterSetup& setup) : setup_(setup), maps_(TupleMap::allOf(setup.pattern)) {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    HWY_DYNAMIC_DISPATCH(drawTuples)(grid, setup_, maps_.data(), tile, counters);
  }

 private:
  const RasterSetup& setup_;
  std::vector<TupleMap> maps_;
};

}  // namespace

std::unique_ptr<Rasterizer> makeInterleaveRasterizer(const RasterSetup& setup) {
  return std::make_unique<InterleaveRasterizer>(setup);
}

}  // namespace olema
#endif
