// The other views of a frame that its passes need.
#pragma once

#include "app/render/passes/neighbour_frame.h"

namespace olema {

/// Each is there only if a pass needs it. Thread-safe.
class PassFrames {
 public:
  /// `picture` must outlive it.
  PassFrames(const PreparedFrame& picture, FrameCaches& caches, const RenderTuning& tuning);

  /// For the `sharp` pass, the only one that is lit. The picture's must have been traced.
  void traceLight(FrameCaches& caches, const RenderControl& control, WorkStats& workStats);

  [[nodiscard]] const ImageSettings& image() const { return picture_.scene().image; }
  [[nodiscard]] const PreparedFrame& picture() const { return picture_; }
  /// The picture itself, if that is sharp.
  [[nodiscard]] const PreparedFrame& sharp() const { return sharp_ ? *sharp_ : picture_; }
  /// The sharp frame, with a vertex about every pixel for data to be interpolated from.
  [[nodiscard]] const PreparedFrame& finelyDiced() const { return finelyDiced_ ? *finelyDiced_ : sharp(); }
  /// The next frame and the previous one. Either may be null.
  [[nodiscard]] std::array<const NeighbourFrame*, 2> neighbours() const { return {next_.get(), previous_.get()}; }
  /// One for each object.
  [[nodiscard]] std::span<const float> cryptomatteIds() const { return cryptomatteIds_; }

 private:
  const PreparedFrame& picture_;
  std::optional<Scene> forData_;
  std::unique_ptr<PreparedFrame> sharp_, finelyDiced_;
  std::unique_ptr<const NeighbourFrame> next_, previous_;
  std::vector<float> cryptomatteIds_;
};

}  // namespace olema
