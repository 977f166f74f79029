// Reading PNG, against libpng's writer and reader.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <png.h>

#include <cstring>

#include "app/image/read/image_reader.h"
#include "core/random.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

struct PngKind {
  int type, depth;
};

constexpr auto kPngKinds = std::to_array<PngKind>({{PNG_COLOR_TYPE_GRAY, 1},
                                                   {PNG_COLOR_TYPE_GRAY, 2},
                                                   {PNG_COLOR_TYPE_GRAY, 4},
                                                   {PNG_COLOR_TYPE_GRAY, 8},
                                                   {PNG_COLOR_TYPE_GRAY, 16},
                                                   {PNG_COLOR_TYPE_PALETTE, 1},
                                                   {PNG_COLOR_TYPE_PALETTE, 2},
                                                   {PNG_COLOR_TYPE_PALETTE, 4},
                                                   {PNG_COLOR_TYPE_PALETTE, 8},
                                                   {PNG_COLOR_TYPE_GA, 8},
                                                   {PNG_COLOR_TYPE_GA, 16},
                                                   {PNG_COLOR_TYPE_RGB, 8},
                                                   {PNG_COLOR_TYPE_RGB, 16},
                                                   {PNG_COLOR_TYPE_RGBA, 8},
                                                   {PNG_COLOR_TYPE_RGBA, 16}});

void addPaletteAndTransparency(png_structp png, png_infop info, const PngKind& kind, Random& random) {
  const auto byte = [&] { return png_byte(random.next()); };
  const bool isClear = random.below(2) == 0;
  if (kind.type == PNG_COLOR_TYPE_PALETTE) {
    std::vector<png_color> colors(size_t{1} << kind.depth);
    std::vector<png_byte> alphas(1 + random.below(int(colors.size())));
    std::ranges::generate(colors, [&] { return png_color{byte(), byte(), byte()}; });
    std::ranges::generate(alphas, byte);
    png_set_PLTE(png, info, colors.data(), int(colors.size()));
    if (isClear) png_set_tRNS(png, info, alphas.data(), int(alphas.size()), nullptr);
  } else if (isClear && (kind.type & PNG_COLOR_MASK_ALPHA) == 0) {
    png_color_16 black{};
    png_set_tRNS(png, info, nullptr, 0, &black);
  }
}

/// Of any size, filter and interlacing, in many small chunks.
std::string randomPng(const PngKind& kind, Random& random) {
  std::string file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp from, png_bytep bytes, size_t count) {
    static_cast<std::string*>(png_get_io_ptr(from))->append(reinterpret_cast<const char*>(bytes), count);
  };
  png_set_write_fn(png, &file, append, [](png_structp) {});
  png_set_compression_buffer_size(png, 6 + random.below(200));
  const int most = random.below(8) == 0 ? 250 : 12, width = 1 + random.below(most), height = 1 + random.below(most);
  png_set_IHDR(png, info, width, height, kind.depth, kind.type, random.below(2), 0, 0);
  png_set_filter(png, 0, PNG_FILTER_NONE << random.below(5));
  addPaletteAndTransparency(png, info, kind, random);

  std::vector<png_byte> bytes(png_get_rowbytes(png, info) * height);
  std::ranges::generate(bytes, [&] { return random.below(2) == 0 ? 0 : random.next(); });
  std::vector<png_bytep> rows(height);
  for (int y = 0; y < height; ++y) rows[y] = &bytes[png_get_rowbytes(png, info) * y];
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

/// As RGBA of 16 bits.
std::vector<uint16_t> channelsByLibpng(std::string_view file) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp into, png_bytep bytes, size_t count) {
    std::string_view& rest = *static_cast<std::string_view*>(png_get_io_ptr(into));
    std::memcpy(bytes, rest.data(), count);
    rest.remove_prefix(count);
  });
  png_read_info(png, info);
  png_set_expand_16(png);
  png_set_gray_to_rgb(png);
  png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
  const size_t width = png_get_image_width(png, info);
  std::vector<png_bytep> rows(png_get_image_height(png, info));
  std::vector<uint16_t> channels(4 * width * rows.size());
  for (size_t y = 0; y < rows.size(); ++y) rows[y] = reinterpret_cast<png_bytep>(&channels[4 * width * y]);
  png_read_image(png, rows.data());
  png_destroy_read_struct(&png, &info, nullptr);
  for (uint16_t& channel : channels) channel = __builtin_bswap16(channel);
  return channels;
}

std::vector<uint16_t> sixteenBitChannels(const Image& image) {
  std::vector<uint16_t> channels;
  for (const uint32_t pixel : image.bytes) {
    for (const int shift : {0, 8, 16, 24}) channels.push_back((pixel >> shift & 0xff) * 257);
  }
  for (const Rgba& pixel : image.floats) {
    for (const float value : {pixel.r, pixel.g, pixel.b, pixel.a}) channels.push_back(std::lrint(value * 65535));
  }
  return channels;
}

class PngKinds : public SimdTargetTest {};

TEST_P(PngKinds, AreReadAsLibpngReadsThem) {
  Random random(1);
  for (const PngKind& kind : kPngKinds) {
    for (int i = 0; i < 30; ++i) {
      const std::string file = randomPng(kind, random);
      const Image image = decodeImage(file);
      ASSERT_EQ(image.floats.empty(), kind.depth < 16);
      ASSERT_EQ(sixteenBitChannels(image), channelsByLibpng(file))
          << "type " << kind.type << ", depth " << kind.depth << ", " << i;
    }
  }
}

OLEMA_ON_EVERY_TARGET(PngKinds);

TEST(PngReader, RefusesADamagedFileOrReadsItWhole) {
  Random random(2);
  const std::string file = randomPng({PNG_COLOR_TYPE_RGB, 8}, random);
  const Image whole = decodePng(file);
  for (size_t i = 0; i < file.size(); ++i) {
    std::string flipped = file;
    flipped[i] ^= 4;
    for (const std::string& damaged : {file.substr(0, i), flipped}) {
      try {
        EXPECT_EQ(decodePng(damaged).bytes, whole.bytes) << i;
      } catch (const ImageMistake& mistake) {
        EXPECT_THAT(mistake.what(), testing::StartsWith("this PNG is damaged: "));
      }
    }
  }
}

}  // namespace
}  // namespace olema
