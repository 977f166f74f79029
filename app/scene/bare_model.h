// The scene that is made up for a model given without one.
#pragma once

#include "app/scene/animated_scene.h"

namespace olema {

/// A scene of one object, named `model`.
const YamlNode& bareModelDocument(YamlTree& tree, const InputPath& path);

/// Supplies the length, camera and lights that `root` does not give: the file's own, or else ones that show it well.
void stageBareModel(Field root, const Warn& warn, AnimatedScene& scene);

}  // namespace olema
