// The `image`, `render` and `animation` sections of a scene.
#pragma once

#include <string>
#include <vector>

#include "app/scene/field.h"
#include "core/scene/settings.h"

namespace olema {

struct Timeline {
  double framesPerSecond = 24;
  int firstFrame = 1, lastFrame = 1;
};

Imath::V2i readResolution(Field resolution);
ImageSettings readImageSettings(Field image);
RenderSettings readRenderSettings(Field render, const std::vector<std::string>& rasterizerNames);
Timeline readTimeline(Field animation);
float readShadingRate(Field rate);

}  // namespace olema
