// The most light that each pixel's layers could be hiding, which decides where they may take a backstop.
#pragma once

#include "app/render/prepared_frame.h"

namespace olema {

/// For each of `pixels`, row by row, in any channel: from the backdrop, from emitters, and from the highlights of the
/// objects whose bounds touch it.
std::vector<float> brightnessMapOf(const PreparedFrame& frame, const Rect& pixels);

}  // namespace olema
