// The materials of a glTF file.
#pragma once

#include <map>
#include <memory>
#include <tuple>

#include "app/model/gltf/gltf_mesh.h"
#include "app/model/gltf/gltf_textures.h"

namespace olema {

/// Reads each when it is first asked for. The arguments must outlive it.
class GltfMaterials {
 public:
  GltfMaterials(const GltfDocument& document, GltfTextures& textures) : document_(document), textures_(textures) {}

  /// Of a primitive, whose geometry is `mesh`, in a file that has this many variants.
  GltfLook lookOf(const GltfValue& primitive, const Mesh& mesh, size_t variantCount);

 private:
  std::shared_ptr<const Material> materialAt(const GltfValue& index, const Mesh& mesh);

  const GltfDocument& document_;
  GltfTextures& textures_;
  /// By key, and whether the mesh has colours, alphas and tangents.
  std::map<std::tuple<std::string, bool, bool, bool>, std::shared_ptr<const Material>> materials_;
};

}  // namespace olema
