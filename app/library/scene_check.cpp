#include "app/library/scene_check.h"

#include <map>
#include <set>

#include "app/library/frame_list.h"
#include "app/library/scene_summary.h"
#include "app/scene/scene_materials.h"

namespace olema {
namespace {

/// Compiling a material stops at its first mistake, so each expression is compiled alone.
void checkExpressions(const Material& material, const Scene& scene, Mistakes& mistakes) {
  for (const Material& part : eachExpressionOf(material)) attempt(&mistakes, [&] { checkMaterial(part, scene); });
}

/// A render would not mind these, so they are only warnings.
void warnOfExpressions(const SceneFile& file, const Material& material, const Scene& scene, const std::string& why) {
  Mistakes found;
  checkExpressions(material, scene, found);
  for (const InputError& mistake : found.inOrder()) file.warn(mistake.location(), mistake.message() + " (" + why + ")");
}

std::set<const Material*> materialsOf(const Scene& scene) {
  std::set<const Material*> materials;
  for (const Object& object : scene.objects) materials.insert(object.material.get());
  return materials;
}

/// Returns the warning that the picture would get.
std::optional<std::string> checkFrame(const SceneFile& file, int frame, Renderer& renderer, Mistakes& mistakes) {
  const Scene scene = file.at(frame);
  try {
    std::optional<std::string> warning = renderer.rehearse(scene);
    if (frame != file.firstFrame()) return warning;
    for (const Material* material : materialsOf(scene)) {
      if (hasExpressions(*material)) warnOfExpressions(file, *material, scene, "nothing reads it in this frame");
    }
    return warning;
  } catch (const InputError& mistake) {
    mistakes.add(file.located(mistake));
    for (const Material* material : materialsOf(scene)) checkExpressions(*material, scene, mistakes);
    return std::nullopt;
  }
}

void warnOfUnusedMaterials(const SceneFile& file) {
  const Scene scene = file.at(file.firstFrame());
  for (const auto& material : file.unusedMaterials()) {
    warnOfExpressions(file, *material, scene, "no object has this material");
  }
}

/// Returns the summary.
std::string checkFrames(const SceneFile& file, const CheckRequest& request, Renderer& renderer, Mistakes& mistakes) {
  const std::vector<int> frames = request.frames ? *request.frames : allFramesOf(file);
  std::map<std::string, std::vector<int>> framesByWarning;
  for (const int frame : frames) {
    if (const auto warning = checkFrame(file, frame, renderer, mistakes)) framesByWarning[*warning].push_back(frame);
    if (request.onFrame) request.onFrame(frames.size());
  }
  warnOfUnusedMaterials(file);
  // What a mistake left out may be the very light or object that is missed.
  if (!mistakes.empty() || frames.empty()) return "";
  for (const auto& [warning, affected] : framesByWarning) warnOfFrames(file, affected, warning);
  return summaryOf(file, frames.front());
}

}  // namespace

CheckReport checkScene(const SceneSource& source, SceneOptions options, const CheckRequest& request,
                       Renderer& renderer) {
  Mistakes mistakes;
  options.mistakes = &mistakes;
  CheckReport report;
  std::optional<SceneFile> file;
  try {
    file.emplace(source, std::move(options));
    report.summary = checkFrames(*file, request, renderer, mistakes);
  } catch (const InputError& mistake) {
    report.stoppedBy = file ? file->located(mistake) : mistake;
  }
  report.mistakes = mistakes.inOrder();
  return report;
}

}  // namespace olema
