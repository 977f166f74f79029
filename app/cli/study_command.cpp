#include "app/cli/study_command.h"

#include <fmt/format.h>

#include "app/cli/progress.h"
#include "app/cli/scene_arguments.h"
#include "app/report/study/artefacts.h"
#include "app/report/study/shading_study.h"
#include "app/report/study/study.h"

namespace olema {

void runStudy(const StudyArguments& arguments) {
  const Clock::time_point start = Clock::now();
  chooseSimd(arguments.simd);
  ReportFiles files(arguments.folder, "study");
  startEngine(std::nullopt).run([&] {
    Json figures = runExperiments(arguments.quick ? StudyPlan::quick() : StudyPlan::full());
    figures.update(runShadingExperiments(arguments.quick ? ShadingStudyPlan::quick() : ShadingStudyPlan::full()));
    figures["artefacts"] = showArtefacts(arguments.folder);
    files.finish(figures);
  });
  printMessage(fmt::format("{}, {}", files.pagePath().string(), formatDuration(secondsSince(start))));
}

}  // namespace olema
