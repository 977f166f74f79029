// Reading a glTF file's node tree and skins.
#pragma once

#include <vector>

#include "app/model/gltf/gltf_document.h"
#include "app/model/gltf/gltf_rig.h"

namespace olema {

std::vector<GltfNode> readGltfNodes(const GltfDocument& document);
/// The visible nodes of the default scene, each parent before its children. Without scenes, all of them.
std::vector<int> readGltfScene(const GltfDocument& document, const std::vector<GltfNode>& nodes);
/// Where EXT_mesh_gpu_instancing puts a node's mesh, in the node's space. None if the node does not use it.
std::optional<std::vector<Mat4d>> readGltfCopies(const GltfDocument& document, const GltfValue& node);

std::vector<GltfSkin> readGltfSkins(const GltfDocument& document);

}  // namespace olema
