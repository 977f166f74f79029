#include "raster/auto.h"

#include <array>
#include <cmath>

#include "raster/kernel/tuple_map.h"
#include "raster/no_motion.h"

namespace olema {
namespace {

// Nanoseconds, from tests/benchmarks/fit_auto.jq. Only their ratios matter.
constexpr float kInterleavePerBlock = 0.75F, kInterleavePerHit = 2.58F;
constexpr float kIntervalPerQuad = 3.76F, kIntervalPerTest = 3.15F;
/// Interval must promise this gain, since only its cost grows where the blur is more than was guessed.
constexpr float kIntervalMargin = 1.1F;
/// Under a rolling shutter it solves for four corners at each test, where Interleave solves for each vertex once.
constexpr float kIntervalWhenRolling = 1.5F;

/// In subpixels.
float greatestShift(const Grid& grid, const Projection& projection) {
  const auto shiftAt = [&](float z) { return std::abs(projection.shift(1 / std::max(z, projection.nearClip()))); };
  return std::max(shiftAt(grid.depth.low), shiftAt(grid.depth.high));
}

bool isSharp(const Grid& grid, const Projection& projection) {
  if (grid.keyCount > 1) return false;
  // The kernels round the shift differently, by a little of the terms that cancel in it.
  const float shift = greatestShift(grid, projection) + projection.shiftAtInfinity() * 1e-6F;
  return !projection.hasLens() || (shift < Projection::kInFocus && grid.depth.low > projection.nearClip());
}

}  // namespace

KernelWork estimateWork(const Grid& grid, const RasterSetup& setup) {
  const auto side = float(setup.pattern.side()), tuples = float(setup.pattern.tuplesPerStratum());
  const float defocus = 2 * greatestShift(grid, setup.projection) / kSubpixels;
  const auto unblurred = [&](int pixels) {
    return std::max(float(pixels) - 1 - defocus - grid.motionPixels * 0.7F, 1.0F);
  };
  // The side of a quad's box, in pixels. The quad fills about 0.6 of it.
  const float box =
      std::sqrt(unblurred(grid.bound.pixels.width()) * unblurred(grid.bound.pixels.height()) / float(grid.quadCount));
  // A stratum's tuples share one span of time, but lie all round the lens.
  const float blur = tuples > 1 ? 0.75F * defocus + 0.7F * grid.motionPixels / (side * side) : 0;
  const float swept = box + 1 / side + blur;
  // A vector takes as long as its slowest lane, whose box is rounded up.
  const float roundedUp = swept + 0.5F;
  return {tuples * std::max(box / TupleMap::kBlockWidth + 0.5F, 1.0F) * (box / TupleMap::kBlockHeight + 1),
          0.6F * box * box, roundedUp * roundedUp};
}

AutoChoice chooseKernel(const Grid& grid, const RasterSetup& setup) {
  if (isSharp(grid, setup.projection)) return AutoChoice::kStamp;
  // Only InterleaveUVT draws the finer levels of a pattern.
  if (setup.pattern.levelCount() > 1) return AutoChoice::kInterleave;
  const KernelWork work = estimateWork(grid, setup);
  const float interval =
      (kIntervalPerQuad + kIntervalPerTest * work.tests) * (grid.rolls(setup.projection) ? kIntervalWhenRolling : 1);
  const float interleave = kInterleavePerBlock * work.blocks + kInterleavePerHit * work.hits;
  return interval * kIntervalMargin < interleave ? AutoChoice::kInterval : AutoChoice::kInterleave;
}

std::unique_ptr<Rasterizer> makeAutoRasterizer(const RasterSetup& setup) {
  std::array kernels{makeStampRasterizer(setup), makeIntervalRasterizer(setup), makeInterleaveRasterizer(setup)};
  return rasterizerFrom([&setup, kernels = std::move(kernels)](const Grid& grid, const Tile& tile, Counters& counters) {
    kernels[size_t(chooseKernel(grid, setup))]->draw(grid, tile, counters);
  });
}

}  // namespace olema
