// Keeps a job from replacing a file that its scene reads.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <set>
#include <string_view>
#include <vector>

#include "app/scene/scene_file.h"

namespace olema {

/// It knows a file under all its names. It refers to `scene`.
class InputGuard {
 public:
  InputGuard(const SceneFile& scene, std::vector<int> frames) : scene_(scene), frames_(std::move(frames)) {}

  /// Throws InputError, naming `flag`, if the scene reads or names `output`.
  void check(std::string_view flag, const std::filesystem::path& output);

 private:
  using FileIdentity = std::optional<std::pair<dev_t, ino_t>>;

  static FileIdentity identityOf(const std::filesystem::path& path);
  void findInputs();

  const SceneFile& scene_;
  std::vector<int> frames_;  ///< Those whose inputs are still to be found, which is put off until an output exists.
  std::set<FileIdentity> inputs_;
};

}  // namespace olema
