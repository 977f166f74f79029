// Reading the geometry of one glTF primitive.
#pragma once

#include <string>

#include "app/model/deformable_mesh.h"
#include "app/model/gltf/gltf_document.h"

namespace olema {

/// Triangles, lines or points, with uvs and normals by vertex. There may be none, as triangles with a repeated vertex
/// are dropped. The primitive has positions.
DeformableMesh readGltfPrimitive(const GltfDocument& document, const tinygltf::Primitive& primitive,
                                 const std::string& key);

}  // namespace olema
