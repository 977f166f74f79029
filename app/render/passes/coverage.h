// How much of a sharp frame's `id` pass some objects have, and would have were nothing in front of them.
#pragma once

#include "app/render/prepared_frame.h"

namespace olema {

/// One for each group, within the frame's data window. Uses the calling TBB arena.
std::vector<Coverage> measureCoverage(const PreparedFrame& frame, std::span<const ObjectRange> groups,
                                      const RenderControl& control);

}  // namespace olema
