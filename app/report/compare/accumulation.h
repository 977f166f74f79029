// The accumulation buffer, a baseline of Ragan-Kelley et al. 2011: blur as an average of sharp frames.
#pragma once

#include "app/library/engine.h"
#include "app/report/picture.h"

namespace olema {

/// Renders a frame for each of the scene's samples, at one time, from one point of the lens and at one place in the
/// pixel, and adds them to `picture`, which starts empty, under the scene's filter. Returns the sum of their figures.
FrameStats accumulateFrames(const Scene& scene, Picture& picture);

}  // namespace olema
