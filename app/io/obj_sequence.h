// Numbered OBJ files as one deforming model.
#pragma once

#include <memory>
#include <string>

#include "app/io/mtl_libraries.h"

namespace olema {

/// Whether a file's name has a place for a frame number: `####` or `%04d`.
bool isNumbered(const std::string& fileName);

/// Each file is a key at the frame of its number. Files are read when a frame needs them, and only the latest are kept.
std::unique_ptr<Model> openObjSequence(const InputPath& pattern, const SourceLocation& askedAt,
                                       std::shared_ptr<MtlLibraries> libraries, Warn warn);

}  // namespace olema
