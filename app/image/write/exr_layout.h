// What flat and deep EXR files share: their headers.
#pragma once

#include <OpenEXR/ImfHeader.h>

#include <string>

#include "core/scene/scene.h"

namespace olema {

constexpr const char* kFingerprintAttribute = "olema:fingerprint";

inline Imath::Box2i toBox(const Rect& rect) { return {{rect.x0, rect.y0}, {rect.x1 - 1, rect.y1 - 1}}; }

/// With the frame's channels, its camera, its rate and any Cryptomatte manifest.
Imf::Header frameHeader(const Scene& scene, const std::string& fingerprint);

}  // namespace olema
