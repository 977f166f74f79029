#include "raster/no_motion.h"

#include "core/simd/simd_target.h"

namespace olema {
namespace {

/// As `olema study` and whole frames measure. Only at one sample a pixel is a box so much smaller than a stamp that
/// lanes across quads win, and then only if there are sixteen of them.
RenderSettings::Kernel fastestKernel(int samples) {
  return samples == 1 && currentSimdTarget() == "AVX3" ? RenderSettings::Kernel::kLockstep
                                                       : RenderSettings::Kernel::kStamp;
}

}  // namespace

std::unique_ptr<Rasterizer> makeTableRasterizer(const RasterSetup& setup, DrawWithTable kernel) {
  return rasterizerFrom(
      [&setup, kernel, table = StampTable(setup.pattern)](const Grid& grid, const Tile& tile, Counters& counters) {
        kernel(grid, setup, table, tile, counters);
      });
}

std::unique_ptr<Rasterizer> makeNoMotionRasterizer(const RasterSetup& setup) {
  using enum RenderSettings::Kernel;
  const auto kernel = setup.kernel == kAuto ? fastestKernel(setup.pattern.samplesPerPixel()) : setup.kernel;
  if (kernel == kLockstep) return makeLockstepRasterizer(setup);
  return kernel == kRepack ? makeRepackRasterizer(setup) : makeStampRasterizer(setup);
}

}  // namespace olema
