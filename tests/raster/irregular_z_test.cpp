#include "raster/irregular_z.h"

#include <gtest/gtest.h>

#include <set>

#include "tests/raster/fixtures.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class IrregularZBuffer : public SimdTargetTest {};

TEST_P(IrregularZBuffer, HasTheHitsOfPixelCentresAtAnyDensity) {
  const Projection projection = projectionWith(0);
  const Rect window{800, 500, 900, 560};
  Random random(4);
  // It folds over itself, and passes behind the eye.
  const auto crumpled = [&](int column, int row, float /*time*/) {
    const Vec2f pixel(795 + 9 * float(row) + random.between(-8, 8), 495 + 7 * float(column) + random.between(-8, 8));
    return seenAt(pixel, 1) + Vec3f(0, 0, row == 0 ? -1.2F : random.between(-0.1F, 0.1F));
  };
  const auto grid = GridBuilder(1).add(10, 12, crumpled).finish(projection);
  std::vector<CentreHit> centres, found;
  listCentreHits({*grid, 0, projection, window}, centres);

  for (const int every : {1, 7, 190}) {
    std::vector<IrregularZ::Point> points;
    for (int i = 0; i < int(window.area()); i += every) {
      points.push_back({projection.centreOf(window.x0 + i % window.width(), window.y0 + i / window.width()), 1});
    }
    IrregularZ depths;
    depths.reset(projection, points);
    depths.listHits(*grid, found);
    std::multiset<std::tuple<int, int, int, float, bool>> wanted, got;
    for (const CentreHit& hit : centres) {
      if (hit.pixel % every == 0 && hit.inverseDepth >= 1) {
        wanted.emplace(hit.pixel / every, hit.a, hit.m, hit.inverseDepth, hit.back);
      }
    }
    for (const CentreHit& hit : found) got.emplace(hit.pixel, hit.a, hit.m, hit.inverseDepth, hit.back);
    EXPECT_GT(wanted.size(), points.size() / 4);
    EXPECT_EQ(got, wanted) << every;
  }
}

OLEMA_ON_EVERY_TARGET(IrregularZBuffer);

}  // namespace
}  // namespace olema
