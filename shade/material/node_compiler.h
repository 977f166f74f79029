// Compiles the node trees of imported materials, as the parser does the expressions of scenes.
#pragma once

#include "shade/texture/texture_reader.h"

namespace olema {

/// Adds the tree to `graph`, which is that of `textures` too. Throws InputError for a missing or broken image.
Value compileNode(const MaterialNode& node, Graph& graph, TextureReader& textures);

}  // namespace olema
