// The frame of an EXR file, flat or deep, into which its chunks of rows go.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "app/file/atomic_file.h"

namespace olema {

template <class Number>
std::string_view bytesOf(std::span<const Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

/// A header, a table of where each chunk starts, and the chunks.
class ChunkFile {
 public:
  /// `header` starts with the signature. `chunkBytes`, of them all, is a hint, or 0.
  ChunkFile(const std::filesystem::path& path, std::string_view header, size_t chunkCount, size_t chunkBytes);

  /// `sizeOf` is given the rest of `chunks`, and says how long the first of them is.
  void append(std::string_view chunks, size_t (*sizeOf)(std::string_view));
  void commit();

 private:
  AtomicFile file_;
  size_t tableStart_, size_;
  std::vector<uint64_t> chunkStarts_;
};

}  // namespace olema
