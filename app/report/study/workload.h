// The micropolygons that the study draws.
#pragma once

#include <memory>
#include <vector>

#include "raster/rasterizer.h"

namespace olema {

/// One setting of an experiment. Lengths are in pixels.
struct Conditions {
  int samples = 16;
  bool quads = false;  ///< Squares of one pixel; otherwise their halves.
  float motion = 0;
  float direction = 0;  ///< Degrees from level.
  float defocus = 0;    ///< A radius.
  int tile = 2;         ///< Of the interleaved pattern.
};

/// Micropolygons that face the camera, placed and turned at random, with all of their blur inside `pixels()`.
/// The same arguments give the same ones.
class Workload {
 public:
  enum class Layout {
    kLoose,    ///< Each on its own, as in the paper's controlled study.
    kLattices  ///< In small sheets that share vertices, as the dicer makes them.
  };

  /// Holds at least `count`, with the sample pattern that `rasterizer` is given.
  Workload(const std::string& rasterizer, const Conditions& conditions, Layout layout, int count);
  Workload(const Workload&) = delete;

  [[nodiscard]] static Rect pixels();
  [[nodiscard]] const RasterSetup& setup() const { return setup_; }
  [[nodiscard]] const std::vector<std::unique_ptr<Grid>>& grids() const { return grids_; }
  [[nodiscard]] int count() const { return count_; }

  [[nodiscard]] SampleBuffer makeSamples() const;
  Counters draw(const Rasterizer& rasterizer, SampleBuffer& samples) const;

 private:
  RasterSetup setup_;
  std::vector<std::unique_ptr<Grid>> grids_;
  int count_ = 0;
};

}  // namespace olema
