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

  /// In pixels.
  void startPass(int width, int height);
  /// Valid until the next call. A word may be read at its last pixel. Throws ImageMistake.
  const uint8_t* next();

 private:
  [[nodiscard]] size_t startOf(int row) const;
  void readBand();
  void inflate(std::span<uint8_t> bytes);

  int pixelBits_;
  std::span<const std::string_view> rest_;
  std::unique_ptr<inflate_state> stream_;
  size_t headerLeft_ = 2;  ///< Bytes of zlib's.
  size_t rowBytes_ = 0;
  int rowsLeft_ = 0, row_ = 0;
  std::vector<uint8_t> filtered_, plain_;  ///< The last row of the band before, and then a band.
};

}  // namespace olema
