// Reading a glTF file's animations.
#pragma once

#include <vector>

#include "app/model/gltf/gltf_document.h"
#include "app/model/gltf/gltf_rig.h"

namespace olema {

/// Second 0 is frame 1.
std::vector<GltfAnimation> readGltfAnimations(const GltfDocument& document, const std::vector<GltfNode>& nodes,
                                              double framesPerSecond);

}  // namespace olema
