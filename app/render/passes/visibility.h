// Whether the points of a frame's surfaces can be seen in another frame, at the very places where they land.
#pragma once

#include "app/render/passes/irregular_drawing.h"
#include "app/render/passes/neighbour_frame.h"

namespace olema {

/// A point that has been followed to another frame.
struct Landing {
  NeighbourFrame::Sighting sighting;
  int instance;       ///< Of its own frame, or SurfaceBuffer::kNothing for the backdrop.
  bool isDrawnAlike;  ///< As NeighbourFrame has it.
};

/// Scratch memory for one thread.
class VisibilityTest {
 public:
  /// Gives each landing a 1 if its own side is in view and unhidden, and otherwise a 0.
  void run(const NeighbourFrame& other, std::span<const Landing> landings, std::span<float> visible);

 private:
  IrregularDrawing drawing_;
  std::vector<IrregularZ::Point> points_;
  std::vector<int> landingOf_;  ///< For each point.
  std::vector<bool> isHidden_;  ///< Likewise.
};

}  // namespace olema
