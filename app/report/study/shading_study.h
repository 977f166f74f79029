// The experiments of Ragan-Kelley et al. 2011, section 5.3, on the renderer's own decoupled shading.
#pragma once

#include <vector>

#include "app/report/report_files.h"

namespace olema {

/// Lists rise. Blur is the area, in pixels, that a point touches: a circle of confusion, or a trail one pixel wide.
struct ShadingStudyPlan {
  /// What the paper holds fixed while it varies the other.
  static constexpr int kUsualCacheSize = 4096, kModerateBlur = 16;

  static ShadingStudyPlan full();
  static ShadingStudyPlan quick();

  int frameSide = 0;
  std::vector<int> samples, blurAreas, cacheSizes;
};

/// The parts of study.json on shading rate and bin spread. Uses the calling TBB arena.
Json runShadingExperiments(const ShadingStudyPlan& plan);

}  // namespace olema
