// Deep OpenEXR files.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "app/image/write/frame_writer.h"
#include "core/scene/scene.h"

namespace olema {

/// A deep scanline file of R, G, B, A and Z, for a scene with `image.deep`.
std::unique_ptr<FrameWriter> makeDeepExrWriter(const std::filesystem::path& path, const Scene& scene,
                                               const std::string& fingerprint);

}  // namespace olema
