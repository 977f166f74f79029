// Which of another frame's objects and vertices answer to a frame's own.
#pragma once

#include "core/scene/scene.h"

namespace olema {

/// The place of the same object in another frame. `place` is where it is in its own.
std::optional<size_t> findIn(const Scene& other, const Object& object, size_t place);

/// Whether `later` has no vertices that answer to those of `now`.
bool isRemeshed(const Object& now, const Object& later);

/// For `later` that is not remeshed. Null if it has the shape of `now`.
std::shared_ptr<const Pose> newPose(const Object& now, const Object& later);
/// For one that is: the pose of `now`, measured from the origin of `later`. Null if that is the same.
std::shared_ptr<const Pose> keptPose(const Object& now, const Object& later);

}  // namespace olema
