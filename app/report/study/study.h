// The experiments of Fatahalian et al. 2009, section 5, and of the thesis on Lockstep and Repack.
#pragma once

#include <vector>

#include "app/report/report_files.h"

namespace olema {

/// Lengths are in pixels, and rise.
struct StudyPlan {
  static StudyPlan full();
  static StudyPlan quick();

  int micropolygons = 0;  ///< In each count.
  int timedRuns = 0;
  std::vector<int> samples, stamps;
  std::vector<int> tiles;  ///< Of the interleaved pattern.
  std::vector<float> motions, defocuses;
};

/// The contents of study.json. Counts on the calling TBB arena's threads, and times on one. Throws std::runtime_error
/// if a paper's algorithm and the renderer's kernel disagree on the hits.
Json runExperiments(const StudyPlan& plan);

}  // namespace olema
