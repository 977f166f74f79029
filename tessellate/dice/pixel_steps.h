// The steps that a displacement filters its textures and patterns by. Those of a lattice would differ between the two
// patches on a border and open a crack, so these depend on the point alone: a shading sample's width there, were it
// facing the eye.
#pragma once

#include "tessellate/instance.h"

namespace olema {

/// Fills the `wanted` steps, after `points.objectPosition`. `normals` are of unit length.
void findPixelSteps(const Instance& instance, const SurfaceInputs::Steps& wanted, const FacePoints& where,
                    const Column3& normals, SurfacePoints& points);

/// About how fast u and v change on a face, for each unit of length in the rest pose.
Vec2f uvRates(const Topology& topology, int face);

/// Holds those steps for any point in a box of object space, on faces whose rates are no greater than `rates`.
std::array<SurfaceSteps<Interval>, 2> boundPixelSteps(const Instance& instance, const Box3f& positions,
                                                      const Vec2f& rates);

}  // namespace olema
