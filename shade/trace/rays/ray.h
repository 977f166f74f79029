// Rays and their hits, in the space of SurfacePoints::position.
#pragma once

#include <limits>

#include "core/math.h"

namespace olema {

/// Times are fractions of the shutter.
constexpr float kMidShutter = 0.5F;
constexpr float kEndless = std::numeric_limits<float>::infinity();

/// Partly clear surfaces, or backs that are not drawn, that a ray from the eye goes on through.
constexpr int kMostClearLayers = 256;

struct Ray {
  Vec3f origin, direction;  ///< The direction is of unit length.
  float time = kMidShutter;
  float far = kEndless, near = 0;
  /// Unless this is 0, it decides whether a partly clear surface stops the ray, as often as it is opaque. Otherwise any
  /// surface stops it that is not wholly clear.
  uint32_t seed = 0;
};

/// A point of an object's proxy, which moves with it.
struct MeshPoint {
  [[nodiscard]] bool exists() const { return object >= 0; }

  int object = -1, triangle = 0;
  Vec2f weights{0};  ///< Barycentric: those of the second and third corners.
};

struct Hit : MeshPoint {
  /// The face's normal, on the side that a ray along `direction` meets.
  [[nodiscard]] Vec3f normalFacing(const Vec3f& direction) const {
    return isBack(direction) ? -faceNormal : faceNormal;
  }
  [[nodiscard]] bool isBack(const Vec3f& direction) const { return faceNormal.dot(direction) > 0; }

  /// For a ray that stands for a sixteenth of a radian, and starts from something that wide.
  void widenFrom(float width) { footprint = width + distance / 16; }

  Vec3f position{0}, faceNormal{0};  ///< The normal is of unit length, and on the front.
  float time = kMidShutter, distance = kEndless;
  float footprint = 0;  ///< The width that textures are averaged over. The caller sets it.
};

/// What a ray meets that has gone straight through glass.
struct TintedHit : Hit {
  Vec3f tint{1};        ///< Multiplies what it finds there, or the sky.
  bool isBent = false;  ///< Whether any of the glass was solid, and would truly have bent it.
};

/// One side of a point of a surface, from which rays can leave without hitting that surface again.
struct RayOrigin {
  /// A direction that an interpolated normal has tipped into the surface is mirrored out of it.
  [[nodiscard]] Ray gatherRay(Vec3f direction, float time, uint32_t seed) const {
    direction -= faceNormal * (2 * std::min(faceNormal.dot(direction), 0.0F));
    return {position, direction, time, kEndless, 0, seed};
  }

  /// Near the terminator it starts on the smooth surface that the normals stand for, so facets do not shadow each
  /// other.
  [[nodiscard]] Ray shadowRay(const Vec3f& toLight, float distance, float time) const {
    const float lifted = tilt > 0 ? 1 - fade(tilt, 2 * tilt, normal.dot(toLight)) : 0;
    return {position + lift * lifted, toLight, time, distance - clearance};
  }

  Vec3f position;  ///< Clear of the surface by more than any rounding.
  Vec3f faceNormal, normal;
  float clearance = 0;
  bool isBack = false;
  Vec3f lift{0};   ///< To the smooth surface, after Hanika (2021).
  float tilt = 0;  ///< About the greatest angle between the face's normal and those of its corners.
};

}  // namespace olema
