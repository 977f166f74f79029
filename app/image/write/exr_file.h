// Writing OpenEXR files.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "app/image/write/frame_writer.h"
#include "core/scene/scene.h"

namespace olema {

/// A scanline file of R, G, B, A and the scene's passes, or a deep one if the scene asks for that. Its header holds the
/// scene's camera and `fingerprint`.
std::unique_ptr<FrameWriter> makeExrWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint);

}  // namespace olema
