// What a record's gather rays have found.
#pragma once

#include "shade/trace/records/record_grid.h"

namespace olema {

/// Sums over rounds of rays. Each round's weights come to about its number of cosine rays.
struct GatherSums {
  /// What a white Lambert surface returns. The sky's own is scaled by the fraction that was seen, so that an open
  /// surface has no noise at all.
  [[nodiscard]] Vec3f diffuse() const;
  /// The rest of it, which comes from small, bright patches that few rays find, such as a wall beside a lamp.
  [[nodiscard]] Vec3f hotLight() const;

  // For the diffuse lobe.
  float weight = 0, openWeight = 0;
  Vec3f surfaces{0}, skySeen{0}, skySampled{0}, skyUnblocked{0};
  Vec3f gradient{0}, hotSpots{0};
  float hotLevel = kEndless;  ///< A bounce counts as a hot spot as far as it is brighter than this.
  float inverseDistance = 0;
  float followedSweep = 0;  ///< The angles, up to a radian, that hits on what the camera follows move through.
  float emitted = 0;        ///< The brightness of what emitters gave `surfaces`.
  float emittedOverDistance = 0;

  // For the specular lobe.
  float glossWeight = 0;
  Vec3f glossSurfaces{0}, glossSky{0}, glossEmission{0};
  float glossSkySeen = 0, glossSkySampled = 0, glossInverseDistance = 0;
  int reflectedObject = -2;  ///< Of the last specular ray: -1 for the sky, and -2 before the first.
  bool reflectsSeveral = false, reflectsMotion = false;
};

/// Sets a record's diffuse light and reflection from its own sums, unfiltered.
void setGathered(const GatherSums& sums, float roughness, Record& record);

}  // namespace olema
