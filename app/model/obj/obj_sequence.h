// Numbered OBJ files as one deforming model.
#pragma once

#include <memory>

#include "app/model/obj/mtl_libraries.h"

namespace olema {

/// Each file is a key at the frame of its number. Files are read when a frame needs them, and only the latest are kept.
std::unique_ptr<Model> openObjSequence(const InputPath& pattern, const SourceLocation& askedAt,
                                       std::shared_ptr<MtlLibraries> libraries, Warn warn);

}  // namespace olema
