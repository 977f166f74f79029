// How far the parts of an instance travel and turn while the shutter is open.
#pragma once

#include <vector>

#include "tessellate/instance.h"

namespace olema {

/// How far one small part of a surface goes in the whole exposure.
struct Journey {
  float turn = 0;                   ///< In radians.
  float inWorld = 0, onScreen = 0;  ///< In pixels.
};

/// Of a few parts. The instance moves in the world, and its keys have been placed.
std::vector<Journey> journeysOf(const Instance& instance);

/// In object space: where a few lines of sight meet its box, or else the middle of that.
std::vector<Vec3f> placesInView(const Instance& instance);

}  // namespace olema
