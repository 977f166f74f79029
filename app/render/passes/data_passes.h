// The passes that describe the surface at each pixel's centre. One drawing serves them all.
#pragma once

#include "app/render/passes/pass_frames.h"
#include "app/render/passes/visibility.h"

namespace olema {

/// Scratch memory for one thread.
class DataPasses {
 public:
  /// What `depth` and `distance` hold where nothing is hit.
  static constexpr float kFar = 1e10F;

  explicit DataPasses(const PassFrames& frames);

  /// Empties the buffer, which is then to be drawn.
  void start(const Rect& region);
  SurfaceBuffer& buffer() { return buffer_; }
  /// Fills the planes of a data pass, for the region that was drawn last.
  void fill(Pass pass, std::span<float> planes);

 private:
  [[nodiscard]] SurfaceInputs inputsFor(int instance) const;
  std::span<const Column* const> findColumns(const DicedGrid& diced);
  void finishHit(const Grid& grid, const CentreHit& hit, float* values) const;

  /// Calls `visit(pixel, place)`, where `place` is the pixel's centre in subpixels from the projection's.
  template <class Visit>
  void forEachPixel(Visit visit) const;
  /// `value(pixel, place)` returns the channels of a pixel.
  template <class Value>
  void fillEach(std::span<float> planes, Value value) const;
  /// Zero where nothing is hit.
  template <class Vector>
  [[nodiscard]] Vector interpolated(size_t pixel, int first) const;
  /// In the world's axes: to a pixel's hit, from where the camera's ray to it starts.
  [[nodiscard]] Vec3d rayTo(size_t pixel, const Vec2f& place) const;
  [[nodiscard]] Vec3f hitAt(size_t pixel, const Vec2f& place) const;
  [[nodiscard]] NeighbourFrame::Sighting follow(int neighbour, size_t pixel, const Vec2f& place) const;
  [[nodiscard]] Vec2f flow(int neighbour, size_t pixel, const Vec2f& place) const;
  void fillVisibility(int neighbour, std::span<float> plane);

  const PassFrames& frames_;
  const PreparedFrame& frame_;
  Mat4d rasterToWorld_;
  Rect region_;
  SurfaceBuffer buffer_;

  // Where each sort of value starts among a pixel's.
  int normal_ = 0, albedo_ = 0, uv_ = 0, drawnAlike_ = 0, valueCount_ = 0;
  std::array<int, 2> followed_{};

  std::vector<const Column*> columns_;
  MaterialProgram::Columns material_;
  Column3 albedoColumns_;
  std::array<NeighbourFrame::Followed, 2> followedColumns_;
  SurfaceSampler sampler_;
  std::vector<Landing> landings_;
  VisibilityTest visibility_;
};

}  // namespace olema
