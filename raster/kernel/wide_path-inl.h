// Draws, a sample at a time, the rare quads that are too large for 16 bits or that cross the near plane.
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
    std::array<Corner, 4> seen{};
    bool isSeen = false;
    forEachSample(set, pixels, [&](const Sample& sample, const Imath::V2i& at, int index) OLEMA_INLINE_LAMBDA {
      if (MotionStep::indexAt(grid_, sample.time) != set.step || !grid_.isExposedAt(sample.time)) return;
      for (int i = 0; i < 4 && !isSeen; ++i) {
        seen[i] = see(corners[i], vertexAt(step, corners[i], step.fraction(grid_, sample.time)), sample);
      }
      isSeen = oneView;
      test(seen[0].from(at), seen[1].from(at), seen[2].from(at), seen[3].from(at), index);
    });
  }

 private:
  /// Homogeneous. A vertex that can be snapped is, and has w = 1; for any other w = z.
  struct Corner {
    [[nodiscard]] HWY_INLINE Corner from(const Imath::V2i& sample) const {
      return {vertex, x - sample.x * w, y - sample.y * w, w, wOverZ, snapped};
    }

    int vertex;
    double x, y, w;
    float wOverZ;
    bool snapped;
  };

  /// Calls `visit` with each sample, its subpixels from the centre of the frame, and its index in the buffer.
  template <class Visit>
  HWY_INLINE void forEachSample(const SampleSet& set, const Footprint& pixels, Visit visit) const {
    for (int y = pixels.box().y0; y < pixels.box().y1; ++y) {
      const Rect row = pixels.row(y);
      for (int x = row.x0; x < row.x1; ++x) {
        if (set.tuple != SampleSet::kAnyTuple && setup_.pattern.tileMap(x, y, set.level) != set.tuple) continue;
        if (set.quarter != SampleSet::kAnyQuarter && SamplePattern::quarterOf(x, y) != set.quarter) continue;
        const Sample& sample = setup_.pattern.at(x, y, set.stratum);
        visit(sample, (Imath::V2i(x, y) - setup_.projection.centre()) * kSubpixels + Imath::V2i(sample.x, sample.y),
              tile_.samples.indexOf(x, y, set.stratum));
      }
    }
  }

  /// Each corner has one place.
  HWY_NOINLINE void drawTuple(const QuadCorners& corners, const SampleSet& set, const Rect& window) const {
    std::array<Corner, 4> seen{};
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
          seen[i] = see(corners[i], p, view);
        }
      }
      u = hull(u, {view.u, view.u});
      v = hull(v, {view.v, view.v});
    }
    if (blended.turnsLens()) u = v = {-1, 1};
    for (int i = 0; i < 4 && (blended.blends() || blended.turnsLens()); ++i) {
      const ScreenPoint point = blended.see(OneVertex{grid_, corners[i]});
      if (seen[i].snapped && canSnap(point)) seen[i] = snap(corners[i], point);
    }
    forEachSample(set, footprintOf(range, u, v, window),
                  [&](const Sample& /*sample*/, const Imath::V2i& at, int index) OLEMA_INLINE_LAMBDA {
                    test(seen[0].from(at), seen[1].from(at), seen[2].from(at), seen[3].from(at), index);
                  });
  }

  HWY_NOINLINE void drawRolling(const QuadCorners& corners, const SampleSet& set, const Rect& window) const {
    const Projection& projection = setup_.projection;
    // A corner that the scan overtakes has the instant of its own row, which may lie outside the window.
    const bool allOutrun = std::ranges::all_of(corners, [&](int corner) { return grid_.outruns[corner] != 0; });
    const Interval fractions = projection.shutterFractionsOf(allOutrun ? window : grid_.bound.pixels, set.time);
    const StepRange steps = StepRange::of(fractions, grid_.motionSteps());
    const Footprint pixels = footprintOf(corners, set, steps, fractions, window);
    forEachSample(set, pixels, [&](const Sample& sample, const Imath::V2i& at, int index) OLEMA_INLINE_LAMBDA {
      const RollingView view(grid_, projection, steps, sample.time, sample.v);
      const Float own = view.momentOfRow(float(at.y));
      const auto seen = [&](int i) {
        return see(corners[i], view.place(OneVertex{grid_, corners[i]}, own), sample).from(at);
      };
      test(seen(0), seen(1), seen(2), seen(3), index);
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

  static HWY_INLINE bool canSnap(const ScreenPoint& seen) { return firstLane(max(abs(seen.x), abs(seen.y))) < 0x1p30F; }

  static HWY_INLINE Corner snap(int vertex, const ScreenPoint& seen) {
    return {vertex, double(firstLane(roundToInt(seen.x))), double(firstLane(roundToInt(seen.y))),
            1,      firstLane(seen.inverseDepth),          true};
  }

  [[nodiscard]] HWY_INLINE Corner see(int vertex, const Float3& p, const Sample& sample) const {
    const Projection& projection = setup_.projection;
    ScreenPoint seen = Lens(projection, sample.u, sample.v).see(p);
    const double z = firstLane(p.z);
    if (z >= projection.nearClip() && canSnap(seen)) return snap(vertex, seen);
    const double shift = projection.shiftPerInverseDepth() + projection.shiftAtInfinity() * z;
    const double x = firstLane(p.x) + sample.u * shift, y = firstLane(p.y) + sample.v * projection.lensAspect() * shift;
    return {vertex, x, y, z, 1, false};
  }

  static HWY_INLINE double edge(const Corner& from, const Corner& to) { return from.x * to.y - from.y * to.x; }

  /// Whether a ray from the sample along +x crosses the edge; an odd number of crossings is the rule of `Edges`.
  /// In homogeneous coordinates it needs no clipping: depth then tells hits behind the eye.
  static HWY_INLINE bool crossed(const Corner& from, const Corner& to) {
    return (from.y < 0) != (to.y < 0) && (from.y < 0 ? edge(to, from) : edge(from, to)) < 0;
  }

  /// The corners are relative to the sample.
  HWY_INLINE void test(const Corner& a, const Corner& b, const Corner& c, const Corner& d, int sample) const {
    ++counters_.sampleTests;
    const bool viaB = crossed(a, b) != crossed(c, b), viaD = crossed(a, d) != crossed(c, d);
    // A corner that has overflowed would leave the quad open on that side.
    if (viaB == viaD || !std::isfinite(a.x + a.y + b.x + b.y + c.x + c.y + d.x + d.y)) return;
    const bool mIsD = viaD != crossed(a, c);
    const Corner& m = mIsD ? d : b;

    const double ofA = -edge(c, m), ofM = -edge(a, c), ofC = edge(a, m);
    const double area = ofA * a.w + ofM * m.w + ofC * c.w;
    const bool back = ((area > 0) != mIsD) != grid_.mirrored;
    if (back && !grid_.doubleSided) return;

    const bool snapped = a.snapped && m.snapped && c.snapped;
    const double total = ofA * a.wOverZ + ofM * m.wOverZ + ofC * c.wOverZ;
    const float perArea = 1 / float(area);
    const float toM = snapped ? float(ofM) * perArea : float(ofM * m.wOverZ / total);
    const float toC = snapped ? float(ofC) * perArea : float(ofC * c.wOverZ / total);
    const Rgba* side = grid_.colors.data() + (back ? Grid::kColumnSize : 0);
    const auto at = [&](const Corner& corner) { return Fragment::of(&side[corner.vertex].r, corner.wOverZ); };
    StoredSample fragment;
    interpolate(at(a), at(m), at(c), toM, toC, setup_.flat, fragment);
    if (!snapped) {
      fragment.inverseDepth = float(total / area);
      if (!(fragment.inverseDepth > 0 && fragment.inverseDepth <= 1 / setup_.projection.nearClip())) return;
    }
    if (back) fragment.inverseDepth *= grid_.backBias;
    ++counters_.sampleHits;
    tile_.list ? listIfNotHidden(fragment, sample, tile_) : keepIfNearer(fragment, tile_.samples.data()[sample]);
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
