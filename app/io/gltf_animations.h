// Reading a glTF file's animations.
#pragma once

#include <vector>

#include "app/io/gltf_document.h"
#include "app/io/gltf_rig.h"

namespace olema {

/// Second 0 is frame 1.
std::vector<GltfAnimation> readGltfAnimations(const GltfDocument& document, const std::vector<GltfNode>& nodes,
                                              double framesPerSecond);

}  // namespace olema
