// The extra channels that an EXR may hold beside the picture.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace olema {

enum class Pass {
  kSharp,
  kDepth,
  kDistance,
  kNormal,
  kPosition,
  kAlbedo,
  kUv,
  kFlow,
  kBackflow,
  kVisibility,
  kId,
  kCryptomatte
};

struct PassKind {
  std::string_view name;                 ///< What a scene calls it.
  std::array<const char*, 12> channels;  ///< In the order of its planes in RegionPixels; then null.
};

/// In the order of the enumeration.
inline constexpr auto kPassKinds = std::to_array<PassKind>({
    {"sharp", {"sharp.R", "sharp.G", "sharp.B", "sharp.A"}},
    {"depth", {"Z"}},
    {"distance", {"distance"}},
    {"normal", {"normal.X", "normal.Y", "normal.Z"}},
    {"position", {"position.X", "position.Y", "position.Z"}},
    {"albedo", {"albedo.R", "albedo.G", "albedo.B"}},
    {"uv", {"uv.U", "uv.V"}},
    {"flow", {"flow.X", "flow.Y"}},
    {"backflow", {"backflow.X", "backflow.Y"}},
    {"visibility", {"visibility.next", "visibility.previous"}},
    {"id", {"id"}},
    {"cryptomatte",
     {"CryptoObject00.R", "CryptoObject00.G", "CryptoObject00.B", "CryptoObject00.A", "CryptoObject01.R",
      "CryptoObject01.G", "CryptoObject01.B", "CryptoObject01.A", "CryptoObject02.R", "CryptoObject02.G",
      "CryptoObject02.B", "CryptoObject02.A"}},
});
constexpr int kPassCount = int(kPassKinds.size());

constexpr std::string_view nameOf(Pass pass) { return kPassKinds[size_t(pass)].name; }

constexpr std::span<const char* const> channelsOf(Pass pass) {
  const auto& channels = kPassKinds[size_t(pass)].channels;
  return {channels.begin(), std::find(channels.begin(), channels.end(), nullptr)};
}

/// Whether it is taken at each pixel's centre, and not antialiased.
constexpr bool isData(Pass pass) { return pass != Pass::kSharp && pass != Pass::kCryptomatte; }

constexpr std::string_view kCryptomatteLayer = "CryptoObject";
/// How many objects a pixel's Cryptomatte holds: an id and a coverage for each, the greatest coverage first.
constexpr int kCryptomatteRanks = 6;

struct Object;
/// For each object: its name, with `#2`, `#3` and so on if an earlier one has that. The subsets of a mesh share one.
std::vector<std::string> matteNames(const std::vector<Object>& objects);

/// The name's MurmurHash3_32, changed by Cryptomatte's `uint32_to_float32` rule so that it is a normal float.
float cryptomatteId(std::string_view name);

}  // namespace olema
