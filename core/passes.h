// The extra channels that an EXR may hold beside the picture.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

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
constexpr int kPassCount = int(Pass::kCryptomatte) + 1;

/// Whether it is taken at each pixel's centre, and not antialiased.
constexpr bool isData(Pass pass) { return pass != Pass::kSharp && pass != Pass::kCryptomatte; }

constexpr std::string_view kCryptomatteLayer = "CryptoObject";
/// How many objects a pixel's Cryptomatte holds: an id and a coverage for each, the greatest coverage first.
constexpr int kCryptomatteRanks = 6;

/// What a scene calls it.
std::string_view nameOf(Pass pass);
/// Its channels' names, in the order of its planes in RegionPixels.
std::span<const char* const> channelsOf(Pass pass);

/// The name's MurmurHash3_32, changed by Cryptomatte's `uint32_to_float32` rule so that it is a normal float.
float cryptomatteId(std::string_view name);

}  // namespace olema
