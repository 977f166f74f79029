#include "app/file/numbered_name.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <tuple>

namespace olema {
namespace {

struct Place {
  size_t length = 0;  ///< 0 if there is none.
  int digits = 0;
};

Place placeAtStartOf(std::string_view text) {
  const auto at = [&](size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  if (at(0) == '#') {
    const size_t count = std::min(text.find_first_not_of('#'), text.size());
    return {count, int(count)};
  }
  if (at(0) != '%') return {};
  if (at(1) == 'd' && std::isalpha(at(2)) == 0) return {2, 1};  // But not `50%done`.
  if (at(1) == '0' && std::isdigit(at(2)) != 0 && at(3) == 'd') return {4, at(2) - '0'};
  return {};
}

}  // namespace

std::optional<NumberedName> NumberedName::parse(const std::string& name) {
  size_t start = 0;
  Place last;
  for (size_t i = 0; i < name.size();) {
    const Place place = placeAtStartOf(std::string_view(name).substr(i));
    if (place.length > 0) std::tie(start, last) = std::pair(i, place);
    i += std::max<size_t>(place.length, 1);
  }
  if (last.length == 0) return std::nullopt;
  return NumberedName{name.substr(0, start), name.substr(start + last.length), last.digits};
}

std::string NumberedName::nameOf(int frame) const { return fmt::format("{}{:0{}}{}", before, frame, digits, after); }

std::optional<int> NumberedName::frameOf(const std::string& name) const {
  if (!name.starts_with(before)) return std::nullopt;
  int frame = 0;
  const auto [rest, error] = std::from_chars(name.data() + before.size(), name.data() + name.size(), frame);
  return error == std::errc() && rest == after ? std::optional(frame) : std::nullopt;
}

}  // namespace olema
