// Where a vertex is seen at one tuple, if its blur lies between two levels of the pattern.
#if defined(OLEMA_RASTER_BLENDED_VIEW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_BLENDED_VIEW_INL_H
#undef OLEMA_RASTER_BLENDED_VIEW_INL_H
#else
#define OLEMA_RASTER_BLENDED_VIEW_INL_H
#endif

#include <numbers>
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
      levels_[level] = {tuple.time, tuple.u, tuple.v, first, 1 / first};
      firstStep_ = std::min(firstStep_, MotionStep::indexAt(grid, tuple.time));
      lastStep_ = std::max(lastStep_, MotionStep::indexAt(grid, tuple.time));
    }
  }

  [[nodiscard]] HWY_INLINE bool turnsLens() const {
    return setup_.pattern.needsLensTurned() && grid_.lesserViewsRange.high > turnsFrom();
  }
  /// Otherwise all the grid's vertices are at `tuple`.
  [[nodiscard]] HWY_INLINE bool blends() const {
    return coarsest_ < finest_ || (turnsLens() && grid_.lesserViewsRange.low <= 2 * turnsFrom());
  }
  [[nodiscard]] HWY_INLINE Sample tuple() const {
    Sample turned = tupleAt(finest_);
    if (turnsLens()) std::tie(turned.u, turned.v) = turnedFully(turned.u, turned.v);
    return turned;
  }
  [[nodiscard]] HWY_INLINE int coarsest() const { return coarsest_; }
  [[nodiscard]] HWY_INLINE const Sample& tupleAt(int level) const {
    return setup_.pattern.tuple(stratum_, index_ >> 2 * (finest_ - level), level);
  }

  /// `vertices.read(column)` gives their values, and `vertices.at(step, fraction)` their places in raster space.
  template <class Vertices>
  [[nodiscard]] HWY_INLINE ScreenPoint see(const Vertices& vertices) const {
    const Float views = vertices.read(grid_.viewsNeeded);
    Float time = levels_[coarsest_].time, u = levels_[coarsest_].u, v = levels_[coarsest_].v;
    for (int index = coarsest_ + 1; index <= finest_; ++index) {
      const Level& level = levels_[index];
      // Exact at both ends, where a neighbouring grid may not blend.
      const Float finer =
          select(views > 2 * level.first, 1.0F, clamp((views - level.first) * level.perView, 0.0F, 1.0F));
      const Float coarser = 1.0F - finer;
      time = fma(finer, level.time, coarser * time);
      u = fma(finer, level.u, coarser * u);
      v = fma(finer, level.v, coarser * v);
    }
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
    float first, perView;  ///< The views at which a vertex starts to go over to it, and how fast it does.
  };

  [[nodiscard]] HWY_INLINE float turnsFrom() const { return float(setup_.pattern.samplesPerPixel()); }

  /// The tuple's ancestor on level 1 decides.
  [[nodiscard]] HWY_INLINE int rightAngles() const { return index_ >> 2 * (finest_ - 1); }

  template <class Number>
  [[nodiscard]] HWY_INLINE std::pair<Number, Number> turnedFully(Number u, Number v) const {
    for (int i = 0; i < rightAngles(); ++i) u = -std::exchange(v, u);
    return {u, v};
  }

  /// Gradually too.
  HWY_INLINE void turnLens(Float lesserViews, Float& u, Float& v) const {
    constexpr float kRoot = std::numbers::sqrt2_v<float> / 2;
    constexpr std::array<std::array<float, 2>, 4> kHalfTurns{{{1, 0}, {kRoot, kRoot}, {0, 1}, {kRoot, -kRoot}}};
    const auto [fullU, fullV] = turnedFully(u, v);
    const Mask isFull = lesserViews > 2 * turnsFrom(), isPartial = (lesserViews > turnsFrom()) & !isFull;
    if (any(isPartial)) {
      const auto [cosine, sine] = kHalfTurns[rightAngles()];
      const Float weight = (lesserViews - turnsFrom()) * (1 / turnsFrom());
      // The square of a complex number has twice its angle.
      const Float x = lerp(1.0F, cosine, weight), y = weight * sine, perSquare = 1.0F / fma(x, x, y * y);
      const Float along = (x * x - y * y) * perSquare, across = 2.0F * x * y * perSquare;
      const Float turnedU = u * along - v * across;
      v = select(isPartial, u * across + v * along, v);
      u = select(isPartial, turnedU, u);
    }
    u = select(isFull, fullU, u);
    v = select(isFull, fullV, v);
  }

  const Grid& grid_;
  const RasterSetup& setup_;
  int stratum_, index_, coarsest_, finest_, firstStep_, lastStep_ = 0;
  std::array<Level, SamplePattern::kMostLevels> levels_{};
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
