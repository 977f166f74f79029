// Finds points of an instance's surface, displaced if it has a displacement.
#pragma once

#include "tessellate/instance.h"

namespace olema {

/// Scratch memory for one thread. Everything is in object space but what SurfacePoints says is not.
struct SurfaceSampler {
  /// Evaluates `where` at mid-shutter, and returns the positions: `displaced`, or `points.objectPosition`.
  /// `normals` are the undisplaced surface's, and are filled if asked for or if there is a displacement.
  Column3& sample(const Instance& instance, Details details, bool withNormals);
  Column3& sample(const Instance& instance, bool withNormals) {
    return sample(instance, instance.details(), withNormals);
  }
  /// After `sample`: the same points in another pose, with `keyNormals` if asked. They are displaced as far as at
  /// mid-shutter.
  Column3& sampleIn(const Surface& pose, const Instance& instance, Details details, bool withNormals);
  Column3& sampleKey(const Instance& instance, int key) {
    return sampleIn(*instance.surfaces()[key + 1], instance, instance.details(), false);
  }

  FacePoints where;
  SurfacePoints points;
  Column3 normals, displaced;
  Column distances;
  Column3 keyPositions, keyNormals;
};

/// Fills the `wanted` columns of `points`, apart from `objectPosition` and the steps.
void fillInputs(const Instance& instance, Details details, const SurfaceInputs& wanted, const FacePoints& where,
                const Column3& positions, const Column3& normals, SurfacePoints& points);

void transformPoints(const Affine& by, const Column3& from, int count, Column3& to);
/// Leaves out the translation, and gives unit vectors.
void turnNormals(const Affine& by, const Column3& from, int count, Column3& to);

}  // namespace olema
