#include "app/file/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>
#include <system_error>

namespace olema {
namespace {

/// Broken characters are left out.
std::string convertToUtf8(std::string_view bytes, const char* encoding) {
  std::string text(2 * bytes.size(), 0);
  char *from = const_cast<char*>(bytes.data()), *to = text.data();
  size_t fromLeft = bytes.size(), toLeft = text.size();
  iconv_t converter = iconv_open("UTF-8//IGNORE", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) throw std::system_error(errno, std::generic_category(), encoding);
  iconv(converter, &from, &fromLeft, &to, &toLeft);
  iconv_close(converter);
  text.resize(text.size() - toLeft);
  return text;
}

}  // namespace

std::string_view asUtf8(std::string_view bytes, std::string& storage) {
  // Without a mark, UTF-16 shows in the zero byte of its first character.
  const bool bigEndian = bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0);
  const bool littleEndian = bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == 0);
  if (bigEndian != littleEndian) {
    storage = convertToUtf8(bytes, bigEndian ? "UTF-16BE" : "UTF-16LE");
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
