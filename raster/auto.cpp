#include "raster/auto.h"

#include <array>
#include <cmath>

namespace olema {
namespace {

// Nanoseconds, fitted to the kernel benchmarks as docs/performance.md describes. Only their ratios matter.
constexpr float kInterleavePerQuadAndTuple = 0.5F;
constexpr float kInterleavePerSample = 2.5F;
constexpr float kIntervalPerQuadAndStratum = 1.5F;
constexpr float kIntervalPerTest = 3.0F;
constexpr float kIntervalPerSample = 1.5F;

class AutoRasterizer : public Rasterizer {
 public:
  explicit AutoRasterizer(const RasterSetup& setup)
      : setup_(setup),
        kernels_{makeStampRasterizer(setup), makeIntervalRasterizer(setup), makeInterleaveRasterizer(setup)} {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    kernels_[size_t(chooseKernel(grid, setup_))]->draw(grid, tile, counters);
  }

 private:
  const RasterSetup& setup_;
  std::array<std::unique_ptr<Rasterizer>, 3> kernels_;
};

}  // namespace

Kernel chooseKernel(const Grid& grid, const RasterSetup& setup) {
  const Projection& projection = setup.projection;
  const auto shiftAt = [&](float z) { return std::abs(projection.shift(1 / std::max(z, projection.nearClip()))); };
  const float shift = std::max(shiftAt(grid.depth.low), shiftAt(grid.depth.high));
  // The kernels round the shift differently, by a little of the terms that cancel in it.
  const bool inFocus = shift + projection.shiftAtInfinity() * 1e-6F < Projection::kInFocus;
  if (grid.keyCount == 1 && (!projection.hasLens() || (inFocus && grid.depth.low > projection.nearClip()))) {
    return Kernel::kStamp;
  }

  const auto side = float(setup.pattern.side());
  const float defocus = 2 * shift / kSubpixels;
  const auto sharpSize = [&](int pixels) { return std::max(float(pixels) - defocus - grid.motionPixels / 2, 1.0F); };
  const float quadArea =
      sharpSize(grid.bound.pixels.width()) * sharpSize(grid.bound.pixels.height()) / 2 / float(grid.quadCount);
  // The side of a quad's box over one stratum, rounded up as the slowest lane makes it.
  const float box = 1.3F * std::sqrt(quadArea) + (1 + defocus) / side + grid.motionPixels / (2 * side * side) + 0.7F;

  const float interval = kIntervalPerQuadAndStratum + kIntervalPerTest * box * box + kIntervalPerSample * quadArea;
  const float interleave =
      kInterleavePerQuadAndTuple * float(setup.pattern.tuplesPerStratum()) + kInterleavePerSample * quadArea;
  return interval < interleave ? Kernel::kInterval : Kernel::kInterleave;
}

std::unique_ptr<Rasterizer> makeAutoRasterizer(const RasterSetup& setup) {
  return std::make_unique<AutoRasterizer>(setup);
}

}  // namespace olema
