// Where a vertex is seen at one tuple, if its blur lies between two levels of the pattern.
#if defined(OLEMA_RASTER_BLENDED_VIEW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_BLENDED_VIEW_INL_H
#undef OLEMA_RASTER_BLENDED_VIEW_INL_H
#else
#define OLEMA_RASTER_BLENDED_VIEW_INL_H
#endif

#include "raster/kernel/lanes-inl.h"
#include "raster/kernel/position-inl.h"
#include "raster/rasterizer.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A vertex goes over from a tuple's parent to the tuple itself as the views that it needs double. At once, it would
/// fold the surface. Its place depends on nothing else in its grid.
class BlendedView {
 public:
  /// `index` is on the finest level that the grid needs.
  HWY_INLINE BlendedView(const Grid& grid, const RasterSetup& setup, int stratum, int index)
      : grid_(grid),
        setup_(setup),
        stratum_(stratum),
        index_(index),
        coarsest_(setup.pattern.levelFor(grid.viewsRange.low / 2)),
        finest_(setup.pattern.levelFor(grid.viewsRange.high)),
        firstStep_(grid.motionSteps()) {
    for (int level = coarsest_; level <= finest_; ++level) {
      const Sample& tuple = tupleAt(level);
      const float first = float(setup.pattern.tupleCount(level)) / 4;
      levels_[level] = {tuple.time, tuple.u, tuple.v, first};
      firstStep_ = std::min(firstStep_, MotionStep::indexAt(grid, tuple.time));
      lastStep_ = std::max(lastStep_, MotionStep::indexAt(grid, tuple.time));
    }
  }

  /// Whether the lens is turned for that level's sake, for any vertex.
  [[nodiscard]] HWY_INLINE bool turnsLens(int level = 1) const {
    return setup_.pattern.needsLensTurned() && level <= kLastTurnedLevel &&
           grid_.lesserViewsRange.high > turnsFrom(level);
  }
  /// Otherwise all the grid's vertices are at `tuple`.
  [[nodiscard]] HWY_INLINE bool blends() const {
    const auto turnsPartly = [&](int level) {
      return turnsLens(level) && grid_.lesserViewsRange.low <= 2 * turnsFrom(level);
    };
    return coarsest_ < finest_ || turnsPartly(1) || turnsPartly(kLastTurnedLevel);
  }
  [[nodiscard]] HWY_INLINE Sample tuple() const {
    Sample turned = tupleAt(finest_);
    if (!turnsLens()) return turned;
    Float u = turned.u, v = turned.v;
    turnLens(grid_.lesserViewsRange.low, u, v);
    turned.u = minOfLanes(u);
    turned.v = minOfLanes(v);
    return turned;
  }
  [[nodiscard]] HWY_INLINE int coarsest() const { return coarsest_; }
  [[nodiscard]] HWY_INLINE const Sample& tupleAt(int level) const {
    return setup_.pattern.tuple(stratum_, index_ >> 2 * (finest_ - level), level);
  }

  struct Tuples {
    Float time, u, v;
  };
  /// For vertices that need those views, before the lens is turned.
  [[nodiscard]] HWY_INLINE Tuples blend(Float views) const {
    Float time = levels_[coarsest_].time, u = levels_[coarsest_].u, v = levels_[coarsest_].v;
    for (int index = coarsest_ + 1; index <= finest_; ++index) {
      const Level& level = levels_[index];
      const Float finer = goneOver(views, level.first);
      const Float coarser = 1.0F - finer;
      time = fma(finer, level.time, coarser * time);
      u = fma(finer, level.u, coarser * u);
      v = fma(finer, level.v, coarser * v);
    }
    return {time, u, v};
  }

  /// The tuple's ancestor on level 1 gives it a number of right angles, and that on level 2 of quarters of one.
  HWY_INLINE void turnLens(Float lesserViews, Float& u, Float& v) const {
    // The cosine and sine of half of each angle.
    static constexpr std::array<std::array<Vec2f, 4>, kLastTurnedLevel> kHalfTurns{
        {{{{1, 0}, {0.707107F, 0.707107F}, {0, 1}, {0.707107F, -0.707107F}}},
         {{{1, 0}, {0.980785F, 0.195090F}, {0.923880F, 0.382683F}, {0.980785F, -0.195090F}}}}};
    for (int level = 1; turnsLens(level); ++level) {
      const Vec2f& half = kHalfTurns[level - 1][index_ >> 2 * (finest_ - level) & 3];
      const Float weight = goneOver(lesserViews, turnsFrom(level));
      // The square of a complex number has twice its angle.
      const Float x = lerp(1.0F, half.x, weight), y = weight * half.y, perSquare = 1.0F / fma(x, x, y * y);
      const Float along = (x * x - y * y) * perSquare, across = 2.0F * x * y * perSquare;
      const Float turnedU = u * along - v * across;
      v = u * across + v * along;
      u = turnedU;
    }
  }

  /// `vertices.read(column)` gives their values, and `vertices.at(step, fraction)` their places in raster space.
  template <class Vertices>
  [[nodiscard]] HWY_INLINE ScreenPoint see(const Vertices& vertices) const {
    auto [time, u, v] = blend(vertices.read(grid_.viewsNeeded));
    const MotionStep first(grid_, firstStep_);
    Float3 place = vertices.at(first, first.fraction(grid_, time));
    for (int index = firstStep_ + 1; index <= lastStep_; ++index) {
      const MotionStep step(grid_, index);
      const Float fraction = step.fraction(grid_, time);
      place = select(fraction >= 0.0F, vertices.at(step, fraction), place);
    }
    if (turnsLens()) turnLens(vertices.read(grid_.lesserViews), u, v);
    return Lens(setup_.projection, u, v).see(place);
  }

 private:
  struct Level {
    float time, u, v;
    float first;  ///< The views at which a vertex starts to go over to it.
  };

  static constexpr int kLastTurnedLevel = 2;

  /// The views at which that level's turn begins.
  [[nodiscard]] HWY_INLINE float turnsFrom(int level) const { return float(setup_.pattern.tupleCount(level - 1)); }

  /// From 0 to 1 as `views` doubles from `first`. Exact at both ends, where a neighbouring grid may not blend.
  HWY_INLINE static Float goneOver(Float views, float first) {
    return select(views > 2 * first, 1.0F, clamp((views - first) * (1 / first), 0.0F, 1.0F));
  }

  const Grid& grid_;
  const RasterSetup& setup_;
  int stratum_, index_, coarsest_, finest_, firstStep_, lastStep_ = 0;
  std::array<Level, SamplePattern::kMostLevels> levels_{};
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
