// Counts of work done. Each thread keeps its own, and they are summed at the end of a frame.
#pragma once

#include <cstdint>

namespace olema {

struct Counters {
  int64_t grids = 0;
  int64_t micropolygons = 0;  ///< Diced, whether or not they were then seen.
  int64_t shadingSamples = 0;
  int64_t rays = 0;
  int64_t sampleTests = 0;
  int64_t sampleHits = 0;       ///< Coverage, before the depth test.
  int64_t importantPixels = 0;  ///< Those that adaptive antialiasing sampled in full.

  Counters& operator+=(const Counters& other) {
    grids += other.grids;
    micropolygons += other.micropolygons;
    shadingSamples += other.shadingSamples;
    rays += other.rays;
    sampleTests += other.sampleTests;
    sampleHits += other.sampleHits;
    importantPixels += other.importantPixels;
    return *this;
  }
};

}  // namespace olema
