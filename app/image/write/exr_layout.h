// What flat and deep EXR files share: their headers.
#pragma once

#include <OpenEXR/ImfHeader.h>

#include <string>

#include "core/scene/scene.h"

namespace olema {

constexpr const char* kFingerprintAttribute = "olema:fingerprint";

int rowsPerChunk(const ImageSettings& image);

/// Says how the pixels of `dataWindow` are laid out, and no more.
Imf::Header layoutHeader(const ImageSettings& image, const Rect& dataWindow);
/// Of the whole frame, with its camera, its rate and any Cryptomatte manifest.
Imf::Header frameHeader(const Scene& scene, const std::string& fingerprint);

}  // namespace olema
