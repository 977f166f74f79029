// What Lockstep and Repack share: a quad in each lane, which walks its own box of cells one sample at a time.
#if defined(OLEMA_RASTER_QUAD_BOXES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_QUAD_BOXES_INL_H
#undef OLEMA_RASTER_QUAD_BOXES_INL_H
#else
#define OLEMA_RASTER_QUAD_BOXES_INL_H
#endif

#include "raster/kernel/hit_queue-inl.h"
#include "raster/kernel/stamp_table.h"
#include "raster/kernel/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Corners are subpixels from the window's middle, and cells count from its corner.
struct QuadBoxes {
  /// Row by row.
  [[nodiscard]] HWY_INLINE Pair cellAfter(Pair cell) const {
    return {select(xOf(cell) == xOf(last), wrapToPair(xOf(first), yOf(cell) + 1).bits, cell.bits + 1)};
  }
  [[nodiscard]] HWY_INLINE uint32_t endsAt(Pair cell) const { return bitsOf(cell.bits == last.bits); }

  Pair a, b, c, d;
  Pair first, last;  ///< Cells.
};

/// The phases Setup and Bound for one grid, and the samples of the window that it is being drawn in.
class BoxWindow {
 public:
  HWY_INLINE BoxWindow(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                       Counters& counters)
      : wide_(grid, setup, tile, counters),
        grid_(grid),
        projection_(setup.projection),
        table_(table),
        samples_(tile.samples),
        side_(setup.pattern.side()),
        period_(SamplePattern::kPeriod * side_),
        perPeriod_(divideUp(1 << kQuotientBits, period_)) {}

  /// Calls `visit(quads, boxes)` for the quads that may cover a sample. Those too large or too near for 16 bits are
  /// drawn here instead.
  template <class Visit>
  HWY_INLINE void forEachBoxes(const Rect& window, Visit visit) {
    moveTo(window);
    const float safeDepth = leastSafeDepth(grid_, projection_);
    forEachQuads(grid_.runs, [&](Quads quads) OLEMA_INLINE_LAMBDA {
      uint32_t wide = grid_.depth.low <= safeDepth ? vertices_.takeUnsafe(quads, safeDepth, projection_.nearClip()) : 0;
      const QuadBoxes boxes = bound(quads, wide);
      for (int stratum = 0; wide != 0 && stratum < side_ * side_; ++stratum) {
        wide_.draw(quads, wide, {stratum, SampleSet::kAnyTuple, 0, {}}, window);
      }
      quads.lanes &= facesToDraw(grid_, Edges::of(boxes.a, boxes.b, boxes.c, boxes.d));
      if (quads.lanes != 0) visit(quads, boxes);
    });
  }

  /// Where the sample of each of `lanes` is, in the space of the corners.
  [[nodiscard]] HWY_INLINE Pair sampleIn(Pair cell, uint32_t lanes) const {
    const Pair inPattern = cell + cellsBefore_;
    const Int x = xOf(inPattern), y = yOf(inPattern);
    const Int periodX = x * perPeriod_ >> kQuotientBits, periodY = y * perPeriod_ >> kQuotientBits;
    const Int index = (y - periodY * period_) * table_.rowStride() + (x - periodX * period_);
    const Pair inPeriod{gather(table_.data(), select(maskOf(lanes), index, 0))};
    return inPeriod + (wrapToPair(periodX, periodY) << kPeriodBits) - middleInPattern_;
  }
  [[nodiscard]] HWY_INLINE Int indexOf(Pair cell) const {
    return yOf(cell) * samples_.lineStride() + xOf(cell) + corner_;
  }
  [[nodiscard]] HWY_INLINE const Column& inverseDepth() const { return vertices_.inverseDepth; }

 private:
  /// Enough to divide exactly by a period's cells, across a window at any sample count.
  static constexpr int kQuotientBits = 24;
  static constexpr int kPeriodBits = std::countr_zero(unsigned{SamplePattern::kPeriod}) + kSubpixelBits;

  HWY_INLINE void moveTo(const Rect& window) {
    const Imath::V2i before(window.x0 & (SamplePattern::kPeriod - 1), window.y0 & (SamplePattern::kPeriod - 1));
    cellsBefore_ = pairOf(before.x * side_, before.y * side_);
    middleInPattern_ = pairOf(before.x + kWindowSize / 2, before.y + kWindowSize / 2) << kSubpixelBits;
    lastCell_ = pairOf(window.width() * side_ - 1, window.height() * side_ - 1);
    corner_ = samples_.indexOf(window.x0, window.y0, 0);
    vertices_.place(grid_, projection_, Sample{}, (middleOf(window) - projection_.centre()) * kSubpixels);
  }

  /// Drops from `quads` those outside the window, and moves the large ones to `wide`.
  HWY_INLINE QuadBoxes bound(Quads& quads, uint32_t& wide) const {
    const auto [a, b, c, d] =
        std::array{vertices_.at(quads.a), vertices_.at(quads.b), vertices_.at(quads.c), vertices_.at(quads.d)};
    const Pair low = min(min(a, b), min(c, d)), high = max(max(a, b), max(c, d));
    // Where samples lie at pixels' centres, most of the cells that a micropolygon touches need no test.
    const Pair first = max(cellOf(low, table_.clearAfter()), pairOf(0, 0));
    const Pair last = min(cellOf(high, -table_.clearBefore()), lastCell_);
    quads.lanes &= bitsOf(min(first, last).bits == first.bits);
    const Int extent = max(xOf(high) - xOf(low), yOf(high) - yOf(low));
    wide |= quads.lanes & ~bitsOf(extent < (kWideQuad - 1) * kSubpixels);
    quads.lanes &= ~wide;
    return {a, b, c, d, first, last};
  }

  [[nodiscard]] HWY_INLINE Pair cellOf(Pair point, int shift) const {
    const auto along = [&](Int subpixels) { return (subpixels * side_ >> kSubpixelBits) + kWindowSize / 2 * side_; };
    return wrapToPair(along(xOf(point) + shift), along(yOf(point) + shift));
  }

  PlacedVertices vertices_;
  Pair cellsBefore_, middleInPattern_;  ///< Both from the corner of the period in which the window starts.
  Pair lastCell_;
  WidePath wide_;
  const Grid& grid_;
  const Projection& projection_;
  const StampTable& table_;
  const SampleBuffer& samples_;
  int side_, period_, perPeriod_;
  int corner_ = 0;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
