// PNG files.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "app/image/write/frame_writer.h"
#include "core/scene/scene.h"

namespace olema {

/// The data window in 8-bit sRGB with straight alpha, opaque if the scene has a backdrop. `fingerprint` is ASCII.
std::unique_ptr<FrameWriter> makePngWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint);

/// Nothing if the file is not whole; empty if it is whole but has no fingerprint.
std::optional<std::string> readPngFingerprint(const std::filesystem::path& path);

}  // namespace olema
