// Compressed geometry. Each function adds plain buffers to `model`, which is the document's, and points it at them.
#pragma once

#include "app/model/gltf/gltf_document.h"

namespace olema {

constexpr const char* kMeshoptExtension = "EXT_meshopt_compression";
constexpr const char* kDracoExtension = "KHR_draco_mesh_compression";

void decompressMeshopt(const GltfDocument& document, tinygltf::Model& model);
void decompressDraco(const GltfDocument& document, tinygltf::Model& model);

}  // namespace olema
