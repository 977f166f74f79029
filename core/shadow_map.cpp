#include "core/shadow_map.h"

#include <cmath>

namespace olema {
namespace {

/// Turned a little off the world's axes. Along a row of texels, a straight edge's error would not average out.
std::array<Vec3d, 3> axesAlong(const Vec3d& forward) {
  const Vec3d up = std::abs(forward.y) < 0.9 ? Vec3d(0.21, 1, 0.13) : Vec3d(0.21, 0.13, 1);
  const Vec3d across = forward.cross(up).length() > 0.1 ? forward.cross(up) : forward.cross(Vec3d(1, 0, 0));
  return {across.normalized(), forward.cross(across).normalized(), forward};
}

}  // namespace

ShadowView ShadowView::distant(const Vec3d& direction, double halfAngle, const Vec3d& eye) {
  ShadowView view;
  view.axes = axesAlong(direction);
  view.eyeOnMap = {eye.dot(view.axes[0]), eye.dot(view.axes[1])};
  view.spread = float(std::tan(halfAngle));
  return view;
}

ShadowView ShadowView::local(const Vec3d& position, const Vec3d& direction, double radius) {
  ShadowView view;
  view.isLocal = true;
  view.axes = axesAlong(direction);
  view.position = position;
  view.spread = float(radius);
  return view;
}

Vec2f ShadowView::originAt(int level) const {
  const auto along = [&](double eye) {
    const double texels = std::ldexp(eye, -level) + ShadowTile::kSide / 2.0;
    return float(texels - std::floor(texels / ShadowTile::kSide) * ShadowTile::kSide);
  };
  return {along(eyeOnMap.x), along(eyeOnMap.y)};
}

std::array<Vec3d, 3> ShadowView::axesOf(int face) const {
  const int depth = 2 - face / 2;
  return {axes[(depth + 1) % 3], axes[(depth + 2) % 3], face % 2 == 0 ? axes[depth] : -axes[depth]};
}

int ShadowMap::momentsAt(int level) const {
  constexpr float kTexelsPerMoment = 3;  // As wide as their filter, which so hides the steps.
  if (travel_ == 0) return 1;
  return int(std::clamp(std::ceil(std::ldexp(travel_, -level) / kTexelsPerMoment), 1.0F, float(kMaxMoments)));
}

}  // namespace olema
