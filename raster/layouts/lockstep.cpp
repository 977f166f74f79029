// Lockstep, which is also the layout of NoMotion in Fatahalian et al. 2009, section 4.1: a vector of quads goes through
// Test and Process together, until the largest box is done.
#include "raster/no_motion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/layouts/lockstep.cpp"
#include <hwy/foreach_target.h>

#include "raster/layouts/quad_boxes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

class LockstepKernel {
 public:
  HWY_INLINE LockstepKernel(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                            Counters& counters)
      : window_(grid, setup, table, tile, counters),
        colors_(grid),
        queue_(tile, counters),
        grid_(grid),
        counters_(counters),
        flat_(setup.flat) {}

  void draw(const Rect& pixels) {
    window_.forEachBoxes(pixels,
                         [&](const Quads& quads, const QuadBoxes& boxes) OLEMA_INLINE_LAMBDA { test(quads, boxes); });
    queue_.finish();
  }

 private:
  HWY_INLINE void test(const Quads& quads, const QuadBoxes& boxes) {
    Edges edges = Edges::of(boxes.a, boxes.b, boxes.c, boxes.d);
    const Float perAreaB = reciprocal(edges.areaB), perAreaD = reciprocal(edges.areaD);
    Pair cell = boxes.first;
    for (uint32_t busy = quads.lanes; busy != 0; busy &= ~boxes.endsAt(cell), cell = boxes.cellAfter(cell)) {
      counters_.sampleTests += std::popcount(busy);
      Coverage coverage = edges.cover(window_.sampleIn(cell, busy));
      const Mask back = showsBack(grid_, edges.winding(coverage));
      if (const uint32_t hits = busy & bitsOf(coverage.inside()) & ~(grid_.doubleSided ? 0 : bitsOf(back))) {
        queue_.add(hits, process(quads, coverage.mIsD(), back, coverage.weights(perAreaB, perAreaD)),
                   window_.indexOf(cell));
      }
    }
  }

  [[nodiscard]] HWY_INLINE Float4 process(const Quads& quads, Mask mIsD, Mask back, const Weights& weights) const {
    const auto corners = [&](const auto& at) OLEMA_INLINE_LAMBDA {
      return Corners{at(quads.a), select(mIsD, at(quads.d), at(quads.b)), at(quads.c)};
    };
    const auto color = [&](int channel) OLEMA_INLINE_LAMBDA {
      return corners([&](int vertex) OLEMA_INLINE_LAMBDA { return colors_.at(back, channel, vertex); });
    };
    const auto inverseDepth = [&](int vertex) OLEMA_INLINE_LAMBDA { return load(&window_.inverseDepth()[vertex]); };
    return withBackBias(grid_, back, interpolate(weights, flat_, color, corners(inverseDepth)));
  }

  BoxWindow window_;
  ColorColumns colors_;
  HitQueue queue_;
  const Grid& grid_;
  Counters& counters_;
  bool flat_;
};

}  // namespace

void drawInLockstep(const Grid& grid, const RasterSetup& setup, const StampTable& table, const Tile& tile,
                    Counters& counters) {
  drawInWindows(grid, tile, LockstepKernel(grid, setup, table, tile, counters));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(drawInLockstep);

std::unique_ptr<Rasterizer> makeLockstepRasterizer(const RasterSetup& setup) {
  return makeTableRasterizer(setup, [](auto&... arguments) { HWY_DYNAMIC_DISPATCH(drawInLockstep)(arguments...); });
}

}  // namespace olema
#endif
