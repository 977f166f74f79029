// Follows a farm's job through the files that it makes, so that requeued tasks need no special care.
#pragma once

#include <vector>

#include "app/cli/slurm.h"
#include "app/library/engine.h"

namespace olema {

/// Shows progress until every frame is there or the job has ended. Returns the frames that it did not make.
std::vector<int> watchFarm(SlurmJob& job, const SceneFile& scene, const OutputName& output, std::vector<int> frames,
                           bool quiet);

}  // namespace olema
