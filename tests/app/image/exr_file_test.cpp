// EXR files, against OpenEXR's own reader and writer.
#include "app/image/write/exr_file.h"
#include "app/image/write/exr_fingerprint.h"

#include <OpenEXR/ImfChannelList.h>
#include <OpenEXR/ImfFloatVectorAttribute.h>
#include <OpenEXR/ImfOutputFile.h>
#include <OpenEXR/ImfStandardAttributes.h>
#include <gmock/gmock.h>

#include "app/image/write/exr_layout.h"
#include "core/random.h"
#include "tests/support/picture.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

/// In the order of Imf::Compression.
const std::vector<std::string> kCompressions{"none",  "rle", "zips", "zip",  "piz",
                                             "pxr24", "b44", "b44a", "dwaa", "dwab"};

class ExrFile : public testing::Test {
 protected:
  ExrFile() {
    scene.image.width = 120;
    scene.image.height = 300;
    scene.image.crop = Rect{3, 7, 110, 294};
  }

  void write(int tileWidth = 37, int tileHeight = 21) {
    const auto writer = makeExrWriter("out.exr", scene, "abc123");
    writeInTiles(picture(), *writer, tileWidth, tileHeight);
    writer->finish();
  }

  [[nodiscard]] Picture picture() const { return wavyPicture(scene.image.dataWindow()); }

  ScratchFolder folder;
  Scene scene;
};

template <class Number>
void writeWithOpenExr(const char* path, const Imf::Header& header, const Picture& picture) {
  std::vector<Number> numbers;
  for (const auto& [r, g, b, a] : picture.pixels) numbers.insert(numbers.end(), {r, g, b, a});
  Imf::FrameBuffer buffer;
  const Number* first = numbers.data();
  for (const char* name : {"R", "G", "B", "A"}) {
    buffer.insert(name,
                  Imf::Slice::Make(header.channels()[name].type, first++, header.dataWindow(), 4 * sizeof(Number)));
  }
  Imf::OutputFile file(path, header);
  file.setFrameBuffer(buffer);
  file.writePixels(picture.window.height());
}

TEST_F(ExrFile, IsByteForByteWhatOpenExrWritesUnderEveryCompression) {
  for (size_t method = 0; method < kCompressions.size(); ++method) {
    for (const bool half : {true, false}) {
      ASSERT_EQ(kCompressionKinds.at(method).name, kCompressions[method]);
      scene.image.compression = method;
      scene.image.pixelType = half ? ImageSettings::PixelType::kHalf : ImageSettings::PixelType::kFloat;
      write();
      const Imf::Header header = Imf::InputFile("out.exr").header();
      EXPECT_EQ(header.compression(), Imf::Compression(method));
      EXPECT_EQ(header.channels()["R"].type, half ? Imf::HALF : Imf::FLOAT);
      (half ? writeWithOpenExr<Imath::half> : writeWithOpenExr<float>)("wanted.exr", header, picture());
      EXPECT_TRUE(contentsOf("out.exr") == contentsOf("wanted.exr")) << kCompressions[method] << ", half: " << half;
    }
  }
}

TEST_F(ExrFile, PacksRunsOfAnyLengthAsOpenExrDoes) {
  scene.image.compression = Imf::RLE_COMPRESSION;
  Random random(1);
  for (const int width : {1, 2, 5, 400}) {
    scene.image.width = width;
    scene.image.crop.reset();
    Picture runs = picture();
    Rgba color{};
    for (size_t i = 0; i < runs.pixels.size(); ++i) {
      const float changesPerPixel = std::pow(0.98F, float(i) / float(width));
      if (random.uniform() < changesPerPixel) color = {random.uniform(), 0, random.uniform(), 1};
      runs.pixels[i] = color;
    }
    const auto writer = makeExrWriter("out.exr", scene, "abc123");
    writeInTiles(runs, *writer, 50, 50);
    writer->finish();
    writeWithOpenExr<Imath::half>("wanted.exr", Imf::InputFile("out.exr").header(), runs);
    EXPECT_TRUE(contentsOf("out.exr") == contentsOf("wanted.exr")) << width;
  }
}

TEST_F(ExrFile, HoldsTheSamePixelsHoweverTheyArrive) {
  scene.image.pixelType = ImageSettings::PixelType::kFloat;
  for (const auto& [width, height] : {std::pair{1000, 1000}, {1000, 1}, {1, 1000}, {16, 32}, {5, 70}}) {
    write(width, height);
    EXPECT_TRUE(readExr("out.exr") == picture()) << width << "x" << height;
  }
}

float passValue(size_t plane, int x, int y) { return float(plane * 1000 + x) + float(y) / 512; }

TEST_F(ExrFile, EachPlaneOfThePassesReachesItsOwnChannel) {
  std::vector<const char*> names;
  for (int pass = 0; pass < kPassCount; ++pass) {
    scene.image.passes.push_back(Pass(pass));
    std::ranges::copy(channelsOf(Pass(pass)), std::back_inserter(names));
  }
  const Picture colors = picture();
  for (const auto compression : {Imf::NO_COMPRESSION, Imf::ZIP_COMPRESSION}) {
    scene.image.compression = compression;
    const auto writer = makeExrWriter("out.exr", scene, "");
    forEachTile(colors.window, 37, 21, [&](const Rect& tile) {
      std::vector<float> planes;
      for (size_t i = 0; i < names.size() * tile.area(); ++i) {
        const int pixel = int(i % tile.area());
        planes.push_back(passValue(i / tile.area(), tile.x0 + pixel % tile.width(), tile.y0 + pixel / tile.width()));
      }
      writer->write({tile, colors.cropped(tile).pixels, planes, {}, {}});
    });
    writer->finish();

    const Picture read = readExr("out.exr");
    EXPECT_EQ(read.at(50, 60).g, Imath::half(colors.at(50, 60).g));
    EXPECT_EQ(read.at(109, 293).a, Imath::half(colors.at(109, 293).a));
    Imf::InputFile file("out.exr");
    std::vector<std::vector<float>> planes(names.size(), std::vector<float>(colors.window.area()));
    Imf::FrameBuffer buffer;
    for (size_t i = 0; i < names.size(); ++i) {
      buffer.insert(names[i], Imf::Slice::Make(Imf::FLOAT, planes[i].data(), file.header().dataWindow()));
    }
    file.setFrameBuffer(buffer);
    file.readPixels(colors.window.y0, colors.window.y1 - 1);
    for (size_t i = 0; i < names.size(); ++i) {
      const bool isSharp = std::string_view(names[i]).starts_with("sharp.");
      for (int pixel = 0; pixel < int(colors.window.area()); ++pixel) {
        const float wanted = passValue(i, 3 + pixel % colors.window.width(), 7 + pixel / colors.window.width());
        ASSERT_EQ(planes[i][pixel], isSharp ? float(Imath::half(wanted)) : wanted) << names[i];
      }
    }
  }
}

TEST_F(ExrFile, TheCryptomatteManifestNamesEachObjectOnce) {
  scene.image.passes = {Pass::kCryptomatte};
  for (const char* name : {"card", "a\"b\\\n", "card"}) scene.objects.emplace_back().name = name;
  const Imf::Header header = frameHeader(scene, "");
  const auto text = [&](const std::string& key) {
    return header.typedAttribute<Imf::StringAttribute>("cryptomatte/3ae39a5/" + key).value();
  };
  EXPECT_EQ(text("name"), "CryptoObject");
  EXPECT_EQ(text("hash"), "MurmurHash3_32");
  EXPECT_EQ(text("conversion"), "uint32_to_float32");
  EXPECT_THAT(text("manifest"), testing::StartsWith(R"({"a\"b\\\u000a":")"));
  EXPECT_THAT(text("manifest"), testing::MatchesRegex(R"([^,]*,"card":"f16040d1","card#2":"[0-9a-f]{8}".)"));
}

TEST_F(ExrFile, CameraAttributesProjectAsOpenExrDefines) {
  scene.framesPerSecond = 23.976;
  scene.camera.pose = CameraPose{lookAt({0, 0, 5}, {0, 0, 0}, {0, 1, 0}), {500, 400}, {60, 100}};
  write();
  const Imf::Header header = Imf::InputFile("out.exr").header();

  const Vec3f point(0.3F, 0.25F, 0);
  EXPECT_TRUE((point * Imf::worldToCamera(header)).equalWithAbsError({0.3F, 0.25F, 5}, 1e-5F));
  const Vec3f ndc = point * Imf::worldToNDC(header);
  EXPECT_NEAR(ndc.x * 120, 90, 1e-3);
  EXPECT_NEAR(ndc.y * 300, 80, 1e-3);
  EXPECT_THAT(header.typedAttribute<Imf::FloatVectorAttribute>("olema:intrinsics").value(),
              testing::ElementsAre(500, 400, 60, 100));
  EXPECT_EQ(Imf::framesPerSecond(header).n, 24000);
  EXPECT_EQ(header.displayWindow(), Imath::Box2i({0, 0}, {119, 299}));
}

TEST_F(ExrFile, OnlyAWholeFileHasAFingerprint) {
  for (const auto compression : {Imf::NO_COMPRESSION, Imf::ZIP_COMPRESSION}) {
    scene.image.compression = compression;
    write();
    EXPECT_EQ(readExrFingerprint("out.exr"), "abc123");
    const size_t size = std::filesystem::file_size("out.exr");
    for (const size_t kept : {size - 1, size / 2, size_t(700), size_t(100), size_t(0)}) {
      std::filesystem::resize_file("out.exr", kept);
      EXPECT_EQ(readExrFingerprint("out.exr"), std::nullopt) << compression << " cut to " << kept;
    }
  }
}

TEST_F(ExrFile, APictureWithPixelsMissingIsNeverPublished) {
  auto writer = makeExrWriter("out.exr", scene, "");
  writeInTiles(picture().cropped({3, 7, 110, 293}), *writer);
  EXPECT_THROW(writer->finish(), std::logic_error);
  writer.reset();
  EXPECT_THAT(namesIn("."), testing::IsEmpty());
}

}  // namespace
}  // namespace olema
