// A file of one mesh that stands still, as a model: PLY or STL.
#pragma once

#include <memory>
#include <string_view>

#include "app/image/read/image_file.h"
#include "app/model/model.h"

namespace olema {

struct PlainMesh {
  Mesh mesh;
  Vec3d origin{0};                      ///< That its positions are measured from.
  std::vector<std::string> textures{};  ///< The name of each subset's picture, as written; or none.
};

/// The mesh may have no faces. Throws InputError, which names `fileName`.
using ParsePlainMesh = PlainMesh (*)(std::string_view bytes, const std::string& fileName);

std::unique_ptr<Model> loadPlainModel(const InputPath& path, const SourceLocation& askedAt, ParsePlainMesh parse,
                                      ImageTable& images);

}  // namespace olema
