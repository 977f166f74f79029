#include "app/image/read/image_reader.h"

#include <fmt/core.h>

#include "app/file/text.h"

namespace olema {

namespace {

/// TGA has no signature. Its second byte says whether there is a palette, and its third how pixels are stored.
bool mayBeTga(std::string_view bytes) {
  constexpr size_t kHeaderBytes = 18;
  constexpr std::string_view kKinds = "\x01\x02\x03\x09\x0A\x0B";
  return bytes.size() >= kHeaderBytes && uint8_t(bytes[1]) <= 1 && kKinds.find(bytes[2]) != std::string_view::npos;
}

}  // namespace

Image decodeImage(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return decodePng(bytes);
  if (bytes.starts_with("\xff\xd8\xff")) return decodeJpeg(bytes);
  if (bytes.starts_with("v/1\x01")) return decodeExr(bytes);
  if (bytes.starts_with("RIFF") && bytes.substr(4).find("WEBP") == 4) return decodeWebp(bytes);
  if (bytes.starts_with("#?")) return decodeWithStb(bytes, "Radiance picture");
  if (bytes.starts_with("BM")) return decodeWithStb(bytes, "BMP");
  if (mayBeTga(bytes)) return decodeWithStb(bytes, "TGA");
  if (bytes.empty()) throw ImageMistake("the file is empty");
  if (bytes.starts_with(kGitLfsPointer)) throw ImageMistake(kGitLfsMistake);
  if (bytes.starts_with("\xABKTX")) {
    throw ImageMistake("KTX textures are not read; convert it with: ktx extract OLD NEW.png");
  }
  throw ImageMistake("it is not a PNG, JPEG, EXR, Radiance HDR, WebP, TGA or BMP picture");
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
