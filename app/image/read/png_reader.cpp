// Every kind of PNG. Gamma and colour profiles are ignored, as glTF asks.
// libpng is under half as fast, and took a tenth of a textured frame's time. The tests have it as their oracle.
#include <bit>
#include <cstring>

#include "app/image/read/png_chunks.h"
#include "app/image/read/png_rows.h"

namespace olema {
namespace {

static_assert(std::endian::native == std::endian::little, "Image::bytes has red first in memory");

/// The pixels of one pass of an interlaced picture, or all those of any other.
struct PngPass {
  int left, top, across, down;
};
constexpr std::array<PngPass, 7> kAdam7{
    {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}};
constexpr PngPass kNotInterlaced{0, 0, 1, 1};

/// Red, green, blue and alpha, each from 0 to `png.greatestValue()`; or to 255 from a palette.
std::array<int, 4> channelsAt(const PngChunks& png, const uint8_t* row, int x) {
  const auto sample = [&](int channel) {
    const size_t bit = (size_t(x) * png.channels + channel) * png.depth;
    const uint8_t* at = row + bit / 8;
    return png.depth == 16 ? at[0] << 8 | at[1] : at[0] >> (8 - png.depth - bit % 8) & png.greatestValue();
  };
  const int first = sample(0);
  if (png.hasPalette) return png.palette[first];
  const std::array rgb = png.channels < 3 ? std::array{first, first, first} : std::array{first, sample(1), sample(2)};
  const int alpha = png.channels % 2 == 0 ? sample(png.channels - 1) : rgb == png.clearColor ? 0 : png.greatestValue();
  return {rgb[0], rgb[1], rgb[2], alpha};
}

void storeRow(const PngChunks& png, const uint8_t* row, int count, int step, Rgba* to) {
  for (int x = 0; x < count; ++x, to += step) {
    const auto [r, g, b, a] = channelsAt(png, row, x);
    *to = {float(r) / 65535, float(g) / 65535, float(b) / 65535, float(a) / 65535};
  }
}

void storeRow(const PngChunks& png, const uint8_t* row, int count, int step, uint32_t* to) {
  // Most pictures need no more than alpha added.
  if (png.channels >= 3 && !png.clearColor) {
    const uint32_t opaque = png.channels == 3 ? 0xFF000000 : 0;
    for (const int stride = png.channels; count > 0; --count, row += stride, to += step) {
      uint32_t pixel;
      std::memcpy(&pixel, row, sizeof pixel);
      *to = pixel | opaque;
    }
    return;
  }
  const uint32_t scale = png.hasPalette ? 1 : 255 / png.greatestValue();
  for (int x = 0; x < count; ++x, to += step) {
    const auto [r, g, b, a] = channelsAt(png, row, x);
    *to = (r | g << 8 | b << 16 | uint32_t(a) << 24) * scale;
  }
}

/// Memory is touched only as rows arrive, so a header that lies about the size costs little.
template <class Pixel>
void readPixels(const PngChunks& png, std::vector<Pixel>& pixels) {
  pixels.reserve(size_t(png.width) * png.height);
  PngRows rows(png);
  for (const PngPass& pass : png.isInterlaced ? std::span<const PngPass>(kAdam7) : std::span(&kNotInterlaced, 1)) {
    const int count = divideUp(png.width - pass.left, pass.across);
    rows.startPass(count, divideUp(png.height - pass.top, pass.down));
    for (int y = pass.top; y < png.height && count > 0; y += pass.down) {
      const uint8_t* row = rows.next();
      pixels.resize(std::max(pixels.size(), size_t(y + 1) * png.width));
      storeRow(png, row, count, pass.across, &pixels[size_t(y) * png.width + pass.left]);
    }
  }
}

}  // namespace

Image decodePng(std::string_view bytes) {
  const PngChunks png(bytes);
  Image image = emptyImage(png.width, png.height);
  png.depth == 16 ? readPixels(png, image.floats) : readPixels(png, image.bytes);
  return image;
}

}  // namespace olema
