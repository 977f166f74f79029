// Draws one tile of a shadow map, with the same splitter and dicer as the picture.
#pragma once

#include "app/render/casters.h"
#include "core/shadow_map.h"

namespace olema {

/// On the calling thread alone.
ShadowTile drawShadowTile(const CasterGroup& group, const ShadowView& view, const ShadowMap::Key& key, int moments);

}  // namespace olema
