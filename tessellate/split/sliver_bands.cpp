#include "tessellate/split/sliver_bands.h"

#include <algorithm>

namespace olema {
namespace {

/// In columns for each row. A flatter sliver nearly fills its box.
constexpr float kFlattest = 256;

/// In subpixels from the centre, and the inverse depth. All three are linear on the screen.
Vec3f throughPinhole(const Vec3f& raster) { return Vec3f(raster.x, raster.y, 1) * (1 / raster.z); }

/// How those change for each row, along the side that is longest on the screen.
Vec3f directionOf(const Instance& instance, int face) {
  const std::array<Vec3f, 4> corners = instance.cornersOf(face);
  Vec3f longest(0), last = throughPinhole(instance.toRaster()(corners[3]));
  for (const Vec3f& corner : corners) {
    const Vec3f seen = throughPinhole(instance.toRaster()(corner)), side = seen - std::exchange(last, seen);
    if (Vec2f(side.x, side.y).length2() > Vec2f(longest.x, longest.y).length2()) longest = side;
  }
  return longest * (1 / longest.y);
}

float largestCoordinateOf(const Box3f& box) { return std::max(greatest(box.max), -least(box.min)); }

}  // namespace

bool SliverBands::fit(const Instance& instance, std::span<const Patch> patches, const Rect& pixels) {
  const Projection& projection = instance.shot().projection;
  if (instance.deforms() || instance.facing() != nullptr || !projection.warp().isIdentity()) return false;
  perRow_ = directionOf(instance, patches.front().face);
  if (!(std::abs(perRow_.x) < kFlattest)) return false;

  slivers_.clear();
  Box3f onScreen;
  for (const Patch& patch : patches) {
    Box3f onCentreRow;
    for (const Vec3f& corner : instance.cornersOf(patch.face)) {
      for (const Affine& key : instance.keys()) {
        const Vec3f seen = throughPinhole(key(corner));
        onScreen.extendBy(seen);
        onCentreRow.extendBy(seen - perRow_ * seen.y);
      }
    }
    slivers_.push_back({&patch, {onCentreRow.min.x, onCentreRow.max.x}, onCentreRow.max.z});
  }
  const Interval depths{1 / onScreen.max.z, 1 / onScreen.min.z};
  if (!(depths.low >= projection.nearClip() && depths.high > 0)) return false;

  // Rounding moves a vertex by a fraction of its coordinates, in object space and again on the screen.
  const float scale = instance.pixelsPerUnit() / projection.focal();
  const float rounding = 4e-6F * (largestCoordinateOf(instance.box()) * scale / depths.low + 1);
  const Vec2f margin = projection.marginFor(projection.blurRadiusOver(depths)) +
                       Vec2f(rounding * (kSubpixels * projection.focal() + largestCoordinateOf(onScreen)));
  sideways_ = margin.x + std::abs(perRow_.x) * margin.y;
  nearer_ = std::abs(perRow_.z) * margin.y + 4 * rounding / depths.low;
  centre_ = Vec2f(projection.centre());
  if (!(2 * bandRound(slivers_).offsets.width() < float(pixels.width()))) return false;
  std::ranges::sort(slivers_, {}, [](const Sliver& sliver) { return std::pair(sliver.offsets.low, sliver.patch); });
  return true;
}

ScreenBand SliverBands::bandRound(std::span<const Sliver> some) const {
  Sliver all = some.front();
  for (const Sliver& each : some) {
    all.offsets = hull(all.offsets, each.offsets);
    all.inverseDepth = std::max(all.inverseDepth, each.inverseDepth);
  }
  const float start = centre_.x - perRow_.x * centre_.y, nearerPerRow = perRow_.z * kSubpixels;
  return {perRow_.x,
          {start + (all.offsets.low - sideways_) / kSubpixels, start + (all.offsets.high + sideways_) / kSubpixels},
          all.inverseDepth + nearer_ - nearerPerRow * centre_.y,
          nearerPerRow};
}

}  // namespace olema
