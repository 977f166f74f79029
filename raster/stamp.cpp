// The 2D rasterizer. Quads are set up with lanes across quads, and their boxes cut into upright strips. A stamp, with
// lanes across samples, then moves down each strip, and reads and writes the samples as whole vectors.
#include "raster/rasterizer.h"
#include "raster/stamp_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/stamp.cpp"
#include <hwy/foreach_target.h>

#include "raster/sparse_hits-inl.h"
#include "raster/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

constexpr int kStampRows = kLanes == 16 ? 2 : 1;
constexpr int kStampColumns = kLanes / kStampRows;

/// A stamp's words of a table, in the order of `transposeBlocks`.
HWY_INLINE Int loadStamp(const int32_t* row, [[maybe_unused]] ptrdiff_t rowStride) {
#if HWY_TARGET == HWY_AVX3
  const hn::Half<IntTag> half;
  return permute(hn::Combine(IntTag(), hn::LoadU(half, row + rowStride), hn::LoadU(half, row)), transposedIndices());
#else
  return permute(load(row), transposedIndices());
#endif
}

/// The four vectors that hold a stamp's samples.
struct StampSamples {
  HWY_INLINE StampSamples(float* first, ptrdiff_t lineFloats)
      : upper(first), lower(first + (kStampRows == 2 ? lineFloats : 2 * kLanes)) {}

  [[nodiscard]] HWY_INLINE Float4 read() const {
    return transposeBlocks({load(upper), load(upper + kLanes), load(lower), load(lower + kLanes)});
  }
  HWY_INLINE void write(const Float4& channels) const {
    Float4 samples = transposeBlocks(channels);
    store(samples.x, upper);
    store(samples.y, upper + kLanes);
    store(samples.z, lower);
    store(samples.w, lower + kLanes);
  }

  float *upper, *lower;
};

class StampKernel {
 public:
  HWY_INLINE StampKernel(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                         Counters& counters)
      : colors_(grid),
        depthTest_(tile, counters),
        hits_(grid, vertices_.nearness, setup.flat, depthTest_),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        setup_(setup),
        table_(table),
        samples_(tile.samples),
        counters_(counters),
        side_(setup.pattern.side()),
        tile_(tile.pixels) {}

  void draw(const Rect& window) {
    window_ = window;
    const Imath::V2i middle(window.x0 + kWindowSize / 2, window.y0 + kWindowSize / 2);
    vertices_.place(grid_, setup_.projection, Sample{}, (middle - setup_.projection.centre()) * kSubpixels);
    // A stamp may overhang a window where the grid covers nothing, but must not touch another thread's samples.
    const Rect& bound = grid_.bound.pixels;
    free_ = cellsOf({bound.x0 < window.x0 ? window.x0 : tile_.x0, window.y0,
                     bound.x1 > window.x1 ? window.x1 : tile_.x1, bound.y1 > window.y1 ? window.y1 : tile_.y1});
    cells_ = cellsOf(window);

    const float safeDepth = leastSafeDepth(grid_, setup_.projection);
    forEachQuads(grid_.runs, [&](Quads quads) OLEMA_INLINE_LAMBDA {
      if (grid_.depth.low <= safeDepth)
        divertWide(quads, vertices_.takeUnsafe(quads, safeDepth, setup_.projection.nearClip()));
      setUp(quads);
      if (quadCount_ == kMaxQuads || stripCount_ > kMaxStrips / 2) drawStrips();
    });
    drawStrips();
    if (hitCount_ > 0) hits_.commit(std::exchange(hitCount_, 0));
    depthTest_.finish();
  }

 private:
  static constexpr int kMaxQuads = 80, kMaxStrips = 512, kPrefetchStrips = 8;

  using OfQuads = List<int32_t, kMaxQuads>;
  using OfStrips = List<int32_t, kMaxStrips + 2 * kMaxLanes>;

  /// Cells count from the corner of the buffer.
  [[nodiscard]] HWY_INLINE Rect cellsOf(const Rect& pixels) const {
    const Rect& all = samples_.pixels();
    return {(pixels.x0 - all.x0) * side_, (pixels.y0 - all.y0) * side_, (pixels.x1 - all.x0) * side_,
            (pixels.y1 - all.y0) * side_};
  }

  HWY_INLINE void divertWide(Quads& quads, uint32_t lanes) const {
    if (HWY_LIKELY(lanes == 0)) return;
    quads.lanes &= ~lanes;
    for (int stratum = 0; stratum < side_ * side_; ++stratum) {
      wide_.draw(quads, lanes, {stratum, SampleSet::kAnyTuple, 0, {}}, window_);
    }
  }

  /// Where a cell is in the pattern's period, and where that period starts in the window, along one axis.
  struct InPeriod {
    Int cell, subpixels;
  };
  [[nodiscard]] HWY_INLINE InPeriod inPeriod(Int cell, int windowCell, int windowPixel) const {
    constexpr int kPeriod = SamplePattern::kPeriod;
    const int pixelsBefore = windowPixel & (kPeriod - 1);
    const Int fromFirst = cell + (pixelsBefore * side_ - windowCell);
    const Int period = roundToInt(floor((toFloat(fromFirst) + 0.5F) * (1 / float(kPeriod * side_))));
    return {fromFirst - period * (kPeriod * side_), (period * kPeriod - (pixelsBefore + kWindowSize / 2))
                                                        << kSubpixelBits};
  }

  HWY_INLINE void setUp(Quads quads) {
    const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
    const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
    const Pair low = min(min(a, b), min(c, d)), high = max(max(a, b), max(c, d));
    const auto cell = [&](Int subpixels, int first) {
      return (subpixels * side_ >> kSubpixelBits) + (first + kWindowSize / 2 * side_);
    };
    const Int left = max(cell(xOf(low), cells_.x0), cells_.x0), right = min(cell(xOf(high), cells_.x0 + 1), cells_.x1);
    const Int top = max(cell(yOf(low), cells_.y0), cells_.y0), bottom = min(cell(yOf(high), cells_.y0 + 1), cells_.y1);
    quads.lanes &= bitsOf((left < right) & (top < bottom));
    const Int extent = max(xOf(high) - xOf(low), yOf(high) - yOf(low));
    divertWide(quads, quads.lanes & bitsOf(extent > (kWideQuad - 1) * kSubpixels));

    Edges edges = Edges::of(a, b, c, d);
    const Mask folded = edges.folded(), back = showsBack(grid_, edges.winding());
    quads.lanes &= bitsOf(folded | !(edges.winding() == 0));
    if (!grid_.doubleSided) quads.lanes &= bitsOf(folded | !back);
    if (quads.lanes == 0) return;
    const Int quad = laneIndices() + quadCount_;
    keepQuads(quads, edges, back);

    const Int stamps = (bottom - top + (kStampRows - 1)) >> (kStampRows - 1);
    const Mask awkward = folded | (top + (stamps << (kStampRows - 1)) > free_.y1);
    const InPeriod row = inPeriod(top, cells_.y0, window_.y0);
    for (Int column = left; const uint32_t lanes = quads.lanes & bitsOf(column < right);
         column = column + kStampColumns) {
      if (HWY_UNLIKELY(stripCount_ > kMaxStrips)) drawStrips(true);
      const InPeriod across = inPeriod(column, cells_.x0, window_.x0);
      const Mask careful = awkward | (column > free_.x1 - kStampColumns);
      const Compactor strips(lanes);
      strips.store(quad | select(careful, stamps | 0x8000, stamps) << 16, &strip_[stripCount_]);
      strips.store(top * samples_.lineStride() + column, &sample_[stripCount_]);
      strips.store(row.cell * table_.rowStride() + across.cell, &position_[stripCount_]);
      strips.store((a - wrapToPair(across.subpixels, row.subpixels)).bits, &a_[stripCount_]);
      stripCount_ += strips.count();
    }
  }

  HWY_INLINE void keepQuads(const Quads& quads, const Edges& edges, Mask back) {
    const int at = std::exchange(quadCount_, quadCount_ + kLanes);
    store(QuadIds::of(quads), &id_[at]);
    store(edges.ab.bits, &ab_[at]);
    store(edges.ad.bits, &ad_[at]);
    store(edges.ca.bits, &ca_[at]);
    store(edges.tieAB, &tieAB_[at]);
    store(edges.tieAD, &tieAD_[at]);
    store(edges.tieCA, &tieCA_[at]);
    store(edges.toCB, &toCB_[at]);
    store(edges.toCD, &toCD_[at]);
    store(edges.areaB, &areaB_[at]);
    store(edges.areaD, &areaD_[at]);
    store(reciprocal(edges.areaB), &perAreaB_[at]);
    store(reciprocal(edges.areaD), &perAreaD_[at]);
    for (int channel = 0; channel < 4; ++channel) {
      const auto value = [&](int vertex) {
        if (channel == 3) return load(&vertices_.nearness[vertex]);
        return select(back, load(&colors_.sides[1][channel][vertex]), load(&colors_.sides[0][channel][vertex]));
      };
      const bool flat = setup_.flat && channel < 3;
      const Float a = value(quads.a), ac = value(quads.c) - a;
      store(flat ? fma(ac, kFlatToC, a) : a, &gradients_[channel][0][at]);
      store(flat ? 0.0F : value(quads.b) - a, &gradients_[channel][1][at]);
      store(flat ? 0.0F : ac, &gradients_[channel][2][at]);
      store(flat ? 0.0F : value(quads.d) - a, &gradients_[channel][3][at]);
    }
  }

  [[nodiscard]] HWY_INLINE Edges edgesOf(size_t strip, size_t at) const {
    return {{a_[strip]}, {ab_[at]}, {ad_[at]}, {ca_[at]},  tieAB_[at], tieAD_[at],
            tieCA_[at],  toCB_[at], toCD_[at], areaB_[at], areaD_[at]};
  }

  HWY_NOINLINE void drawStrips(bool keepQuads = false) {
    std::fill_n(&sample_[stripCount_], kPrefetchStrips, 0);
    int64_t stamps = 0, hits = 0;
    for (int i = 0, count = stripCount_; i < count; ++i) {
      stamps += strip_[i] >> 16 & 0x7FFF;
      if (HWY_UNLIKELY(strip_[i] < 0 || !drawStrip(i, hits))) drawCarefully(i);
    }
    counters_.sampleTests += stamps * kLanes;
    counters_.sampleHits += hits;
    stripCount_ = 0;
    if (!keepQuads) quadCount_ = 0;
  }

  /// Returns false if two depths were equal, which this cannot decide.
  HWY_INLINE bool drawStrip(size_t strip, int64_t& allHits) {
    const size_t quad = strip_[strip] & 0xFFFF;
    const ptrdiff_t tableStride = table_.rowStride(), lineFloats = samples_.lineStride() * 4;
    const ptrdiff_t ahead = ptrdiff_t{4} * (sample_[strip + kPrefetchStrips] - sample_[strip]) + 2 * kLanes - 1;
    const int32_t* positions = table_.data() + position_[strip];
    float* line = &samples_.data()[sample_[strip]].r;
    uint32_t ties = 0;
    int hits = 0, stamps = strip_[strip] >> 16;
    do {
      StampSamples stamp(line, lineFloats);
      hwy::Prefetch(stamp.upper + ahead);
      hwy::Prefetch(stamp.lower + ahead);
      Coverage coverage = edgesOf(strip, quad).cover({loadStamp(positions, tableStride)});
      Weights weights = coverage.weights(perAreaB_[quad], perAreaD_[quad]);
      const auto mix = [&](int channel) {
        const auto& [a, ab, ac, ad] = gradients_[channel];
        return weights.step(a[quad], select(coverage.mIsD(), Float(ad[quad]), Float(ab[quad])), ac[quad]);
      };
      Float4 fresh{mix(0), mix(1), mix(2), mix(3)}, old = stamp.read();
      const Mask nearer = coverage.inside() & (fresh.w > old.w);
      stamp.write({select(nearer, fresh.x, old.x), select(nearer, fresh.y, old.y), select(nearer, fresh.z, old.z),
                   select(nearer, fresh.w, old.w)});
      ties |= bitsOf(coverage.inside() & (fresh.w == old.w));
      hits += std::popcount(bitsOf(coverage.inside()));
      positions += kStampRows * tableStride;
      line += kStampRows * lineFloats;
    } while (--stamps > 0);
    if (ties != 0) return false;
    allHits += hits;
    return true;
  }

  /// A hit at a time: for ties, folded quads and the borders of tiles.
  HWY_NOINLINE void drawCarefully(int strip) {
    const int quad = strip_[strip] & 0xFFFF, stride = samples_.lineStride();
    Edges edges = edgesOf(strip, quad);
    const Int column = (transposedIndices() & (kStampColumns - 1)) + sample_[strip] % stride;
    const Mask inColumns = (column > cells_.x0 - 1) & (column < cells_.x1);
    Int row = select(transposedIndices() < kStampColumns, Int(0), Int(1)) + sample_[strip] / stride;
    const int32_t* positions = table_.data() + position_[strip];
    for (int stamps = strip_[strip] >> 16 & 0x7FFF; stamps > 0; --stamps) {
      hits_.add(hitCount_, inColumns & (row < cells_.y1), edges,
                edges.cover({loadStamp(positions, table_.rowStride())}), id_[quad], (row * stride + column) << 1);
      positions += kStampRows * table_.rowStride();
      row = row + kStampRows;
    }
  }

  PlacedVertices vertices_;
  ColorColumns colors_;
  DepthTest depthTest_;
  SparseHits hits_;
  OfQuads id_, ab_, ad_, ca_, tieAB_, tieAD_, tieCA_, toCB_, toCD_, areaB_, areaD_;
  List<float, kMaxQuads> perAreaB_, perAreaD_;
  std::array<std::array<List<float, kMaxQuads>, 4>, 4> gradients_;
  OfStrips strip_, sample_, position_, a_;
  int quadCount_ = 0, stripCount_ = 0, hitCount_ = 0;
  WidePath wide_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const StampTable& table_;
  SampleBuffer& samples_;
  Counters& counters_;
  int side_;
  Rect tile_, window_;
  Rect cells_, free_;
};

}  // namespace

void drawStamps(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                Counters& counters) {
  StampKernel kernel(grid, setup, table, tile, counters);
  forEachWindow(grid, tile, [&](const Rect& window) { kernel.draw(window); });
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(drawStamps);

class StampRasterizer : public Rasterizer {
 public:
  explicit StampRasterizer(const RasterSetup& setup) : setup_(setup), table_(setup.pattern) {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    HWY_DYNAMIC_DISPATCH(drawStamps)(grid, setup_, table_, tile, counters);
  }

 private:
  const RasterSetup& setup_;
  StampTable table_;
};

}  // namespace

std::unique_ptr<Rasterizer> makeStampRasterizer(const RasterSetup& setup) {
  return std::make_unique<StampRasterizer>(setup);
}

}  // namespace olema
#endif
