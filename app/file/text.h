// Text as editors save it and people type it, whatever the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/error.h"
#include "core/spelling.h"

namespace olema {

/// No number in a scene or a mesh may be larger, so that its square is still a float.
constexpr double kLargestNumber = 1e15;

/// False for NaN too.
constexpr bool isUsableNumber(double number) { return number >= -kLargestNumber && number <= kLargestNumber; }

constexpr std::string_view kByteOrderMark = "\uFEFF";

/// What a repository holds in place of a large file, until that is fetched.
constexpr std::string_view kGitLfsPointer = "version https://git-lfs";
constexpr const char* kGitLfsMistake = "it is a Git LFS pointer; run git lfs pull";

/// The text as UTF-8 without a byte-order mark. UTF-16 is converted into `storage`, which the result then views.
std::string_view asUtf8(std::string_view bytes, std::string& storage);

/// The number that is the whole of `word`, in decimal. It may be infinite or NaN.
std::optional<double> parseNumber(std::string_view word);

std::string lowerCase(std::string text);

/// Without blanks at either end.
std::string_view trimmed(std::string_view text);

/// Without the double quotes round it, if it has them.
std::string withoutQuotes(std::string_view text);

/// The place that follows `passed`, which starts at `start`, the first column of a line.
SourceLocation locationAfter(std::string_view passed, SourceLocation start);

/// For a message: in quotes, shortened, and on one line.
std::string inQuotes(std::string_view text);

/// For a message: that `word` is no number, and what would make it one.
std::string notANumber(std::string_view word);

}  // namespace olema
