// The piece of a curve between two of its points.
#pragma once

#include "core/scene/mesh.h"

namespace olema {

/// A cubic in Hermite's form, in which two spans get the same bits where they meet. Beyond its ends, a curve is taken
/// to go straight on, so every basis reaches its first and last points.
struct Span {
  Span(const Mesh& mesh, const Pose& pose, int face) {
    const int* const own = &mesh.cornerVertices[size_t{4} * face];
    const Vec3f &start = pose.positions[own[0]], &end = pose.positions[own[1]];
    const bool continues = face > 0 && own[-3] == own[0], goesOn = face + 1 < mesh.faceCount() && own[4] == own[1];
    const Vec3f chord = end - start;
    neighbours = {continues ? start - pose.positions[own[-4]] : chord, goesOn ? pose.positions[own[5]] - end : chord};
    radii = {mesh.radiusIn(pose, own[0]), mesh.radiusIn(pose, own[1])};
    ends = {start, end};
    slopes = {chord, chord};
    if (mesh.primitive == Primitive::kLinearCurves) return;
    slopes = {(neighbours[0] + chord) * 0.5F, (chord + neighbours[1]) * 0.5F};
    if (mesh.primitive == Primitive::kCatmullRomCurves) return;
    ends = {start + (chord - neighbours[0]) * (1.0F / 6), end + (neighbours[1] - chord) * (1.0F / 6)};
  }

  [[nodiscard]] Vec3f at(float t) const {
    const float s = 1 - t;
    return ends[0] * (s * s * (1 + 2 * t)) + ends[1] * (t * t * (1 + 2 * s)) +
           (slopes[0] * s - slopes[1] * t) * (s * t);
  }
  [[nodiscard]] Vec3f slopeAt(float t) const {
    const float s = 1 - t;
    return (ends[1] - ends[0]) * (6 * s * t) + slopes[0] * (s * (1 - 3 * t)) + slopes[1] * (t * (1 - 3 * s));
  }
  [[nodiscard]] float radius() const { return std::max(radii[0], radii[1]); }
  /// Cut into n straight pieces, it strays by about a quarter of this over n squared.
  [[nodiscard]] float bend() const {
    return lengthOf(slopes[0] - (ends[1] - ends[0])) + lengthOf(slopes[1] - (ends[1] - ends[0]));
  }

  std::array<Vec3f, 2> ends, slopes;
  std::array<Vec3f, 2> neighbours;  ///< The chords before and after its own.
  std::array<float, 2> radii;
};

}  // namespace olema
