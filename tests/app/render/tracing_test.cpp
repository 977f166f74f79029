// Traced light is a function of the scene and the frame, and survives any geometry.
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// Every kind of light, on a mirror and half-clear casters among the rest.
Scene litEveryWay() {
  Scene scene = busyScene();
  scene.lights[0].angle = 12;
  scene.lights.push_back({.type = Light::Type::kPoint, .power = Vec3f(9), .position = {1, 0, 2}, .radius = 0.1F});
  scene.lights.push_back({.type = Light::Type::kEnvironment, .power = Vec3f(0.3F)});
  scene.lights.push_back({.type = Light::Type::kArea, .power = Vec3f(3)});
  scene.objects[0].material = std::make_shared<Material>(Material{0.9F, 1, 0.05F});
  scene.objects[1].material = std::make_shared<Material>(Material{.opacity = 0.5F});
  scene.objects[2].material = std::make_shared<Material>(Material{.emission = 1, .opacity = expression("uv.x")});
  return scene;
}

TEST(Tracing, NoMatteSurfaceIsBrighterThanItsLightAllows) {
  Scene scene = busyScene();
  const auto paint = std::make_shared<Material>(Material{.baseColor = 0.5F, .specular = 0, .opacity = 0.7F});
  for (Object& object : scene.objects) object.material = paint;
  for (scene.render.seed = 0; scene.render.seed < 8; ++scene.render.seed) {
    // The sun gives 0.48, and all its bounces less than as much again.
    for (const Rgba& pixel : Rendering(scene).pixels) ASSERT_LT(pixel.g, 1) << scene.render.seed;
  }
}

TEST(Tracing, DependsOnNeitherCropNorThreadsNorRegions) {
  Scene scene = litEveryWay();
  Rendering whole(scene);
  scene.image.crop = Rect{31, 17, 60, 45};
  Rendering part(scene, {.regionSamples = 1000}, 3);
  for (int y = 17; y < 45; ++y) {
    for (int x = 31; x < 60; ++x) ASSERT_EQ(part.at(x, y), whole.at(x, y)) << x << ", " << y;
  }
}

TEST(Tracing, IsTheSameWithAvx2AsWithAvx512) {
  if (std::ranges::count(availableSimdTargets(), "AVX3") == 0) GTEST_SKIP() << "this CPU has no AVX-512";
  if (std::ranges::count(availableSimdTargets(), "AVX2") == 0) GTEST_SKIP() << "this build has one target";
  EXPECT_TRUE(renderedOn("AVX2", litEveryWay()).pixels == renderedOn("AVX3", litEveryWay()).pixels);
}

TEST(Tracing, WhatIsKeptFromEarlierFramesChangesNothing) {
  Scene scene = litEveryWay();
  Engine engine(2);
  for (const double distance : {5.0, 50.0, 3.0}) {
    scene.camera.pose = cameraAt({1, 0, distance}, {0, 0, 0}, 100, scene.image);
    scene.objects[3].objectToWorld = translation({0, 1 / distance, 0});
    FrameImage image(scene.image);
    engine.render(scene, image, {});
    EXPECT_TRUE(image.pixels == Rendering(scene).pixels) << distance;
  }
}

TEST(Tracing, DegenerateAndEnormousThingsOutOfSightLeaveThePictureAlone) {
  Scene scene = emptyStage();
  scene.lights = {{.power = Vec3f(2), .direction = {0, 0, -1}}, {.type = Light::Type::kEnvironment}};
  scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte())};
  const float wanted = Rendering(scene).at(32, 24).r;
  const auto wild = whiteMatte();
  wild->displacement = expression("sqrt(Po.x) * 0.1");
  // Behind the wall and beyond the far plane, so that only rays could meet them.
  scene.camera.farClip = 6;
  for (const Vec3d& scale : {Vec3d(0), Vec3d(1e-30), Vec3d(1, 0, 1), Vec3d(1e15, 1e-15, 1e-15), Vec3d(1e15, 1e15, 1)}) {
    for (const auto& material : {whiteMatte(), wild}) {
      scene.objects.push_back(ballOf(material));
      scene.objects.back().objectToWorld = Mat4d().setScale(scale) * translation({0, 0, -10});
    }
  }
  scene.objects.push_back(cardAt(0, 0, 0, 0, 6, whiteMatte()));
  scene.objects.push_back(cardAt(-1, -1, 1, 1, -1e30, whiteMatte()));
  EXPECT_NEAR(Rendering(scene).at(32, 24).r, wanted, 0.02);
}

TEST(Tracing, TheClearPartsOfACutOutCastNoRays) {
  const auto raysWith = [](const char* opacity) {
    Scene scene = emptyStage();
    scene.lights = {{.power = Vec3f(2), .direction = {0, 0, -1}}, {.type = Light::Type::kEnvironment}};
    const auto cutOut = whiteMatte();
    cutOut->opacity = expression(opacity);
    scene.objects = {cardAt(-9, -9, 9, 9, 0, cutOut)};
    return Rendering(scene).stats.counters.rays;
  };
  EXPECT_LT(raysWith("P.x > 1 ? 1 : 0"), raysWith("P.x > -99 ? 1 : 0"));
}

TEST(Tracing, AQuicklySortedMeshCastsTheShadowOfAPlainOne) {
  const auto shadowOf = [](int side) {
    Scene scene = emptyStage();
    scene.lights = {{.power = Vec3f(2), .direction = Vec3f(1, 0, -1).normalized()}};
    scene.render.bounces = 0;
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte()),
                     objectOf(sheetMesh(side), Subdivision::kNone, whiteMatte())};
    scene.objects[1].objectToWorld = translation({-3.5, 0, 3});
    return Rendering(scene);
  };
  Rendering plain = shadowOf(1), dense = shadowOf(400);
  EXPECT_EQ(plain.at(22, 24).r, 0);
  for (size_t i = 0; i < plain.pixels.size(); ++i) ASSERT_NEAR(dense.pixels[i].r, plain.pixels[i].r, 0.02) << i;
}

TEST(Tracing, ASheetOfSlantedSliversCastsTheShadowOfAPlainOne) {
  const auto shadowOf = [](int strips, float opacity) {
    Scene scene = emptyStage();
    scene.lights = {{.power = Vec3f(2), .direction = Vec3f(1, 0, -1).normalized()}};
    scene.render.bounces = 0;
    std::vector<Vec3f> positions;
    Polygons polygons;
    for (int i = 0; i <= strips; ++i) {
      const float along = float(i) / float(strips);
      positions.insert(positions.end(), {{along - 4.5F, -along, 3}, {along - 3.5F, 1 - along, 3}});
      if (i > 0) polygons.push_back({2 * i - 2, 2 * i, 2 * i + 1, 2 * i - 1});
    }
    const auto paint = whiteMatte();
    paint->opacity = opacity;
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte()),
                     objectOf(meshOf(positions, polygons), Subdivision::kNone, paint)};
    return Rendering(scene);
  };
  for (const float opacity : {1.0F, 0.5F}) {
    Rendering plain = shadowOf(1, opacity), slivers = shadowOf(600, opacity);
    EXPECT_NEAR(plain.at(22, 24).r, (1 - opacity) * plain.at(60, 24).r, 0.01);
    for (size_t i = 0; i < plain.pixels.size(); ++i) ASSERT_NEAR(slivers.pixels[i].r, plain.pixels[i].r, 0.04) << i;
  }
}

TEST(Tracing, PartsThatMoveTogetherCastTheShadowOfTheWhole) {
  const auto shadowOf = [](int parts) {
    Scene scene = emptyStage();
    scene.image.width = 256;
    scene.image.height = 192;
    scene.lights = {{.power = Vec3f(2), .direction = Vec3f(1, 0, -1).normalized()}};
    scene.render.bounces = 0;
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte())};
    for (int part = 0; part < parts; ++part) {
      std::vector<Vec3f> positions;
      Polygons polygons;
      for (int bar = part; bar < 12; bar += parts) {
        const float y = float(bar) / 4 - 1.5F;
        const int first = int(positions.size());
        positions.insert(positions.end(), {{-1, y, 1}, {1, y, 1}, {1, y + 0.1F, 1}, {-1, y + 0.1F, 1}});
        polygons.push_back({first, first + 1, first + 2, first + 3});
      }
      scene.objects.push_back(objectOf(meshOf(positions, polygons), Subdivision::kNone, whiteMatte()));
      scene.objects.back().objectToWorld = sliding({0, 0.05, 0});
    }
    return Rendering(scene);
  };
  Rendering whole = shadowOf(1), parts = shadowOf(6);
  float difference = 0;
  for (size_t i = 0; i < whole.pixels.size(); ++i) difference += std::abs(parts.pixels[i].r - whole.pixels[i].r);
  EXPECT_LT(difference / float(whole.pixels.size()), 1e-3);
}

TEST(Tracing, ManyLampsAddUpAndCostFewMoreRays) {
  const auto under = [](int count) {
    Scene scene = emptyStage();
    scene.objects = {cardAt(-9, -9, 9, 9, 0, whiteMatte()), cardAt(-9, -9, -3, 9, 1, whiteMatte())};
    scene.render.bounces = 0;
    for (int i = 0; i < count; ++i) {
      const double turn = radians(360.0 * i / count);
      const Vec3d position(std::cos(turn), std::sin(turn), 3);
      scene.lights.push_back({Light::Type::kPoint, Vec3f(30 / float(count)), position});
    }
    return Rendering(scene);
  };
  Rendering few = under(30), many = under(300);
  EXPECT_NEAR(many.at(32, 24).r, 30 * 3 / std::pow(10, 1.5) / std::numbers::pi, 0.01);
  EXPECT_LT(many.stats.counters.rays, 2 * few.stats.counters.rays);
}

}  // namespace
}  // namespace olema
