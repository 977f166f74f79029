// One OBJ file as a model.
#pragma once

#include <memory>

#include "app/io/input_file.h"
#include "app/io/model.h"

namespace olema {

std::unique_ptr<Model> loadObjModel(const InputPath& path, const SourceLocation& askedAt);

}  // namespace olema
