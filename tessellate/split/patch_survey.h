// A fair sample of the patches that an instance is split into, at a small share of the cost of splitting it.
#pragma once

#include <vector>

#include "tessellate/split/batch.h"

namespace olema {

/// Bounding and measuring a patch takes about as long as dicing this many micropolygons.
constexpr int kPatchWork = 32;

struct PatchSurvey {
  struct Sample {
    Patch patch;    ///< It can be diced.
    double weight;  ///< How many patches it stands for.
  };

  /// Splits whatever may touch `pixels`, hidden or not, but follows only about `width` pieces of each generation.
  /// The same arguments give the same survey.
  PatchSurvey(const Instance& instance, const Rect& pixels, int width);

  std::vector<Sample> samples;
  double work = 0;  ///< Of splitting and dicing it all, in micropolygons.
};

}  // namespace olema
