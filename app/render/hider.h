// The hider, as REYES calls it: finds what each sample of a region sees.
#pragma once

#include "app/render/grid_shader.h"
#include "raster/film/hierarchical_z.h"

namespace olema {

/// A region's samples, and the stages that draw into them. For one region at a time.
class Hider {
 public:
  /// For up to this many sampled pixels, the filter's margin included.
  Hider(const PreparedFrame& frame, int maxWidth, int maxHeight);

  /// Draws the whole scene into every sample. The samples must be empty.
  void draw(GridShader::Subject subject, const ThreadsToUse& threadsToUse);
  /// For each `draw` of colours from now on.
  void watchWith(GridWatcher* watcher) { watcher_ = watcher; }
  /// Draws what the splitter is given; again if the layers need that.
  void drawUntilSettled(const std::function<void()>& startSplitting, const DrawingSteps& steps,
                        const ThreadsToUse& threadsToUse);
  /// The steps that shade a grid and rasterize it: into `samples` if it is opaque, and otherwise into `layers`.
  DrawingSteps stepsWith(std::function<bool(Grid&)> mayShow);

  SampleBuffer& samples() { return samples_; }
  Layers& layers() { return layers_; }
  Splitter& splitter() { return splitter_; }
  GridLoop& loop() { return loop_; }
  GridShader& gridShader() { return *gridShader_; }

  /// Where work outside the grid loop is recorded.
  WorkStats& ownStats() { return ownStats_; }
  /// That and the grid loop's together.
  [[nodiscard]] WorkStats workStats() const { return loop_.workStats() += ownStats_; }

 private:
  void allowBackstops();

  const PreparedFrame& frame_;
  SampleBuffer samples_;
  Layers layers_;
  std::vector<float> brightness_;  ///< For each sampled pixel, once a backstop needs it.
  HierarchicalZ hierarchicalZ_;
  Splitter splitter_;
  GridLoop loop_;
  std::unique_ptr<GridShader> gridShader_;
  GridWatcher* watcher_ = nullptr;
  WorkStats ownStats_;
};

}  // namespace olema
