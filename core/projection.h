// Raster space, in which grids reach the rasterizers, and the thin lens.
#pragma once

#include <optional>

#include "core/row_scan.h"
#include "core/scene/camera.h"
#include "core/warp.h"

namespace olema {

/// Positions on the screen are snapped to this many steps a pixel, on one lattice for the whole frame.
constexpr int kSubpixelBits = 8;
constexpr int kSubpixels = 1 << kSubpixelBits;

/// A slanted strip of the screen, in pixels of the frame.
struct ScreenBand {
  /// `pixels`, less the rows in which the band passes beside them.
  [[nodiscard]] Rect rowsIn(Rect pixels) const;

  float slope;
  Interval offsets;  ///< Of x - slope * y.
  /// Nothing in it has a greater inverse depth than the first plus y times the second.
  float inverseDepth, inverseDepthPerRow;
};

/// What something may cover at any time and through any point of the lens.
struct ScreenBound {
  Rect pixels;
  float nearest = 0;                              ///< The least camera depth.
  std::optional<ScreenBand> band = std::nullopt;  ///< For slanted slivers, which fill little of `pixels`.
};

/// Raster space is homogeneous: a pinhole sees (x, y, z) at (x / z, y / z) subpixels from the corner of pixel
/// `centre()`, and z is camera depth. Motion is linear in it, as it is not on the screen. Immutable.
class Projection {
 public:
  /// A point whose blur has a smaller radius, in subpixels, is in focus: the lens does not move it at all.
  static constexpr float kInFocus = kSubpixels / 8.0F;

  Projection(const Camera& camera, int width, int height);

  [[nodiscard]] Mat4d worldToRaster(const CameraPose& pose) const;
  [[nodiscard]] Imath::V2i centre() const { return centre_; }
  /// Of a pixel, in subpixels from there.
  [[nodiscard]] Vec2f centreOf(int x, int y) const {
    return (Vec2f(Imath::V2i(x, y) - centre_) + Vec2f(0.5F)) * kSubpixels;
  }
  [[nodiscard]] float nearClip() const { return nearClip_; }
  [[nodiscard]] float farClip() const { return farClip_; }
  /// Subpixels from the centre beyond which a point is well out of view.
  [[nodiscard]] float viewRadius() const { return viewRadius_; }
  /// Pixels that one unit spans at depth 1.
  [[nodiscard]] float focal() const { return focal_; }

  [[nodiscard]] const Warp& warp() const { return warp_; }
  /// Before the warp, sizes on the screen fall with the greater of these: a fraction of the depth, and a least depth.
  [[nodiscard]] float perspective() const { return setBack_ > 0 ? 0 : 1; }
  [[nodiscard]] float leastDivisor() const { return setBack_ > 0 ? setBack_ : nearClip_; }
  [[nodiscard]] float divisorAt(float depth) const { return setBack_ > 0 ? setBack_ : std::max(depth, nearClip_); }
  /// As the camera has it.
  [[nodiscard]] float setBack() const { return setBack_; }

  /// Multiplies the inverse depth of a hit on a back, so that of two coincident faces the front shows. It is a
  /// twentieth of a pixel's width, which is more than snapping moves any but a grazing surface.
  [[nodiscard]] float backBias() const { return 1 - std::min(0.05F / focal_, 1e-3F); }

  [[nodiscard]] bool hasLens() const { return shiftPerInverseDepth_ != 0; }
  /// Subpixels that a point moves for each unit across the lens, whose radius is 1; `inverseDepth` is 1 / z.
  /// Signed: near and far points move opposite ways.
  [[nodiscard]] float shift(float inverseDepth) const {
    return shiftPerInverseDepth_ * inverseDepth + shiftAtInfinity_;
  }
  [[nodiscard]] float shiftPerInverseDepth() const { return shiftPerInverseDepth_; }
  [[nodiscard]] float shiftAtInfinity() const { return shiftAtInfinity_; }
  /// The vertical shift over the horizontal one.
  [[nodiscard]] float lensAspect() const { return lensAspect_; }

  [[nodiscard]] const RowScan& scan() const { return scan_; }
  /// The fraction of the camera's span, below 1, that a sample's time is, `y` pixels from the top of the frame.
  [[nodiscard]] float shutterFractionOf(float time, float y) const {
    return std::min(scan_.exposure * time + scan_.delayAt((y - float(centre_.y)) * kSubpixels), kNearlyOne);
  }
  /// The fractions of the camera's span that the rows of `pixels` see, at sample times within `time`. Rounded outwards.
  [[nodiscard]] Interval shutterFractionsOf(const Rect& pixels, Interval time = {0, 1}) const {
    constexpr float kMargin = kSubpixels / 8.0F;
    const float top = scan_.delayAt(float(pixels.y0 - centre_.y) * kSubpixels - kMargin);
    const float bottom = scan_.delayAt(float(pixels.y1 - centre_.y) * kSubpixels + kMargin);
    return {std::max(scan_.exposure * time.low + std::min(top, bottom) - RowScan::kRounding, 0.0F),
            std::min(scan_.exposure * time.high + std::max(top, bottom) + RowScan::kRounding, 1.0F)};
  }

  /// Those of `pixels` that see any of those fractions of the span; and the sample times at which they may.
  [[nodiscard]] Rect rowsExposedDuring(Interval fractions, Rect pixels) const;
  [[nodiscard]] Interval sampleTimesDuring(Interval fractions, const Rect& pixels) const;

  /// For points that a pinhole sees within `x` and `y`, in subpixels, and whose depths `z` are positive.
  [[nodiscard]] ScreenBound boundProjected(Interval x, Interval y, Interval z) const;
  /// For any box of raster space, even one across the eye's plane. Looser.
  [[nodiscard]] ScreenBound boundHomogeneous(Interval x, Interval y, Interval z) const;
  /// For points that are yet to be warped. `seenX` and `seenY` are through a pinhole, and count only if all of `z` is
  /// past the near plane.
  [[nodiscard]] ScreenBound boundUnwarped(Interval x, Interval y, Interval z, Interval seenX, Interval seenY) const;
  /// The same for a box.
  [[nodiscard]] ScreenBound bound(const Box3f& raster) const;

  /// The most subpixels that the lens moves a point at these depths, which are positive.
  [[nodiscard]] float blurRadiusOver(Interval z) const;
  /// How far from its place, in subpixels each way, a point that the lens moves by up to `radius` may be drawn.
  [[nodiscard]] Vec2f marginFor(float radius) const;
  /// For places on the screen, in subpixels, that the lens moves by up to `radius`.
  [[nodiscard]] Rect pixelsTouching(Interval x, Interval y, float radius) const;

 private:
  Imath::V2i centre_;
  Warp warp_;
  float setBack_, nearClip_, farClip_, viewRadius_, focal_;
  float shiftPerInverseDepth_, shiftAtInfinity_, lensAspect_;
  RowScan scan_;
};

}  // namespace olema
