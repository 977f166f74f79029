// What a micropolygon costs each real kernel on this CPU, depth test and colour included.
#pragma once

#include "app/report/study/study.h"
#include "app/report/study/workload.h"

namespace olema {

/// The fields that name a setting in a row of study.json.
Json describe(const Conditions& conditions);

/// A row for each kernel and setting. A setting's kernels take turns, and each one's quickest run counts.
Json timeKernels(const StudyPlan& plan);

}  // namespace olema
