// The textures of a glTF file, and their pictures.
#pragma once

#include <map>
#include <optional>

#include "app/image/read/image_file.h"
#include "app/model/gltf/gltf_document.h"
#include "core/scene/material_node.h"

namespace olema {

/// Pictures are found, but not decoded. The arguments must outlive it.
class GltfTextures {
 public:
  GltfTextures(const GltfDocument& document, ImageTable& images, const Warn& warn)
      : document_(document), images_(images), warn_(warn) {}

  /// For one of glTF's references to a texture. None if it is absent, or refers to nothing that can be used.
  std::optional<PlacedTexture> place(const GltfValue& info);

  /// The pictures of those so far that are files of their own.
  [[nodiscard]] const ImageFiles& files() const { return files_; }

 private:
  std::shared_ptr<const ImageSource> imageAt(const GltfValue& index);

  const GltfDocument& document_;
  ImageTable& images_;
  const Warn& warn_;
  ImageFiles files_;
  std::map<std::string, std::shared_ptr<const ImageSource>> sources_;  ///< By key.
};

}  // namespace olema
