#include "app/render/shaded_vertices.h"

#include <numeric>

#include "tessellate/dice/grid_patches.h"

namespace olema {
namespace {

/// In shading samples: the greatest mean width of a sliver.
constexpr float kWidestSliver = 1;

using Partners = std::array<int16_t, kMaxPoints>;

/// A patch's pairs depend on that patch alone. Returns whether it has any.
bool pairAcross(const Grid& grid, const GridPatch& patch, float widest, Partners& partners) {
  if (patch.columns > 1 && patch.rows > 1) return false;
  const auto seen = [&](int column, int row) {
    const Vec3f p = pointOf(grid.keys[grid.keyCount / 2], patch.vertex(column, row));
    return Vec3f(p.x, p.y, 0) / p.z;
  };
  const Vec3f a = seen(0, 0), b = seen(patch.columns, 0), c = seen(patch.columns, patch.rows), d = seen(0, patch.rows);
  const float across = lengthOf(b - a) + lengthOf(c - d), up = lengthOf(d - a) + lengthOf(c - b);
  const bool isUpright = across <= up;
  if ((isUpright ? patch.columns : patch.rows) > 1 || !(std::min(across, up) < 2 * widest * kSubpixels)) return false;
  for (int i = 0; i <= (isUpright ? patch.rows : patch.columns); ++i) {
    const int first = isUpright ? patch.vertex(0, i) : patch.vertex(i, 0);
    const int second = first + (isUpright ? patch.across : patch.down);
    partners[first] = int16_t(second);
    partners[second] = int16_t(first);
  }
  return true;
}

std::vector<PointPair> verticesToShade(const GridSlot& slot, bool pairsSlivers) {
  const Grid& grid = *slot.grid;
  Partners partners;
  std::iota(partners.begin(), partners.begin() + grid.vertexCount, 0);
  bool anyPairs = false;
  if (pairsSlivers) {
    forEachGridPatch(slot.batch.patches, [&](const Patch& /*patch*/, const GridPatch& place) {
      anyPairs |= pairAcross(grid, place, kWidestSliver * slot.instance->rate().sharp, partners);
    });
  }
  if (!anyPairs && !slot.visible) return {};

  std::vector<PointPair> pairs(grid.vertexCount);
  size_t count = 0;
  for (int i = 0; i < grid.vertexCount; ++i) {
    pairs[count] = {i, partners[i]};
    count += size_t(i <= partners[i]) &
             size_t(!slot.visible || (int((*slot.visible)[i]) | int((*slot.visible)[partners[i]])) != 0);
  }
  pairs.resize(count);
  return pairs;
}

}  // namespace

ShadedVertices::ShadedVertices(const GridSlot& slot, const Shader& shader) : grid_(*slot.grid) {
  // Plain shading costs less than pairing does, and opacity must be what the passes find.
  const Instance& instance = *slot.instance;
  pairs_ = verticesToShade(
      slot, instance.isSeamless() && instance.facing() == nullptr && shader.hasFilteredDetail() && shader.isOpaque());
}

void ShadedVertices::spreadColors() const {
  if (pairs_.empty()) return;
  // The others must not make an even opacity seem to vary.
  std::fill_n(grid_.frontColors(), grid_.vertexCount, front_[0]);
  for (size_t i = 0; i < pairs_.size(); ++i) {
    for (const int vertex : pairs_[i]) {
      grid_.frontColors()[vertex] = front_[i];
      if (grid_.doubleSided) grid_.backColors()[vertex] = back_[i];
    }
  }
}

}  // namespace olema
