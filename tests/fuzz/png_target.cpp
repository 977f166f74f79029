// A PNG gives as many pixels as its header says.
#include <zlib.h>

#include "app/image/read/png_chunks.h"
#include "core/error.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {
namespace {

/// Otherwise nearly every change would be refused at once.
std::string withChecksumsMended(std::string file) {
  auto* const bytes = reinterpret_cast<uint8_t*>(file.data());
  for (size_t chunk = 8; chunk + 12 <= file.size();) {
    size_t size = 0;
    for (int i = 0; i < 4; ++i) size = size << 8 | bytes[chunk + i];
    if (chunk + 12 + size > file.size()) break;
    const uLong checksum = crc32(0, bytes + chunk + 4, size + 4);
    for (int i = 0; i < 4; ++i) bytes[chunk + 8 + size + i] = uint8_t(checksum >> (24 - 8 * i));
    chunk += 12 + size;
  }
  return file;
}

}  // namespace

void checkPng(std::string_view bytes) {
  const std::string file = withChecksumsMended(std::string(bytes));
  try {
    const PngChunks png(file);
    // Memory is reserved for them all, which libFuzzer would count.
    const size_t pixels = size_t(png.width) * png.height;
    if (pixels > 1 << 22) return;
    const Image image = decodePng(file);
    require(image.bytes.size() + image.floats.size() == pixels, "the header counts the pixels");
  } catch (const ImageMistake& mistake) {
    throw InputError(mistake.what());
  }
}

}  // namespace olema
