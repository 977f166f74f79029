// The words and numbers of OBJ text.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "app/file/text.h"

namespace olema {

struct ObjMistake {
  const char* at;  ///< Its line and column are counted only when it is reported.
  std::string message;
};

/// Moves through text whose last character is a line feed with no backslash before it, or a carriage return that
/// something else follows. So no loop needs to look for the end of the text.
class ObjCursor {
 public:
  ObjCursor(const char* at, int line) : at_(at), line_(line) {}

  [[nodiscard]] const char* position() const { return at_; }
  [[nodiscard]] int line() const { return line_; }
  [[noreturn]] void fail(std::string message) const { throw ObjMistake{at_, std::move(message)}; }

  /// Moves to the statement's next word, if it has one. A backslash at the end of a line continues it.
  bool findWord() {
    while (isBlank(*at_)) ++at_;
    if (*at_ > '#' && *at_ != '\\') return true;
    if (*at_ != '\\') return !isLineEnd(*at_) && *at_ != '#';
    return findWordAfterBackslash();
  }

  /// Moves past the rest of the line and its end.
  void nextLine() {
    while (!isLineEnd(*at_)) ++at_;
    at_ += at_[0] == '\r' && at_[1] == '\n' ? 2 : 1;
    ++line_;
  }

  std::string_view word() {
    const char* start = at_;
    while (!atWordEnd()) ++at_;
    if (at_ == start && *at_ == '\\') ++at_;
    return {start, size_t(at_ - start)};
  }

  /// Comments and backslashes included, since names may hold their characters.
  std::string_view restOfLine() {
    const char* start = at_;
    while (!isLineEnd(*at_)) ++at_;
    return trimmed({start, size_t(at_ - start)});
  }

  [[nodiscard]] bool atWordEnd() const { return uint8_t(*at_) <= '\\' && kEndsWord[uint8_t(*at_)]; }

  bool take(char wanted) { return *at_ == wanted && (++at_, true); }

  /// The whole number here, or 0 if there is none. One with too many digits gives a number beyond any count.
  int64_t index() {
    const bool negative = take('-');
    if (!negative) take('+');
    const char* start = at_;
    auto value = int64_t(appendDigits(0));
    if (at_ - start > 18) value = INT64_MAX;
    return negative ? -value : value;
  }

  /// The word here as a number, which may be infinite or NaN.
  double number() {
    // Up to 15 digits are exact in a double, as is their power of ten, so one division rounds correctly.
    static constexpr std::array<double, 16> kPowersOfTen{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                         1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char* start = at_;
    const bool negative = *at_ == '-';
    at_ += int(negative);
    uint64_t digits = appendDigits(0);
    const ptrdiff_t whole = at_ - start - int(negative);
    ptrdiff_t decimals = 0;
    if (take('.')) {
      const char* point = at_;
      digits = appendDigits(digits);
      decimals = at_ - point;
    }
    if (atWordEnd() && whole + decimals > 0 && whole + decimals < ptrdiff_t(kPowersOfTen.size())) {
      return double(int64_t(digits)) / kPowersOfTen[decimals] * (1 - 2 * int(negative));
    }
    at_ = start;
    return unusualNumber();
  }

  static bool isBlank(char c) { return c == ' ' || c == '\t'; }
  static bool isLineEnd(char c) { return c == '\n' || c == '\r'; }

 private:
  static constexpr auto kEndsWord = [] {
    std::array<bool, '\\' + 1> ends{};
    for (const char c : {' ', '\t', '\n', '\r', '#', '\\'}) ends[c] = true;
    return ends;
  }();

  uint64_t appendDigits(uint64_t value) {
    const char* at = at_;
    for (; uint8_t(*at - '0') < 10; ++at) value = value * 10 + (*at - '0');
    at_ = at;
    return value;
  }

  bool findWordAfterBackslash();
  double unusualNumber();

  const char* at_;
  int line_;
};

}  // namespace olema
