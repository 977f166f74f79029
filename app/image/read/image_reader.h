// The bytes of a picture's file to pixels.
#pragma once

#include <stdexcept>
#include <string_view>

#include "core/scene/image.h"

namespace olema {

/// What is wrong with a picture's bytes. Whoever knows the file's name adds it.
struct ImageMistake : std::runtime_error {
  using std::runtime_error::runtime_error;
};

constexpr int kLongestImageSide = 32768;
constexpr int64_t kMostImagePixels = int64_t(16384) * 16384;

/// Goes by the content, whatever the file is called. Throws ImageMistake.
Image decodeImage(std::string_view bytes);

Image decodePng(std::string_view bytes);
Image decodeJpeg(std::string_view bytes);
Image decodeExr(std::string_view bytes);
Image decodeWebp(std::string_view bytes);
/// Radiance HDR, BMP or TGA. `format` is for messages.
Image decodeWithStb(std::string_view bytes, const std::string& format);

/// A picture of that size with no pixels yet. Throws ImageMistake if it is over the limits.
Image emptyImage(int64_t width, int64_t height);

}  // namespace olema
