#include "core/spelling.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace olema {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
size_t editDistance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) == std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string_view firstCharacters(std::string_view text, size_t mostBytes) {
  if (text.size() <= mostBytes) return text;
  const auto continues = [](char byte) { return (uint8_t(byte) & 0xC0) == 0x80; };
  while (mostBytes > 0 && continues(text[mostBytes])) --mostBytes;
  return text.substr(0, mostBytes);
}

std::optional<std::string> nearestName(std::string_view wrong, const std::vector<std::string>& names) {
  const auto nearest = std::ranges::min_element(names, {}, [&](const auto& name) { return editDistance(wrong, name); });
  if (nearest == names.end()) return std::nullopt;
  const size_t mostSlips = (std::max(wrong.size(), nearest->size()) + 2) / 4;
  return editDistance(wrong, *nearest) <= mostSlips ? std::optional(*nearest) : std::nullopt;
}

std::string suggestName(std::string_view wrong, const std::vector<std::string>& names) {
  if (names.empty()) return "there is none to choose from";
  if (const auto nearest = nearestName(wrong, names)) return fmt::format("did you mean '{}'?", *nearest);
  return fmt::format("expected one of {}", fmt::join(names, ", "));
}

}  // namespace olema
