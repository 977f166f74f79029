#include "app/file/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>

namespace olema {
namespace {

void appendUtf8(uint32_t code, std::string& text) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += char(following == 0 ? code : 0xFF80 >> following | code >> 6 * following);
  for (int i = following - 1; i >= 0; --i) text += char(0x80 | (code >> 6 * i & 0x3F));
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
  const auto unit = [&](size_t i) -> uint32_t {
    return uint8_t(bytes[i + (bigEndian ? 0 : 1)]) << 8 | uint8_t(bytes[i + (bigEndian ? 1 : 0)]);
  };
  std::string text;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    uint32_t code = unit(i);
    if (code >> 10 == 0xD800 >> 10 && i + 3 < bytes.size()) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    appendUtf8(code, text);
  }
  return text;
}

}  // namespace

std::string_view asUtf8(std::string_view bytes, std::string& storage) {
  // Without a mark, UTF-16 shows in the zero byte of its first character.
  const bool bigEndian = bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0);
  const bool littleEndian = bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == 0);
  if (bigEndian != littleEndian) {
    storage = fromUtf16(bytes, bigEndian);
    bytes = storage;
  }
  while (bytes.starts_with(kByteOrderMark)) bytes.remove_prefix(kByteOrderMark.size());
  return bytes;
}

std::optional<double> parseNumber(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc::invalid_argument || end != word.data() + word.size()) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    return word.find('-', 1) == std::string_view::npos ? std::numeric_limits<double>::infinity() : 0;
  }
  return value;
}

std::string lowerCase(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c;
  return text;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

std::string withoutQuotes(std::string_view text) {
  const bool isQuoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return std::string(isQuoted ? text.substr(1, text.size() - 2) : text);
}

SourceLocation locationAfter(std::string_view passed, SourceLocation start) {
  for (size_t i = 0; i < passed.size(); ++i) {
    start.line += int(passed[i] == '\r' || (passed[i] == '\n' && (i == 0 || passed[i - 1] != '\r')));
  }
  const size_t lineStart = passed.find_last_of("\r\n") + 1;
  start.column = int(std::min<size_t>(passed.size() - lineStart + 1, std::numeric_limits<int>::max()));
  return start;
}

std::string inQuotes(std::string_view text) {
  constexpr size_t kLongest = 60;
  std::string shown(firstCharacters(text, kLongest));
  std::ranges::replace_if(
      shown, [](char c) { return uint8_t(c) < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, text.size() > kLongest ? "..." : "");
}

std::string notANumber(std::string_view word) {
  if (word.find(kNoBreakSpace) != std::string_view::npos) {
    return fmt::format("{} holds a no-break space; use a plain one", inQuotes(word));
  }
  std::string withPoint(word);
  std::ranges::replace(withPoint, ',', '.');
  const bool decimalComma = withPoint != word && parseNumber(withPoint);
  return fmt::format("expected a number, not {}{}", inQuotes(word), decimalComma ? "; write it as " + withPoint : "");
}

}  // namespace olema
