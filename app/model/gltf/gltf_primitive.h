// Reading the geometry of one glTF primitive.
#pragma once

#include <string>

#include "app/model/deformable_mesh.h"
#include "app/model/gltf/gltf_document.h"

namespace olema {

/// Whether it is a list, strip or fan of triangles, and has positions.
bool isGltfSurface(const tinygltf::Primitive& primitive);

/// Triangles, with uvs and normals by vertex. There may be none, as those with a repeated vertex are dropped.
DeformableMesh readGltfPrimitive(const GltfDocument& document, const tinygltf::Primitive& primitive,
                                 const std::string& key);

}  // namespace olema
