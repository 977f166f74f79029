#include "app/image/read/image_reader.h"

#include <fmt/core.h>

namespace olema {

Image decodeImage(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return decodePng(bytes);
  if (bytes.starts_with("\xff\xd8\xff")) return decodeJpeg(bytes);
  if (bytes.starts_with("v/1\x01")) return decodeExr(bytes);
  if (bytes.empty()) throw ImageMistake("the file is empty");
  if (bytes.starts_with("version https://git-lfs")) throw ImageMistake("it is a Git LFS pointer; run git lfs pull");
  throw ImageMistake("it is not a PNG, JPEG or EXR picture");
}

Image emptyImage(int64_t width, int64_t height) {
  if (std::min(width, height) < 1 || std::max(width, height) > kLongestImageSide || width * height > kMostImagePixels) {
    throw ImageMistake(fmt::format("it is {}x{}; a picture may have up to {} pixels a side, and {} million in all",
                                   width, height, kLongestImageSide, kMostImagePixels / 1'000'000));
  }
  Image image;
  image.width = int(width);
  image.height = int(height);
  return image;
}

}  // namespace olema
