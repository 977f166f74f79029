// What an MTL's Phong material is in the metallic-roughness model.
#pragma once

#include <functional>

#include "app/model/obj/mtl_reader.h"
#include "core/scene/material.h"

namespace olema {

using FindMtlImage = std::function<std::shared_ptr<const ImageSource>(const MtlMap&)>;

/// Vertex colours multiply the colour of a mesh that `isPainted`, unless a picture gives it. Decodes a `bump` picture,
/// to tell what kind it is, and so may throw InputError.
Material toMaterial(const MtlMaterial& from, bool isPainted, const FindMtlImage& findImage);

}  // namespace olema
