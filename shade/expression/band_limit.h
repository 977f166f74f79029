// Rewrites expressions so that they hold no detail finer than a shading sample.
//
// Noises fade to their means, and `checker` is averaged in closed form. A jump, such as a comparison or `floor`, may
// feed anything, so it has no such form. It is left as it is, and the points that it passes near are marked.
#pragma once

#include <optional>
#include <vector>

#include "shade/expression/graph.h"

namespace olema {

enum class BandLimit {
  kColor,      ///< One more output comes last, which is positive where a jump may cross the sample's footprint.
  kDirection,  ///< As for a colour, but jumps are not looked for.
  kShape,      ///< The same with sines faded too, and everything sooner, since slopes alias before heights do.
  kShapeLoss   ///< The one output is positive where `kShape` changes anything.
};

/// None if the terms need no filter, or leave a program no room for one.
std::optional<Program> compileBandLimited(const std::vector<Term>& outputs, BandLimit limit);

}  // namespace olema
