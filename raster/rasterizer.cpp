#include "raster/rasterizer.h"

#include "core/error.h"

namespace olema {

const std::vector<RasterizerKind>& rasterizerKinds() {
  static const std::vector<RasterizerKind> kinds{
      {"auto", true, makeAutoRasterizer},
      {"nomotion", true, makeNoMotionRasterizer},
      {"interval", false, makeIntervalRasterizer},
      {"interleave", true, makeInterleaveRasterizer},
  };
  return kinds;
}

const RasterizerKind& findRasterizer(const std::string& name) {
  for (const RasterizerKind& kind : rasterizerKinds()) {
    if (kind.name == name) return kind;
  }
  throw InputError("there is no rasterizer named '" + name + "'");
}

}  // namespace olema
