// What is behind everything: the background colour, and the environment blurred by the camera's motion and lens.
#pragma once

#include <span>

#include "core/projection.h"
#include "core/sample_pattern.h"
#include "shade/light/light_rig.h"

namespace olema {

/// The sky is at infinity, so one blur serves the whole frame: a pixel is the mean of a few views, each filtered widely
/// enough to meet the next, and has no noise. Immutable. What it is given must outlive it.
class Backdrop {
 public:
  /// `options` give the shutter's and the lens's shapes.
  Backdrop(const Vec3f& background, const LightRig& lights, const Camera& camera, const Projection& projection,
           SamplePattern::Options options);

  /// Adds to each pixel as much as it leaves uncovered.
  void addBehind(const Rect& rect, std::span<Rgba> pixels) const;

  /// A row of pixels in one view: each looks along
  /// `first + places.x[x] * step + places.y[x] * down`.
  struct Rays {
    Vec3f first, step, down;
  };
  /// For a row's pixels from its first. They run on for a vector past its last.
  struct Places {
    std::vector<float> x, y;
  };

 private:
  /// `rect` and `pixels` are of a lattice of every `spacing`th pixel of the frame.
  void addSkies(const Rect& rect, int spacing, std::span<Rgba> pixels) const;
  void addBlurredSkies(const Rect& rect, std::span<Rgba> pixels) const;
  void findPlaces(const Rect& rect, int row, int spacing, Places& places) const;
  [[nodiscard]] Rays raysOf(const Sample& view, int row) const;

  Vec3f background_;
  const Projection& projection_;
  std::vector<const LightRig::Sky*> skies_;
  std::vector<Mat4d> rasterToWorld_;  ///< At even times across the shutter.
  std::vector<Sample> views_;
  float footprint_ = 0;  ///< The angle that a view is filtered over.
  int spacing_ = 1;      ///< In pixels: a blurred sky is looked at only this often, and interpolated.
};

}  // namespace olema
