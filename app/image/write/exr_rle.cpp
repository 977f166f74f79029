#include "app/image/write/exr_rle.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

namespace olema {
namespace {

constexpr size_t kWord = sizeof(uint64_t), kLongestLiteral = 127, kLongestRun = 128;
constexpr uint64_t kEachByte = 0x0101010101010101;

uint64_t wordAt(const uint8_t* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, kWord);
  return word;
}

/// The even bytes and then the odd ones, each less the one before. Two words more may be read past them.
std::vector<uint8_t> differencesOf(std::string_view row) {
  const size_t half = row.size() / 2;
  std::vector<uint8_t> all(row.size() + 2 * kWord);
  uint8_t* __restrict to = all.data();
  const char* __restrict from = row.data();
  to[0] = from[0];
  to[half] = from[1] - from[row.size() - 2] + 128;
  for (size_t i = 1; i < half; ++i) to[i] = from[2 * i] - from[2 * i - 2] + 128;
  for (size_t i = 1; i < half; ++i) to[half + i] = from[2 * i + 1] - from[2 * i - 1] + 128;
  return all;
}

/// The first of three equal bytes, or `end`.
const uint8_t* findRun(const uint8_t* at, const uint8_t* end) {
  for (; at < end; at += kWord) {
    const uint64_t changes = (wordAt(at) ^ wordAt(at + 1)) | (wordAt(at) ^ wordAt(at + 2));
    const uint64_t zeros = (changes - kEachByte) & ~changes & kEachByte << 7;
    if (zeros != 0) return std::min(at + std::countr_zero(zeros) / 8, end);
  }
  return end;
}

const uint8_t* endOfRun(const uint8_t* at, const uint8_t* end) {
  for (const uint64_t run = *at * kEachByte; at < end; at += kWord) {
    if (wordAt(at) != run) return std::min(at + std::countr_zero(wordAt(at) ^ run) / 8, end);
  }
  return end;
}

}  // namespace

void appendRunLengths(std::string_view row, std::string& to) {
  const std::vector<uint8_t> bytes = differencesOf(row);
  const size_t start = to.size();
  to.resize(start + row.size() + row.size() / kLongestLiteral + 2);
  char* next = &to[start];
  for (const uint8_t *at = bytes.data(), *end = at + row.size(); at < end;) {
    const uint8_t* run = findRun(at, at + std::min<size_t>(end - at, kLongestLiteral));
    if (end - run < 3) run = at + std::min<size_t>(end - at, kLongestLiteral);
    if (run != at) {
      *next++ = char(at - run);
      next = std::copy(at, run, next);
      at = run;
    } else {
      const uint8_t* after = endOfRun(at, at + std::min<size_t>(end - at, kLongestRun));
      *next++ = char(after - at - 1);
      *next++ = char(*at);
      at = after;
    }
  }
  const bool shrinks = size_t(next - &to[start]) < row.size();
  to.resize(shrinks ? next - to.data() : start);
  if (!shrinks) to += row;
}

}  // namespace olema
