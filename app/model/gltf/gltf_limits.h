// Refuses glTF files that stand for far more than they hold.
#pragma once

#include "app/model/gltf/gltf_document.h"

namespace olema {

/// Accessors may be shared or stand for zeros, and many nodes may show one mesh, so a small file can ask for any amount
/// of memory. This adds up what it asks for before any is given. Indices that are out of range are left to the readers.
void checkGltfLimits(const GltfDocument& document);

}  // namespace olema
