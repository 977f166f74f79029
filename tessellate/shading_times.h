// How many times across the shutter an instance must be shaded, for its light to stay where it belongs.
#pragma once

namespace olema {

class Instance;
struct MaterialTraits;

constexpr int kMostShadingTimes = 64;

/// Into how many even slices the shutter is cut, each shaded by itself. Powers of two.
struct ShadingTimes {
  int own = 1;
  /// Whether it keeps its place at mid-shutter, and only the light that falls on it or the eye changes.
  bool inPlace = false;
  /// For the surfaces that take its shadow. If the camera follows it, that is sharp on the screen while they blur.
  int ofOthers = 1;
};

/// The instance's keys have been placed.
ShadingTimes shadingTimesFor(const Instance& instance, const MaterialTraits& traits);

}  // namespace olema
