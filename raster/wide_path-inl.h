// Draws, a sample at a time, the rare quads that are too large for 16 bits or that cross the near plane.
// For any other quad it would give the same bits as the kernels, so the two meet without cracks.
#if defined(OLEMA_RASTER_WIDE_PATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_WIDE_PATH_INL_H
#undef OLEMA_RASTER_WIDE_PATH_INL_H
#else
#define OLEMA_RASTER_WIDE_PATH_INL_H
#endif

#include "core/screen_range-inl.h"
#include "raster/fragment-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The samples of one stratum that lie in one step of a grid's motion.
struct SampleSet {
  static constexpr int kAnyTuple = -1;

  int stratum;
  int tuple;
  int step;
  Interval time;
};

class WidePath {
 public:
  HWY_INLINE WidePath(const Grid& grid, const RasterSetup& setup, const Tile& tile, Counters& counters)
      : grid_(grid), setup_(setup), tile_(tile), counters_(counters) {}

  HWY_INLINE void draw(const Quads& quads, uint32_t lanes, const SampleSet& set, const Rect& window) const {
    for (; HWY_UNLIKELY(lanes != 0); lanes &= lanes - 1) draw(quads.cornersOf(std::countr_zero(lanes)), set, window);
  }

  HWY_NOINLINE void draw(const std::array<int, 4>& corners, const SampleSet& set, const Rect& window) const {
    const MotionStep step(grid_, set.step);
    const Rect pixels = bound(corners, step, set.time).clippedTo(window);
    for (int y = pixels.y0; y < pixels.y1; ++y) {
      for (int x = pixels.x0; x < pixels.x1; ++x) {
        if (set.tuple != SampleSet::kAnyTuple && setup_.pattern.tileMap(x, y) != set.tuple) continue;
        const Sample& sample = setup_.pattern.at(x, y, set.stratum);
        if (MotionStep::indexAt(grid_, sample.time) != set.step) continue;
        const Imath::V2i at =
            (Imath::V2i(x, y) - setup_.projection.centre()) * kSubpixels + Imath::V2i(sample.x, sample.y);
        const auto seen = [&](int i) { return see(corners[i], step, sample, at); };
        test(seen(0), seen(1), seen(2), seen(3), tile_.samples.indexOf(x, y, set.stratum));
      }
    }
  }

 private:
  /// Homogeneous, and relative to the sample. A vertex that can be snapped is, and has w = 1; for any other w = z.
  struct Corner {
    int vertex;
    double x, y, w;
    float wOverZ;
    bool snapped;
  };

  static HWY_INLINE Float3 vertexAt(const MotionStep& step, int vertex, Float fraction) {
    const auto coordinate = [&](int axis) { return lerp(step.from[axis][vertex], step.to[axis][vertex], fraction); };
    return {coordinate(0), coordinate(1), coordinate(2)};
  }

  [[nodiscard]] HWY_INLINE Rect bound(const std::array<int, 4>& corners, const MotionStep& step, Interval time) const {
    ScreenRange range;
    for (const int corner : corners) {
      for (const float end : {time.low, time.high})
        range.include(vertexAt(step, corner, clamp(step.fraction(grid_, end), 0.0F, 1.0F)));
    }
    return range.bound(setup_.projection).pixels;
  }

  [[nodiscard]] HWY_INLINE Corner see(int vertex, const MotionStep& step, const Sample& sample,
                                      const Imath::V2i& at) const {
    const Projection& projection = setup_.projection;
    Float3 p = vertexAt(step, vertex, step.fraction(grid_, sample.time));
    ScreenPoint seen = Lens(projection, sample.u, sample.v).see(p);
    const double z = firstLane(p.z);
    if (z >= projection.nearClip() && firstLane(max(abs(seen.x), abs(seen.y))) < 0x1p30F) {
      const auto relative = [](Float position, int origin) { return double(firstLane(roundToInt(position))) - origin; };
      return {vertex, relative(seen.x, at.x), relative(seen.y, at.y), 1, firstLane(seen.nearness), true};
    }
    const double shift = projection.shiftPerNearness() + projection.shiftAtInfinity() * z;
    const double x = firstLane(p.x) + sample.u * shift, y = firstLane(p.y) + sample.v * projection.lensAspect() * shift;
    return {vertex, x - at.x * z, y - at.y * z, z, 1, false};
  }

  static HWY_INLINE double edge(const Corner& from, const Corner& to) { return from.x * to.y - from.y * to.x; }

  /// Whether a ray from the sample along +x crosses the edge; an odd number of crossings is the rule of `Edges`.
  /// In homogeneous coordinates it needs no clipping: depth then tells hits behind the eye.
  static HWY_INLINE bool crossed(const Corner& from, const Corner& to) {
    return (from.y < 0) != (to.y < 0) && (from.y < 0 ? edge(to, from) : edge(from, to)) < 0;
  }

  HWY_INLINE void test(const Corner& a, const Corner& b, const Corner& c, const Corner& d, int sample) const {
    ++counters_.sampleTests;
    const bool viaB = crossed(a, b) != crossed(c, b), viaD = crossed(a, d) != crossed(c, d);
    if (viaB == viaD) return;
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
      fragment.nearness = float(total / area);
      if (!(fragment.nearness > 0 && fragment.nearness <= 1 / setup_.projection.nearClip())) return;
    }
    ++counters_.sampleHits;
    tile_.list ? listIfNotHidden(fragment, sample, tile_) : keepIfNearer(fragment, tile_.samples.data()[sample]);
  }

  const Grid& grid_;
  const RasterSetup& setup_;
  const Tile& tile_;
  Counters& counters_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
