// The passes that describe the surface at each pixel's centre. One drawing serves them all.
#pragma once

#include "app/render/passes/pass_frames.h"

namespace olema {

/// Scratch memory for one thread.
class DataPasses {
 public:
  /// What `depth` and `distance` hold where nothing is hit.
  static constexpr float kFar = 1e10F;

  explicit DataPasses(const PassFrames& frames);

  void draw(const Rect& region);
  /// Fills the planes of a data pass, for the region that was drawn last.
  void fill(Pass pass, std::span<float> planes) const;

 private:
  /// Where a pixel's point is in a neighbouring frame.
  struct Followed {
    Vec2f flow;
    float inverseDepth;
    bool inFront;  ///< Of that frame's eye.
  };

  [[nodiscard]] SurfaceInputs inputsFor(int instance) const;
  std::span<const Column* const> findColumns(const DicedGrid& diced);
  void findFacing(const DicedGrid& diced, const Column3& positions, Column& cosines) const;

  /// `value(pixel, ray)` returns the channels of a pixel, whose centre is `ray` in raster space at a depth of 1.
  template <class Value>
  void fillEach(std::span<float> planes, Value value) const;
  /// Zero where nothing is hit.
  template <class Vector>
  [[nodiscard]] Vector interpolated(size_t pixel, int first) const;
  [[nodiscard]] Vec3d fromEye(const Vec3f& ray) const;
  [[nodiscard]] Followed follow(int neighbour, size_t pixel, const Vec3f& ray) const;
  [[nodiscard]] float visibility(int neighbour, size_t pixel, const Vec3f& ray) const;

  const PassFrames& frames_;
  const PreparedFrame& frame_;
  Mat4d rasterToWorld_;
  Rect region_;
  SurfaceBuffer buffer_;

  // Where each sort of value starts among a pixel's.
  int normal_ = 0, albedo_ = 0, uv_ = 0, valueCount_ = 0;
  std::array<int, 2> followed_{}, sameSide_{};

  std::vector<const Column*> columns_;
  MaterialProgram::Columns material_;
  Column3 albedoColumns_;
  std::array<Column3, 2> followedColumns_;
  std::array<Column, 2> sameSideColumns_;  ///< Negative where the neighbour sees a surface from its other side.
  SurfaceSampler sampler_;
};

}  // namespace olema
