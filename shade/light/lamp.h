// A light that is small or bright enough to be summed by itself: a sun, a bulb, a spot or a rectangle.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/math.h"

namespace olema {

struct SquarePoint;

/// Shading finds this many visibilities at each point. With more lamps, some share a channel.
constexpr int kMaxShadowChannels = 8;

/// The way to one point of a lamp.
struct LampSample {
  Vec3f toLight;
  float distance;
  float weight;  ///< In proportion to the irradiance from that point, on a surface that faces it.
};

/// In the space of SurfacePoints::position.
struct Lamp {
  enum class Kind { kDistant, kLocal, kArea };
  static constexpr int kNoChannel = -1;

  [[nodiscard]] bool isShadowed() const { return channel != kNoChannel; }
  [[nodiscard]] bool moves() const { return !path.empty(); }
  [[nodiscard]] bool isSoft() const { return radius > 0 || moves(); }
  /// As it is at a fraction of the shutter.
  [[nodiscard]] const Lamp& at(float time) const {
    return moves() ? path[std::min(size_t(time * float(path.size())), path.size() - 1)] : *this;
  }

  /// The fraction of `power` that is a surface's irradiance, with nothing in the way. It is rough for a lamp that is
  /// near or low, but never 0 where light arrives.
  [[nodiscard]] float reach(const Vec3f& point, const Vec3f& normal) const;
  /// `place` is in the unit square. The mean of `weight * cosine` over it is the true reach.
  [[nodiscard]] LampSample sample(const Vec3f& point, const SquarePoint& place) const;
  /// The fraction of a local lamp's `power` that goes to a point at that distance, apart from the inverse square.
  [[nodiscard]] float beam(const Vec3f& toLight, float squaredDistance) const;
  /// Otherwise that is always 1.
  [[nodiscard]] bool hasBeam() const { return beamAxis != Vec3f(0) || perRangeSquared != 0; }
  /// The width of the penumbra at `point` of an edge that is `blockerDistance` from it.
  [[nodiscard]] float penumbra(const Vec3f& point, float blockerDistance) const;

  Kind kind = Kind::kDistant;
  Vec3f power{0};     ///< Irradiance, intensity or radiance, by its kind.
  Vec3f position{0};  ///< For a distant one, the unit vector towards it.
  float radius = 0;   ///< For a distant one, in radians. For a rectangle, that of a disc of its area.
  int channel = kNoChannel;
  /// A local lamp's beam is `smoothstep(beamOffset + dot(beamAxis, direction to it))`. A rectangle shines along
  /// `-beamAxis`.
  Vec3f beamAxis{0};
  float beamOffset = 1;
  bool fadesAsSquare = false;    ///< In place of the smooth step.
  float perRangeSquared = 0;     ///< A local lamp gives nothing beyond its range.
  std::array<Vec3f, 2> sides{};  ///< Of a rectangle.
  /// The lamp in each of some even spans of the shutter, made wide enough to meet the next. Empty if it stands still.
  std::vector<Lamp> path{};
};

}  // namespace olema
