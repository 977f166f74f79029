// Whole frames, against pictures that can be worked out.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// The mean difference in alpha from the stage's 20-pixel square, averaged over where `shiftAt(0 to 1)` puts it.
double errorFromSmearedSquare(const Scene& scene, const std::function<Vec2d(double)>& shiftAt) {
  constexpr int kShifts = 400;
  Rendering rendering(scene);
  const auto overlap = [](int pixel, double centre) {
    return std::max(0.0, std::min(pixel + 1.0, centre + 10) - std::max(pixel + 0.0, centre - 10));
  };
  std::vector<Vec2d> centres(kShifts);
  for (int i = 0; i < kShifts; ++i) centres[i] = Vec2d(32, 24) + shiftAt((i + 0.5) / kShifts);
  double error = 0;
  for (int y = 0; y < 48; ++y) {
    for (int x = 0; x < 64; ++x) {
      double exact = 0;
      for (const Vec2d& centre : centres) exact += overlap(x, centre.x) * overlap(y, centre.y) / kShifts;
      error += std::abs(rendering.at(x, y).a - exact);
    }
  }
  return error / (64 * 48);
}

class Blur : public testing::TestWithParam<std::string> {
 protected:
  Blur() {
    scene.image.samples = 256;
    scene.render.rasterizer = GetParam();
    scene.objects = {objectOf(cardMesh(-0.5F, -0.5F, 0.5F, 0.5F), Subdivision::kCatmullClark)};
  }

  static constexpr double kTolerance = 0.004;
  Scene scene = emptyStage();
};

TEST_P(Blur, OfStraightMotionIsAStreak) {
  scene.objects[0].objectToWorld = sliding({1.5, 0.5, 0});
  EXPECT_LT(errorFromSmearedSquare(scene, [](double t) { return Vec2d(30, -10) * (t - 0.5); }), kTolerance);
  scene.camera.shutterOpen = 0;
  EXPECT_LT(errorFromSmearedSquare(scene, [](double t) { return Vec2d(15, -5) * t; }), kTolerance);
}

TEST_P(Blur, OfACameraOnACircleIsARing) {
  const auto onCircle = [](double t) { return Vec2d(std::cos(radians(360 * t)), std::sin(radians(360 * t))); };
  const auto poseAt = [&](double time) {
    const Vec2d at = onCircle(2 * time) / 2;
    return cameraAt({at.x, at.y, 5}, {at.x, at.y, 0}, 100, scene.image);
  };
  scene.camera.pose = {poseAt, {}};
  EXPECT_LT(errorFromSmearedSquare(scene, [&](double t) { return onCircle(t) * 10; }), kTolerance);
}

TEST_P(Blur, OfADeformingMeshFollowsItsKeysInsideTheShutter) {
  const auto poseAt = [mesh = scene.objects[0].mesh](double time) {
    auto pose = std::make_shared<Pose>(mesh->rest);
    for (Vec3f& position : pose->positions) position.x += float(std::abs(time) * 3);
    return std::shared_ptr<const Pose>(pose);
  };
  scene.objects[0].pose = {poseAt, {0}};
  EXPECT_LT(errorFromSmearedSquare(scene, [](double t) { return Vec2d(15 * t, 0); }), kTolerance);
}

TEST_P(Blur, OfALensIsADisc) {
  scene.camera.apertureRadius = 0.8;
  scene.camera.focusDistance = 10;
  const auto inDisc = [](double t) { return Vec2d(std::cos(960 * t), std::sin(960 * t)) * 8 * std::sqrt(t); };
  EXPECT_LT(errorFromSmearedSquare(scene, inDisc), kTolerance);
}

TEST_P(Blur, LeavesNoHoleInAClosedSurfaceRoundTheEye) {
  scene.image.samples = 9;
  scene.camera.apertureRadius = 0.05;
  scene.camera.pose = cameraAt({0.2, 0.1, 0}, {1, 0.4, -4}, 30, scene.image);
  for (int seed = 0; seed < 12; ++seed) {
    const std::shared_ptr<Material> material = glowing();
    material->displacement = expression("0.03 * sin(9 * Po.x) * cos(7 * Po.y) + 0.02 * uv.x");
    const Subdivision scheme = std::array{Subdivision::kCatmullClark, Subdivision::kNone, Subdivision::kLoop}[seed % 3];
    scene.objects = {objectOf(randomClosedCage(seed, seed, scheme == Subdivision::kLoop), scheme, material)};
    scene.objects[0].objectToWorld = spinning({1, 2, 3}, 5 * seed, Mat4d().setScale(2.0));
    scene.render.shadingRate = seed % 2 ? 1 : 23;
    EXPECT_EQ(Rendering(scene, {.regionSamples = 9000}).meanAlpha(), 1) << "seed " << seed;
  }
}

TEST_P(Blur, LosesNothingOfAFloorThatPassesUnderTheEye) {
  scene.image.samples = 4;
  scene.objects = {objectOf(nullptr, Subdivision::kNone)};
  scene.objects[0].shape = Shape::kPlane;
  scene.objects[0].objectToWorld = Mat4d().setScale(5000.0) * translation({0, -0.1, 0});
  const auto poseAt = [&](double time) { return cameraAt({0, 0, 5 - time}, {0, 0, -5}, 100, scene.image); };
  scene.camera.pose = {poseAt, {}};
  EXPECT_NEAR(Rendering(scene).meanAlpha(), 0.5, 1e-3);
}

INSTANTIATE_TEST_SUITE_P(Rasterizers, Blur, testing::Values("auto", "interval", "interleave"),
                         [](const auto& name) { return name.param; });

TEST(NoMotion, ShowsTheFramesOwnTimeThroughAPinhole) {
  Scene scene = emptyStage();
  scene.render.rasterizer = "nomotion";
  scene.camera = {.pose = scene.camera.pose, .apertureRadius = 1, .focusDistance = 2, .shutterOpen = 0.1};
  scene.objects = {objectOf(cardMesh(-0.5F, -0.5F, 0.5F, 0.5F), Subdivision::kNone)};
  scene.objects[0].objectToWorld = sliding({2, 0, 0});
  EXPECT_LT(errorFromSmearedSquare(scene, [](double) { return Vec2d(0); }), 1e-4);
  EXPECT_NEAR(Rendering(scene).stats.counters.sampleHits, 400 * 16, 16);
}

TEST(Edges, OnPixelBordersAreCleanWithAnySeed) {
  Scene scene = emptyStage();
  scene.objects = {objectOf(cardMesh(-0.5F, -0.5F, 0.5F, 0.5F), Subdivision::kNone)};
  for (uint32_t seed = 0; seed < 30; ++seed) {
    scene.render.seed = seed;
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_TRUE(pixel.a == 0 || pixel.a == 1) << "seed " << seed;
  }
}

TEST(Displacement, BringsInWhatLiesOffTheScreen) {
  Scene scene = emptyStage();
  const std::shared_ptr<Material> material = glowing();
  material->displacement = expression("-40 + 0 * Po.x");
  scene.objects = {objectOf(cardMesh(-0.5F, -0.5F, 0.5F, 0.5F), Subdivision::kCatmullClark, material)};
  scene.objects[0].objectToWorld = translation({0, 0, 40});
  EXPECT_LT(errorFromSmearedSquare(scene, [](double) { return Vec2d(0); }), 1e-4);
}

TEST(Fronts, StayFrontsInAMirrorAndBacksAreCulled) {
  Scene scene = emptyStage();
  const std::shared_ptr<Material> material = glowing(expression("N.z"));
  material->doubleSided = false;
  scene.objects = {objectOf(cardMesh(-1, -1, 1, 1), Subdivision::kNone, material)};
  scene.objects[0].objectToWorld = Mat4d().setScale(Vec3d(-1, 1, 1));
  EXPECT_NEAR(Rendering(scene).at(32, 24).r, 1, 1e-3);
  scene.objects[0].objectToWorld = Mat4d().setScale(Vec3d(1, 1, -1));
  EXPECT_EQ(Rendering(scene).meanAlpha(), 0);
}

TEST(Scenes, FarFromTheOriginLookAsTheyDoNearIt) {
  Scene scene = emptyStage();
  const Vec3d far(1e7, -3e7, 2e7);
  scene.camera.pose = cameraAt(far + Vec3d(0, 0, 5), far, 100, scene.image);
  scene.objects = {objectOf(cardMesh(-0.5F, -0.5F, 0.5F, 0.5F), Subdivision::kCatmullClark)};
  scene.objects[0].objectToWorld = translation(far);
  EXPECT_LT(errorFromSmearedSquare(scene, [](double) { return Vec2d(0); }), 1e-4);
}

TEST(Scenes, InMapCoordinatesLookAsTheyDoAtTheOrigin) {
  const auto pyramidAt = [](const Vec3d& at) {
    const auto point = [&](double x, double y, double z) {
      return fmt::format("[{}, {}, {}]", at.x + x, at.y + y, at.z + z);
    };
    return Rendering(
        sceneFrom(fmt::format("{{image: {{resolution: [48, 48]}}, camera: {{position: {}, look_at: {}}}, lights: "
                              "[{{type: distant, direction: "
                              "[-2, -1, -1]}}], objects: [{{mesh: {{vertices: [{}, {}, {}, {}], faces: [[0, 1, 3], [1, "
                              "2, 3], [2, 0, 3]]}}}}]}}",
                              point(0, 0, 2), point(0, 0, 0), point(-0.51, -0.43, 0), point(0.47, -0.39, 0),
                              point(0.03, 0.53, 0), point(0, 0, 0.41))));
  };
  const Rendering near = pyramidAt(Vec3d(0)), far = pyramidAt({2600000, 450, -1200000});
  EXPECT_GT(near.meanAlpha(), 0.1);
  for (size_t i = 0; i < near.pixels.size(); ++i) ASSERT_NEAR(far.pixels[i].g, near.pixels[i].g, 0.005);
}

TEST(Scenes, KeepTheirDetailOnAVastGround) {
  const auto groundOf = [](double size) {
    return Rendering(sceneFrom(
        fmt::format("{{image: {{resolution: [48, 48]}}, camera: {{position: [0.3, 0.5, 0.5]}}, objects: [{{shape: "
                    "plane, scale: {}, "
                    "material: {{base_color: 0, specular: 0, emission: 'sin(P.x * 6) * sin(P.z * 6)'}}}}]}}",
                    size)));
  };
  const Rendering small = groundOf(10), vast = groundOf(5e5);
  for (size_t i = 0; i < small.pixels.size(); ++i) ASSERT_NEAR(vast.pixels[i].g, small.pixels[i].g, 0.03);
}

TEST(Subsets, OfOneMeshMeetWithoutALeak) {
  for (const Subdivision scheme : {Subdivision::kCatmullClark, Subdivision::kNone}) {
    const std::shared_ptr<Mesh> cage = randomClosedCage(3, 20);
    for (int face = 0; face < cage->faceCount(); ++face) cage->faceSubsets.push_back(face % 3);
    Scene scene = emptyStage();
    scene.image.samples = 256;
    for (int subset = 0; subset < 3; ++subset) {
      Object& object = scene.objects.emplace_back(objectOf(cage, scheme, glowing(float(subset + 1))));
      object.subset = subset;
      object.objectToWorld = Mat4d().setScale(12);
    }
    EXPECT_EQ(Rendering(scene).meanAlpha(), 1);
  }
}

TEST(Scenes, WithDegenerateObjectsSpoilNoPixel) {
  Scene scene = emptyStage();
  scene.lights = {Light()};
  const auto material = std::make_shared<Material>();
  material->displacement = expression("0.01 * sqrt(Po.x)");
  const std::shared_ptr<Mesh> flat = meshOf({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}}, {{0, 1, 2}, {0, 0, 0, 0}, {0, 1, 0, 1}});
  const std::shared_ptr<Mesh> holed = cardMesh(-1, -1, 1, 1);
  holed->tags.holes = {0};
  for (const Subdivision scheme : {Subdivision::kCatmullClark, Subdivision::kNone}) {
    scene.objects = {objectOf(flat, scheme, material), objectOf(holed, Subdivision::kCatmullClark),
                     objectOf(randomClosedCage(1, 2), scheme, material), objectOf(std::make_shared<Mesh>(), scheme)};
    scene.objects[2].objectToWorld = Mat4d().setScale(0.0);
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_EQ(pixel, Rgba{});
  }
}

TEST(DenseCages, AreDrawnAsPolygonsOnlyWhereThatLooksTheSame) {
  Scene scene = emptyStage();
  const std::shared_ptr<Mesh> cage = sheetMesh(110);
  for (Vec3f& position : cage->rest.positions) position.z = std::sin(9 * position.x) * std::cos(7 * position.y) / 8;
  // A tag that changes nothing keeps the cage from standing in for its limit surface.
  const auto tagged = std::make_shared<Mesh>(*cage);
  tagged->tags.corners = {{500, 0}};
  for (const double scale : {1.0, 2.5, 6.0}) {
    scene.objects = {objectOf(cage, Subdivision::kCatmullClark, glowing(expression("N")))};
    scene.objects[0].objectToWorld = Mat4d().setScale(scale) * translation({0, 0, -scale / 8});
    const Rendering plain(scene);
    scene.objects[0].mesh = tagged;
    const Rendering limit(scene);
    EXPECT_EQ(plain.pixels == limit.pixels, scale > 5);
    for (size_t i = 0; i < plain.pixels.size(); ++i) ASSERT_NEAR(plain.pixels[i].r, limit.pixels[i].r, 0.1) << scale;
  }
}

TEST(DenseCages, ThatDeformAreDrawnAsPolygonsToo) {
  Scene scene = emptyStage();
  const std::shared_ptr<Mesh> cage = sheetMesh(110), tagged = std::make_shared<Mesh>(*cage);
  tagged->tags.corners = {{500, 0}};
  const auto rippled = [cage](double time) {
    auto pose = std::make_shared<Pose>(cage->rest);
    for (Vec3f& at : pose->positions) at.z = float(std::sin(9 * at.x + time) * std::cos(7 * at.y) / 8);
    return std::shared_ptr<const Pose>(pose);
  };
  scene.objects = {objectOf(cage, Subdivision::kCatmullClark, glowing(expression("N")))};
  scene.objects[0].pose = {rippled, {}};
  const Rendering plain(scene);
  scene.objects[0].mesh = tagged;
  const Rendering limit(scene);
  EXPECT_NE(plain.pixels, limit.pixels);
  for (size_t i = 0; i < plain.pixels.size(); ++i) ASSERT_NEAR(plain.pixels[i].r, limit.pixels[i].r, 0.1);
}

TEST(BlurCoarsening, SavesShadingAndChangesThePictureLessThanNoiseDoes) {
  Scene scene = busyScene();
  scene.image.samples = 64;
  scene.camera.apertureRadius = 1;
  scene.camera.focusDistance = 3;
  const Rendering coarse(scene);
  scene.render.blurCoarsening = 0;
  const Rendering fine(scene);
  scene.render.seed = 1;
  const Rendering reseeded(scene);
  double coarsening = 0, noise = 0;
  for (size_t i = 0; i < fine.pixels.size(); ++i) {
    coarsening += std::pow(coarse.pixels[i].g - fine.pixels[i].g, 2);
    noise += std::pow(reseeded.pixels[i].g - fine.pixels[i].g, 2);
  }
  EXPECT_LT(coarsening, noise / 2);
  EXPECT_LT(coarse.stats.counters.shadingSamples, fine.stats.counters.shadingSamples * 3 / 4);
}

}  // namespace
}  // namespace olema
