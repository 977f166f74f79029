#include "app/cli/check_command.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "app/cli/scene_summary.h"
#include "app/library/frame_list.h"
#include "app/library/progress.h"
#include "app/render/renderer.h"
#include "app/scene/scene_materials.h"
#include "shade/material/material_program.h"

namespace olema {
namespace {

/// Compiling a material stops at its first mistake, so each expression is compiled alone.
void checkExpressions(const Material& material, const Scene& scene, Mistakes& mistakes) {
  const ShadingContext context = ShadingContext::of(scene, scene.camera);
  for (const Material& part : eachExpressionOf(material)) {
    attempt(&mistakes, [&] { std::ignore = MaterialProgram(part, context); });
  }
}

class Checker {
 public:
  Checker(const SceneFile& file, Mistakes& mistakes) : file_(file), mistakes_(mistakes) {}

  void check(int frame) {
    const Scene scene = file_.at(frame);
    try {
      if (const auto warning = renderer_.rehearse(scene)) framesByWarning_[*warning].push_back(frame);
    } catch (const InputError& mistake) {
      mistakes_.add(file_.located(mistake));
      std::set<const Material*> materials;
      for (const Object& object : scene.objects) materials.insert(object.material.get());
      for (const Material* material : materials) checkExpressions(*material, scene, mistakes_);
    }
  }

  /// A render would not mind these, so they are only warnings.
  void warnOfUnusedMaterials() const {
    const Scene scene = file_.at(file_.firstFrame());
    for (const auto& material : file_.unusedMaterials()) {
      Mistakes found;
      checkExpressions(*material, scene, found);
      for (const InputError& mistake : found.inOrder()) {
        printMessage(describeWarning(mistake.location(), mistake.message() + " (no object has this material)"));
      }
    }
  }

  void warnOfPictures(const SceneArguments& arguments) const {
    // What a mistake left out may be the very light or object that is missed.
    if (!mistakes_.empty()) return;
    for (const auto& [warning, frames] : framesByWarning_) warnOfFrames(arguments, frames, warning);
  }

 private:
  const SceneFile& file_;
  Mistakes& mistakes_;
  Renderer renderer_;
  std::map<std::string, std::vector<int>> framesByWarning_;
};

/// Returns what the scene holds.
std::string check(const CheckArguments& arguments, const SceneFile& scene, Mistakes& mistakes) {
  const std::vector<int> frames = arguments.frame    ? std::vector{*arguments.frame}
                                  : arguments.frames ? parseFrameList(*arguments.frames)
                                                     : allFramesOf(scene);
  Checker checker(scene, mistakes);
  Progress progress(arguments.scene.path, frames.size(), arguments.scene.quiet);
  for (const int frame : frames) {
    checker.check(frame);
    progress.advance(1);
  }
  progress.erase();
  checker.warnOfUnusedMaterials();
  checker.warnOfPictures(arguments.scene);
  return summaryOf(scene, frames.front());
}

}  // namespace

void runCheck(const CheckArguments& arguments) {
  chooseSimd(arguments.scene.simd);
  Mistakes mistakes;
  SceneOptions options = optionsOf(arguments.scene);
  options.mistakes = &mistakes;
  std::string summary;
  std::optional<InputError> last;
  try {
    runOnScene(arguments.scene, std::move(options),
               [&](const SceneFile& scene) { summary = check(arguments, scene, mistakes); });
  } catch (const InputError& mistake) {
    last = mistake;
  }

  const std::vector<InputError> found = mistakes.inOrder();
  for (const InputError& mistake : found) printMessage(mistake.what());
  if (last) {
    throw InputError(found.empty() ? last->what()
                                   : fmt::format("{}\nThere may be more mistakes than these.", last->what()));
  }
  if (!arguments.scene.quiet) {
    fmt::print("{}", summary);
    std::fflush(stdout);
  }
  if (!found.empty()) throw InputError(fmt::format("{}: {}", arguments.scene.path, counted(found.size(), "mistake")));
  if (!arguments.scene.quiet) printMessage(arguments.scene.path + ": no mistakes");
}

}  // namespace olema
