#include "tessellate/view_budget.h"

namespace olema {
namespace {

/// Highlights count for the whole frame, since a floor and a wall with different views would let light through between
/// them.
float mostViews(const Instance& instance, const MaterialTraits& traits, float pixelsPerUnit) {
  constexpr float kBroadPixels = 48;
  const auto forBroadMatte = float(4 * std::max(instance.shot().samplesPerPixel, 16)),
             forHighlights = 4 * forBroadMatte;
  // In a crowd of points, no one's copies can be told apart.
  constexpr int kCrowd = 100'000;
  if (instance.topology().mesh().isPoints() && instance.topology().faceCount() > kCrowd) {
    return forBroadMatte;
  }
  if (traits.emits) return std::numeric_limits<float>::max();
  if (instance.shot().hasHighlights) return forHighlights;
  const Vec3f size = instance.box().size();
  const float pixels = std::max(std::min(size.x, size.y), std::min(std::max(size.x, size.y), size.z)) * pixelsPerUnit;
  return pixels < kBroadPixels ? std::min(forBroadMatte * kBroadPixels / pixels, forHighlights) : forBroadMatte;
}

}  // namespace

ViewBudget viewBudgetFor(const Instance& instance, const MaterialTraits& traits) {
  const Shot& shot = instance.shot();
  const float distance = shot.nearestDistanceOf(instance.toRaster()(instance.box()));
  return {.most = mostViews(instance, traits, instance.pixelsPerUnit() / distance),
          .scale = std::max(float(shot.samplesPerPixel) / 16, 1.0F)};
}

}  // namespace olema
