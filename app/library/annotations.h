// A frame's camera, and its objects' poses, boxes and areas, as JSON.
#pragma once

#include <string>

#include "app/render/renderer.h"
#include "app/scene/scene_file.h"

namespace olema {

/// One entry of the list that docs/outputs.md describes. `sharp` is from `scene.sharpAt`. Uses the calling TBB arena.
std::string annotate(const SceneFile& scene, const Scene& sharp, Renderer& renderer, const RenderControl& control = {});

}  // namespace olema
