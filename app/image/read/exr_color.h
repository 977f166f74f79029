// What the numbers in an EXR file's pixels mean.
#pragma once

#include <ImfHeader.h>

#include <span>

#include "core/math.h"

namespace olema {

/// Leaves them finite, in Rec. 709's primaries, and with straight alpha if the picture is a cut-out.
void decodeExrColors(const Imf::Header& header, std::span<Rgba> pixels);

}  // namespace olema
