// Draws, one at a time, the rare quads that are too large for 16 bits or that cross the near plane.
// For any other quad it would give the same bits as the kernels, so the two meet without cracks.
#if defined(OLEMA_RASTER_WIDE_PATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_WIDE_PATH_INL_H
#undef OLEMA_RASTER_WIDE_PATH_INL_H
#else
#define OLEMA_RASTER_WIDE_PATH_INL_H
#endif

#include "core/simd/screen_range-inl.h"
#include "raster/kernel/blended_view-inl.h"
#include "raster/kernel/footprint.h"
#include "raster/kernel/fragment-inl.h"
#include "raster/kernel/rolling_view-inl.h"
#include "raster/kernel/wide_quad-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The samples of one stratum that lie in one step of a grid's motion; or in any, if the grid rolls.
struct SampleSet {
  static constexpr int kAnyTuple = -1, kAnyQuarter = -1;

  int stratum;
  int tuple;
  int step;
  Interval time;
  int level = 0;  ///< Of the tuple.
  int quarter = kAnyQuarter;
};

class WidePath {
 public:
  HWY_INLINE WidePath(const Grid& grid, const RasterSetup& setup, const Tile& tile, Counters& counters)
      : grid_(grid), setup_(setup), tile_(tile), counters_(counters) {}

  HWY_INLINE void draw(const Quads& quads, uint32_t lanes, const SampleSet& set, const Rect& window) const {
    for (; HWY_UNLIKELY(lanes != 0); lanes &= lanes - 1) draw(quads.cornersOf(std::countr_zero(lanes)), set, window);
  }

  HWY_NOINLINE void draw(const QuadCorners& corners, const SampleSet& set, const Rect& window) const {
    if (grid_.rolls(setup_.projection)) return drawRolling(corners, set, window);
    if (set.tuple != SampleSet::kAnyTuple) return drawTuple(corners, set, window);
    const MotionStep step(grid_, set.step);
    const Footprint pixels = footprintOf(corners, set, {set.step, set.step}, set.time, window);
    const bool oneView = grid_.keyCount == 1 && !setup_.projection.hasLens();
    WideQuad quad;
    bool isSeen = false;
    const auto isExposed = [&](float time) {
      return MotionStep::indexAt(grid_, time) == set.step && grid_.isExposedAt(time);
    };
    forEachSamples(set, pixels, isExposed, [&](const WideSamples& samples) OLEMA_INLINE_LAMBDA {
      const Float fraction = step.fraction(grid_, load(samples.time.data()));
      for (int i = 0; i < 4 && !isSeen; ++i) see(quad[i], vertexAt(step, corners[i], fraction), samples);
      isSeen = oneView;
      test(corners, quad, samples);
    });
  }

 private:
  static bool atAnyTime(float /*time*/) { return true; }

  template <class Takes, class Visit>
  HWY_INLINE void forEachSamples(const SampleSet& set, const Footprint& pixels, Takes takes, Visit visit) const {
    const Imath::V2i centre = setup_.projection.centre();
    const int side = tile_.samples.side();
    WideSamples samples;
    int count = 0;
    const auto flush = [&]() OLEMA_INLINE_LAMBDA {
      samples.count = std::exchange(count, 0);
      visit(samples);
    };
    for (int y = pixels.box().y0; y < pixels.box().y1; ++y) {
      const Rect row = pixels.row(y);
      for (int x = row.x0, index = tile_.samples.indexOf(x, y, set.stratum); x < row.x1; ++x, index += side) {
        if (set.tuple != SampleSet::kAnyTuple && setup_.pattern.tileMap(x, y, set.level) != set.tuple) continue;
        if (set.quarter != SampleSet::kAnyQuarter && SamplePattern::quarterOf(x, y) != set.quarter) continue;
        const Sample& sample = setup_.pattern.at(x, y, set.stratum);
        if (!takes(sample.time)) continue;
        samples.x[count] = (x - centre.x) * kSubpixels + sample.x;
        samples.y[count] = (y - centre.y) * kSubpixels + sample.y;
        samples.index[count] = index;
        samples.time[count] = sample.time;
        samples.u[count] = sample.u;
        samples.v[count] = sample.v;
        if (++count == kDoubleLanes) flush();
      }
    }
    if (count > 0) flush();
  }

  /// Each corner has one place.
  HWY_NOINLINE void drawTuple(const QuadCorners& corners, const SampleSet& set, const Rect& window) const {
    WideQuad quad;
    ScreenRange range;
    Interval u{1, -1}, v{1, -1};
    points_.clear();
    const BlendedView blended(grid_, setup_, set.stratum, set.tuple);
    for (int level = blended.coarsest(); level <= set.level; ++level) {
      const Sample& view = blended.tupleAt(level);
      const MotionStep step(grid_, MotionStep::indexAt(grid_, view.time));
      for (int i = 0; i < 4; ++i) {
        const Float3 p = vertexAt(step, corners[i], step.fraction(grid_, view.time));
        include(p, range);
        if (level == 0 || setup_.pattern.levelFor(grid_.viewsNeeded[corners[i]] / 2) >= level) {
          quad[i].see(setup_.projection, p, view.u, view.v);
        }
      }
      u = hull(u, {view.u, view.u});
      v = hull(v, {view.v, view.v});
    }
    if (blended.turnsLens()) u = v = {-1, 1};
    for (int i = 0; i < 4 && (blended.blends() || blended.turnsLens()); ++i) {
      const ScreenPoint point = blended.see(OneVertex{grid_, corners[i]});
      if (hn::AllTrue(DoubleTag(), quad[i].snapped) && all(WideCorner::canSnap(point))) quad[i].snap(point);
    }
    forEachSamples(set, footprintOf(range, u, v, window), atAnyTime,
                   [&](const WideSamples& samples) OLEMA_INLINE_LAMBDA { test(corners, quad, samples); });
  }

  HWY_NOINLINE void drawRolling(const QuadCorners& corners, const SampleSet& set, const Rect& window) const {
    const Projection& projection = setup_.projection;
    // A corner that the scan overtakes has the instant of its own row, which may lie outside the window.
    const bool allOutrun = std::ranges::all_of(corners, [&](int corner) { return grid_.outruns[corner] != 0; });
    const Interval fractions = projection.shutterFractionsOf(allOutrun ? window : grid_.bound.pixels, set.time);
    const StepRange steps = StepRange::of(fractions, grid_.motionSteps());
    const Footprint pixels = footprintOf(corners, set, steps, fractions, window);
    forEachSamples(set, pixels, atAnyTime, [&](const WideSamples& samples) OLEMA_INLINE_LAMBDA {
      const RollingView view(grid_, projection, steps, load(samples.time.data()), load(samples.v.data()));
      const Float own = view.momentOfRow(toFloat(load(samples.y.data())));
      WideQuad quad;
      for (int i = 0; i < 4; ++i) see(quad[i], view.place(OneVertex{grid_, corners[i]}, own), samples);
      test(corners, quad, samples);
    });
  }

  [[nodiscard]] HWY_INLINE Float3 vertexAt(const MotionStep& step, int vertex, Float fraction) const {
    return OneVertex{grid_, vertex}.at(step, fraction);
  }

  [[nodiscard]] HWY_INLINE Footprint footprintOf(const QuadCorners& corners, const SampleSet& set, StepRange steps,
                                                 Interval fractions, const Rect& window) const {
    ScreenRange range;
    points_.clear();
    const auto includeQuad = [&](int index, float shutterFraction) OLEMA_INLINE_LAMBDA {
      const MotionStep step(grid_, index);
      for (const int corner : corners) {
        include(vertexAt(step, corner, clamp(step.fraction(grid_, shutterFraction), 0.0F, 1.0F)), range);
      }
    };
    for (int step = steps.first; step <= steps.last; ++step) {
      includeQuad(step, fractions.low);
      if (grid_.keyCount > 1 && fractions.high > fractions.low) includeQuad(step, fractions.high);
    }
    const Stratum& stratum = setup_.pattern.stratum(set.stratum);
    if (set.tuple == SampleSet::kAnyTuple) return footprintOf(range, stratum.u, stratum.v, window);
    const Sample& tuple = setup_.pattern.tuple(set.stratum, set.tuple);
    return footprintOf(range, {tuple.u, tuple.u}, {tuple.v, tuple.v}, window);
  }

  HWY_INLINE void include(const Float3& p, ScreenRange& range) const {
    range.include(p);
    points_.emplace_back(firstLane(p.x), firstLane(p.y), firstLane(p.z));
  }

  /// Of the points that have been included.
  [[nodiscard]] HWY_INLINE Footprint footprintOf(const ScreenRange& range, Interval u, Interval v,
                                                 const Rect& window) const {
    constexpr size_t kWorthNarrowing = 64;  // Pixels.
    const Rect box = range.bound(setup_.projection).pixels.clippedTo(window);
    return box.area() < kWorthNarrowing ? Footprint(box) : Footprint(box, points_, setup_.projection, u, v);
  }

  HWY_NOINLINE void see(WideCorner& corner, const Float3& p, const WideSamples& samples) const {
    corner.see(setup_.projection, p, load(samples.u.data()), load(samples.v.data()));
  }

  HWY_NOINLINE void test(const QuadCorners& corners, const WideQuad& quad, const WideSamples& samples) const {
    counters_.sampleTests += samples.count;
    WideCoverage coverage(quad, samples);
    if (coverage.lanes() == 0) return;
    const WideHits hits = coverage.hits();
    const float nearest = 1 / setup_.projection.nearClip();
    for (uint32_t lanes = coverage.lanes(); lanes != 0; lanes &= lanes - 1) {
      const int i = std::countr_zero(lanes);
      const auto isIn = [&](uint32_t some) { return (some >> i & 1) != 0; };
      const bool back = isIn(hits.clockwise) != grid_.mirrored;
      if (back && !grid_.doubleSided) continue;
      const Rgba* side = grid_.colors.data() + (back ? Grid::kColumnSize : 0);
      const auto at = [&](int corner) { return Fragment::of(&side[corners[corner]].r, quad[corner].wOverZ[i]); };
      StoredSample fragment;
      interpolate(at(0), at(1 + 2 * int(isIn(hits.mIsD))), at(2), hits.toM[i], hits.toC[i], setup_.flat, fragment);
      if (!isIn(hits.snapped)) {
        fragment.inverseDepth = hits.inverseDepth[i];
        if (!(fragment.inverseDepth > 0 && fragment.inverseDepth <= nearest)) continue;
      }
      if (back) fragment.inverseDepth *= grid_.backBias;
      ++counters_.sampleHits;
      const int sample = samples.index[i];
      tile_.list ? listIfNotHidden(fragment, sample, tile_) : keepIfNearer(fragment, tile_.samples.data()[sample]);
    }
  }

  const Grid& grid_;
  const RasterSetup& setup_;
  const Tile& tile_;
  Counters& counters_;
  mutable std::vector<Vec3f> points_;  ///< Scratch memory.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
