#include "app/file/hash.h"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace olema {

Hash Hash::of(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return {hash.high64, hash.low64};
}

Hash Hash::of(std::span<const Hash> parts) {
  return of(std::string_view(reinterpret_cast<const char*>(parts.data()), parts.size_bytes()));
}

std::string Hash::hexadecimal() const { return fmt::format("{:016x}{:016x}", high, low); }

}  // namespace olema
