// Hashes that tell whether content has changed.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace olema {

/// The same on every machine. It guards against accidents, not against forgery.
struct Hash {
  uint64_t high = 0, low = 0;

  static Hash of(std::string_view bytes);
  /// The order counts.
  static Hash of(std::span<const Hash> parts);

  bool operator==(const Hash&) const = default;
  [[nodiscard]] std::string hexadecimal() const;
};

}  // namespace olema
