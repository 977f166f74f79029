// The materials of a glTF file, and their pictures.
#pragma once

#include <map>
#include <tuple>

#include "app/image/read/image_file.h"
#include "app/model/formula.h"
#include "app/model/gltf/gltf_document.h"
#include "app/model/model.h"

namespace olema {

/// Reads each when it is first asked for. Pictures are found, but not decoded. The arguments must outlive it.
class GltfMaterials {
 public:
  GltfMaterials(const GltfDocument& document, ImageTable& images, const Warn& warn)
      : document_(document), json_(document.json()), images_(images), warn_(warn) {}

  /// The material at `index`, which may be -1, with the mesh's vertex colours. Null if there is neither.
  std::shared_ptr<const Material> materialFor(const Mesh& mesh, int index, const std::string& usedAt);

  /// The pictures of those so far that are files of their own.
  [[nodiscard]] const ImageFiles& files() const { return files_; }

 private:
  Material read(const tinygltf::Material& from, const std::string& key, const Formula& paint, bool hasVertexAlpha);
  /// `Info` is one of tinygltf's references to a texture. None if it refers to nothing that can be used.
  template <class Info>
  std::optional<PlacedTexture> place(const Info& info, const std::string& key);
  void readSampler(int index, const std::string& usedAt, PlacedTexture& placed) const;
  std::shared_ptr<const ImageSource> imageAt(int index, const std::string& usedAt);

  const GltfDocument& document_;
  const tinygltf::Model& json_;
  ImageTable& images_;
  const Warn& warn_;
  ImageFiles files_;
  std::map<int, std::shared_ptr<const ImageSource>> sources_;
  /// By index, and whether the mesh has colours and alphas.
  std::map<std::tuple<int, bool, bool>, std::shared_ptr<const Material>> materials_;
};

}  // namespace olema
