// Checks on creases, for every format that has them.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "core/scene/mesh.h"

namespace olema {

/// Anything from 10 up is fully sharp.
inline float clampSharpness(double sharpness) { return float(std::clamp(sharpness, 0.0, 10.0)); }

struct StrayCrease {
  size_t index;
  std::string message;
};

/// The first crease that is not an edge of any face. Its vertices must exist.
std::optional<StrayCrease> findStrayCrease(const Mesh& mesh);

}  // namespace olema
