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
        finest_(setup.pattern.levelFor(grid.viewsRange.high)) {}

  [[nodiscard]] HWY_INLINE bool turnsLens() const {
    return setup_.pattern.needsLensTurned() && grid_.mostLesserViews > float(setup_.pattern.samplesPerPixel());
  }
  /// Otherwise all the grid's vertices are at the tuple itself.
  [[nodiscard]] HWY_INLINE bool blends() const { return coarsest_ < finest_ || turnsLens(); }
  [[nodiscard]] HWY_INLINE int coarsest() const { return coarsest_; }
  [[nodiscard]] HWY_INLINE const Sample& tupleAt(int level) const {
    return setup_.pattern.tuple(stratum_, index_ >> 2 * (finest_ - level), level);
  }

  /// `vertices.read(column)` gives their values, and `vertices.at(step, fraction)` their places in raster space.
  template <class Vertices>
  [[nodiscard]] HWY_INLINE ScreenPoint see(const Vertices& vertices) const {
    const auto placeAt = [&](const Sample& view) OLEMA_INLINE_LAMBDA {
      const MotionStep step(grid_, MotionStep::indexAt(grid_, view.time));
      return vertices.at(step, step.fraction(grid_, view.time));
    };
    const Float views = vertices.read(grid_.viewsNeeded);
    Float3 place = placeAt(tupleAt(coarsest_));
    Float u = tupleAt(coarsest_).u, v = tupleAt(coarsest_).v;
    for (int level = coarsest_ + 1; level <= finest_; ++level) {
      const auto first = float(setup_.pattern.tupleCount(level - 1));
      const Float weight = (views - first) * (1 / first);
      const auto blend = [&](Float from, Float to) OLEMA_INLINE_LAMBDA {
        return select(views > 2 * first, to, select(views > first, lerp(from, to, weight), from));
      };
      const Sample& finer = tupleAt(level);
      Float3 to = placeAt(finer);
      place = {blend(place.x, to.x), blend(place.y, to.y), blend(place.z, to.z)};
      u = blend(u, finer.u);
      v = blend(v, finer.v);
    }
    if (turnsLens()) turnLens(vertices.read(grid_.lesserViews), u, v);
    return Lens(setup_.projection, u, v).see(place);
  }

 private:
  /// By a number of right angles that depends on the tuple's ancestor on level 1, and gradually too.
  HWY_INLINE void turnLens(Float lesserViews, Float& u, Float& v) const {
    constexpr float kRoot = std::numbers::sqrt2_v<float> / 2;
    constexpr std::array<std::array<float, 2>, 4> kHalfTurns{{{1, 0}, {kRoot, kRoot}, {0, 1}, {kRoot, -kRoot}}};
    const auto [cosine, sine] = kHalfTurns[index_ >> 2 * (finest_ - 1)];
    const auto first = float(setup_.pattern.samplesPerPixel());
    const Float weight = min((lesserViews - first) * (1 / first), 1.0F);
    // The square of a complex number has twice its angle.
    const Float x = lerp(1.0F, cosine, weight), y = weight * sine, perSquare = 1.0F / fma(x, x, y * y);
    const Float along = (x * x - y * y) * perSquare, across = 2.0F * x * y * perSquare;
    const Float turnedU = u * along - v * across;
    v = select(lesserViews > first, u * across + v * along, v);
    u = select(lesserViews > first, turnedU, u);
  }

  const Grid& grid_;
  const RasterSetup& setup_;
  int stratum_, index_, coarsest_, finest_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
