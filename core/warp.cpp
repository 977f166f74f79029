#include "core/warp.h"

#include "core/projection.h"

namespace olema {

Warp::Warp(const Camera& camera, const Imath::V2i& centre, const Imath::V2i& size)
    : setBack_(float(camera.setBack)), pinholeFrame_{0, 0, size.x, size.y} {
  const CameraPose pose = camera.pose.at(camera.midShutter());
  focal_ = Vec2f(pose.focal * kSubpixels);
  axis_ = Vec2f((pose.principalPoint - Vec2d(centre)) * kSubpixels);
  if (!camera.distorts()) return;
  const auto farthest = [&](int axis) {
    return std::max(pose.principalPoint[axis], size[axis] - pose.principalPoint[axis]) / pose.focal[axis];
  };
  distortion_.emplace(camera.distortion, Vec2d(farthest(0), farthest(1)).length());

  constexpr int kAlongASide = 32;
  pinholeFrame_ = {};
  for (int i = 0; i <= kAlongASide; ++i) {
    const double along = double(i) / kAlongASide;
    for (const Vec2d& fraction : {Vec2d(along, 0), Vec2d(along, 1), Vec2d(0, along), Vec2d(1, along)}) {
      const Vec2d place = distortion_->undo((fraction * Vec2d(size) - pose.principalPoint) / pose.focal);
      const Imath::V2i pixel(place * pose.focal + pose.principalPoint);
      pinholeFrame_ = pinholeFrame_.joinedWith({pixel.x - 1, pixel.y - 1, pixel.x + 1, pixel.y + 1});
    }
  }
}

Vec3f Warp::operator()(const Vec3f& raster) const {
  Vec2f point(raster.x, raster.y);
  if (setBack_ > 0) point *= raster.z / setBack_;
  if (distortion_) {
    point = distortion_->apply((point - axis_ * raster.z) / focal_, raster.z) * focal_ + axis_ * raster.z;
  }
  return {point.x, point.y, raster.z};
}

[[gnu::flatten]] void Warp::apply(Column3& raster, int count) const {
  for (int i = 0; i < count && !isIdentity(); ++i) setPoint(raster, i, (*this)(pointOf(raster, i)));
}

Vec3f Warp::pointAt(const Vec2f& place, float depth) const {
  const Vec2f straight =
      distortion_ ? Vec2f(distortion_->undo(Vec2d(place - axis_) / Vec2d(focal_)) * Vec2d(focal_)) + axis_ : place;
  const float scale = setBack_ > 0 ? setBack_ : depth;
  return {straight.x * scale, straight.y * scale, depth};
}

std::array<Interval, 2> Warp::bound(Interval x, Interval y) const {
  if (!distortion_) return {x, y};
  const auto exactly = [](float value) { return Interval{value, value}; };
  const auto [across, down] = distortion_->bound((x - exactly(axis_.x)) * exactly(1 / focal_.x),
                                                 (y - exactly(axis_.y)) * exactly(1 / focal_.y));
  return {across * exactly(focal_.x) + exactly(axis_.x), down * exactly(focal_.y) + exactly(axis_.y)};
}

float Warp::stepsFor(float pixels, float depth) const {
  constexpr float kMostError = 0.1F;  // In pixels.
  // A straight path in raster space is crossed more slowly where it is deep, which an orthographic one must not be.
  if (setBack_ > 0) return std::sqrt(pixels * depth / setBack_ / (4 * kMostError));
  if (!distortion_) return 0;
  return pixels *
         std::sqrt(float(distortion_->curvature()) * kSubpixels / std::min(focal_.x, focal_.y) / (8 * kMostError));
}

}  // namespace olema
