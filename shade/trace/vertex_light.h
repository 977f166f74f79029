// The traced light at a batch of shading points. It is interpolated from records and pixels; a point that finds none on
// its surface traces rays of its own.
#pragma once

#include "shade/trace/traced_light.h"

namespace olema {

/// Points of one object, as they are at mid-shutter.
struct LitPoints {
  int object;
  int count;
  const Column3 &position, &normal;
  const Appearance& appearance;
  const Column3& litNormal;  ///< With any normal map.
};

/// A point's light depends on that point alone. Returns the number of rays.
int64_t findIncidentLight(const TracedLight& light, const LitPoints& points, IncidentSides& sides);

}  // namespace olema
