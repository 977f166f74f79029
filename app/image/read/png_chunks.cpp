#include "app/image/read/png_chunks.h"

#include <isa-l/crc.h>

#include <bit>

namespace olema {
namespace {

uint32_t bigEndian(std::string_view bytes) {
  uint32_t value = 0;
  for (const char byte : bytes) value = value << 8 | uint8_t(byte);
  return value;
}

}  // namespace

PngChunks::PngChunks(std::string_view bytes) {
  constexpr std::string_view kSignature = "\x89PNG\r\n\x1A\n";
  constexpr size_t kFraming = 12;  // The length, the name and the checksum.
  if (!bytes.starts_with(kSignature)) throw damagedPng("its signature is wrong, as after being copied as text");
  bytes.remove_prefix(kSignature.size());
  // Nothing after the pixels matters.
  while (compressed.empty() || (bytes.size() >= kFraming && bytes.substr(4, 4) == "IDAT")) {
    const size_t size = bigEndian(bytes.substr(0, 4));
    if (bytes.size() < kFraming + size) throw damagedPng("it ends too soon");
    const std::string_view name = bytes.substr(4, 4), data = bytes.substr(8, size);
    const bool isIntact = crc32_gzip_refl(0, reinterpret_cast<const uint8_t*>(name.data()), name.size() + size) ==
                          bigEndian(bytes.substr(8 + size, 4));
    bytes.remove_prefix(kFraming + size);
    const bool isNeeded = (name[0] & 0x20) == 0 || name == "tRNS";
    if (!isNeeded) continue;
    if (!isIntact) throw damagedPng("a chunk's checksum is wrong");
    if ((name == "IHDR") != (depth == 0)) throw damagedPng("it does not start with one header");
    if (name == "IHDR") {
      readHeader(data);
    } else if (name == "PLTE") {
      readPalette(data);
    } else if (name == "tRNS") {
      readTransparency(data);
    } else if (name == "IDAT") {
      compressed.push_back(data);
    } else {
      throw damagedPng(name == "IEND" ? "it has no pixels" : "it has a chunk of an unknown kind");
    }
  }
  if (hasPalette && palette.empty()) throw damagedPng("it has no palette");
}

void PngChunks::readHeader(std::string_view data) {
  constexpr std::array kChannelsOfKind{1, 0, 3, 1, 2, 0, 4};
  if (data.size() != 13) throw damagedPng("its header has the wrong length");
  const Image size = emptyImage(bigEndian(data.substr(0, 4)), bigEndian(data.substr(4, 4)));
  width = size.width;
  height = size.height;
  depth = uint8_t(data[8]);
  const size_t kind = uint8_t(data[9]);
  channels = kind < kChannelsOfKind.size() ? kChannelsOfKind[kind] : 0;
  hasPalette = kind == 3;
  isInterlaced = data[12] == 1;
  const bool hasDepth =
      std::has_single_bit(unsigned(depth)) && depth >= (channels > 1 ? 8 : 1) && depth <= (hasPalette ? 8 : 16);
  if (channels == 0 || !hasDepth || bigEndian(data.substr(10)) > 1) {
    throw damagedPng("its header names no known format");
  }
}

void PngChunks::readPalette(std::string_view data) {
  palette.assign(256, {0, 0, 0, 255});
  for (size_t i = 0; i < std::min(data.size(), 3 * palette.size()); ++i) palette[i / 3][i % 3] = uint8_t(data[i]);
}

void PngChunks::readTransparency(std::string_view data) {
  if (hasPalette) {
    for (size_t i = 0; i < std::min(data.size(), palette.size()); ++i) palette[i][3] = uint8_t(data[i]);
  } else if (channels % 2 == 1 && data.size() == 2 * size_t(channels)) {
    const auto value = [&](size_t i) { return int(bigEndian(data.substr(2 * (i % channels), 2))) & greatestValue(); };
    clearColor = {value(0), value(1), value(2)};
  }
}

}  // namespace olema
