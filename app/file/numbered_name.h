// File names with a place for a frame's number.
#pragma once

#include <optional>
#include <string>

namespace olema {

struct NumberedName {
  /// The place is the last `####`, `%04d` or `%d`. Nothing if there is none.
  static std::optional<NumberedName> parse(const std::string& name);

  [[nodiscard]] std::string nameOf(int frame) const;
  /// However many zeros pad it.
  [[nodiscard]] std::optional<int> frameOf(const std::string& name) const;

  std::string before, after;
  int digits;
};

}  // namespace olema
