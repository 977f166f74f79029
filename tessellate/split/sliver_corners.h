// Squares off the ends of slivers.
//
// A lattice has the segments of one pair of sides times those of the other. Where a thin polygon's sides meet at a
// sharp angle, all four run along it, and most of the lattice is wasted. Without that corner it is one quad across.
#pragma once

#include <optional>

#include "tessellate/instance.h"

namespace olema {

/// The triangle at one such corner of a patch that can be diced, and the rest; or none. No side's vertices change.
std::optional<std::array<Patch, 2>> cutSliverCorner(const Instance& instance, const Patch& patch);

}  // namespace olema
