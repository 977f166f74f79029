// Whole pictures of random scenes, against a path tracer's.
#include <gtest/gtest.h>

#include "tests/app/render/path_tracer.h"

namespace olema {
namespace {

/// A corner with balls in it, and a glowing panel. With an odd seed, one ball is a mirror.
SimpleWorld randomWorld(int seed) {
  Random random(seed);
  const auto within = [&](const Vec3d& reach) {
    return Vec3d{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)} * reach;
  };
  const auto paint = [&] { return SimpleWorld::Finish{Vec3d(0.5) + within(Vec3d(0.35))}; };
  SimpleWorld world{.panels = {{{0, -1, 0}, {3, 0, 0}, {0, 0, 3}, paint()},
                               {{0, 0.5, -1.5}, {3, 0, 0}, {0, 1.5, 0}, paint()},
                               {{-1.7, 0.5, 0}, {0, 0, 1.5}, {0, 1.5, 0}, paint()},
                               {{1.9, 0, 0}, {0, 0, 0.5}, {0, 0.5, 0}, {.emission = paint().albedo * 4}}},
                    .toSun = (Vec3d(0, 1, 0.5) + within(Vec3d(0.8, 0, 0.8))).normalized(),
                    .lampPosition = Vec3d(0, 1.5, 1) + within(Vec3d(1, 0, 0.5)),
                    .sun = random.between(0, 2),
                    .lamp = random.between(0, 3),
                    .sky = random.between(0.3, 0.6)};
  for (int i = 0; i < 3; ++i) {
    world.balls.push_back({Vec3d(i - 1, -0.3, 0) + within({0.1, 0.3, 0.8}), random.between(0.25, 0.4), paint()});
  }
  // The path tracer could never find the glint of a lamp that has no size.
  if (seed % 2 == 1) {
    world.balls[seed % 3].finish.isMirror = true;
    world.sun = world.lamp = 0;
  }
  return world;
}

constexpr int kBlock = 4;

/// Means over blocks of pixels, which leave little of the path tracer's own noise.
std::vector<Vec3d> blockMeans(const std::function<Vec3d(int, int)>& pixel) {
  std::vector<Vec3d> means(64 * 48 / kBlock / kBlock, Vec3d(0));
  for (int y = 0; y < 48; ++y) {
    for (int x = 0; x < 64; ++x) means[y / kBlock * (64 / kBlock) + x / kBlock] += pixel(x, y) / (kBlock * kBlock);
  }
  return means;
}

std::vector<Vec3d> pathTraced(const SimpleWorld& world, int paths) {
  BruteForceTracer tracer(world);
  return blockMeans([&](int x, int y) { return tracer.pixel(x, y, paths); });
}

/// The mean error, as a fraction of the picture's brightness.
double errorOf(const Scene& scene, const std::vector<Vec3d>& wanted) {
  Rendering rendering(scene);
  const std::vector<Vec3d> found = blockMeans([&](int x, int y) {
    const Rgba& pixel = rendering.at(x, y);
    return Vec3d(pixel.r, pixel.g, pixel.b);
  });
  double error = 0, size = 0;
  for (size_t i = 0; i < wanted.size(); ++i) {
    error += (found[i] - wanted[i]).length();
    size += wanted[i].length();
  }
  return error / size;
}

TEST(PathTraced, RandomScenesMatch) {
  for (int seed = 0; seed < 6; ++seed) {
    const SimpleWorld world = randomWorld(seed);
    const double error = errorOf(world.scene(), pathTraced(world, 64));
    EXPECT_LT(error, 0.06) << seed;
  }
}

TEST(PathTraced, TheErrorFallsAsLightQualityRises) {
  SimpleWorld world = randomWorld(6);
  world.sun = world.lamp = 0;
  const std::vector<Vec3d> wanted = pathTraced(world, 384);
  Scene scene = world.scene();
  std::vector<double> errors;
  for (const float quality : {0.25F, 2.0F, 16.0F}) {
    scene.render.lightQuality = quality;
    errors.push_back(errorOf(scene, wanted));
  }
  EXPECT_LT(errors[1], errors[0]);
  EXPECT_LT(errors[2], errors[1]);
  EXPECT_LT(errors[2], 0.03);
}

TEST(PathTraced, EveryRasterizerAndModeMatches) {
  const SimpleWorld world = randomWorld(8);
  const std::vector<Vec3d> wanted = pathTraced(world, 64);
  const std::vector<std::function<void(RenderSettings&)>> modes{
      [](RenderSettings& render) { render.rasterizer = "interval"; },
      [](RenderSettings& render) { render.rasterizer = "interleave"; },
      [](RenderSettings& render) { render.shading = RenderSettings::Shading::kDecoupled; },
      [](RenderSettings& render) { render.shading = RenderSettings::Shading::kSupersample; },
      [](RenderSettings& render) { render.antialiasing = RenderSettings::Antialiasing::kAdaptive; }};
  for (size_t i = 0; i < modes.size(); ++i) {
    Scene scene = world.scene();
    modes[i](scene.render);
    EXPECT_LT(errorOf(scene, wanted), 0.06) << i;
  }
}

}  // namespace
}  // namespace olema
