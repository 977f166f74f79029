#include "tests/support/cages.h"
#include "tests/support/images.h"
#include "tests/support/simd_targets.h"
#include "tests/support/stage.h"
#include "tests/tessellate/tessellation.h"

namespace olema {
namespace {

/// How many edges are not met by one that runs the other way between the very same points.
int countOpenEdges(const Scene& scene) {
  using Point = std::array<float, 3>;
  std::vector<std::pair<Point, Point>> forwards, backwards, open;
  Tessellation tessellation(scene);
  tessellation.forEachQuad(int(tessellation.instance().keys().size()) - 1, [&](const std::array<Vec3f, 4>& quad) {
    for (int i = 0; i < 4; ++i) {
      const Vec3f &start = quad[i], &end = quad[(i + 1) % 4];
      const Point from{start.x, start.y, start.z}, to{end.x, end.y, end.z};
      if (from < to) forwards.emplace_back(from, to);
      if (to < from) backwards.emplace_back(to, from);
    }
  });
  EXPECT_FALSE(forwards.empty());
  std::ranges::sort(forwards);
  std::ranges::sort(backwards);
  std::ranges::set_symmetric_difference(forwards, backwards, std::back_inserter(open));
  return int(open.size());
}

/// Displaced, blurred, near and far, and at times round the eye.
Scene randomScene(int seed) {
  Random random(seed);
  Scene scene = emptyStage();
  const std::shared_ptr<Material> material = glowing();
  const std::array<std::string, 3> displacements{"0.1 * sin(9 * Po.x) * cos(7 * P.y)", "0.1 * uv.x * N.y",
                                                 "0.05 * checker(Po * 2)"};
  if (seed % 2) material->displacement = expression(displacements[random.below(3)]);
  const Subdivision scheme = std::array{Subdivision::kCatmullClark, Subdivision::kNone, Subdivision::kLoop}[seed % 3];
  Object object =
      objectOf(randomClosedCage(seed, random.below(seed % 3 ? 5 : 30), scheme == Subdivision::kLoop), scheme, material);
  if (seed % 5 == 4) {
    object.mesh = nullptr;
    object.shape =
        std::array{Shape::kSphere, Shape::kCone, Shape::kTorus, Shape::kCylinder, Shape::kCube}[seed / 5 % 5];
  }
  const double z = std::array{-20.0, 0.0, 3.0, 4.7}[random.below(4)];
  object.objectToWorld = spinning({1, 2, 3}, random.between(0, 10), translation({random.between(-0.3F, 0.3F), 0, z}));
  object.shadingRate = z > 0 ? random.between(3, 40) : random.between(0.5F, 3);
  scene.camera.apertureRadius = random.below(2) * 0.2;
  scene.objects = {object};
  return scene;
}

class Dicing : public SimdTargetTest {};

TEST_P(Dicing, LeavesNoCrackInAClosedSurface) {
  for (int seed = 0; seed < 30; ++seed) EXPECT_EQ(countOpenEdges(randomScene(seed)), 0) << "seed " << seed;
}

TEST_P(Dicing, LeavesNoCrackInAMeshThatDeforms) {
  Scene scene = randomScene(3);
  const auto poseAt = [mesh = scene.objects[0].mesh](double time) {
    auto pose = std::make_shared<Pose>(mesh->rest);
    for (Vec3f& position : pose->positions) position.x += float(time) * position.y * position.y;
    return std::shared_ptr<const Pose>(pose);
  };
  scene.objects[0].pose = {poseAt, {}};
  EXPECT_EQ(countOpenEdges(scene), 0);
}

/// Whether the bound holds each vertex, at each key and through each end of the lens, wherever that is in view.
bool holds(const ScreenBound& bound, const Grid& grid, const Projection& projection) {
  const Rect view{0, 0, 2 * projection.centre().x, 2 * projection.centre().y};
  for (const Column3& key : std::span(grid.keys).first(grid.keyCount)) {
    for (int i = 0; i < grid.vertexCount; ++i) {
      const float z = key[2][i];
      for (const Vec2f& lens : {Vec2f(1, 0), Vec2f(-1, 0), Vec2f(0, 1), Vec2f(0, -1)}) {
        if (z < projection.nearClip()) continue;
        const Vec2f seen = (Vec2f(key[0][i], key[1][i]) / z + lens * projection.shift(1 / z)) / kSubpixels;
        const Imath::V2i at = Imath::V2i(int(std::floor(seen.x)), int(std::floor(seen.y))) + projection.centre();
        const Rect pixel = view.clippedTo({at.x, at.y, at.x + 1, at.y + 1});
        if (!pixel.empty() && (pixel.clippedTo(bound.pixels).empty() || z < bound.nearest)) return false;
      }
    }
  }
  return true;
}

TEST_P(Dicing, StaysWithinThePatchsBound) {
  for (int seed = 30; seed < 50; ++seed) {
    const Scene scene = randomScene(seed);
    Tessellation tessellation(scene);
    const Projection& projection = tessellation.instance().shot().projection;
    const ScreenBound whole = Extent(tessellation.instance(), 0).onScreen();
    tessellation.forEachBatch([&](const Batch& batch) {
      for (const Patch& patch : batch.patches) {
        Extent extent(tessellation.instance(), patch);
        extent.addBorder(patch);
        const Grid& grid = tessellation.dice({&patch, 1});
        ASSERT_TRUE(holds(extent.onScreen(), grid, projection) && holds(whole, grid, projection)) << "seed " << seed;
      }
    });
  }
}

TEST_P(Dicing, LeavesNoCrackUnderAHeightMapAndStaysWithinItsBound) {
  for (int seed = 0; seed < 6; ++seed) {
    Scene scene = randomScene(seed);
    const std::shared_ptr<Material> material = glowing();
    material->displacement =
        textured(seed % 2 ? "0.1 * texture('a', uv)" : "0.1 * texture('a', P.xy)", randomImage(90, 70));
    scene.objects[0].material = material;
    EXPECT_EQ(countOpenEdges(scene), 0) << "seed " << seed;
    Tessellation tessellation(scene);
    tessellation.forEachBatch([&](const Batch& batch) {
      for (const Patch& patch : batch.patches) {
        Extent extent(tessellation.instance(), patch);
        extent.addBorder(patch);
        EXPECT_TRUE(
            holds(extent.onScreen(), tessellation.dice({&patch, 1}), tessellation.instance().shot().projection));
      }
    });
  }
}

TEST_P(Dicing, GivesEachVertexItsOwnUvAndStepsThatSpanItsQuad) {
  for (const int side : {1, 40}) {
    const std::shared_ptr<Mesh> mesh = sheetMesh(side);
    for (const Vec3f& position : mesh->rest.positions) mesh->uvs.emplace_back(3 * position.x, position.x - position.y);
    mesh->cornerUvs = mesh->cornerVertices;
    Scene scene = emptyStage();
    scene.objects = {objectOf(mesh, Subdivision::kNone)};
    scene.objects[0].objectToWorld =
        Mat4d().setAxisAngle(Vec3d(1, 0.3, 0), -1.0) * translation({0, 0, side == 1 ? 2.0 : -3.0});
    Tessellation tessellation(scene);
    double area = 0;
    tessellation.forEachBatch([&](const Batch& batch) {
      const Grid& grid = tessellation.dice(batch.patches);
      const SurfacePoints& points = tessellation.dicer().shadingPoints(
          {.objectPosition = true, .uv = true, .steps = {.objectPosition = true, .position = true, .uv = true}});
      const auto expectUvs = [&](const auto& places) {
        for (int i = 0; i < points.count; ++i) {
          ASSERT_NEAR(places.uv[0][i], 3 * places.objectPosition[0][i], 1e-5);
          ASSERT_NEAR(places.uv[1][i], places.objectPosition[0][i] - places.objectPosition[1][i], 1e-5);
        }
      };
      expectUvs(points);
      for (const auto& steps : points.steps) expectUvs(steps);
      for (const QuadRun& run : grid.runs) {
        for (unsigned lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
          const int i = run.first + std::countr_zero(lanes);
          const auto step = [&](int direction) {
            const Column3& steps = points.steps[direction].position;
            return Vec3f(steps[0][i], steps[1][i], steps[2][i]);
          };
          area += step(0).cross(step(1)).length();
        }
      }
    });
    EXPECT_NEAR(area, 4, 1e-3);
  }
}

TEST_P(Dicing, TakesNormalsFromTheDisplacedSurface) {
  Scene scene = emptyStage();
  const std::shared_ptr<Material> material = glowing();
  material->displacement = expression("0.1 * sin(4 * Po.x)");
  scene.objects = {objectOf(sheetMesh(3), Subdivision::kCatmullClark, material)};
  Tessellation tessellation(scene);
  tessellation.forEachBatch([&](const Batch& batch) {
    tessellation.dice(batch.patches);
    const SurfacePoints& points = tessellation.dicer().shadingPoints({.objectPosition = true, .normal = true});
    for (int i = 0; i < points.count; ++i) {
      const Vec3f exact = Vec3f(-0.4F * std::cos(4 * points.objectPosition[0][i]), 0, 1).normalized();
      ASSERT_LT((Vec3f(points.normal[0][i], points.normal[1][i], points.normal[2][i]) - exact).length(), 0.01);
    }
  });
}

TEST_P(Dicing, PacksTinyFacesIntoFullRunsWithTheirOwnAttributes) {
  Scene scene = emptyStage();
  const std::shared_ptr<Mesh> sheet = sheetMesh(64);
  sheet->colors = sheet->rest.positions;
  for (const float height : {0.0F, 0.1F}) {
    const std::shared_ptr<Material> material = glowing();
    material->displacement = height;
    scene.objects = {objectOf(sheet, Subdivision::kNone, material)};
    Tessellation tessellation(scene);
    size_t runs = 0;
    tessellation.forEachBatch([&](const Batch& batch) {
      runs += tessellation.dice(batch.patches).runs.size();
      const SurfacePoints& points = tessellation.dicer().shadingPoints({true, true, true, true, true});
      for (int i = 0; i < points.count; ++i) {
        ASSERT_NEAR(points.color[0][i], points.position[0][i], 1e-5);
        ASSERT_NEAR(points.color[1][i], points.objectPosition[1][i], 1e-5);
      }
    });
    EXPECT_LT(runs, 1.1 * 64 * 64 / kMaxLanes);
  }
}

OLEMA_ON_EVERY_TARGET(Dicing);

Scene cardOf100By60Pixels() {
  Scene scene = emptyStage(128, 96);
  scene.objects = {objectOf(cardMesh(-2.5F, -1.5F, 2.5F, 1.5F), Subdivision::kCatmullClark)};
  return scene;
}

TEST(DicingRate, GivesEachMicropolygonTheShadingRatesArea) {
  for (const float rate : {0.25F, 1.0F, 9.0F}) {
    Scene scene = cardOf100By60Pixels();
    scene.render.shadingRate = rate;
    EXPECT_NEAR(Tessellation(scene).quadCount() * rate / 6000, 1, 0.1);
    scene.objects[0].shadingRate = rate * 4;
    scene.render.micropolygons = RenderSettings::Micropolygons::kTriangles;
    EXPECT_NEAR(Tessellation(scene).quadCount() * rate / 3000, 1, 0.15);
  }
}

TEST(DicingRate, OfANeedleGrowsWithItsLengthAloneWhicheverCornerComesFirst) {
  Scene scene = emptyStage(128, 96);
  for (const std::vector<int>& corners : Polygons{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}}) {
    scene.objects = {objectOf(meshOf({{-2.5F, 0, 0}, {2.5F, 0, 0}, {2.5F, 0.05F, 0}}, {corners}), Subdivision::kNone)};
    // With normals, since a face of one colour needs no dicing.
    auto mesh = std::make_shared<Mesh>(*scene.objects[0].mesh);
    mesh->rest.normals = {Vec3f(0, 0, 1)};
    mesh->cornerNormals = {0, 0, 0};
    scene.objects[0].mesh = mesh;
    EXPECT_NEAR(Tessellation(scene).quadCount(), 100, 10);
  }
}

TEST(DicingRate, FallsWithBlurUnlessCoarseningIsOff) {
  Scene scene = cardOf100By60Pixels();
  const int sharp = Tessellation(scene).quadCount();
  scene.objects[0].objectToWorld = sliding({2, 0, 0});
  EXPECT_LT(Tessellation(scene).quadCount(), sharp / 4);
  scene.objects[0].objectToWorld = Mat4d();
  scene.camera.apertureRadius = 1;
  EXPECT_EQ(Tessellation(scene).quadCount(), sharp);
  scene.camera.focusDistance = 2.5;
  EXPECT_LT(Tessellation(scene).quadCount(), sharp / 4);
  scene.render.blurCoarsening = 0;
  EXPECT_EQ(Tessellation(scene).quadCount(), sharp);
}

TEST(MotionSteps, KeepACurvedPathWithinHalfAPixelAndAreFewOtherwise) {
  Scene scene = cardOf100By60Pixels();
  const auto steps = [&] { return int(Tessellation(scene).instance().keys().size()) - 1; };
  EXPECT_EQ(steps(), 0);
  scene.objects[0].objectToWorld = sliding({3, 1, 2});
  EXPECT_EQ(steps(), 1);
  for (const double degrees : {20.0, 90.0, 360.0, 720.0}) {
    scene.objects[0].objectToWorld = spinning({0, 0, 1}, degrees);
    const auto sagitta = [&](int count) { return std::hypot(50, 30) * (1 - std::cos(radians(degrees) / count / 2)); };
    EXPECT_LT(sagitta(steps()), 0.5);
    EXPECT_GT(sagitta(steps() / 2), 0.3);
  }
  scene.render.motionSteps = 3;
  EXPECT_EQ(steps(), 3);
}

TEST(MotionSteps, FindABriefJumpBetweenKeys) {
  Scene scene = cardOf100By60Pixels();
  const auto jump = [](double time) { return translation({std::max(0.0, 1 - 100 * std::abs(time + 0.2)), 0, 0}); };
  scene.objects[0].objectToWorld = {jump, {-0.21, -0.2, -0.19}};
  EXPECT_GT(Tessellation(scene).instance().keys().size(), 64);
}

}  // namespace
}  // namespace olema
