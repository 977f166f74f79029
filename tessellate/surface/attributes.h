// What a mesh gives at its corners. Uvs follow a cage's limit surface, and all else is linear across each polygon.
#pragma once

#include <array>

#include "core/surface_points.h"
#include "tessellate/surface/topology.h"

namespace olema {

struct AttributeSource {
  const Topology& topology;
  const Pose& pose;
  Details details;
};

/// Fills those that `wanted` names, with tangents in object space. A mesh without uvs has 0 to 1 across each face.
void evaluateAttributes(const AttributeSource& source, const FacePoints& where, const SurfaceInputs& wanted,
                        SurfacePoints& points);

// At the corners of a face. Uvs have a z of 0.
std::array<Vec3f, 4> uvsOf(const Mesh& mesh, const Face& face);
std::array<Vec3f, 4> restPositionsOf(const Mesh& mesh, const Face& face);

/// Extend a box, which for uvs has a z of 0, by a rectangle of a face.
void boundUvs(const Topology& topology, const FaceLine& diagonal, Details details, Box3f& box);
void boundColors(const Topology& topology, const FaceLine& diagonal, Box3f& box);
AttributeBoxes boundAttributes(const Mesh& mesh);

inline Interval rangeOf(const Box3f& box, int axis) { return {box.min[axis], box.max[axis]}; }
inline std::array<Interval, 3> rangesOf(const Box3f& box) {
  return {rangeOf(box, 0), rangeOf(box, 1), rangeOf(box, 2)};
}

}  // namespace olema
