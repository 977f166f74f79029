// The cost of rasterizing a quad with each kernel, and of filtering a pixel.
#include <fmt/format.h>

#include "raster/auto.h"
#include "raster/film/filter.h"
#include "raster/no_motion.h"
#include "tests/benchmarks/every_target.h"
#include "tests/raster/fixtures.h"

namespace olema {
namespace {

/// As large as the renderer's, so that its samples do not fit the L2 cache.
constexpr Rect kRegion{512, 256, 768, 512};

/// Lengths are in pixels.
struct Load {
  float quadSide = 1, motion = 0, defocus = 0;
  int tile = 2, samples = 16;
};

/// Lattices of 15 by 15 quads at all angles, each of which stays inside the region. Each is nearer
/// than the last, so that every hit is written.
Grids scatterGrids(const Load& load, const Projection& projection) {
  constexpr int kQuads = 15;
  const float side = kQuads * load.quadSide, margin = 0.71F * side + load.motion / 2 + load.defocus;
  const int perRow = std::clamp(int(float(kRegion.width()) / side), 2, 16);
  const float pitch = std::min((float(kRegion.width()) - 2 * margin) / float(perRow - 1), side);
  Random random(1);
  Grids grids;
  for (int i = 0; i < perRow * perRow; ++i) {
    const float angle = random.between(0, 6.28F);
    const Vec2f toCentre = Vec2f(std::cos(angle) - std::sin(angle), std::sin(angle) + std::cos(angle)) * side / 2;
    const Vec2f centre =
        Vec2f(kRegion.x0, kRegion.y0) + Vec2f(margin) + Vec2f(Imath::V2i(i % perRow, i / perRow)) * pitch;
    const Sheet sheet{.corner = centre - toCentre,
                      .quadSide = load.quadSide,
                      .angle = angle,
                      .depth = 2 * kFocusDepth - 1e-4F * float(i),
                      .roughness = 0.02F,
                      .motion = Vec2f(0.8F, 0.6F) * load.motion};
    grids.push_back(GridBuilder(load.motion > 0 ? 2 : 1).add(kQuads, kQuads, sheet).finish(projection));
  }
  return grids;
}

/// The terms of `auto`'s cost model, for fit_auto.jq.
void reportWork(benchmark::State& state, const Grids& grids, const RasterSetup& setup) {
  const double fraction = setup.pattern.samplesPerPixel() / double(grids.size());
  for (const auto& grid : grids) {
    const KernelWork work = estimateWork(*grid, setup);
    state.counters["quads"] += fraction;
    state.counters["blocks"] += work.blocks * fraction;
    state.counters["hits"] += work.hits * fraction;
    state.counters["tests"] += work.tests * fraction;
  }
}

auto rasterizing(const RasterizerKind& kind, const Load& load) {
  return [=](benchmark::State& state) {
    const RasterSetup setup{
        projectionWith(load.defocus),
        SamplePattern({.samples = load.samples, .interleaved = kind.interleaved, .tile = load.tile})};
    const auto rasterizer = kind.make(setup);
    const Grids grids = scatterGrids(load, setup.projection);
    SampleBuffer samples = bufferFor(kRegion, setup);
    Counters counters;
    while (state.KeepRunning()) {
      state.PauseTiming();
      for (int y = kRegion.y0; y < kRegion.y1; ++y) samples.clearRow(y);
      counters = {};
      state.ResumeTiming();
      for (const auto& grid : grids) rasterizer->draw(*grid, {samples, kRegion}, counters);
    }
    reportTimeEach(state, "quad", double(grids.size()) * grids[0]->quadCount);
    reportTimeEach(state, "hit", double(counters.sampleHits));
    reportWork(state, grids, setup);
  };
}

auto filtering(PixelFilter::Type type) {
  return [=](benchmark::State& state) {
    const RasterSetup setup{projectionWith(0), SamplePattern({})};
    const Filter filter(PixelFilter::ofType(type), setup.pattern.side());
    SampleBuffer samples = bufferFor(kRegion.grown(filter.margin()), setup);
    std::vector<Rgba> pixels(kRegion.area());
    while (state.KeepRunning()) filter.resolve(samples, pixels);
    reportTimeEach(state, "pixel", double(pixels.size()));
  };
}

std::vector<Load> sharpLoads() { return {{0.5F}, {1}, {2}, {4}, {8}}; }

std::vector<Load> blurredLoads() {
  std::vector<Load> loads{{}, {1, 2, 0}, {1, 30, 0}, {1, 0, 2}, {1, 30, 10}};
  for (const float side : {0.5F, 2.0F, 4.0F, 8.0F}) loads.insert(loads.end(), {{side, 2, 0}, {side, 30, 10}});
  return loads;
}

/// Adds loads near which `auto`'s choice changes.
std::vector<Load> fittingLoads() {
  std::vector<Load> loads = blurredLoads();
  for (const int tile : {1, 3, 4, 8}) {
    loads.insert(loads.end(),
                 {{1, 2, 0, tile}, {1, 30, 0, tile}, {1, 0, 0.5F, tile}, {1, 0, 2, tile}, {4, 2, 0, tile}});
  }
  for (const int samples : {4, 64}) loads.insert(loads.end(), {{0.5F, 2, 0, 2, samples}, {1, 2, 0, 4, samples}});
  return loads;
}

bool registerKernel(const RasterizerKind& kind, const std::vector<Load>& loads) {
  for (const Load& load : loads) {
    benchmarkOnEveryTarget(fmt::format("raster/{}/side:{}/motion:{}/defocus:{}/tile:{}/samples:{}", kind.name,
                                       load.quadSide, load.motion, load.defocus, load.tile, load.samples),
                           rasterizing(kind, load));
  }
  return true;
}

[[maybe_unused]] const std::array kRasterBenchmarks{
    registerKernel({"stamp", true, makeStampRasterizer}, sharpLoads()),
    registerKernel({"lockstep", true, makeLockstepRasterizer}, sharpLoads()),
    registerKernel({"repack", true, makeRepackRasterizer}, sharpLoads()),
    registerKernel(findRasterizer("interval"), blurredLoads()),
    registerKernel(findRasterizer("interleave"), fittingLoads()),
    registerKernel({"interval_in_auto", true, makeIntervalRasterizer}, fittingLoads()),
    registerKernel(findRasterizer("auto"), fittingLoads()),
    benchmarkOnEveryTarget("filter/box", filtering(PixelFilter::Type::kBox)),
    benchmarkOnEveryTarget("filter/gaussian", filtering(PixelFilter::Type::kGaussian)),
    benchmarkOnEveryTarget("filter/blackman_harris", filtering(PixelFilter::Type::kBlackmanHarris)),
    benchmarkOnEveryTarget("filter/mitchell", filtering(PixelFilter::Type::kMitchell)),
};

}  // namespace
}  // namespace olema
