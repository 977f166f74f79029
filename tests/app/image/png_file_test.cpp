// PNG files, against libpng's reader.
#include "app/image/write/png_file.h"

#include <gtest/gtest.h>
#include <png.h>

#include "app/image/write/pixel_formats.h"
#include "tests/support/picture.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

class PngFile : public testing::Test {
 protected:
  void write(const Picture& picture) {
    scene.image.crop = picture.window;
    const auto writer = makePngWriter("out.png", scene, "abc123");
    writeInTiles(picture, *writer);
    writer->finish();
  }

  void expectRoundTrip(const Picture& picture) {
    write(picture);
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    ASSERT_TRUE(png_image_begin_read_from_file(&image, "out.png")) << image.message;
    EXPECT_EQ(image.width, picture.window.width());
    image.format = PNG_FORMAT_RGBA;
    std::string found(PNG_IMAGE_SIZE(image), 0);
    ASSERT_TRUE(png_image_finish_read(&image, nullptr, found.data(), 0, nullptr)) << image.message;
    EXPECT_EQ(image.warning_or_error, 0) << image.message;

    std::string wanted(4 * picture.pixels.size(), 0);
    toSrgbBytes({picture.pixels, int(picture.pixels.size()), wanted.data(), 0}, scene.image.background.has_value());
    EXPECT_TRUE(found == wanted);
  }

  ScratchFolder folder;
  Scene scene;
};

TEST_F(PngFile, HoldsItsPixelsAtAnySize) {
  for (const Rect& window : {Rect{0, 0, 1, 1}, {0, 0, 1, 65}, {0, 0, 64, 32}, {3, 7, 210, 150}}) {
    expectRoundTrip(wavyPicture(window));
  }
}

TEST_F(PngFile, HoldsNoiseThatCannotBeCompressed) {
  Picture picture{{0, 0, 900, 40}};
  std::mt19937 random(1);
  const auto any = [&] { return std::uniform_real_distribution<float>()(random); };
  for (Rgba& pixel : picture.pixels) pixel = {any() / 4, any() / 4, any() / 4, any()};
  expectRoundTrip(picture);
}

TEST_F(PngFile, IsOpaqueWithABackground) {
  scene.image.background = Vec3f(0);
  expectRoundTrip(wavyPicture({0, 0, 50, 40}));
}

TEST_F(PngFile, OnlyAWholeFileHasAFingerprint) {
  write(wavyPicture({0, 0, 8, 40}));
  EXPECT_EQ(readPngFingerprint("out.png"), "abc123");
  for (size_t kept = std::filesystem::file_size("out.png"); kept-- > 0;) {
    std::filesystem::resize_file("out.png", kept);
    ASSERT_EQ(readPngFingerprint("out.png"), std::nullopt) << "cut to " << kept;
  }
}

}  // namespace
}  // namespace olema
