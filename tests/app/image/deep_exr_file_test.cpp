// Deep EXR files, against OpenEXR's own reader.
#include <OpenEXR/ImfDeepFrameBuffer.h>
#include <OpenEXR/ImfDeepScanLineInputFile.h>
#include <OpenEXR/ImfStandardAttributes.h>
#include <gmock/gmock.h>

#include "app/image/write/exr_file.h"
#include "app/image/write/exr_fingerprint.h"
#include "tests/support/picture.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

constexpr uint32_t kMostSamples = 4;
constexpr Rect kWindow{3, 7, 110, 94};

/// Some whole strips are empty.
uint32_t countAt(int x, int y) { return y > 30 && y < 70 ? 0 : (x * 7 + y * 3) % (kMostSamples + 1); }
DeepSample sampleAt(int x, int y, uint32_t i) {
  return {{float(x), float(y), float(i), 0.25F}, float(i) + float(x + y) / 1000};
}

class DeepExrFile : public testing::Test {
 protected:
  DeepExrFile() {
    scene.image.crop = kWindow;
    scene.image.deep = true;
  }

  void write() {
    const auto writer = makeExrWriter("out.exr", scene, "abc123");
    forEachTile(kWindow, 37, 21, [&](const Rect& tile) {
      std::vector<uint32_t> counts;
      std::vector<DeepSample> samples;
      for (int y = tile.y0; y < tile.y1; ++y) {
        for (int x = tile.x0; x < tile.x1; ++x) {
          counts.push_back(countAt(x, y));
          for (uint32_t i = 0; i < counts.back(); ++i) samples.push_back(sampleAt(x, y, i));
        }
      }
      writer->write({tile, {}, {}, counts, samples});
    });
    writer->finish();
  }

  ScratchFolder folder;
  Scene scene;
};

/// One channel's samples for each pixel.
std::vector<std::vector<float>> readChannel(const char* name) {
  Imf::DeepScanLineInputFile file("out.exr");
  const Imath::Box2i box = file.header().dataWindow();
  std::vector<uint32_t> counts(kWindow.area());
  std::vector<std::vector<float>> pixels(counts.size());
  std::vector<float*> pointers(counts.size());
  const Imf::Slice table = Imf::Slice::Make(Imf::FLOAT, pointers.data(), box, sizeof(float*));
  Imf::DeepFrameBuffer buffer;
  buffer.insertSampleCountSlice(Imf::Slice::Make(Imf::UINT, counts.data(), box));
  buffer.insert(name, Imf::DeepSlice(Imf::FLOAT, table.base, table.xStride, table.yStride, sizeof(float)));
  file.setFrameBuffer(buffer);
  file.readPixelSampleCounts(box.min.y, box.max.y);
  for (size_t i = 0; i < counts.size(); ++i) {
    pixels[i].resize(counts[i]);
    pointers[i] = pixels[i].data();
  }
  file.readPixels(box.min.y, box.max.y);
  return pixels;
}

TEST_F(DeepExrFile, HoldsEverySampleUnderEveryCompression) {
  for (const auto compression : {Imf::NO_COMPRESSION, Imf::RLE_COMPRESSION, Imf::ZIPS_COMPRESSION}) {
    scene.image.compression = compression;
    scene.image.pixelType =
        compression == Imf::RLE_COMPRESSION ? ImageSettings::PixelType::kFloat : ImageSettings::PixelType::kHalf;
    write();
    const auto r = readChannel("R"), g = readChannel("G"), b = readChannel("B"), a = readChannel("A");
    const auto z = readChannel("Z");
    for (int pixel = 0; pixel < int(kWindow.area()); ++pixel) {
      const int x = kWindow.x0 + pixel % kWindow.width(), y = kWindow.y0 + pixel / kWindow.width();
      ASSERT_EQ(z[pixel].size(), countAt(x, y)) << compression;
      for (uint32_t i = 0; i < countAt(x, y); ++i) {
        ASSERT_EQ((Rgba{r[pixel][i], g[pixel][i], b[pixel][i], a[pixel][i]}), sampleAt(x, y, i).color) << compression;
        ASSERT_EQ(z[pixel][i], sampleAt(x, y, i).depth) << compression;
      }
    }
  }
  EXPECT_TRUE(Imf::hasWorldToNDC(Imf::DeepScanLineInputFile("out.exr").header()));
}

TEST_F(DeepExrFile, OnlyAWholeFileHasAFingerprint) {
  write();
  EXPECT_EQ(readExrFingerprint("out.exr"), "abc123");
  const size_t size = std::filesystem::file_size("out.exr");
  for (const size_t kept : {size - 1, size / 2, size_t(900), size_t(100), size_t(0)}) {
    std::filesystem::resize_file("out.exr", kept);
    EXPECT_EQ(readExrFingerprint("out.exr"), std::nullopt) << "cut to " << kept;
  }
}

}  // namespace
}  // namespace olema
