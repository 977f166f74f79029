#include "tessellate/dice/receivers.h"

#include "tessellate/dice/surface_sampler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/dice/receivers.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// Follows the dice rate, but from each point alone: lattices differ across their borders, and shadows must not.
void measureSpacing(const Instance& instance, const Grid& grid, const SurfacePoints& points, Column& spacing) {
  constexpr float kMostForMotion = 3, kMostForBlur = 8, kLeastFacing = 1.0F / 16;
  constexpr float kLeastAngle = 0x1p-17F;  // Floats could not place finer texels.
  const Projection& projection = instance.shot().projection;
  const DiceRate& rate = instance.rate();
  const auto distanceOf = [&](const Float3& p) HWY_ATTR {
    return max(max(abs(p.z), projection.nearClip()), max(abs(p.x), abs(p.y)) * (1 / projection.viewRadius()));
  };
  for (int i = 0; i < points.count; i += kLanes) {
    const Float3 first = load(grid.keys[0], i), last = load(grid.keys[grid.keyCount - 1], i);
    const Float distance = distanceOf((first + last) * 0.5F);
    const Float defocus = abs(projection.shiftPerInverseDepth() / distance + projection.shiftAtInfinity());
    const Float3 moved = last * (1.0F / distanceOf(last)) - first * (1.0F / distanceOf(first));
    const Float motion = length({moved.x, moved.y, 0.0F});
    const Float blurred =
        max(defocus * (rate.perDefocus / kSubpixels), min(motion * (rate.perMotion / kSubpixels), kMostForMotion));
    // A slanted pixel is long and thin. Its width would ask for far more texels than there are pixels.
    const Float facing = abs(dot(normalize(load(points.position, i)), load(points.normal, i)));
    const Float stretch = 1.0F / sqrt(clamp(facing * 2.0F, kLeastFacing, 1.0F));
    const Float angle = max(min(blurred, kMostForBlur), rate.sharp) * stretch * (1 / projection.focal());
    store(max(angle, kLeastAngle) * distance, &spacing[i]);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(measureSpacing);

void describeReceivers(const Instance& instance, std::span<const Patch> patches, const Grid& grid,
                       const SurfacePoints& points, Receivers& receivers) {
  HWY_DYNAMIC_DISPATCH(measureSpacing)(instance, grid, points, receivers.spacing);
  receivers.lattices.clear();
  for (const Patch& patch : patches) {
    if (!patch.isSingleQuad()) receivers.lattices.push_back({patch.quadsAlong(0) + 1, patch.quadsAlong(1) + 1});
  }
  receivers.path.resize(instance.placings().size());
  for (int key = 0; key < int(receivers.path.size()); ++key) {
    transformPoints(instance.rasterToWorld()[key], grid.keys[std::min(key, grid.keyCount - 1)], points.count,
                    receivers.path[key]);
  }
}

}  // namespace olema
#endif
