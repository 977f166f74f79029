// The traced light at a batch of shading points. It is interpolated from records and pixels; a point that finds none on
// its surface traces rays of its own.
#pragma once

#include "shade/trace/traced_light.h"

namespace olema {

/// Points of one object, as they are at the instant that the light was solved for.
struct LitPoints {
  int object;
  int count;
  const Column3 &position, &normal;
  const Appearance& appearance;
  const Column3& litNormal;  ///< With any normal map.
};

/// A point's light depends on that point alone. Returns the number of rays. A point that finds no record takes
/// its light from `fallback`, if there is one.
int64_t findIncidentLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides,
                          const IncidentSides* fallback = nullptr);

}  // namespace olema
