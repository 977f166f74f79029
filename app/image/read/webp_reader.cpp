// Lossy and lossless WebP, through libwebp.
#include <webp/decode.h>

#include "app/image/read/image_reader.h"

namespace olema {

Image decodeWebp(std::string_view bytes) {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  WebPBitstreamFeatures features;
  if (WebPGetFeatures(data, bytes.size(), &features) != VP8_STATUS_OK) throw ImageMistake("this WebP is damaged");
  if (features.has_animation != 0) throw ImageMistake("this WebP is animated; save one frame of it");
  Image image = emptyImage(features.width, features.height);
  image.bytes.resize(size_t(image.width) * image.height);
  auto* pixels = reinterpret_cast<uint8_t*>(image.bytes.data());
  if (WebPDecodeRGBAInto(data, bytes.size(), pixels, 4 * image.bytes.size(), 4 * image.width) == nullptr) {
    throw ImageMistake("this WebP is damaged, or ends too soon");
  }
  return image;
}

}  // namespace olema
