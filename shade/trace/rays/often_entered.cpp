#include "shade/trace/rays/often_entered.h"

#include "shade/trace/rays/triangle_boxes.h"

namespace olema {
namespace {

bool isLarge(const Rect& window) { return window.area() >= 10'000; }

}  // namespace

OftenEntered::OftenEntered(std::span<const RayObject> objects) {
  for (const RayObject& object : objects) {
    ++users_[object.shape.get()];
    if (object.shape && object.moves() && isLarge(object.window)) movers_.push_back(object.window);
  }
}

bool OftenEntered::takes(const RayObject& object) {
  constexpr size_t kPixelsATriangle = 2, kMostTaken = 2'000'000;
  // One that both moves and deforms does not go straight from key to key.
  if (object.placings.size() > 1 && object.mesh().poses.size() > 1) return false;
  const size_t keys = std::max(object.placings.size(), object.mesh().poses.size());
  const size_t triangles = object.mesh().vertices.size() * keys;
  const bool pays = triangles * users_[object.shape.get()] * kPixelsATriangle <= object.window.area();
  if (!pays || taken_ + triangles > kMostTaken || (object.moves() && !isAmongMovers(object.window))) return false;
  if (!keepsTightBoxes(object) || object.shape->hasSlivers()) return false;
  taken_ += triangles;
  return true;
}

/// Triangles that move are slower to sort and to meet, which only several boxes in one place make up for.
bool OftenEntered::isAmongMovers(const Rect& window) const {
  constexpr int kSeveral = 5;
  const auto holdsMostOfIt = [&](const Rect& other) {
    const Rect both = other.clippedTo(window);
    return !both.empty() && 2 * both.area() > window.area();
  };
  return isLarge(window) && std::ranges::count_if(movers_, holdsMostOfIt) >= kSeveral;
}

}  // namespace olema
