// InterleaveUVT, tuple-major: for each tuple, place every vertex once, find the quads whose boxes hold one of the
// tuple's samples, and test only those. Its cost does not grow with the blur.
#include "raster/occlusion.h"
#include "raster/rasterizer.h"
#include "raster/tuple_map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/interleave.cpp"
#include <hwy/foreach_target.h>

#include "raster/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The pixels that use a tuple, in the block whose top left is `corner` of the tile map.
HWY_INLINE Int blockAt(const TupleMap& map, Pair corner) {
#if HWY_TARGET == HWY_AVX3
  // The whole map fits two registers, and a permute is several times quicker than a gather.
  const auto row = [&](int down) {
    const __m512i word = _mm512_permutex2var_epi32(load(&map.rows[down]).raw.raw, yOf(corner).raw.raw,
                                                   load(&map.rows[down + kLanes]).raw.raw);
    return _mm512_rorv_epi32(word, (corner.bits - 8 * down).raw.raw);
  };
  const auto withByte = [&](__m512i bits, int down) {
    return _mm512_mask_blend_epi8(0x1111111111111111ULL << down, bits, row(down));
  };
  return hn::Vec<IntTag>{withByte(withByte(withByte(row(0), 1), 2), 3)};
#else
  constexpr int kLast = SamplePattern::kPeriod - 1;
  const Int offset = dot(Pair{corner.bits & pairOf(kLast, kLast).bits}, pairOf(TupleMap::kColumnStride, 1));
  return hn::GatherOffset(IntTag(), reinterpret_cast<const int32_t*>(map.blocks.data()), offset.raw);
#endif
}

/// The pixels of a block that lie within `size` of its top left; `size` is from nothing to a whole block.
HWY_INLINE Int blockUpTo(Pair size) {
  const Int columns = (Int(0x01010101) << (size.bits & 0xFFFF)) - 0x01010101;
  const Int halfRows = size.bits >> 14;  // Shifting twice by half allows a shift by 32.
  return columns & (((Int(1) << halfRows) << halfRows) - 1);
}

/// Where in a block its lowest set bit is.
HWY_INLINE Pair firstPixelOf(Int block) {
  const Int bit = (bitsOf(toFloat(block & (0 - block))) >> 23) + 1;  // The exponent's bias is -1, modulo 32.
  return {(bit & 7) | (bit & 24) << 13};
}

/// Whether every sample of a stratum in `pixels` is nearer than `nearness`.
HWY_INLINE bool allNearer(const SampleBuffer& samples, const Rect& pixels, int stratum, float nearness) {
  constexpr int kPerVector = std::max(kLanes / 4, 1);
  const Mask isNearness = (laneIndices() & 3) == 3;
  for (int y = pixels.y0; y < pixels.y1; ++y) {
    const StoredSample* row = samples.data() + samples.indexOf(pixels.x0, y, stratum);
    int x = 0;
    for (; kLanes > 4 && x + kPerVector <= pixels.width(); x += kPerVector) {
      if (any(isNearness & (load(&row[x].r) <= nearness))) return false;
    }
    for (; x < pixels.width(); ++x) {
      if (row[x].nearness <= nearness) return false;
    }
  }
  return true;
}

class InterleaveKernel {
 public:
  HWY_INLINE InterleaveKernel(const Grid& grid, const RasterSetup& setup, const TupleMap* maps, const Tile& tile,
                              Counters& counters)
      : hits_(grid, setup, tile, counters),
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
      for (set_.tuple = 0; set_.tuple < setup_.pattern.tuplesPerStratum(); ++set_.tuple) {
        place(setup_.pattern.tuple(set_.stratum, set_.tuple));
        const bool safe = !any(vertices_.nearest <= safeDepth_);
        if (safe ? mayShow() : any(vertices_.farthest >= setup_.projection.nearClip())) test(findCandidates(safe));
      }
    }
  }

 private:
  /// Positions are kept this much past the tuple's sample, so that a shift gives the first pixel whose sample a quad
  /// may cover, and the first past those.
  static constexpr int kBiasX = kSubpixels - 1, kBiasY = kSubpixels;
  static constexpr int kQueueFull = 256;

  /// Quads with samples still to test. A block has up to 32, and its quad goes back in the queue for each.
  struct Queue {
    HWY_INLINE void add(int& count, uint32_t chosen, Pair a, Pair b, Pair c, Pair d, Int quad, Pair corner, Int block) {
      const Compactor lanes(chosen);
      lanes.store(a.bits, &as[count]);
      lanes.store(b.bits, &bs[count]);
      lanes.store(c.bits, &cs[count]);
      lanes.store(d.bits, &ds[count]);
      lanes.store(quad, &quads[count]);
      lanes.store(corner.bits, &corners[count]);
      lanes.store(block, &blocks[count]);
      count += lanes.count();
    }

    alignas(64) std::array<int32_t, kQueueFull + 3 * kMaxLanes> as, bs, cs, ds, quads, corners, blocks;
  };

  HWY_INLINE void place(const Sample& tuple) {
    set_.step = MotionStep::indexAt(grid_, tuple.time);
    set_.time = {tuple.time, tuple.time};
    const Imath::V2i sample(tuple.x - kBiasX, tuple.y - kBiasY);
    vertices_.place(grid_, setup_.projection, tuple, (middle_ - setup_.projection.centre()) * kSubpixels + sample);
  }

  /// At one tuple a grid is not blurred, so this culls much that its bound over the whole exposure cannot.
  [[nodiscard]] HWY_INLINE bool mayShow() const {
    const Pair low = vertices_.low >> kSubpixelBits, high = vertices_.high >> kSubpixelBits;
    const Rect pixels = window_.clippedTo({middle_.x + minOfLanes(xOf(low)), middle_.y + minOfLanes(yOf(low)),
                                           middle_.x + maxOfLanes(xOf(high)), middle_.y + maxOfLanes(yOf(high))});
    if (pixels.empty()) return false;
    return !setup_.cullHidden ||
           !allNearer(samples_, pixels, set_.stratum, greatestNearness(minOfLanes(vertices_.nearest)));
  }

  /// Returns how many are in the queue.
  HWY_INLINE int findCandidates(bool safe) {
    const TupleMap& map = maps_[set_.tuple];
    const Imath::V2i inMap = middle_ + setup_.pattern.stratum(set_.stratum).tileShift;
    const Pair toMap = pairOf(inMap.x, inMap.y), zero = pairOf(0, 0);
    const Pair blockSize = pairOf(TupleMap::kBlockWidth, TupleMap::kBlockHeight);
    const Pair windowStart = pairOf(-kWindowSize / 2, -kWindowSize / 2);
    const Pair windowEnd = pairOf(window_.x1 - middle_.x, window_.y1 - middle_.y);
    int count = 0;

    forEachQuads(grid_, [&](Quads quads) {
      if (HWY_UNLIKELY(!safe)) divertWide(quads, vertices_.unsafeLanes(quads, safeDepth_));
      const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
      const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
      const Pair low = min(min(a, b), min(c, d)) >> kSubpixelBits, high = max(max(a, b), max(c, d)) >> kSubpixelBits;
      const Pair start = max(low, windowStart), end = min(high, windowEnd);

      const auto addBlock = [&](Pair corner, Pair size) {
        const Int block = blockAt(map, corner + toMap) & blockUpTo(size);
        queue_.add(count, quads.lanes & ~bitsOf(block == 0), a, b, c, d, quads.ids(), corner, block);
        if (HWY_UNLIKELY(count > kQueueFull)) test(std::exchange(count, 0));
      };
      const Pair extent = high - low, size = max(end - start, zero);
      if (HWY_LIKELY((quads.lanes & ~bitsOf(min(extent, blockSize).bits == extent.bits)) == 0)) {
        return addBlock(start, size);
      }

      quads.lanes &= bitsOf(min(xOf(size), yOf(size)) > 0);
      divertWide(quads, quads.lanes & bitsOf(max(xOf(extent), yOf(extent)) > kWideQuad - 1));
      for (int y = 0; quads.lanes & bitsOf(yOf(size) > y); y += TupleMap::kBlockHeight) {
        for (int x = 0; quads.lanes & bitsOf(xOf(size) > x); x += TupleMap::kBlockWidth) {
          addBlock(start + pairOf(x, y), min(max(size - pairOf(x, y), zero), blockSize));
        }
      }
    });
    return count;
  }

  HWY_INLINE void divertWide(Quads& quads, uint32_t lanes) const {
    if (HWY_LIKELY(lanes == 0)) return;
    quads.lanes &= ~lanes;
    wide_.draw(quads, lanes, set_, window_);
  }

  HWY_NOINLINE void test(int count) {
    const Int middleSample = samples_.indexOf(middle_.x, middle_.y, set_.stratum), rowStride = samples_.rowStride();
    int hitCount = 0;
    while (count > 0) {
      counters_.sampleTests += count;
      int left = 0;
      for (int i = 0; i < count; i += kLanes) {
        const Pair a{load(&queue_.as[i])}, b{load(&queue_.bs[i])}, c{load(&queue_.cs[i])}, d{load(&queue_.ds[i])};
        const Pair corner{load(&queue_.corners[i])};
        const Int quad = load(&queue_.quads[i]), block = load(&queue_.blocks[i]), rest = block & (block - 1);
        const uint32_t lanes = count - i >= kLanes ? kAllLanes : (1U << (count - i)) - 1;
        queue_.add(left, lanes & ~bitsOf(rest == 0), a, b, c, d, quad, corner, rest);

        const Pair pixel = corner + firstPixelOf(block), at = (pixel << kSubpixelBits) + pairOf(kBiasX, kBiasY);
        const Coverage coverage = cover(a - at, b - at, c - at, d - at);
        hits_.add(hitCount, Compactor(lanes & bitsOf(coverage.inside < 0)), coverage, quad,
                  middleSample + yOf(pixel) * rowStride + xOf(pixel));
        if (HWY_UNLIKELY(hitCount > Hits::kFull)) hits_.commit(std::exchange(hitCount, 0), vertices_.nearness.data());
      }
      count = left;
    }
    hits_.commit(hitCount, vertices_.nearness.data());
  }

  PlacedVertices vertices_;
  Queue queue_;
  Hits hits_;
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
