#include "shade/light/lamp.h"

#include "shade/trace/sampling.h"

namespace olema {
namespace {

/// Keeps the fall-off finite at a lamp's own position.
constexpr float kNearestSquared = 1e-20F;

Vec3f onDiscFacing(const Vec3f& axis, float radius, const SquarePoint& place) {
  if (radius == 0) return Vec3f(0);
  const auto [across, up] = tangentsOf(axis);
  const Vec2f disc = place.disc * radius;
  return across * disc.x + up * disc.y;
}

}  // namespace

float Lamp::beam(const Vec3f& toLight, float squaredDistance) const {
  if (!hasBeam()) return 1;
  const float inside = std::clamp(beamOffset + beamAxis.dot(toLight), 0.0F, 1.0F),
              far = std::min(squaredDistance * perRangeSquared, 1.0F);
  return inside * inside * (fadesAsSquare ? 1 : 3 - 2 * inside) * (1 - far * far);
}

float Lamp::reach(const Vec3f& point, const Vec3f& normal) const {
  if (moves()) {
    float sum = 0;
    for (const Lamp& step : path) sum += step.reach(point, normal);
    return sum / float(path.size());
  }
  // Below the horizon, part of a lamp may still show.
  const auto cosine = [&](const Vec3f& toLight, float size) {
    const float middle = normal.dot(toLight);
    return std::max({middle, (middle + size) / 2, 0.0F});
  };
  if (kind == Kind::kDistant) return cosine(position, radius);
  const Vec3f offset = position - point;
  const float inverseDistance = 1 / std::sqrt(std::max(offset.length2(), kNearestSquared));
  const Vec3f toLight = offset * inverseDistance;
  if (kind == Kind::kLocal) {
    return beam(toLight, offset.length2()) * cosine(toLight, std::min(radius * inverseDistance, 1.0F)) *
           inverseDistance * inverseDistance;
  }
  const float seenArea = kPi * radius * radius * std::max(beamAxis.dot(toLight), 0.0F);
  const float size = std::min(lengthOf(sides[0] + sides[1]) / 2 * inverseDistance, 1.5F);
  return cosine(toLight, size) * seenArea / (offset.length2() + radius * radius + kNearestSquared);
}

[[gnu::flatten]] LampSample Lamp::sample(const Vec3f& point, const SquarePoint& place) const {
  if (kind == Kind::kDistant) {
    // A disc of this radius, laid on the sphere area for area, is the cap that the lamp spans.
    const Vec3f disc = onDiscFacing(position, radius * (1 - radius * radius / 24), place);
    const float drop = disc.length2() / 2;
    return {position * (1 - drop) + disc * std::sqrt(1 - drop / 2), std::numeric_limits<float>::infinity(), 1};
  }
  const Vec3f middle = position - point;
  if (kind == Kind::kLocal) {
    const Vec3f toMiddle = unit(middle), offset = middle + onDiscFacing(toMiddle, radius, place);
    // What lies within the lamp's radius is taken to be its bulb, and casts no shadow.
    return {unit(offset), std::max(lengthOf(middle) * kNearlyOne - radius, 0.0F),
            beam(toMiddle, middle.length2()) / std::max(middle.length2(), kNearestSquared)};
  }
  constexpr float kShortOfIt = 0.9999F;  // A lamp is often laid flat on a ceiling.
  const Vec3f offset = middle + sides[0] * (place.square.x - 0.5F) + sides[1] * (place.square.y - 0.5F),
              toLight = unit(offset);
  const float seenArea = kPi * radius * radius * std::max(beamAxis.dot(toLight), 0.0F);
  return {toLight, lengthOf(offset) * kShortOfIt,
          seenArea / (offset.length2() + 0.01F * radius * radius + kNearestSquared)};
}

float Lamp::penumbra(const Vec3f& point, float blockerDistance) const {
  if (kind == Kind::kDistant) return 2 * radius * blockerDistance;
  const float width = kind == Kind::kLocal ? 2 * radius : std::sqrt(std::min(sides[0].length2(), sides[1].length2()));
  return width * blockerDistance /
         std::max(lengthOf(position - point) - blockerDistance, 0.1F * blockerDistance + 1e-20F);
}

}  // namespace olema
