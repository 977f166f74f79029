#include "raster/film/slabs.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace olema {
namespace {

constexpr double kUnits = 1 << 28;

}  // namespace

Rgba Slabs::Slab::color() const {
  const double alpha = -std::expm1(-density / kUnits);
  const Vec3f mean(light * (density > 0 ? alpha / density : 1 / kUnits));
  return {mean.x, mean.y, mean.z, float(alpha)};
}

void Slabs::add(const Rgba& color, float inverseDepth, bool redIsIndex) {
  const double density = -std::log1p(-double(color.a)) * kUnits;
  const auto weighted = [&](float channel) { return std::rint(channel * (density / color.a)); };
  size_t place = count_++;
  for (; place > 0 && slabs_[place - 1].nearest < inverseDepth; --place) slabs_[place] = slabs_[place - 1];
  slabs_[place] = {
      inverseDepth, inverseDepth, std::rint(density), {weighted(color.r), weighted(color.g), weighted(color.b)}};
  if (redIsIndex) addPart({binOf(inverseDepth), color.r, std::rint(density)});
  for (mergeNeighbours(); count_ > kMostSlabs; mergeNeighbours()) {
    ++shift_;
    for (const Part& part : std::exchange(parts_, {})) addPart({part.bin >> 1, part.index, part.density});
  }
}

void Slabs::addPart(const Part& part) {
  const auto keyOf = [](const Part& of) { return std::pair(of.bin, of.index); };
  const auto place = std::ranges::lower_bound(parts_, keyOf(part), {}, keyOf);
  if (place != parts_.end() && keyOf(*place) == keyOf(part)) {
    place->density += part.density;
  } else {
    parts_.insert(place, part);
  }
}

void Slabs::mergeNeighbours() {
  size_t last = 0;
  for (size_t i = 1; i < count_; ++i) {
    Slab& kept = slabs_[last];
    const Slab next = slabs_[i];
    if (binOf(next.nearest) != binOf(kept.nearest)) {
      slabs_[++last] = next;
      continue;
    }
    kept.farthest = std::min(kept.farthest, next.farthest);
    kept.density += next.density;
    kept.light += next.light;
  }
  count_ = last + 1;
}

}  // namespace olema
