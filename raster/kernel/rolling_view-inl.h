// Where a moving vertex is under a rolling shutter, whose time depends on the row, as the row does on the time.
//
// A vertex that the scan overtakes has one place for each time and point of the lens, which is solved for, so a tuple
// still places it once. One that may outrun the scan has several, and is taken at each sample's own instant. The vertex
// alone decides which it is, so every sample sees it in one place, and quads of the two kinds meet without cracks.
#if defined(OLEMA_RASTER_ROLLING_VIEW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_ROLLING_VIEW_INL_H
#undef OLEMA_RASTER_ROLLING_VIEW_INL_H
#else
#define OLEMA_RASTER_ROLLING_VIEW_INL_H
#endif

#include "core/grid.h"
#include "raster/kernel/position-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Follows vertices along their steps. `fractionIn(step, start, change)` is 0 for a step that they have yet to begin.
template <class Vertices, class FractionIn>
HWY_INLINE Float3 followSteps(const Vertices& vertices, StepRange steps, FractionIn fractionIn) {
  const auto along = [&](int step, Float& fraction) OLEMA_INLINE_LAMBDA {
    const Float3 start = vertices.atKey(step), change = vertices.atKey(step + 1) - start;
    fraction = fractionIn(step, start, change);
    return fma(change, fraction, start);
  };
  Float fraction;
  Float3 position = along(steps.first, fraction);
  for (int step = steps.first + 1; HWY_UNLIKELY(step <= steps.last); ++step) {
    const Float3 later = along(step, fraction);
    position = select(fraction > 0.0F, later, position);
  }
  return position;
}

/// A sample's time and height on the lens in each lane. An instant is counted in steps of the grid's motion.
class RollingView {
 public:
  /// `steps` hold every instant that is asked for.
  HWY_INLINE RollingView(const Grid& grid, const Projection& projection, StepRange steps, Float time, Float lensV)
      : steps_(steps) {
    const RowScan& scan = projection.scan();
    const auto count = float(grid.motionSteps());
    const Float down = lensV * projection.lensAspect();
    perSubpixel_ = count * scan.perSubpixel;
    earliest_ = time * (count * scan.exposure);
    latest_ = earliest_ + count * scan.longestDelay();
    atCentre_ = earliest_ + count * scan.atCentre;
    atInfinity_ = fma(down * projection.shiftAtInfinity(), perSubpixel_, atCentre_);
    lensY_ = down * projection.shiftPerInverseDepth();
  }

  /// `y` is in subpixels from the centre of the frame.
  [[nodiscard]] HWY_INLINE Float momentOfRow(Float y) const {
    return clamp(fma(y, perSubpixel_, atCentre_), earliest_, latest_);
  }

  /// When the scan meets vertices that do not outrun it.
  [[nodiscard]] HWY_INLINE Float momentOfMeeting(const VertexLanes& vertices) const {
    Float moment = float(steps_.first);
    for (int step = steps_.first; step <= steps_.last; ++step) {
      const Float3 start = vertices.atKey(step);
      moment = moment + meetingIn(step, start, vertices.atKey(step + 1) - start);
    }
    return moment;
  }

  /// For vertices that do not outrun the scan.
  [[nodiscard]] HWY_INLINE Float3 place(const VertexLanes& vertices) const {
    return followSteps(vertices, steps_, [&](int step, const Float3& start, const Float3& change) OLEMA_INLINE_LAMBDA {
      return meetingIn(step, start, change);
    });
  }

  /// The same for a quad's corners. Each is a long chain of slow operations, so all are begun before any is finished.
  [[nodiscard]] HWY_INLINE std::array<Float3, 4> place(const Grid& grid, const std::array<int, 4>& corners) const {
    const auto forEachCorner = [](auto visit) OLEMA_INLINE_LAMBDA {
      return std::array{visit(0), visit(1), visit(2), visit(3)};
    };
    const int step = steps_.first;
    if (step != steps_.last) return forEachCorner([&](int i) OLEMA_INLINE_LAMBDA { return place({grid, corners[i]}); });
    const Column3 &from = grid.keys[step], &to = grid.keys[step + 1];
    const auto start = [&](int i) OLEMA_INLINE_LAMBDA { return load(from, corners[i]); };
    const auto change = [&](int i) OLEMA_INLINE_LAMBDA { return load(to, corners[i]) - start(i); };
    const auto roots = forEachCorner([&](int i) OLEMA_INLINE_LAMBDA { return solve(step, start(i), change(i)); });
    const auto fractions = forEachCorner([&](int i) OLEMA_INLINE_LAMBDA { return fractionOf(step, roots[i]); });
    return forEachCorner([&](int i) OLEMA_INLINE_LAMBDA { return fma(change(i), fractions[i], start(i)); });
  }

  /// For any vertices, as a sample sees them whose row has the instant `own`.
  template <class Vertices>
  [[nodiscard]] HWY_INLINE Float3 place(const Vertices& vertices, Float own) const {
    const Mask outruns = vertices.outruns();
    return followSteps(vertices, steps_, [&](int step, const Float3& start, const Float3& change) OLEMA_INLINE_LAMBDA {
      const Float atOwn = clamp(own - float(step), 0.0F, 1.0F);
      return all(outruns) ? atOwn : select(outruns, atOwn, meetingIn(step, start, change));
    });
  }

 private:
  struct Root {
    Float numerator, denominator;
  };

  /// The fraction f of a step at which the row that sees a vertex has the instant `step + f`. The row is a ratio of two
  /// linear functions of f, so f is a root of a quadratic, here in the form that holds at constant depth too.
  [[nodiscard]] HWY_INLINE Root solve(int step, const Float3& start, const Float3& change) const {
    const Float base = atInfinity_ - float(step);
    const Float linear = start.z - fma(base, change.z, perSubpixel_ * change.y);
    const Float constant = 2.0F * fma(base, start.z, perSubpixel_ * (start.y + lensY_));
    return {constant, linear + sqrt(max(fma(2.0F * change.z, constant, linear * linear), 0.0F))};
  }

  /// Held to the step, and to the instants of the frame's rows.
  [[nodiscard]] HWY_INLINE Float fractionOf(int step, const Root& root) const {
    const auto inStep = [&](Float moment) OLEMA_INLINE_LAMBDA { return clamp(moment - float(step), 0.0F, 1.0F); };
    return clamp(root.numerator / max(root.denominator, 1e-30F), inStep(earliest_), inStep(latest_));
  }

  [[nodiscard]] HWY_INLINE Float meetingIn(int step, const Float3& start, const Float3& change) const {
    return fractionOf(step, solve(step, start, change));
  }

  Float perSubpixel_, earliest_, latest_, atCentre_;
  Float atInfinity_;  ///< The instant of a far point on the axis, which the lens moves off the centre.
  Float lensY_;       ///< What the lens adds to a homogeneous y.
  StepRange steps_;
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
