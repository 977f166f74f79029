// The 2D rasterizer. Quads are set up with lanes across quads, then tested one by one with lanes across a stamp of
// samples. A stamp may start at any cell of a pixel, so it fits a quad's box closely.
#include "raster/rasterizer.h"
#include "raster/stamp_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/stamp.cpp"
#include <hwy/foreach_target.h>

#include "raster/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

constexpr int kStampRows = kLanes == 16 ? 2 : 1;
constexpr int kStampColumns = kLanes / kStampRows;

HWY_INLINE Int loadStamp(const int32_t* row, int rowStride) {
#if HWY_TARGET == HWY_AVX3
  const hn::Half<IntTag> half;
  return hn::Combine(IntTag(), hn::LoadU(half, row + rowStride), hn::LoadU(half, row));
#else
  static_cast<void>(rowStride);
  return load(row);
#endif
}

class StampKernel {
 public:
  HWY_INLINE StampKernel(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                         Counters& counters)
      : hits_(grid, setup, tile, counters),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        setup_(setup),
        table_(table),
        samples_(tile.samples),
        counters_(counters),
        side_(setup.pattern.side()) {}

  void draw(const Rect& window) {
    window_ = window;
    const Imath::V2i middle(window.x0 + kWindowSize / 2, window.y0 + kWindowSize / 2);
    vertices_.place(grid_, setup_.projection, Sample{}, (middle - setup_.projection.centre()) * kSubpixels);
    layOutColumns();

    const float safeDepth = leastSafeDepth(grid_, setup_.projection);
    int count = 0;
    forEachQuads(grid_, [&](Quads quads) {
      if (grid_.depth.low <= safeDepth) divertWide(quads, vertices_.unsafeLanes(quads, safeDepth));
      bound(quads, count);
      if (count > kListSize - kLanes) test(std::exchange(count, 0));
    });
    test(count);
  }

 private:
  static constexpr int kListSize = 256;
  static constexpr int kMaxSide = 32;
  static constexpr int kOutside = 1 << 30;

  /// What each column of cells in the window needs: where its samples are stored, and where their positions are.
  HWY_INLINE void layOutColumns() {
    int cell = 0;
    for (int x = window_.x0; x < window_.x1; ++x) {
      const int inPeriod = x & (SamplePattern::kPeriod - 1);
      for (int i = 0; i < side_; ++i, ++cell) {
        sampleOfColumn_[cell] = samples_.indexOf(x, window_.y0, i);
        tableColumn_[cell] = int16_t(inPeriod * side_ + i);
        periodOfColumn_[cell] = int16_t((x - inPeriod - window_.x0 - kWindowSize / 2) * kSubpixels);
      }
    }
    std::fill_n(&sampleOfColumn_[cell], kStampColumns, kOutside);
  }

  HWY_INLINE void divertWide(Quads& quads, uint32_t lanes) const {
    if (HWY_LIKELY(lanes == 0)) return;
    quads.lanes &= ~lanes;
    for (int stratum = 0; stratum < side_ * side_; ++stratum) {
      wide_.draw(quads, lanes, {stratum, SampleSet::kAnyTuple, 0, {}}, window_);
    }
  }

  /// Lists the quads whose boxes touch the window, with the cells that they touch.
  HWY_INLINE void bound(Quads quads, int& count) {
    const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
    const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
    const Pair low = min(min(a, b), min(c, d)), high = max(max(a, b), max(c, d));
    const auto cell = [&](Int subpixels) {
      return (subpixels + kWindowSize / 2 * kSubpixels) * side_ >> kSubpixelBits;
    };
    const Int left = max(cell(xOf(low)), 0), right = min(cell(xOf(high)) + 1, window_.width() * side_);
    const Int top = max(cell(yOf(low)), 0), bottom = min(cell(yOf(high)) + 1, window_.height() * side_);
    quads.lanes &= bitsOf((left < right) & (top < bottom));
    const Int extent = max(xOf(high) - xOf(low), yOf(high) - yOf(low));
    divertWide(quads, quads.lanes & bitsOf(extent > (kWideQuad - 1) * kSubpixels));

    // Rows count from the top of the period that holds the quad's first one.
    const int periodRows = SamplePattern::kPeriod * side_, rowsAbove = (window_.y0 & (SamplePattern::kPeriod - 1));
    const Int period = roundToInt(floor((toFloat(top + rowsAbove * side_) + 0.5F) * (1 / float(periodRows))));
    const Compactor lanes(quads.lanes);
    lanes.store(quads.ids(), &quad_[count]);
    lanes.store(left | right << 16, &columns_[count]);
    lanes.store(top | bottom << 16, &rows_[count]);
    lanes.store(period * SamplePattern::kPeriod - rowsAbove, &periodTop_[count]);
    count += lanes.count();
  }

  HWY_NOINLINE void test(int count) {
    const int tableStride = table_.rowStride(), sampleStride = samples_.stratumStride() * side_, side = side_;
    const Int rowOfLane = select(firstLanes(kStampColumns), Int(0), Int(sampleStride));
    const Int windowEnd = samples_.indexOf(samples_.pixels().x0, window_.y1, 0);
    int hitCount = 0;
    int64_t stamps = 0;
    for (int i = 0; i < count; ++i) {
      const std::array<int, 4> corners = Quads::cornersOf(quad_[i]);
      const int top = rows_[i] & 0xFFFF, bottom = rows_[i] >> 16, right = columns_[i] >> 16;
      const int32_t* tableRow = table_.data() + (top - periodTop_[i] * side) * tableStride;
      const Int quad = quad_[i];

      for (int column = columns_[i] & 0xFFFF; column < right; column += kStampColumns) {
        const Pair period = pairOf(periodOfColumn_[column], (periodTop_[i] - kWindowSize / 2) * kSubpixels);
        const auto corner = [&](int which) { return Pair{vertices_.position[corners[which]]} - period; };
        const Pair a = corner(0), b = corner(1), c = corner(2), d = corner(3);
        const int32_t* positions = tableRow + tableColumn_[column];
        Int sample = loadStamp(&sampleOfColumn_[column], 0) + rowOfLane + top * sampleStride;

        for (int row = top; row < bottom; row += kStampRows, ++stamps) {
          const Pair at{loadStamp(positions, tableStride)};
          const Coverage coverage = cover(a - at, b - at, c - at, d - at);
          hits_.add(hitCount, Compactor(bitsOf((coverage.inside & (sample - windowEnd)) < 0)), coverage, quad, sample);
          if (HWY_UNLIKELY(hitCount > Hits::kFull)) hits_.commit(std::exchange(hitCount, 0), vertices_.nearness.data());
          positions += kStampRows * tableStride;
          sample = sample + kStampRows * sampleStride;
        }
      }
    }
    hits_.commit(hitCount, vertices_.nearness.data());
    counters_.sampleTests += stamps * kLanes;
  }

  PlacedVertices vertices_;
  Hits hits_;
  std::array<int32_t, kListSize> quad_, columns_, rows_, periodTop_;
  std::array<int32_t, kWindowSize * kMaxSide + kMaxLanes> sampleOfColumn_;
  std::array<int16_t, kWindowSize * kMaxSide> tableColumn_, periodOfColumn_;
  WidePath wide_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const StampTable& table_;
  const SampleBuffer& samples_;
  Counters& counters_;
  int side_;
  Rect window_;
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
