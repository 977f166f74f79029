// Finds all of a scene's mistakes without rendering it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/render/renderer.h"
#include "app/scene/scene_file.h"

namespace olema {

struct CheckRequest {
  std::optional<std::vector<int>> frames;  ///< In order. By default, all of the scene's.
  /// Called after each frame with the number of frames in all. May be empty.
  std::function<void(size_t)> onFrame;
};

struct CheckReport {
  std::vector<InputError> mistakes;
  std::optional<InputError> stoppedBy;  ///< One more mistake, which ended the search.
  /// What the scene holds. Empty if there is a mistake, since what that spoils is left out of the scene.
  std::string summary;
};

/// Uses the calling TBB arena. Warnings go to `options.warn`.
CheckReport checkScene(const SceneSource& source, SceneOptions options, const CheckRequest& request,
                       Renderer& renderer);

}  // namespace olema
