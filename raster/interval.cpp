// The Interval rasterizer: for each stratum of lens and time, bound each quad over the stratum, and test the stratum's
// sample in every pixel of that box. Lanes are across quads. It draws any pattern, at a cost that grows with the blur.
#include "raster/rasterizer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/interval.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/hit_queue-inl.h"
#include "raster/kernel/stratum_motion-inl.h"
#include "raster/kernel/wide_path-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

class IntervalKernel {
 public:
  HWY_INLINE IntervalKernel(const Grid& grid, const RasterSetup& setup, const Tile& tile, Counters& counters)
      : colors_(grid),
        queue_(tile, counters),
        wide_(grid, setup, tile, counters),
        grid_(grid),
        setup_(setup),
        samples_(tile.samples),
        counters_(counters),
        window_(grid.bound.pixels.clippedTo(tile.pixels)) {}

  void draw() {
    if (window_.empty()) return;
    const Rect whole = window_;
    for (int stratum = 0; stratum < setup_.pattern.samplesPerPixel(); ++stratum) {
      set_ = {stratum, SampleSet::kAnyTuple, 0, setup_.pattern.stratum(stratum).time};
      if (set_.time.high < grid_.exposure.low || set_.time.low >= grid_.exposure.high) continue;
      const bool byQuarters = setup_.pattern.turnsLensByQuarter();
      for (int quarter = 0; quarter < (byQuarters ? 4 : 1); ++quarter) {
        if (byQuarters) set_.quarter = quarter;
        grid_.rolls(setup_.projection) ? drawRolling(whole) : drawSteps();
      }
    }
    queue_.finish();
  }

 private:
  /// Rows that are bounded together, where vertices are seen at each sample's own instant.
  static constexpr int kBandHeight = 2;

  HWY_INLINE void drawSteps() {
    const int last = MotionStep::indexAt(grid_, set_.time.high);
    for (set_.step = MotionStep::indexAt(grid_, set_.time.low); set_.step <= last; ++set_.step) {
      const StepMotion motion(grid_, set_.step, set_.time);
      if (boundVertices(motion)) drawQuads(motion);
    }
  }

  HWY_NOINLINE void drawRolling(const Rect& window) {
    RollingMotion motion(grid_, setup_.projection, setup_.pattern.stratum(set_.stratum));
    drawBands(motion, window);
  }

  /// What outruns the scan travels as far as the scan does in a window, so the window is halved into bands.
  HWY_NOINLINE void drawBands(RollingMotion& motion, const Rect& window) {
    window_ = window;
    motion.moveTo(window);
    if (!boundVertices(motion)) return;
    if (grid_.outrunning == 0 || window.height() <= kBandHeight) return drawQuads(motion);
    const Rect rows = pixelsReached(motion);
    if (rows.empty()) return;
    const int middle = rows.height() <= kBandHeight ? rows.y1 : rows.y0 + rows.height() / 2;
    drawBands(motion, {rows.x0, rows.y0, rows.x1, middle});
    if (middle < rows.y1) drawBands(motion, {rows.x0, middle, rows.x1, rows.y1});
  }

  /// Of the window, by any of the bounded vertices or the quads between them.
  [[nodiscard]] HWY_INLINE Rect pixelsReached(const RollingMotion& motion) const {
    const float safeDepth = leastSafeDepth(grid_, setup_.projection);
    Pair start = pairOf(32767, 32767), end = pairOf(0, 0);
    for (int i = 0; i < grid_.vertexCount; i += kLanes) {
      if (any(load(&leastDepth_[i]) <= safeDepth)) return pixelsReachedNearTheEye(motion);
      start = min(start, Pair{load(&start_[i])});
      end = max(end, Pair{load(&end_[i])});
    }
    return window_.clippedTo({window_.x0 + minOfLanes(xOf(start)), window_.y0 + minOfLanes(yOf(start)),
                              window_.x0 + maxOfLanes(xOf(end)), window_.y0 + maxOfLanes(yOf(end))});
  }

  [[nodiscard]] HWY_NOINLINE Rect pixelsReachedNearTheEye(const RollingMotion& motion) const {
    ScreenRange range;
    for (int i = 0; i < grid_.vertexCount; i += kLanes) {
      motion.forEachExtreme(i, [&](const Float3& p) OLEMA_INLINE_LAMBDA { range.include(p); });
    }
    return window_.clippedTo(range.bound(setup_.projection).pixels);
  }

  template <class Motion>
  HWY_INLINE void drawQuads(const Motion& motion) {
    firstSample_ = samples_.indexOf(window_.x0, window_.y0, set_.stratum);
    forEachQuads(grid_.runs, [&](const Quads& quads) { drawBoxes(motion, quads); });
  }

  /// Finds, for each vertex, the first pixel whose sample may lie past it and the first whose sample surely does.
  /// Returns false if the whole grid is behind the near plane.
  template <class Motion>
  HWY_INLINE bool boundVertices(const Motion& motion) {
    const Projection& projection = setup_.projection;
    const SamplePattern& pattern = setup_.pattern;
    const Stratum& stratum = pattern.stratum(set_.stratum);
    const auto [u, v] = set_.quarter == SampleSet::kAnyQuarter ? Stratum::LensPart{stratum.u, stratum.v}
                                                               : stratum.quarters[set_.quarter];
    const std::array<Lens, 2> lenses{Lens(projection, u.low, v.low), Lens(projection, u.high, v.high)};
    // Between the ends of the stratum a vertex may come into focus, which moves it by up to kInFocus.
    const float focusing =
        projection.hasLens() ? 2 * Projection::kInFocus * std::max(projection.lensAspect(), 1.0F) : 0;
    const float slack = 2 + projection.viewRadius() * 4e-6F + focusing;
    const Imath::V2i cell(set_.stratum % pattern.side(), set_.stratum / pattern.side());
    const Imath::V2i corner = (Imath::V2i(window_.x0, window_.y0) - projection.centre()) * kSubpixels;

    const auto firstPixel = [&](const Range& range, int axis) {
      return (roundToInt(range.low - slack) - (corner[axis] + pattern.cellStart(cell[axis] + 1) - kSubpixels)) >>
             kSubpixelBits;
    };
    const auto endPixel = [&](const Range& range, int axis) {
      return (roundToInt(range.high + slack) - (corner[axis] + pattern.cellStart(cell[axis]) - kSubpixels)) >>
             kSubpixelBits;
    };
    Range allDepths;
    for (int i = 0; i < grid_.vertexCount; i += kLanes) {
      Range x, y, z;
      motion.forEachExtreme(i, [&](const Float3& p) OLEMA_INLINE_LAMBDA {
        for (const Lens& lens : lenses) {
          ScreenPoint seen = lens.see(p);
          x.include(seen.x);
          y.include(seen.y);
        }
        z.include(p.z);
      });
      store(clampToPair(firstPixel(x, 0), firstPixel(y, 1)).bits, &start_[i]);
      store(clampToPair(endPixel(x, 0), endPixel(y, 1)).bits, &end_[i]);
      store(z.low, &leastDepth_[i]);
      store(z.high, &greatestDepth_[i]);
      allDepths.include(z.high);
    }
    return any(allDepths.high >= projection.nearClip());
  }

  template <class Motion>
  HWY_INLINE void drawBoxes(const Motion& motion, Quads quads) {
    Pair start = pairOf(32767, 32767), end = pairOf(0, 0);
    Float depth = std::numeric_limits<float>::max();
    for (const int corner : {quads.a, quads.b, quads.c, quads.d}) {
      start = min(start, Pair{load(&start_[corner])});
      end = max(end, Pair{load(&end_[corner])});
      depth = min(depth, load(&leastDepth_[corner]));
    }
    if (const uint32_t unsafe = quads.lanes & bitsOf(depth <= leastSafeDepth(grid_, setup_.projection))) {
      uint32_t seen = 0;
      for (const int corner : quads.cornersOf(0)) {
        seen |= bitsOf(load(&greatestDepth_[corner]) >= setup_.projection.nearClip());
      }
      wide_.draw(quads, unsafe & seen, set_, window_);
      quads.lanes &= ~unsafe;
    }
    start = max(start, pairOf(0, 0));
    const Pair size = min(end, pairOf(window_.width(), window_.height())) - start;
    quads.lanes &= bitsOf(min(xOf(size), yOf(size)) > 0);
    if (const uint32_t large = quads.lanes & bitsOf(max(xOf(size), yOf(size)) > kWideQuad); HWY_UNLIKELY(large != 0)) {
      const uint32_t wide = large & alwaysWide(quads);
      wide_.draw(quads, wide, set_, window_);
      quads.lanes &= ~wide;
    }
    if (quads.lanes == 0) return;

    const StepRange steps = motion.stepsOf(quads);
    const Int left = xOf(start) + window_.x0, top = yOf(start) + window_.y0;
    // A quarter has every other pixel each way.
    const int stride = set_.quarter == SampleSet::kAnyQuarter ? 1 : 2;
    const Int firstX = (left ^ set_.quarter) & (stride - 1), firstY = (top ^ set_.quarter / 2) & (stride - 1);
    for (Int y = firstY; quads.lanes & bitsOf(yOf(size) > y); y = y + stride) {
      const uint32_t inRow = quads.lanes & bitsOf(yOf(size) > y);
      for (Int x = firstX; inRow & bitsOf(xOf(size) > x); x = x + stride) {
        test(motion, steps, quads, inRow & bitsOf(xOf(size) > x), left + x, top + y);
      }
    }
  }

  /// The quads whose boxes are large because their corners lie far apart, and not just because they are blurred.
  [[nodiscard]] HWY_INLINE uint32_t alwaysWide(const Quads& quads) const {
    Pair lastStart = pairOf(-32768, -32768), firstEnd = pairOf(32767, 32767);
    for (const int corner : quads.cornersOf(0)) {
      lastStart = max(lastStart, Pair{load(&start_[corner])});
      firstEnd = min(firstEnd, Pair{load(&end_[corner])});
    }
    return bitsOf(max(xOf(lastStart) - xOf(firstEnd), yOf(lastStart) - yOf(firstEnd)) > kWideQuad);
  }

  /// Tests each quad against the sample of its own pixel (x, y).
  template <class Motion>
  HWY_INLINE void test(const Motion& motion, StepRange steps, const Quads& quads, uint32_t lanes, Int x, Int y) {
    const Projection& projection = setup_.projection;
    constexpr int kLast = SamplePattern::kPeriod - 1, kWords = sizeof(Sample) / sizeof(float);
    const Sample* table = setup_.pattern.samplesOf(set_.stratum);
    const Int index = ((y & kLast) * SamplePattern::kPeriod + (x & kLast)) * kWords;
    const Float time = grid_.keyCount > 1 ? gather(&table->time, index) : Float(0.0F);
    lanes &= motion.holds(time) & bitsOf((time >= grid_.exposure.low) & (time < grid_.exposure.high));
    if (lanes == 0) return;
    counters_.sampleTests += std::popcount(lanes);

    const Float u = projection.hasLens() ? gather(&table->u, index) : Float(0.0F);
    const Float v = projection.hasLens() ? gather(&table->v, index) : Float(0.0F);
    const Pair inPixel{gather(reinterpret_cast<const int32_t*>(table), index)};
    const Int sampleX = ((x - projection.centre().x) << kSubpixelBits) + xOf(inPixel);
    const Int sampleY = ((y - projection.centre().y) << kSubpixelBits) + yOf(inPixel);
    const auto snap = [&](const ScreenPoint& p) {
      return clampToPair(roundToInt(p.x) - sampleX, roundToInt(p.y) - sampleY);
    };
    const auto [seenA, seenB, seenC, seenD] = motion.see(quads, steps, {time, v, sampleY, Lens(projection, u, v)});
    const Pair a = snap(seenA), b = snap(seenB), c = snap(seenC), d = snap(seenD);

    const Pair low = min(min(a, b), min(c, d)), high = max(max(a, b), max(c, d));
    lanes &= bitsOf((min(low, pairOf(0, 0)).bits == low.bits) & (max(high, pairOf(0, 0)).bits == high.bits));
    if (lanes == 0) return;
    constexpr int kLimit = (kWideQuad - 1) * kSubpixels;
    const Mask narrow =
        (max(low, pairOf(-kLimit, -kLimit)).bits == low.bits) & (min(high, pairOf(kLimit, kLimit)).bits == high.bits);
    if (const uint32_t wide = lanes & ~bitsOf(narrow)) drawWide(quads, wide, x, y);

    Edges edges = Edges::of(a, b, c, d);
    Coverage coverage = edges.cover(pairOf(0, 0));
    lanes &= bitsOf(narrow & coverage.inside());
    if (lanes == 0) return;
    shade(quads, lanes, edges, coverage,
          {seenA.inverseDepth, select(coverage.mIsD(), seenD.inverseDepth, seenB.inverseDepth), seenC.inverseDepth},
          (y - window_.y0) * samples_.rowStride() + (x - window_.x0) * samples_.side() + firstSample_);
  }

  HWY_INLINE void shade(const Quads& quads, uint32_t lanes, const Edges& edges, const Coverage& coverage,
                        const Corners& inverseDepth, Int sample) {
    const Mask back = showsBack(grid_, edges.winding(coverage));
    const auto color = [&](int channel) OLEMA_INLINE_LAMBDA {
      const auto at = [&](int vertex) { return colors_.at(back, channel, vertex); };
      return Corners{at(quads.a), select(coverage.mIsD(), at(quads.d), at(quads.b)), at(quads.c)};
    };
    Weights weights = coverage.weights(reciprocal(edges.areaB), reciprocal(edges.areaD));
    queue_.add(grid_.doubleSided ? lanes : lanes & ~bitsOf(back),
               withBackBias(grid_, back, interpolate(weights, setup_.flat, color, inverseDepth)), sample);
  }

  HWY_NOINLINE void drawWide(const Quads& quads, uint32_t lanes, Int x, Int y) const {
    std::array<int32_t, kLanes> xs, ys;
    store(x, xs.data());
    store(y, ys.data());
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      wide_.draw(quads.cornersOf(lane), set_, {xs[lane], ys[lane], xs[lane] + 1, ys[lane] + 1});
    }
  }

  ColumnOf<int32_t> start_, end_;  ///< Pairs of pixels from the window's corner.
  Column leastDepth_, greatestDepth_;
  ColorColumns colors_;
  HitQueue queue_;
  WidePath wide_;
  const Grid& grid_;
  const RasterSetup& setup_;
  const SampleBuffer& samples_;
  Counters& counters_;
  Rect window_;
  SampleSet set_;
  int firstSample_ = 0;  ///< The stratum's, in the window's corner.
};

}  // namespace

void drawIntervals(const Grid& grid, const RasterSetup& setup, const Tile& tile, Counters& counters) {
  IntervalKernel(grid, setup, tile, counters).draw();
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(drawIntervals);

std::unique_ptr<Rasterizer> makeIntervalRasterizer(const RasterSetup& setup) {
  return rasterizerFrom([&setup](const Grid& grid, const Tile& tile, Counters& counters) {
    HWY_DYNAMIC_DISPATCH(drawIntervals)(grid, setup, tile, counters);
  });
}

}  // namespace olema
#endif
