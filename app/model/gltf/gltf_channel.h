// One animated property of a glTF node.
#pragma once

#include <span>
#include <vector>

#include "app/model/exposure.h"

namespace olema {

struct GltfChannel {
  enum class Property { kTranslation, kRotation, kScale, kWeights };
  enum class Interpolation { kLinear, kStep, kCubicSpline };

  /// Fills `value`, of `width` numbers, for `time` frames after `frame`. Like a scene's, step keys ignore `time`.
  void sample(int frame, double time, std::span<double> value) const;
  void addTo(Changes& changes) const;

  int node = 0;
  Property property = Property::kTranslation;
  Interpolation interpolation = Interpolation::kLinear;
  size_t width = 3;
  std::vector<double> frames;  ///< Not empty, and never falling.
  /// `width` numbers for each key. Only a cubic spline has tangents, which are changes for each frame.
  std::vector<float> values, inTangents, outTangents;
};

}  // namespace olema
