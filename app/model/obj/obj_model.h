// One OBJ file as a model.
#pragma once

#include <memory>

#include "app/model/obj/mtl_libraries.h"

namespace olema {

std::unique_ptr<Model> loadObjModel(const InputPath& path, const SourceLocation& askedAt,
                                    std::shared_ptr<MtlLibraries> libraries);

}  // namespace olema
