// Each kernel, on each SIMD target, against the brute-force oracles.
#include "tests/raster/drawing.h"

namespace olema {
namespace {

/// It straddles a corner of the pattern's period.
constexpr Rect kKernelPixels{311, 247, 330, 262};

struct Blur {
  int keyCount;
  float defocus;
};
constexpr std::array kBlurs{Blur{1, 0}, Blur{2, 0}, Blur{4, 0}, Blur{1, 3}, Blur{3, 5}};

struct Case {
  SamplePattern::Options pattern;
  Rect pixels = kKernelPixels;
  float quadSide = 2.5F;
  float depth = 2 * kFocusDepth;
  bool triangles = false, loose = false, flat = false, doubleSided = true, mirrored = false;
};

/// Two lattices that cut through each other, one of them crumpled so that it shows both sides, and two loose quads.
Grids tangle(const Case& given, const Blur& blur, const Projection& projection) {
  const Vec2f middle = Vec2f(given.pixels.x0 + given.pixels.x1, given.pixels.y0 + given.pixels.y1) / 2;
  Sheet sheet{.corner = middle - Vec2f(2, 3) * given.quadSide,
              .quadSide = given.quadSide,
              .depth = given.depth,
              .roughness = 0.1F,
              .relief = 0.1F * given.depth,
              .motion = blur.keyCount > 1 ? Vec2f(9, -4) : Vec2f(0, 0),
              .swerve = 12};
  GridBuilder builder(blur.keyCount);
  builder.add(4, 6, sheet, given.triangles);
  sheet.roughness = 0.9F;
  for (const int quads : {5, 1, 1}) {
    sheet.angle += 1.7F;
    sheet.corner = middle + Vec2f(1.5F, -1.0F) * given.quadSide;
    builder.add(quads, quads, sheet, given.triangles);
  }
  sheet.angle += 1;
  if (given.loose) builder.addLoose(20, sheet);
  Grids grids;
  grids.push_back(builder.finish(projection));
  grids[0]->doubleSided = given.doubleSided;
  grids[0]->mirrored = given.mirrored;
  return grids;
}

/// The oracle is the slow part, so it runs once for all kernels and targets. They must also agree to the bit.
void expectBruteForce(const Case& given) {
  for (const Blur& blur : kBlurs) {
    SCOPED_TRACE(testing::Message() << blur.keyCount << " keys, defocus " << blur.defocus);
    const RasterSetup setup{projectionWith(blur.defocus), SamplePattern(given.pattern), given.flat, false};
    const Grids grids = tangle(given, blur, setup.projection);
    const Drawing wanted = drawSnapped(grids, setup, given.pixels);
    ASSERT_GT(countCovered(wanted), 0);
    const Drawing first = draw("interval", grids, setup, given.pixels);
    EXPECT_EQ(countUnlike(first, wanted, 1e-5F), 0);
    onEveryKernelAndTarget(rasterizersFor(grids, setup, given.pattern.interleaved), [&](const std::string& name) {
      const Drawing got = draw(name, grids, setup, given.pixels);
      EXPECT_EQ(got.hits, wanted.hits);
      EXPECT_EQ(countUnequal(got, first), 0);
    });
  }
}

TEST(Kernels, MatchBruteForceOnQuadsOfEverySize) {
  for (const float side : {0.4F, 1.0F, 3.0F, 9.0F}) expectBruteForce({.quadSide = side});
}

TEST(Kernels, MatchBruteForceOnQuadsTooLargeForSixteenBits) {
  for (const float side : {45.0F, 300.0F, 20000.0F}) expectBruteForce({.pattern = {.samples = 4}, .quadSide = side});
}

TEST(Kernels, MatchBruteForceAcrossSeveralWindows) {
  expectBruteForce({.pattern = {.samples = 1}, .pixels = {-5, 3, 290, 30}, .quadSide = 40});
  expectBruteForce({.pattern = {.samples = 1}, .pixels = {1700, -7, 1720, 280}, .quadSide = 25});
}

TEST(Kernels, MatchBruteForceOnTriangles) { expectBruteForce({.triangles = true}); }

TEST(Kernels, MatchBruteForceOnQuadsThatShareNoVertices) {
  for (const float side : {0.7F, 4.0F}) expectBruteForce({.pattern = {.samples = 4}, .quadSide = side, .loose = true});
}

TEST(Kernels, MatchBruteForceWithFlatColors) {
  expectBruteForce({.flat = true});
  expectBruteForce({.pattern = {.samples = 4}, .quadSide = 100, .flat = true});
}

TEST(Kernels, MatchBruteForceWhenCullingBackFaces) {
  for (const float side : {2.5F, 100.0F}) {
    expectBruteForce({.pattern = {.samples = 4}, .quadSide = side, .doubleSided = false});
  }
  expectBruteForce({.doubleSided = false, .mirrored = true});
}

TEST(Kernels, MatchBruteForceWhenMirrored) {
  for (const float side : {2.5F, 100.0F}) {
    expectBruteForce({.pattern = {.samples = 4}, .quadSide = side, .mirrored = true});
  }
}

TEST(Kernels, MatchBruteForceAcrossThePlaneOfFocus) { expectBruteForce({.depth = kFocusDepth}); }

TEST(Kernels, MatchBruteForceAcrossTheFarPlane) { expectBruteForce({.depth = 0.97F * kFarClip}); }

TEST(Kernels, MatchBruteForceOnAFullGridOfTriangles) {
  const RasterSetup setup{projectionWith(2), SamplePattern({.samples = 1})};
  for (const float side : {0.7F, 6.0F}) {
    Grids grids;
    const Sheet sheet{Vec2f(320, 255) - Vec2f(10, 19) * side, side, 0.3F, 8, 0.4F, 0.5F, {5, 2}};
    grids.push_back(GridBuilder(2).add(31, 31, sheet, true).finish(setup.projection));
    const Drawing wanted = drawSnapped(grids, setup, kKernelPixels);
    onEveryKernelAndTarget(rasterizersFor(grids, setup), [&](const std::string& name) {
      EXPECT_EQ(countUnlike(draw(name, grids, setup, kKernelPixels), wanted, 1e-5F), 0);
    });
  }
}

TEST(Kernels, MatchBruteForceAtAnySampleCount) {
  for (const int samples : {1, 4, 9, 25}) expectBruteForce({.pattern = {.samples = samples}});
  expectBruteForce({.pattern = {.samples = 121}, .pixels = {317, 254, 323, 258}});
  expectBruteForce({.pattern = {.samples = 1024}, .pixels = {319, 255, 321, 257}});
}

TEST(Kernels, MatchBruteForceWithAnyTiles) {
  for (int tile = 1; tile <= 8; ++tile) {
    for (const bool permute : {false, true}) {
      expectBruteForce({.pattern = {.samples = 4, .tile = tile, .permute = permute}});
    }
  }
}

TEST(Kernels, MatchBruteForceWithAJitteredPattern) { expectBruteForce({.pattern = {.interleaved = false}}); }

/// A floor that runs from far in front of the eye to behind it, and slides along the view.
Grids floorThroughTheEye(int keyCount, int rows, const Projection& projection) {
  const auto floor = [&](int column, int row, float time) {
    const float z = 3 - 4.1F * float(row) / float(rows) - 1.5F * time;
    return Vec3f((float(column) - 1.4F) * 5 + z, 4 - 2 * z + float(column), 0) * float(kSubpixels) + Vec3f(0, 0, z);
  };
  Grids grids;
  grids.push_back(GridBuilder(keyCount).add(3, rows, floor).finish(projection));
  // Colour is interpolated on the screen where a triangle can be projected, and a ray would not do that.
  grids[0]->colors.fill({1, 0, 0, 1});
  std::fill_n(grids[0]->backColors(), Grid::kColumnSize, Rgba{0, 1, 0, 1});
  return grids;
}

TEST(Kernels, MatchRaysAcrossTheNearPlaneAndTheEye) {
  constexpr Rect kView{kFrameWidth / 2 - 16, kFrameHeight / 2 - 8, kFrameWidth / 2 + 16, kFrameHeight / 2 + 20};
  for (const Blur& blur : kBlurs) {
    for (const int rows : {1, 7}) {
      SCOPED_TRACE(testing::Message() << blur.keyCount << " keys, defocus " << blur.defocus << ", rows " << rows);
      const RasterSetup setup{projectionWith(blur.defocus / 10), SamplePattern({.samples = 4})};
      const Grids grids = floorThroughTheEye(blur.keyCount, rows, setup.projection);
      const Drawing wanted = castRays(grids, setup, kView), first = draw("interval", grids, setup, kView);
      ASSERT_GT(countCovered(wanted), 200);
      EXPECT_LE(countUnlike(first, wanted, 0.01F), 4);
      onEveryKernelAndTarget(rasterizersFor(grids, setup), [&](const std::string& name) {
        EXPECT_EQ(countUnequal(draw(name, grids, setup, kView), first), 0);
      });
    }
  }
}

}  // namespace
}  // namespace olema
