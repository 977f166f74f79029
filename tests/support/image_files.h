// The bytes of picture files, made in code.
#pragma once

#include <png.h>

#include <string>

#include "tests/support/images.h"

namespace olema {

/// `format` is one of libpng's, such as PNG_FORMAT_GRAY.
inline std::string pngBytes(int width, int height, uint32_t format, const void* pixels,
                            const std::vector<uint32_t>& palette = {}) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = width;
  png.height = height;
  png.format = format;
  png.colormap_entries = palette.size();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(size, 0);
  png_image_write_to_memory(&png, bytes.data(), &size, 0, pixels, 0, palette.data());
  return bytes.substr(0, size);
}

inline std::string pngBytes(const Image& image) {
  return pngBytes(image.width, image.height, PNG_FORMAT_RGBA, image.bytes.data());
}

inline std::string plainPng(uint32_t pixel) { return pngBytes(1, 1, PNG_FORMAT_RGBA, &pixel); }

/// Red and green above; blue, and a yellow that is a fifth opaque, below.
inline std::string quartersPng() {
  const std::array pixels{packedPixel(255, 0, 0), packedPixel(0, 255, 0), packedPixel(0, 0, 255),
                          packedPixel(255, 255, 0, 51)};
  return pngBytes(2, 2, PNG_FORMAT_RGBA, pixels.data());
}

}  // namespace olema
