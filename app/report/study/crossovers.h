// How much blur it takes for Interleave to draw level with Interval.
#pragma once

#include "app/report/report_files.h"

namespace olema {

/// From the study's `efficiency` rows, in which each kind of blur rises. There is a result for each kind of
/// micropolygon, count of tuples and kind of blur. Its `ste` and `operations` are the pixels of blur at which those are
/// equal: 0 if Interleave never trails, and null if it trails throughout.
Json findCrossovers(const Json& efficiency);

}  // namespace olema
