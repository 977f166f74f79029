// What a PNG file's chunks say, before any pixel is inflated.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/image/read/image_reader.h"

namespace olema {

inline ImageMistake damagedPng(const std::string& cause) { return ImageMistake("this PNG is damaged: " + cause); }

/// It refers to the file's bytes.
struct PngChunks {
  /// Throws ImageMistake.
  explicit PngChunks(std::string_view bytes);

  [[nodiscard]] int greatestValue() const { return (1 << depth) - 1; }

  int width = 0, height = 0;
  int depth = 0;     ///< Bits in a channel.
  int channels = 0;  ///< Grey or an index; with alpha; colour; with alpha.
  bool hasPalette = false, isInterlaced = false;
  std::vector<std::array<int, 4>> palette;       ///< With a colour for every byte.
  std::optional<std::array<int, 3>> clearColor;  ///< In a picture with neither alpha nor a palette.
  std::vector<std::string_view> compressed;      ///< The pieces of one zlib stream.

 private:
  void readHeader(std::string_view data);
  void readPalette(std::string_view data);
  void readTransparency(std::string_view data);
};

}  // namespace olema
