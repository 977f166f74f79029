// Draws grids with a rasterizer, and compares drawings.
#pragma once

#include <algorithm>
#include <bit>
#include <string>

#include "raster/no_motion.h"
#include "tests/raster/brute_force.h"
#include "tests/support/simd_targets.h"

namespace olema {

/// The rasterizers that can draw these grids with this pattern.
inline std::vector<std::string> rasterizersFor(const Grids& grids, const RasterSetup& setup, bool interleaved = true) {
  std::vector<std::string> names{"interval"};
  if (interleaved) names.insert(names.end(), {"interleave", "auto"});
  const bool still = std::ranges::all_of(grids, [](const auto& grid) { return grid->keyCount == 1; });
  if (still && !setup.projection.hasLens()) names.insert(names.end(), {"stamp", "lockstep", "repack"});
  return names;
}

/// A rasterizer's name, or one of `nomotion`'s kernels.
inline std::unique_ptr<Rasterizer> makeNamed(const std::string& name, const RasterSetup& setup) {
  if (name == "stamp") return makeStampRasterizer(setup);
  if (name == "lockstep") return makeLockstepRasterizer(setup);
  return name == "repack" ? makeRepackRasterizer(setup) : findRasterizer(name).make(setup);
}

template <class Check>
void onEveryKernelAndTarget(const std::vector<std::string>& names, Check check) {
  for (const std::string& target : availableSimdTargets()) {
    useSimdTarget(target);
    for (const std::string& name : names) {
      SCOPED_TRACE(testing::Message() << name << " on " << target);
      check(name);
    }
  }
  useSimdTarget(availableSimdTargets().front());
}

inline Drawing drawingOf(const SampleBuffer& samples, int64_t hits = 0) {
  Drawing drawing{.hits = hits};
  forEachSample(samples.pixels(), samples.samplesPerPixel(), [&](int x, int y, int stratum) {
    drawing.samples.push_back(samples.data()[samples.indexOf(x, y, stratum)]);
  });
  return drawing;
}

/// Draws in each of `tiles`, or in all of `pixels` if there are none.
inline Drawing draw(const std::string& name, const Grids& grids, const RasterSetup& setup, const Rect& pixels,
                    std::vector<Rect> tiles = {}) {
  if (tiles.empty()) tiles.push_back(pixels);
  const auto rasterizer = makeNamed(name, setup);
  SampleBuffer samples = bufferFor(pixels, setup);
  Counters counters;
  for (const Rect& tile : tiles) {
    for (const auto& grid : grids) rasterizer->draw(*grid, {samples, tile}, counters);
  }
  return drawingOf(samples, counters.sampleHits);
}

template <class Differ>
int countDifferences(const Drawing& first, const Drawing& second, Differ differ) {
  int count = 0;
  for (size_t i = 0; i < first.samples.size(); ++i) count += differ(first.samples[i], second.samples.at(i));
  return count;
}

inline int countUnequal(const Drawing& first, const Drawing& second) {
  return countDifferences(first, second, [](const StoredSample& a, const StoredSample& b) {
    using Bits = std::array<uint32_t, 4>;
    return std::bit_cast<Bits>(a) != std::bit_cast<Bits>(b);
  });
}

/// `tolerance` is absolute for colour, and relative for inverse depth.
inline int countUnlike(const Drawing& first, const Drawing& second, float tolerance) {
  return countDifferences(first, second, [&](const StoredSample& a, const StoredSample& b) {
    return !(std::abs(a.r - b.r) + std::abs(a.g - b.g) + std::abs(a.b - b.b) +
                 std::abs(a.inverseDepth / b.inverseDepth - 1) <=
             tolerance);
  });
}

inline int countCovered(const Drawing& drawing) {
  return int(
      std::ranges::count_if(drawing.samples, [](const StoredSample& s) { return s.inverseDepth > 1 / kFarClip; }));
}

}  // namespace olema
