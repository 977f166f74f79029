// Renders frames in several modes, and measures each against a reference.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "app/report/compare/mode.h"
#include "app/report/report_files.h"

namespace olema {

struct Reference;
struct TimedRender;
struct Trial;

/// A mode, and the scene as that mode changes it.
struct Contender {
  Mode mode;
  std::unique_ptr<SceneFile> scene;
};

/// How a frame's comparison is going.
struct ComparisonProgress {
  std::function<void(const std::string& step)> begin = [](const std::string&) {};
  /// A frame's fractions come to 1.
  std::function<void(double fraction)> advance = [](double) {};
};

/// Uses the calling TBB arena. It refers to `scene`, of which it renders the reference.
class Comparison {
 public:
  /// Pictures go to `folder`. Times are the least of `runs`.
  Comparison(const SceneFile& scene, std::vector<Contender> contenders, std::filesystem::path folder, int runs);

  /// Throws InputError if the report on `frames` would replace a file that the scene reads in any mode.
  void refuseToReplaceInputs(const std::vector<int>& frames) const;
  /// The first frame is also rendered at several sample counts. Throws InputError if a mode changes its size.
  void addFrame(int frame, const ComparisonProgress& progress = {});
  /// The contents of compare.json, once a frame has been added.
  [[nodiscard]] Json figures() const;

 private:
  [[nodiscard]] std::vector<Trial> trialsAt(int frame, const Rect& window) const;
  void addReference(const Scene& scene, const Reference& reference);
  void addResult(const Contender& contender, const Scene& scene, const TimedRender& run, const Reference& reference);
  void addConvergence(std::vector<Trial> trials, int samples, const Reference& reference);
  [[nodiscard]] Json verdict() const;

  const SceneFile& scene_;
  std::vector<Contender> contenders_;
  std::filesystem::path folder_;
  int runs_;
  Json figures_;
};

}  // namespace olema
