#include "app/report/study/bin_spread.h"

#include <atomic>

#include "app/library/engine.h"
#include "app/report/picture.h"
#include "raster/rasterizer.h"

namespace olema {
namespace {

/// All that a quad may cover, at any time and through any point of the lens.
Rect blurredBound(const Grid& grid, const QuadCorners& corners, const Projection& projection) {
  constexpr float kFar = std::numeric_limits<float>::max();
  Interval x{kFar, -kFar}, y = x, z = x;
  for (const Column3& key : std::span(grid.keys).first(grid.keyCount)) {
    for (const int corner : corners) {
      const float depth = key[2][corner], across = key[0][corner] / depth, down = key[1][corner] / depth;
      x = hull(x, {across, across});
      y = hull(y, {down, down});
      z = hull(z, {depth, depth});
    }
  }
  return projection.boundProjected(x, y, z).pixels;
}

}  // namespace

double measureBinSpread(const Scene& scene, int tileSide) {
  const Rect window = scene.image.dataWindow();
  const auto tilesAlong = [&](int from, int to) { return (to - 1) / tileSide - from / tileSide + 1; };
  std::atomic<int64_t> primitives = 0, bins = 0;
  const auto count = [&](const Grid& grid, const Rect& part, const Projection& projection) {
    grid.forEachQuad([&](const QuadCorners& corners) {
      const Rect bound = blurredBound(grid, corners, projection).clippedTo(window);
      // A quad may be drawn in several parts of the frame, and counts in the one that holds its first pixel.
      if (bound.empty() || part.clippedTo({bound.x0, bound.y0, bound.x0 + 1, bound.y0 + 1}).empty()) return;
      ++primitives;
      bins += int64_t{tilesAlong(bound.x0, bound.x1)} * tilesAlong(bound.y0, bound.y1);
    });
  };

  // Nothing is drawn, so one sample will do; and the box filter keeps the parts from overlapping.
  Scene diced = scene;
  diced.image.samples = 1;
  diced.image.filter = PixelFilter::ofType(PixelFilter::Type::kBox);
  Picture unused(window);
  Engine(Engine::kCallersThreads,
         {.cullHidden = false,
          .makeRasterizer =
              [&](const RasterSetup& setup) {
                return rasterizerFrom([&](const Grid& grid, const Tile& tile, Counters& /*counters*/) {
                  count(grid, tile.pixels, setup.projection);
                });
              }})
      .render(diced, unused);
  return double(bins) / double(std::max<int64_t>(primitives, 1));
}

}  // namespace olema
