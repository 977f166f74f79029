#include "raster/no_motion.h"

#include "core/simd_target.h"

namespace olema {
namespace {

class TableRasterizer : public Rasterizer {
 public:
  TableRasterizer(const RasterSetup& setup, DrawWithTable kernel)
      : setup_(setup), table_(setup.pattern), kernel_(kernel) {}

  void draw(const Grid& grid, const Tile& tile, Counters& counters) const override {
    kernel_(grid, setup_, table_, tile, counters);
  }

 private:
  const RasterSetup& setup_;
  StampTable table_;
  DrawWithTable kernel_;
};

/// As `olema study` and whole frames measure. Only at one sample a pixel is a box so much smaller than a stamp that
/// lanes across quads win, and then only if there are sixteen of them.
RenderSettings::Kernel fastestKernel(int samples) {
  return samples == 1 && currentSimdTarget() == "AVX3" ? RenderSettings::Kernel::kLockstep
                                                       : RenderSettings::Kernel::kStamp;
}

}  // namespace

std::unique_ptr<Rasterizer> makeTableRasterizer(const RasterSetup& setup, DrawWithTable kernel) {
  return std::make_unique<TableRasterizer>(setup, kernel);
}

std::unique_ptr<Rasterizer> makeNoMotionRasterizer(const RasterSetup& setup, RenderSettings::Kernel kernel) {
  using enum RenderSettings::Kernel;
  if (kernel == kAuto) kernel = fastestKernel(setup.pattern.samplesPerPixel());
  if (kernel == kLockstep) return makeLockstepRasterizer(setup);
  return kernel == kRepack ? makeRepackRasterizer(setup) : makeStampRasterizer(setup);
}

}  // namespace olema
