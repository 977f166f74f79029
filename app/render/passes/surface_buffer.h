// The first surface that is opaque enough at each pixel's centre, and values from its vertices.
#pragma once

#include <functional>
#include <vector>

#include "app/render/grid_loop.h"
#include "raster/centre_hits.h"
#include "tessellate/dice/dicer.h"
#include "tessellate/split/splitter.h"

namespace olema {

/// A grid that may show, with what made it.
struct DicedGrid {
  const Batch& batch;
  const Grid& grid;
  const SurfacePoints& points;
};

/// What is interpolated to the pixels beside depth.
struct VertexValues {
  int count = 0;
  /// What `find` needs of an instance's points.
  std::function<SurfaceInputs(int instance)> inputs = [](int) { return SurfaceInputs(); };
  /// Returns columns for the first values.
  std::function<std::span<const Column* const>(const DicedGrid&)> find = nullptr;
  /// Sets the others for one hit, after `find` for its grid. May be null.
  std::function<void(const Grid&, const CentreHit&, float* values)> finish = nullptr;
};

/// Scratch memory for one thread, which holds the last region's pixels, row by row.
class SurfaceBuffer final : public GridWatcher {
 public:
  static constexpr int kNothing = -1;

  /// Empties it. The frame is sharp. What is then drawn does not depend on the region.
  void start(const PreparedFrame& frame, const Rect& region, VertexValues values = {});
  /// Splits and dices the frame itself. Otherwise it must be shown the grids of another's drawing.
  void draw(ObjectRange objects = {});
  [[nodiscard]] bool hides(const ScreenBound& bound) const override;
  void see(const Batch& batch, const Grid& grid) override;

  /// 0 where nothing is hit.
  [[nodiscard]] const std::vector<float>& inverseDepth() const { return inverseDepth_; }
  [[nodiscard]] int instanceAt(size_t pixel) const { return instances_[pixel]; }
  /// Only where something is hit.
  [[nodiscard]] const float* valuesAt(size_t pixel) const { return values_.data() + pixel * wanted_.count; }

 private:
  [[nodiscard]] SurfaceInputs inputsFor(const Batch& batch) const;
  void dice(const Batch& batch);
  [[nodiscard]] bool winsTie(const CentreHit& hit, int instance, std::span<const Column* const> columns) const;

  const PreparedFrame* frame_ = nullptr;
  VertexValues wanted_;
  Rect region_;

  std::vector<float> inverseDepth_, values_;
  std::vector<float> ranks_;  ///< The inverse depths with the bias that the rasterizers give a back.
  std::vector<int> instances_;

  Splitter splitter_;
  Batch batch_;
  Dicer dicer_;
  Grid grid_;
  Column opacity_;
  std::vector<CentreHit> hits_;
};

}  // namespace olema
