// Why a picture shows nothing.
#pragma once

#include <optional>
#include <string>

#include "app/render/prepared_frame.h"

namespace olema {

/// What the pixels of a finished picture hold.
struct PictureContent {
  bool coverage = false;
  bool light = false;
};

/// A warning such as "the picture is empty: 'ball' is behind the camera", or nothing if all seems well. Without
/// `content` it goes by bounds and lights, and so misses a picture that is black from shadow alone.
std::optional<std::string> diagnose(const PreparedFrame& frame, std::optional<PictureContent> content = std::nullopt);

}  // namespace olema
