// The versions of the scene format, and how an older scene is brought up to date.
#pragma once

#include <vector>

#include "app/scene/scene_objects.h"

namespace olema {

constexpr int kSceneVersion = 2;

/// Fails for a version that is not known.
int readSceneVersion(Field version);

/// Fills in the defaults that have changed since that version.
void migrateObjects(int version, std::vector<AnimatedObject>& objects);

}  // namespace olema
