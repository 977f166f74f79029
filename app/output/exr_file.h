// OpenEXR files.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "app/output/frame_writer.h"
#include "core/scene.h"

namespace olema {

/// A scanline file of R, G, B and A, with the scene's camera and `fingerprint` in its header.
std::unique_ptr<FrameWriter> makeExrWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint);

/// Nothing if the file is not whole; empty if it is whole but has no fingerprint.
std::optional<std::string> readExrFingerprint(const std::filesystem::path& path);

}  // namespace olema
