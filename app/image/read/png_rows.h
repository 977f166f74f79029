// Inflates a PNG's rows, and undoes their filters.
#pragma once

#include <memory>

#include "app/image/read/png_chunks.h"

struct inflate_state;

namespace olema {

class PngRows {
 public:
  /// `png` must outlive it.
  explicit PngRows(const PngChunks& png);
  ~PngRows();

  /// For rows of that many pixels.
  void startPass(int width);
  /// Valid until the next call. A word may be read at its last pixel. Throws ImageMistake.
  const uint8_t* next();

 private:
  void inflate(std::span<uint8_t> bytes);

  int pixelBits_;
  std::span<const std::string_view> rest_;
  std::unique_ptr<inflate_state> stream_;
  size_t rowBytes_ = 0;
  std::vector<uint8_t> row_, above_;  ///< Each starts with the number of its filter.
};

}  // namespace olema
