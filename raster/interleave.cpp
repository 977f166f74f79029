// InterleaveUVT, tuple-major: for each tuple, place every vertex once, find the quads whose boxes hold one of the
// tuple's samples, and test only those. Its cost grows with the tuples, not with the blur.
// Vectors of quads are sorted by how many samples they have, and each list is drawn by a loop that suits it.
#include "raster/film/hierarchical_z.h"
#include "raster/kernel/tuple_map.h"
#include "raster/rasterizer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/interleave.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/dense_blocks-inl.h"
#include "raster/kernel/sparse_blocks-inl.h"
#include "raster/kernel/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Whether every sample of a stratum in `pixels` is nearer than `inverseDepth`.
HWY_INLINE bool allNearer(const SampleBuffer& samples, const Rect& pixels, int stratum, float inverseDepth) {
  const StoredSample* row = samples.data() + samples.indexOf(pixels.x0, pixels.y0, stratum);
  const int side = samples.side(), end = pixels.width() * side;
  for (int y = pixels.y0; y < pixels.y1; ++y, row += samples.rowStride()) {
#pragma GCC unroll 4
    for (int i = 0; i < end; i += side) {
      if (std::bit_cast<int32_t>(row[i].inverseDepth) <= std::bit_cast<int32_t>(inverseDepth)) return false;
    }
  }
  return true;
}

class InterleaveKernel {
 public:
  HWY_INLINE InterleaveKernel(const Grid& grid, const RasterSetup& setup, const TupleMap* maps, const Tile& tile,
                              Counters& counters)
      : depthTest_(tile, counters),
        dense_(grid, vertices_, setup.flat, depthTest_, counters),
        sparse_(grid, vertices_, setup.flat, depthTest_, counters),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        setup_(setup),
        maps_(maps),
        samples_(tile.samples),
        safeDepth_(leastSafeDepth(grid, setup.projection)),
        safe_(grid.depth.low > safeDepth_),
        level_(setup.pattern.levelFor(grid.viewsRange.high)) {}

  void draw(const Rect& window) {
    window_ = window;
    patience_ = setup_.cullHidden ? kPatience : 0;
    middle_ = middleOf(window);
    windowEnd_ = pairOf(window.x1 - middle_.x, window.y1 - middle_.y);
    toMap_ = pairOf(middle_.x, middle_.y);
    // The strata of one row of cells share cache lines, and one tuple index takes them to the same pixels.
    const int side = setup_.pattern.side();
    for (int row = 0; row < side; ++row) {
      for (int tuple = 0; tuple < setup_.pattern.tuplesPerStratum(level_); ++tuple) {
        for (int column = 0; column < side; ++column) {
          if (grid_.slices > 1 && !isExposed(row * side + column, tuple)) continue;
          place(row * side + column, tuple);
          if (!safe_ || mayShow()) drawTuple();
        }
      }
    }
    depthTest_.finish();
  }

 private:
  /// With this many quads that have samples to test, a vector is busy enough to be tested as it stands.
  static constexpr int kBusyLanes = std::max(kLanes * 3 / 4, 1);
  /// The same for large quads, which have more samples each.
  static constexpr int kBusyLargeLanes = std::max(kLanes / 2, 1);
  /// A grid that has shown at this many more tuples than it was hidden at is no longer checked.
  static constexpr int kPatience = 3;

  /// The pixels whose samples each of a vector of quads may cover, from the window's middle.
  struct Boxes {
    Pair start, size;
    Pair extent;  ///< The size before it was clipped to the window.
  };

  /// Of the three lists. Passed about, so that they stay in registers.
  struct Sizes {
    size_t dense = 0, sparse = 0, large = 0;
  };

  static HWY_INLINE Pair blockSize() { return pairOf(TupleMap::kBlockWidth, TupleMap::kBlockHeight); }

  /// Judged on a level that does not depend on the rest of the grid.
  [[nodiscard]] HWY_INLINE bool isExposed(int stratum, int index) const {
    const int level = std::min(setup_.pattern.levelFor(float(grid_.slices)), level_);
    return grid_.isExposedAt(setup_.pattern.tuple(stratum, index >> 2 * (level_ - level), level).time);
  }

  HWY_INLINE void place(int stratum, int index) {
    const Sample& tuple = setup_.pattern.tuple(stratum, index, level_);
    set_ = {stratum, index, MotionStep::indexAt(grid_, tuple.time), {tuple.time, tuple.time}, level_};
    targets_ = {2 * samples_.indexOf(middle_.x, middle_.y, stratum), 2 * samples_.rowStride(), 2 * samples_.side()};
    map_ = setup_.pattern.tuplesPerStratum(level_) > 1 ? &maps_[index] : nullptr;
    const Imath::V2i sample(tuple.x - kSampleBiasX, tuple.y - kSampleBiasY);
    const Imath::V2i origin = (middle_ - setup_.projection.centre()) * kSubpixels + sample;
    const BlendedView view(grid_, setup_, stratum, index);
    view.blends() ? vertices_.place(grid_, view, origin)
                  : vertices_.place(grid_, setup_.projection, view.tuple(), origin);
  }

  /// At one tuple a grid is not blurred, so this culls much that its bound over the whole exposure cannot.
  [[nodiscard]] HWY_INLINE bool mayShow() {
    const Pair low = vertices_.low >> kSubpixelBits, high = vertices_.high >> kSubpixelBits;
    const Rect pixels = window_.clippedTo({middle_.x + minOfLanes(xOf(low)), middle_.y + minOfLanes(yOf(low)),
                                           middle_.x + maxOfLanes(xOf(high)), middle_.y + maxOfLanes(yOf(high))});
    if (pixels.empty()) return false;
    if (patience_ == 0) return true;
    const bool hidden = allNearer(samples_, pixels, set_.stratum, greatestInverseDepth(grid_.depth.low));
    patience_ += hidden ? 1 : -1;
    return !hidden;
  }

  [[nodiscard]] HWY_INLINE Boxes bound(const Quads& quads) const {
    const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
    const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
    const Pair low = min(min(a, b), min(c, d)) >> kSubpixelBits, high = max(max(a, b), max(c, d)) >> kSubpixelBits;
    const Pair start = max(low, pairOf(-kWindowSize / 2, -kWindowSize / 2));
    return {start, max(min(high, windowEnd_) - start, pairOf(0, 0)), high - low};
  }

  /// `map` is null if the tuple has a sample in every pixel.
  static HWY_INLINE void findSamples(const TupleMap* map, Pair toMap, const Quads& quads, Pair corner, Pair size,
                                     Blocks& blocks) {
    const Int samples =
        select(maskOf(quads.lanes), map != nullptr ? blockAt(*map, corner + toMap) & blockUpTo(size) : blockUpTo(size),
               Int(0));
    store(samples, blocks.samples.data());
    store((corner << kSubpixelBits).bits, blocks.corners.data());
    blocks.quads = quads;
    blocks.busy = nonzeroLanes(samples);
  }

  /// Lists the blocks, unless no lane is busy, without a branch: that would be mispredicted often and found out late.
  HWY_INLINE void sort(const Blocks& blocks, uint32_t busy, size_t enoughForDense, Sizes& sizes) {
    const size_t count = std::popcount(busy), dense = count >= enoughForDense;
    denseList_[sizes.dense] = sparseList_[sizes.sparse] = &blocks;
    sizes.dense += dense;
    sizes.sparse += size_t{count > 0} ^ dense;
  }

  HWY_INLINE void drawTuple() {
    constexpr size_t kRunsAtOnce = kMaxBlocks * kLanes / kMaxLanes;
    for (std::span<const QuadRun> runs = grid_.runs; !runs.empty();) {
      const size_t count = std::min(runs.size(), kRunsAtOnce);
      Sizes sizes = sortRuns(runs.first(count));
      if (sizes.large > 0) sizes = cutUpLarge(sizes);
      drawSorted(sizes);
      runs = runs.subspan(count);
    }
  }

  /// Finds the samples of the quads whose boxes fit one block.
  HWY_NOINLINE Sizes sortRuns(std::span<const QuadRun> runs) {
    const TupleMap* const map = map_;
    const Pair toMap = toMap_;
    // Positions that are not safe mean nothing, so no box of them fits.
    const Pair largest = safe_ ? blockSize() : pairOf(-1, -1);
    Blocks* blocks = blocks_.data();
    Sizes sizes;
    forEachQuads(runs, [&](const Quads& quads) OLEMA_INLINE_LAMBDA {
      Boxes boxes = bound(quads);
      const bool fits = (quads.lanes & nonzeroLanes(max(boxes.extent, largest).bits ^ largest.bits)) == 0;
      findSamples(map, toMap, quads, boxes.start, boxes.size, *blocks);
      blocks->sameQuads = false;
      sort(*blocks, blocks->busy * uint32_t{fits}, kBusyLanes, sizes);
      largeList_[sizes.large] = blocks++;
      sizes.large += int(!fits);
    });
    return sizes;
  }

  HWY_INLINE void drawSorted(const Sizes& sizes) {
    if (sizes.sparse > 0) sparse_.draw({sparseList_.data(), sizes.sparse}, targets_);
    dense_.draw({denseList_.data(), sizes.dense}, targets_);
  }

  /// Adds to the lists the quads whose boxes need several blocks.
  HWY_NOINLINE Sizes cutUpLarge(Sizes sizes) {
    size_t pieces = 0;
    for (const Blocks* large : std::span(largeList_.data(), sizes.large)) {
      Quads quads = large->quads;
      if (!safe_) {
        wide_.draw(quads, vertices_.takeUnsafe(quads, safeDepth_, setup_.projection.nearClip()), set_, window_);
      }
      Boxes boxes = bound(quads);
      const uint32_t inWindow = quads.lanes & bitsOf(min(xOf(boxes.size), yOf(boxes.size)) > 0);
      quads.lanes = inWindow & bitsOf(max(xOf(boxes.extent), yOf(boxes.extent)) < kWideQuad);
      wide_.draw(quads, inWindow & ~quads.lanes, set_, window_);

      bool anyDense = false;
      for (int y = 0; quads.lanes & bitsOf(yOf(boxes.size) > y); y += TupleMap::kBlockHeight) {
        for (int x = 0; quads.lanes & bitsOf(xOf(boxes.size) > x); x += TupleMap::kBlockWidth) {
          if (std::max({pieces, sizes.dense, sizes.sparse}) == kMaxBlocks) {
            drawSorted(std::exchange(sizes, {}));
            pieces = 0;
          }
          Blocks& piece = pieces_[pieces++];
          findSamples(map_, toMap_, quads, boxes.start + pairOf(x, y),
                      min(max(boxes.size - pairOf(x, y), pairOf(0, 0)), blockSize()), piece);
          piece.sameQuads = anyDense;
          anyDense = anyDense || std::popcount(piece.busy) >= kBusyLargeLanes;
          sort(piece, piece.busy, kBusyLargeLanes, sizes);
        }
      }
    }
    return sizes;
  }

  PlacedVertices vertices_;
  Pair toMap_;  ///< From the window's middle to the tile map.
  Pair windowEnd_;
  std::array<Blocks, kMaxBlocks> blocks_, pieces_;
  std::array<const Blocks*, kMaxBlocks> denseList_, sparseList_, largeList_;
  const TupleMap* map_;
  TargetMap targets_;
  int patience_;
  DepthTest depthTest_;
  DenseBlocks dense_;
  SparseBlocks sparse_;
  WidePath wide_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const TupleMap* maps_;
  const SampleBuffer& samples_;
  float safeDepth_;
  bool safe_;
  int level_;  ///< Of the pattern: the finest that any vertex needs.
  Rect window_;
  Imath::V2i middle_;  ///< The pixel that positions are measured from.
  SampleSet set_;
};

}  // namespace

void drawTuples(const Grid& grid, const RasterSetup& setup, const TupleMap* maps, const Tile& tile,
                Counters& counters) {
  drawInWindows(grid, tile, InterleaveKernel(grid, setup, maps, tile, counters));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(drawTuples);

std::unique_ptr<Rasterizer> makeInterleaveRasterizer(const RasterSetup& setup) {
  std::vector<std::vector<TupleMap>> levels(setup.pattern.levelCount());
  for (size_t level = 0; level < levels.size(); ++level) levels[level] = TupleMap::allOf(setup.pattern, int(level));
  return rasterizerFrom([&setup, maps = std::move(levels), bySample = makeIntervalRasterizer(setup)](
                            const Grid& grid, const Tile& tile, Counters& counters) {
    // A vertex that outruns a rolling shutter has no one place for a tuple.
    if (grid.outrunning > 0) return bySample->draw(grid, tile, counters);
    HWY_DYNAMIC_DISPATCH(drawTuples)
    (grid, setup, maps[setup.pattern.levelFor(grid.viewsRange.high)].data(), tile, counters);
  });
}

}  // namespace olema
#endif
