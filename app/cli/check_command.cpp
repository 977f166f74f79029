#include "app/cli/check_command.h"

#include <fmt/format.h>

#include "app/cli/progress.h"
#include "app/library/frame_list.h"
#include "app/library/scene_summary.h"

namespace olema {

void runCheck(const CheckArguments& arguments) {
  const SceneArguments& scene = arguments.scene;
  chooseSimd(scene.simd);
  CheckRequest request;
  if (arguments.frame) request.frames = {*arguments.frame};
  if (arguments.frames) request.frames = parseFrameList(*arguments.frames);
  std::optional<Progress> progress;
  request.onFrame = [&](size_t frameCount) {
    if (!progress) progress.emplace(scene.path, frameCount, scene.quiet);
    progress->advance(1);
  };
  const CheckReport report = startEngine(scene.threads).check(scene.path, optionsOf(scene), request);
  if (progress) progress->erase();

  for (const InputError& mistake : report.mistakes) printMessage(mistake.what());
  if (report.stoppedBy) {
    throw InputError(fmt::format("{}{}", report.stoppedBy->what(),
                                 report.mistakes.empty() ? "" : "\nThere may be more mistakes than these."));
  }
  if (!report.mistakes.empty()) {
    throw InputError(fmt::format("{}: {}", scene.path, counted(report.mistakes.size(), "mistake")));
  }
  if (scene.quiet) return;
  fmt::print("{}", report.summary);
  std::fflush(stdout);
  printMessage(scene.path + ": no mistakes");
}

}  // namespace olema
