#include "raster/film/slabs.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

namespace olema {
namespace {

constexpr double kUnits = 1 << 28;

}  // namespace

Rgba Slabs::Slab::color() const {
  const double alpha = -std::expm1(-density / kUnits);
  const Vec3f mean(light * (density > 0 ? alpha / density : 1 / kUnits));
  return {mean.x, mean.y, mean.z, float(alpha)};
}

void Slabs::add(const Rgba& color, float inverseDepth) {
  const double density = -std::log1p(-double(color.a)) * kUnits;
  const auto weighted = [&](float channel) { return std::rint(channel * (density / color.a)); };
  size_t place = count_++;
  for (; place > 0 && slabs_[place - 1].nearest < inverseDepth; --place) slabs_[place] = slabs_[place - 1];
  slabs_[place] = {inverseDepth,
                   inverseDepth,
                   color.r,
                   std::rint(density),
                   {weighted(color.r), weighted(color.g), weighted(color.b)}};
  for (mergeNeighbours(); count_ > kMostSlabs; mergeNeighbours()) ++shift_;
}

void Slabs::mergeNeighbours() {
  const auto binOf = [&](const Slab& slab) { return std::bit_cast<uint32_t>(slab.nearest) >> shift_; };
  size_t last = 0;
  for (size_t i = 1; i < count_; ++i) {
    Slab& kept = slabs_[last];
    const Slab next = slabs_[i];
    if (binOf(next) != binOf(kept)) {
      slabs_[++last] = next;
      continue;
    }
    if (std::tie(next.nearest, next.nearestRed) > std::tie(kept.nearest, kept.nearestRed)) {
      kept.nearestRed = next.nearestRed;
    }
    kept.farthest = std::min(kept.farthest, next.farthest);
    kept.density += next.density;
    kept.light += next.light;
  }
  count_ = last + 1;
}

}  // namespace olema
