// Which versions and extensions of glTF are read.
#pragma once

#include "app/model/gltf/gltf_value.h"
#include "app/model/model.h"

namespace olema {

constexpr const char* kGltf1Refusal =
    "this is glTF 1, and only glTF 2 is read; convert it with: gltf-pipeline -i OLD -o NEW";
constexpr const char* kKtx2Refusal =
    "KTX2 textures (KHR_texture_basisu) are not read; convert the file with: gltf-transform ktxdecompress OLD NEW";

/// Refuses a file that needs what is not read, and warns of what it only uses.
void checkGltfSupport(const GltfValue& root, const Warn& warn);

}  // namespace olema
