// How many times across the shutter an instance must be shaded, for its light to stay where it belongs.
#pragma once

namespace olema {

class Instance;
struct MaterialTraits;

constexpr int kMostShadingTimes = 64;
/// At which light is traced. A surface that is shaded in place gains nothing by more.
constexpr int kMostMoments = 16;

/// Into how many even slices the shutter is cut, each shaded by itself. Powers of two.
struct ShadingTimes {
  int own = 1;
  /// Whether it moves so little that each slice shades it where it is at mid-shutter, with that slice's light and eye.
  bool inPlace = false;
  /// For the surfaces that take its shadow. If the camera follows it, that is sharp on the screen while they blur.
  int ofOthers = 1;
};

/// The instance's keys have been placed.
ShadingTimes shadingTimesFor(const Instance& instance, const MaterialTraits& traits);

}  // namespace olema
