// The 2D rasterizer. Quads are set up with lanes across quads, and their boxes cut into upright strips for a stamp.
#include "raster/no_motion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/kernel/stamp.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/stamp_strips-inl.h"
#include "raster/kernel/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// For a quad in each lane: the band along its diagonal that holds it. A slanted sliver fills little of its box.
class SlantedBand {
 public:
  HWY_INLINE explicit SlantedBand(const std::array<Pair, 4>& corners) {
    const Float run = toFloat(xOf(corners[2] - corners[0])), rise = toFloat(yOf(corners[2] - corners[0]));
    slope_ = select(abs(rise) < abs(run) * kSteepest, rise / run, 0.0F);
    for (const Pair& corner : corners) heights_.include(fma(-slope_, toFloat(xOf(corner)), toFloat(yOf(corner))));
  }

  /// In subpixels, with room for rounding.
  [[nodiscard]] HWY_INLINE Range rowsOver(Float left, Float right) const {
    constexpr float kSlack = 2 + 2 * kSteepest;
    Range rows;
    rows.low = heights_.low + min(slope_ * left, slope_ * right) - kSlack;
    rows.high = heights_.high + max(slope_ * left, slope_ * right) + kSlack;
    return rows;
  }

 private:
  static constexpr float kSteepest = 8;

  Float slope_;
  Range heights_;
};

class StampKernel {
 public:
  HWY_INLINE StampKernel(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                         Counters& counters)
      : strips_(grid, vertices_.inverseDepth, table, setup, tile, counters),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        projection_(setup.projection),
        tile_(tile),
        side_(setup.pattern.side()),
        tableStride_(table.rowStride()) {}

  void draw(const Rect& window) {
    window_ = window;
    cells_ = cellsOf(window);
    // Where the grid's bound ends the window, a stamp may hang over it as far as the tile, which is this thread's.
    const Rect& bound = grid_.bound.pixels;
    strips_.start(cells_, cellsOf({window.x0, window.y0, bound.x1 > window.x1 ? window.x1 : tile_.pixels.x1,
                                   bound.y1 > window.y1 ? window.y1 : tile_.pixels.y1}));
    vertices_.place(grid_, projection_, Sample{}, (middleOf(window) - projection_.centre()) * kSubpixels);

    const float safeDepth = leastSafeDepth(grid_, projection_);
    forEachQuads(grid_.runs, [&](Quads quads) OLEMA_INLINE_LAMBDA {
      if (grid_.depth.low <= safeDepth) drawWide(quads, vertices_.takeUnsafe(quads, safeDepth, projection_.nearClip()));
      cutIntoStrips(quads);
    });
    strips_.finish();
  }

 private:
  /// Along one axis: where a cell is in the pattern's period, and how far from the window's middle that period starts.
  struct InPeriod {
    Int cell, subpixels;
  };

  /// Cells count from the corner of the buffer.
  [[nodiscard]] HWY_INLINE Rect cellsOf(const Rect& pixels) const {
    const Rect& all = tile_.samples.pixels();
    return {(pixels.x0 - all.x0) * side_, (pixels.y0 - all.y0) * side_, (pixels.x1 - all.x0) * side_,
            (pixels.y1 - all.y0) * side_};
  }

  [[nodiscard]] HWY_INLINE InPeriod inPeriod(Int cell, int windowCell, int windowPixel) const {
    constexpr int kPeriod = SamplePattern::kPeriod;
    const int pixelsBefore = windowPixel & (kPeriod - 1);
    const Int fromFirst = cell + (pixelsBefore * side_ - windowCell);
    const Int period = roundToInt(floor((toFloat(fromFirst) + 0.5F) * (1 / float(kPeriod * side_))));
    const Int pixels = period * kPeriod - (pixelsBefore + kWindowSize / 2);
    return {fromFirst - period * (kPeriod * side_), pixels << kSubpixelBits};
  }

  HWY_INLINE void drawWide(const Quads& quads, uint32_t lanes) const {
    for (int stratum = 0; HWY_UNLIKELY(lanes != 0) && stratum < side_ * side_; ++stratum) {
      wide_.draw(quads, lanes, {stratum, SampleSet::kAnyTuple, 0, {}}, window_);
    }
  }

  HWY_INLINE void cutIntoStrips(Quads quads) {
    const Pair a = vertices_.at(quads.a), b = vertices_.at(quads.b);
    const Pair c = vertices_.at(quads.c), d = vertices_.at(quads.d);
    const Pair low = min(min(a, b), min(c, d)), high = max(max(a, b), max(c, d));
    const auto cell = [&](Int subpixels, int first) {
      return (subpixels * side_ >> kSubpixelBits) + (first + kWindowSize / 2 * side_);
    };
    const Int left = max(cell(xOf(low), cells_.x0), cells_.x0), right = min(cell(xOf(high), cells_.x0 + 1), cells_.x1);
    const Int top = max(cell(yOf(low), cells_.y0), cells_.y0), bottom = min(cell(yOf(high), cells_.y0 + 1), cells_.y1);
    const uint32_t inWindow = quads.lanes & bitsOf((left < right) & (top < bottom));
    quads.lanes = inWindow & bitsOf(max(xOf(high) - xOf(low), yOf(high) - yOf(low)) < (kWideQuad - 1) * kSubpixels);
    drawWide(quads, inWindow & ~quads.lanes);

    Edges edges = Edges::of(a, b, c, d);
    quads.lanes &= facesToDraw(grid_, edges);

    if (quads.lanes == 0) return;
    strips_.open(quads, edges);

    const auto addStrips = [&](uint32_t lanes, Int column, Int first, Int end,
                               const InPeriod& down) OLEMA_INLINE_LAMBDA {
      const InPeriod across = inPeriod(column, cells_.x0, window_.x0);
      strips_.add({lanes, a - wrapToPair(across.subpixels, down.subpixels), down.cell * tableStride_ + across.cell,
                   column, first, right - column, end - first});
    };
    if (HWY_LIKELY((quads.lanes & bitsOf(right - left > 2 * WideStamp::kColumns)) == 0)) {
      const InPeriod down = inPeriod(top, cells_.y0, window_.y0);
      for (Int column = left; quads.lanes != 0; quads.lanes &= bitsOf(column < right)) {
        addStrips(quads.lanes, column, top, bottom, down);
        column = column + WideStamp::kColumns;
      }
      return;
    }

    const SlantedBand band({a, b, c, d});
    const float cellSize = float(kSubpixels) / float(side_);
    for (Int column = left; quads.lanes != 0; quads.lanes &= bitsOf(column < right)) {
      const Float from = toFloat(column - (cells_.x0 + kWindowSize / 2 * side_)) * cellSize;
      const Range rows = band.rowsOver(from, from + cellSize * WideStamp::kColumns);
      const Int first = max(cell(roundToInt(rows.low), cells_.y0), top),
                end = min(cell(roundToInt(rows.high), cells_.y0 + 1), bottom);
      addStrips(quads.lanes & bitsOf(first < end), column, first, end, inPeriod(first, cells_.y0, window_.y0));
      column = column + WideStamp::kColumns;
    }
  }

  PlacedVertices vertices_;
  StripList strips_;
  Rect window_, cells_;

  WidePath wide_;
  const Grid& grid_;
  const Projection& projection_;
  const Tile& tile_;
  int side_, tableStride_;
};

}  // namespace

void drawStamps(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                Counters& counters) {
  drawInWindows(grid, tile, StampKernel(grid, setup, table, tile, counters));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(drawStamps);

std::unique_ptr<Rasterizer> makeStampRasterizer(const RasterSetup& setup) {
  return makeTableRasterizer(setup, [](auto&... arguments) { HWY_DYNAMIC_DISPATCH(drawStamps)(arguments...); });
}

}  // namespace olema
#endif
