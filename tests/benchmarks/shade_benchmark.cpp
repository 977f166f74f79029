// The cost of shading and displacing a point, and of bounding a displacement.
#include "tests/benchmarks/every_target.h"
#include "tests/shade/fixtures.h"

namespace olema {
namespace {

/// A grid of 16 by 16 quads.
constexpr int kPointCount = 17 * 17;
constexpr const char* kWaves = "0.03 * sin(9 * Po.x + 2 * sin(3 * Po.z)) * cos(7 * Po.z)";
constexpr const char* kHills = "0.03 * fbm(Po * 8)";

auto shading(const Material& material, bool bothSides = false) {
  return [=](benchmark::State& state) {
    const Surroundings around{.lights = {{.direction = {0.6, -0.8, 0}}, {}, {.type = Light::Type::kAmbient}}};
    const Shader shader = shaderOf(material, around);
    const auto points = randomPoints(kPointCount);
    std::vector<Rgba> front(kPointCount + kMaxLanes), back(front.size());
    while (state.KeepRunning()) shader.shade(*points, front.data(), bothSides ? back.data() : nullptr);
    reportTimeEach(state, "point", kPointCount);
  };
}

auto displacing(const char* text) {
  return [=](benchmark::State& state) {
    const MaterialProgram material({.displacement = expression(text)}, {});
    const auto points = randomPoints(kPointCount);
    Column distances;
    while (state.KeepRunning()) material.displacement()->evaluate(*points, distances);
    reportTimeEach(state, "point", kPointCount);
  };
}

/// Boxes of many sizes, too many for the CPU to learn their branches.
auto bounding(const char* text) {
  return [=](benchmark::State& state) {
    const MaterialProgram material({.displacement = expression(text)}, {});
    std::mt19937 random(1);
    std::vector<SurfaceBounds> boxes(20000);
    for (SurfaceBounds& box : boxes) {
      const float width = std::exp2(uniform(random, -8, 0));
      for (Interval& side : box.objectPosition) {
        side.low = uniform(random, -5, 5);
        side.high = side.low + width;
      }
    }
    while (state.KeepRunning()) {
      for (const SurfaceBounds& box : boxes) benchmark::DoNotOptimize(material.displacement()->bound(box));
    }
    reportTimeEach(state, "box", double(boxes.size()));
  };
}

[[maybe_unused]] const std::array kShadeBenchmarks{
    benchmarkOnEveryTarget("shade/lambert", shading({.specular = 0})),
    benchmarkOnEveryTarget("shade/lambert_both_sides", shading({.specular = 0}, true)),
    benchmarkOnEveryTarget("shade/lambert_checker", shading({.baseColor = expression("checker(Po)"), .specular = 0})),
    benchmarkOnEveryTarget("shade/metallic_roughness", shading({.metallic = 0.5F})),
    benchmarkOnEveryTarget("displace/waves", displacing(kWaves)),
    benchmarkOnEveryTarget("displace/fbm", displacing(kHills)),
    benchmarkOnEveryTarget("displace/voronoi", displacing("0.03 * voronoi(Po * 8)")),
    benchmarkOnEveryTarget("bound/waves", bounding(kWaves)),
    benchmarkOnEveryTarget("bound/fbm", bounding(kHills)),
};

}  // namespace
}  // namespace olema
