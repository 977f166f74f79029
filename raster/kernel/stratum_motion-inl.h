// Where the samples of one stratum see a grid's vertices, for the Interval kernel: with all rows exposed together, or
// under a rolling shutter.
#if defined(OLEMA_RASTER_STRATUM_MOTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_STRATUM_MOTION_INL_H
#undef OLEMA_RASTER_STRATUM_MOTION_INL_H
#else
#define OLEMA_RASTER_STRATUM_MOTION_INL_H
#endif

#include "raster/kernel/grid_walk-inl.h"
#include "raster/kernel/position-inl.h"
#include "raster/kernel/rolling_view-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A sample in each lane.
struct SampleLanes {
  Float time, v;
  Int y;  ///< In subpixels from the centre of the frame.
  Lens lens;
};

using SeenCorners = std::array<ScreenPoint, 4>;

/// The part of a stratum that lies in one step.
class StepMotion {
 public:
  HWY_INLINE StepMotion(const Grid& grid, int step, Interval time)
      : early_(clamp(MotionStep(grid, step).fraction(grid, time.low), 0.0F, 1.0F)),
        late_(clamp(MotionStep(grid, step).fraction(grid, time.high), 0.0F, 1.0F)),
        step_(grid, step),
        grid_(grid) {}

  /// Visits points whose hull holds every place of a vector of vertices.
  template <class Visit>
  HWY_INLINE void forEachExtreme(int vertex, Visit visit) const {
    visit(step_.at(vertex, early_));
    visit(step_.at(vertex, late_));
  }

  /// What `see` needs to know of some quads.
  [[nodiscard]] HWY_INLINE StepRange stepsOf(const Quads& /*quads*/) const { return {step_.index, step_.index}; }
  /// The lanes whose samples it has.
  [[nodiscard]] HWY_INLINE uint32_t holds(Float time) const {
    const Float fraction = step_.fraction(grid_, time);
    return bitsOf((fraction >= 0.0F) & (fraction < 1.0F));
  }
  [[nodiscard]] HWY_INLINE SeenCorners see(const Quads& quads, StepRange /*steps*/, const SampleLanes& samples) const {
    const Float fraction = step_.fraction(grid_, samples.time);
    const auto at = [&](int corner) OLEMA_INLINE_LAMBDA { return samples.lens.see(step_.at(corner, fraction)); };
    return {at(quads.a), at(quads.b), at(quads.c), at(quads.d)};
  }

 private:
  Float early_, late_;
  MotionStep step_;
  const Grid& grid_;
};

/// A whole stratum, in one window at a time.
class RollingMotion {
 public:
  HWY_INLINE RollingMotion(const Grid& grid, const Projection& projection, const Stratum& stratum)
      : grid_(grid),
        projection_(projection),
        time_(stratum.time),
        steps_(StepRange::of(projection.shutterFractionsOf(grid.bound.pixels, time_), grid.motionSteps())) {
    for (int i = 0; i < grid.vertexCount && grid.outrunning < grid.vertexCount; i += kLanes) findMeetings(i, stratum.v);
  }

  HWY_INLINE void moveTo(const Rect& window) { ownFractions_ = projection_.shutterFractionsOf(window, time_); }

  template <class Visit>
  HWY_INLINE void forEachExtreme(int vertex, Visit visit) const {
    const VertexLanes vertices{grid_, vertex};
    const Range fractions = shutterFractionsOf(vertex);
    const StepRange steps = stepsIn(fractions);
    const Float early = fractions.low * float(grid_.motionSteps()), late = fractions.high * float(grid_.motionSteps());
    const auto at = [&](Float moment) OLEMA_INLINE_LAMBDA {
      return followSteps(vertices, steps,
                         [&](int step, const Float3& /*start*/, const Float3& /*change*/)
                             OLEMA_INLINE_LAMBDA { return clamp(moment - float(step), 0.0F, 1.0F); });
    };
    const Float3 first = at(early);
    visit(first);
    visit(at(late));
    for (int key = steps.first + 1; key <= steps.last; ++key) {
      visit(select((early < float(key)) & (late > float(key)), vertices.atKey(key), first));
    }
  }

  [[nodiscard]] HWY_INLINE StepRange stepsOf(const Quads& quads) const {
    const Mask used = maskOf(quads.lanes);
    Range all;
    for (const int corner : quads.cornersOf(0)) {
      const Range fractions = shutterFractionsOf(corner);
      all.low = select(used, min(all.low, fractions.low), all.low);
      all.high = select(used, max(all.high, fractions.high), all.high);
    }
    return stepsIn(all);
  }
  [[nodiscard]] static HWY_INLINE uint32_t holds(Float /*time*/) { return kAllLanes; }
  [[nodiscard]] HWY_INLINE SeenCorners see(const Quads& quads, StepRange steps, const SampleLanes& samples) const {
    const RollingView view(grid_, projection_, steps, samples.time, samples.v);
    const Lens& lens = samples.lens;
    if (grid_.outrunning == 0) {
      const auto [a, b, c, d] = view.place(grid_, quads.cornersOf(0));
      return {lens.see(a), lens.see(b), lens.see(c), lens.see(d)};
    }
    const Float own = view.momentOfRow(toFloat(samples.y));
    const auto at = [&](int corner) OLEMA_INLINE_LAMBDA {
      return lens.see(view.place(VertexLanes{grid_, corner}, own));
    };
    return {at(quads.a), at(quads.b), at(quads.c), at(quads.d)};
  }

 private:
  /// A meeting comes later with the sample's time, and moves one way as the sample crosses the lens.
  HWY_INLINE void findMeetings(int vertex, Interval lensV) {
    const auto meeting = [&](float time, float v) OLEMA_INLINE_LAMBDA {
      return RollingView(grid_, projection_, steps_, time, v).momentOfMeeting({grid_, vertex});
    };
    Float early = meeting(time_.low, lensV.low), late = meeting(time_.high, lensV.low);
    if (projection_.hasLens()) {
      early = min(early, meeting(time_.low, lensV.high));
      late = max(late, meeting(time_.high, lensV.high));
    }
    const float perStep = 1 / float(grid_.motionSteps());
    store(early * perStep - RowScan::kRounding, &earliest_[vertex]);
    store(late * perStep + RowScan::kRounding, &latest_[vertex]);
  }

  /// At which the window's samples see a vector of vertices.
  [[nodiscard]] HWY_INLINE Range shutterFractionsOf(int vertex) const {
    const Mask outruns = VertexLanes{grid_, vertex}.outruns();
    Range fractions;
    fractions.low = select(outruns, ownFractions_.low, load(&earliest_[vertex]));
    fractions.high = select(outruns, ownFractions_.high, load(&latest_[vertex]));
    return fractions;
  }

  [[nodiscard]] HWY_INLINE StepRange stepsIn(const Range& fractions) const {
    return steps_.first == steps_.last ? steps_ : StepRange::of(fractions.overLanes(), grid_.motionSteps());
  }

  Column earliest_, latest_;  ///< The fractions at which the scan meets each vertex that does not outrun it.
  const Grid& grid_;
  const Projection& projection_;
  Interval time_;
  StepRange steps_;        ///< Of the whole grid.
  Interval ownFractions_;  ///< Of the window's samples.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
