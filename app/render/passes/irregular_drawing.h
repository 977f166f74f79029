// Draws a sharp frame at any places on the screen, for labels.
#pragma once

#include "app/render/prepared_frame.h"
#include "raster/irregular_z.h"
#include "tessellate/dice/dicer.h"

namespace olema {

/// Scratch memory for one thread.
class IrregularDrawing {
 public:
  /// Given the hits of one grid on surfaces that are opaque enough. It may bring the points nearer.
  using Visit = std::function<void(const Batch&, const Grid&, std::span<const CentreHit>, IrregularZ&)>;

  void draw(const PreparedFrame& frame, std::span<const IrregularZ::Point> points, const Visit& visit);

 private:
  IrregularZ depths_;
  Splitter splitter_;
  Batch batch_;
  Dicer dicer_;
  Grid grid_;
  Column opacity_;
  std::vector<CentreHit> hits_;
};

}  // namespace olema
