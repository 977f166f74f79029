// Where a light is during an exposure.
#pragma once

#include <algorithm>
#include <functional>

#include "app/model/exposure.h"
#include "core/scene/material.h"

namespace olema {

/// Sets its place at mid-shutter, and its path if it moves. `placeAt` takes a time from the frame's own.
inline void placeLight(Light& light, const Exposure& exposure, const std::function<Light::Place(double)>& placeAt) {
  const Light::Place middle = placeAt(exposure.middle());
  std::vector<Light::Place> path;
  for (int step = 0; step <= Light::kPathSteps; ++step) {
    path.push_back(placeAt(exposure.open + (exposure.close - exposure.open) * step / Light::kPathSteps));
  }
  light.position = middle.position;
  light.direction = middle.direction;
  light.sides = middle.sides;
  if (std::ranges::count(path, middle) < std::ssize(path)) light.path = std::move(path);
}

}  // namespace olema
