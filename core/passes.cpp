#include "core/passes.h"

#include <array>
#include <bit>
#include <vector>

namespace olema {
namespace {

struct Description {
  std::string_view name;
  std::vector<const char*> channels;
};

const Description& describe(Pass pass) {
  static const std::array<Description, kPassCount> passes{
      {{"sharp", {"sharp.R", "sharp.G", "sharp.B", "sharp.A"}},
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
         "CryptoObject02.B", "CryptoObject02.A"}}}};
  return passes[size_t(pass)];
}

/// Appleby's MurmurHash3, the 32-bit one, with a seed of 0.
uint32_t murmurHash3(std::string_view bytes) {
  uint32_t hash = 0;
  for (size_t start = 0; start < bytes.size(); start += 4) {
    const std::string_view block = bytes.substr(start, 4);
    uint32_t word = 0;
    for (size_t i = 0; i < block.size(); ++i) word |= uint32_t(uint8_t(block[i])) << 8 * i;
    hash ^= std::rotl(word * 0xcc9e2d51U, 15) * 0x1b873593U;
    if (block.size() == 4) hash = std::rotl(hash, 13) * 5 + 0xe6546b64U;
  }
  hash ^= uint32_t(bytes.size());
  hash = (hash ^ hash >> 16) * 0x85ebca6bU;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35U;
  return hash ^ hash >> 16;
}

}  // namespace

std::string_view nameOf(Pass pass) { return describe(pass).name; }

std::span<const char* const> channelsOf(Pass pass) { return describe(pass).channels; }

float cryptomatteId(std::string_view name) {
  constexpr int kMantissaBits = 23;
  const uint32_t hash = murmurHash3(name), exponent = hash >> kMantissaBits & 255;
  return std::bit_cast<float>(exponent == 0 || exponent == 255 ? hash ^ 1U << kMantissaBits : hash);
}

}  // namespace olema
