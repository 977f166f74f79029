// What a scene's objects show during one exposure.
#pragma once

#include "app/scene/scene_objects.h"

namespace olema {

/// `placings` are from `placeObjects`.
std::vector<Object> surfacesOf(const std::vector<AnimatedObject>& objects, std::vector<Motion<Mat4d>> placings,
                               const MaterialTable& materials, const ModelTable& models, const Exposure& exposure);

}  // namespace olema
