// Whether an EXR file is whole, and which frame it shows.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace olema {

/// Nothing if the file is not whole; empty if it is whole but has no fingerprint.
std::optional<std::string> readExrFingerprint(const std::filesystem::path& path);

}  // namespace olema
