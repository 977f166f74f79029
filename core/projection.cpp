#include "core/projection.h"

namespace olema {

Rect ScreenBand::rowsIn(Rect pixels) const {
  if (slope == 0 || pixels.empty()) return pixels;
  const auto rowOf = [&](float across) { return std::clamp(across / slope, float(pixels.y0), float(pixels.y1)); };
  const float one = rowOf(float(pixels.x0) - offsets.high), other = rowOf(float(pixels.x1) - offsets.low);
  return pixels.clippedTo({pixels.x0, int(std::min(one, other)) - 1, pixels.x1, int(std::max(one, other)) + 2});
}

Projection::Projection(const Camera& camera, int width, int height)
    : centre_(width / 2, height / 2),
      warp_(camera, centre_, {width, height}),
      setBack_(float(camera.setBack)),
      nearClip_(float(std::max(camera.nearClip, 1e-12))),
      farClip_(float(std::min(camera.farClip, 1e30))),
      viewRadius_(0.75F *
                  float(std::max({width, height, 16, warp_.pinholeFrame().width(), warp_.pinholeFrame().height()})) *
                  kSubpixels) {
  const Vec2d focal = camera.pose.at(camera.midShutter()).focal;
  const double lensRadius = focal.x * camera.apertureRadius * kSubpixels;
  focal_ = float(std::max(focal.x, focal.y));
  shiftPerInverseDepth_ = float(-lensRadius);
  shiftAtInfinity_ = float(lensRadius / camera.focusDistance);
  lensAspect_ = float(focal.y / focal.x);

  const double span = camera.shutterClose - camera.shutterOpen;
  if (span == 0 || camera.rollingShutter == 0) return;
  const double delay = std::clamp(camera.rollingShutter / span, -1.0, 1.0);
  scan_ = {.exposure = float(1 - std::abs(delay)),
           .atCentre = float(std::abs(delay) / 2 + delay * (double(centre_.y) / height - 0.5)),
           .perSubpixel = float(delay / height / kSubpixels)};
}

Mat4d Projection::worldToRaster(const CameraPose& pose) const {
  Mat4d cameraToRaster;
  for (int axis = 0; axis < 2; ++axis) {
    cameraToRaster[axis][axis] = pose.focal[axis] * kSubpixels;
    cameraToRaster[2][axis] = (pose.principalPoint[axis] - centre_[axis]) * kSubpixels;
  }
  return pose.worldToCamera * cameraToRaster;
}

Rect Projection::rowsExposedDuring(Interval fractions, Rect pixels) const {
  const auto misses = [&](int y) {
    const Interval seen = shutterFractionsOf({0, y, 1, y + 1});
    return seen.high < fractions.low || seen.low > fractions.high;
  };
  while (!pixels.empty() && misses(pixels.y0)) ++pixels.y0;
  while (!pixels.empty() && misses(pixels.y1 - 1)) --pixels.y1;
  return pixels;
}

Interval Projection::sampleTimesDuring(Interval fractions, const Rect& pixels) const {
  const Interval sinceOpening = fractions - shutterFractionsOf(pixels, {0, 0});
  const float exposure = std::max(scan_.exposure, RowScan::kRounding);
  return {(sinceOpening.low - RowScan::kRounding) / exposure, (sinceOpening.high + RowScan::kRounding) / exposure};
}

ScreenBound Projection::boundProjected(Interval x, Interval y, Interval z) const {
  if (z.high < nearClip_ || z.low > farClip_) return {};
  return {pixelsTouching(x, y, blurRadiusOver(z)), z.low};
}

ScreenBound Projection::boundHomogeneous(Interval x, Interval y, Interval z) const {
  if (!(z.high >= nearClip_ && z.low <= farClip_)) return {};
  z.low = std::max(z.low, nearClip_);
  const Interval inverseDepth{1 / z.high, 1 / z.low};
  const Interval lens{shiftPerInverseDepth_, -shiftPerInverseDepth_};
  const float radius = hasLens() ? shiftAtInfinity_ + kInFocus : 0;
  return {
      pixelsTouching((x + lens) * inverseDepth, (y + lens * Interval{lensAspect_, lensAspect_}) * inverseDepth, radius),
      z.low};
}

ScreenBound Projection::boundUnwarped(Interval x, Interval y, Interval z, Interval seenX, Interval seenY) const {
  if (warp_.isIdentity()) return z.low >= nearClip_ ? boundProjected(seenX, seenY, z) : boundHomogeneous(x, y, z);
  if (!(z.high >= nearClip_)) return {};
  if (setBack_ > 0 || !(z.low >= nearClip_)) {
    const Interval inverse{1 / divisorAt(z.high), 1 / divisorAt(z.low)};
    seenX = x * inverse;
    seenY = y * inverse;
  }
  const auto [across, down] = warp_.bound(seenX, seenY);
  // Warped edges and paths are chords of the true ones.
  constexpr Interval kSag{-kSubpixels, kSubpixels};
  return boundProjected(across + kSag, down + kSag, {std::max(z.low, nearClip_), z.high});
}

ScreenBound Projection::bound(const Box3f& raster) const {
  const Interval x{raster.min.x, raster.max.x}, y{raster.min.y, raster.max.y}, z{raster.min.z, raster.max.z};
  if (warp_.isIdentity()) return boundHomogeneous(x, y, z);
  const Interval inverse{1 / divisorAt(z.high), 1 / divisorAt(z.low)};
  return boundUnwarped(x, y, z, x * inverse, y * inverse);
}

float Projection::blurRadiusOver(Interval z) const {
  return hasLens() ? std::max(std::abs(shift(1 / z.low)), std::abs(shift(1 / z.high))) : 0;
}

Vec2f Projection::marginFor(float radius) const {
  // Covers snapping, and rounding in the kernels, which grows with the size of the frame.
  const float slack = 2 + viewRadius_ * 4e-6F + radius * 1e-5F;
  return {radius + slack, radius * lensAspect_ + slack};
}

Rect Projection::pixelsTouching(Interval x, Interval y, float radius) const {
  const auto pixel = [](float subpixels) {
    constexpr float kFar = 1 << 30;
    return int(subpixels > -kFar ? std::min(subpixels, kFar) : -kFar) >> kSubpixelBits;
  };
  const auto [across, down] = marginFor(radius);
  return {centre_.x + pixel(x.low - across), centre_.y + pixel(y.low - down), centre_.x + pixel(x.high + across) + 1,
          centre_.y + pixel(y.high + down) + 1};
}

}  // namespace olema
