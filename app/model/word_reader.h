// The words and numbers of a text in which line ends mean no more than spaces do.
#pragma once

#include <fmt/format.h>

#include <string_view>

#include "app/file/text.h"
#include "core/error.h"

namespace olema {

/// Throws InputError, which names the file, the line and the column. The text must outlive it.
class WordReader {
 public:
  WordReader(std::string_view text, std::string fileName) : text_(text), fileName_(std::move(fileName)) {}

  /// Empty at the end of the text.
  std::string_view word() {
    while (at_ < text_.size() && isSpace(text_[at_])) ++at_;
    start_ = at_;
    while (at_ < text_.size() && !isSpace(text_[at_])) ++at_;
    return text_.substr(start_, at_ - start_);
  }

  /// It may be infinite or NaN.
  double number() {
    const std::string_view written = word();
    const std::optional<double> value = parseNumber(written);
    if (!value) fail(written.empty() ? "the file ends too soon" : notANumber(written));
    return *value;
  }

  /// Moves past its end too.
  std::string_view restOfLine() {
    const std::string_view line = text_.substr(at_, text_.find_first_of("\r\n", at_) - at_);
    at_ += line.size();
    at_ = std::min(at_ + (rest().starts_with("\r\n") ? 2 : 1), text_.size());
    return trimmed(line);
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  /// Of the last word.
  [[nodiscard]] SourceLocation location() const {
    return locationAfter(text_.substr(0, start_), {fileName_, 1, 1, ""});
  }
  [[noreturn]] void fail(const std::string& message) const { throw InputError(location(), message); }

 private:
  static bool isSpace(char c) { return uint8_t(c) <= ' '; }

  std::string_view text_;
  std::string fileName_;
  size_t at_ = 0, start_ = 0;
};

}  // namespace olema
