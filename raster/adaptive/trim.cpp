#include "raster/adaptive/trim.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/adaptive/trim.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/grid_walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Along one axis of the map: the first pixel that each vertex may lie in, and the one after the last.
struct VertexPixels {
  HWY_INLINE void set(int vertex, Float at, float margin, int size) {
    // The second clamp is for a NaN.
    const auto edge = [&](Float pixel) OLEMA_INLINE_LAMBDA {
      return clamp(roundToInt(floor(clamp(pixel, 0.0F, float(size)))), 0, size);
    };
    store(edge(at - margin), &first[vertex]);
    store(edge(at + (margin + 1)), &end[vertex]);
  }
  [[nodiscard]] HWY_INLINE Int firstOf(const Quads& quads) const {
    return min(min(load(&first[quads.a]), load(&first[quads.b])), min(load(&first[quads.c]), load(&first[quads.d])));
  }
  [[nodiscard]] HWY_INLINE Int endOf(const Quads& quads) const {
    return max(max(load(&end[quads.a]), load(&end[quads.b])), max(load(&end[quads.c]), load(&end[quads.d])));
  }

  ColumnOf<int32_t> first, end;
};

}  // namespace

/// `margin` is how far, in pixels, a vertex may be drawn from where a pinhole sees it.
void trimRuns(Grid& grid, const ImportanceMap& map, const Projection& projection, float margin) {
  const Rect& pixels = map.pixels();
  const Imath::V2i centre = projection.centre() - Imath::V2i(pixels.x0, pixels.y0);
  VertexPixels across, down;
  for (int i = 0; i < grid.vertexCount; i += kLanes) {
    const Float3 position = load(grid.keys[0], i);
    const Float toPixels = (1.0F / kSubpixels) / position.z;
    across.set(i, fma(position.x, toPixels, float(centre.x)), margin, pixels.width());
    down.set(i, fma(position.y, toPixels, float(centre.y)), margin, pixels.height());
  }
  for (QuadRun& run : grid.runs) {
    uint32_t wanted = 0;
    forEachQuads({&run, 1}, [&](const Quads& quads) OLEMA_INLINE_LAMBDA {
      const Mask used = maskOf(quads.lanes);
      const auto before = [&](Int x, Int y) OLEMA_INLINE_LAMBDA {
        return gather(map.sums(), select(used, y * (pixels.width() + 1) + x, 0));
      };
      const Int x0 = across.firstOf(quads), x1 = across.endOf(quads), y0 = down.firstOf(quads), y1 = down.endOf(quads);
      wanted |= nonzeroLanes(before(x1, y1) - before(x0, y1) - before(x1, y0) + before(x0, y0))
                << (quads.a - run.first);
    });
    run.lanes = uint16_t(wanted);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(trimRuns);

bool trimToImportant(Grid& grid, const ImportanceMap& map, const Projection& projection) {
  const auto blurAt = [&](float z) {
    return std::abs(projection.shift(1 / z)) * std::max(projection.lensAspect(), 1.0F);
  };
  // What is blurred is important all over, and bounding each of its quads would gain nothing.
  if (grid.keyCount > 1 || grid.depth.low < projection.nearClip()) return true;
  const float margin =
      (std::max(blurAt(grid.depth.low), blurAt(grid.depth.high)) + 2 + projection.viewRadius() * 4e-6F) / kSubpixels;
  if (margin > 1) return true;

  HWY_DYNAMIC_DISPATCH(trimRuns)(grid, map, projection, margin);
  std::erase_if(grid.runs, [](const QuadRun& run) { return run.lanes == 0; });
  return !grid.runs.empty();
}

}  // namespace olema
#endif
