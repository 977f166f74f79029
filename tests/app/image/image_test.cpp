#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <stb/stb_image_write.h>
#include <sys/resource.h>
#include <webp/encode.h>

#include "app/image/read/image_reader.h"
#include "tests/support/image_files.h"
#include "tests/support/material_probe.h"
#include "tests/support/scene_test.h"

// It needs <cstdio> before it.
#include <jpeglib.h>

namespace olema {
namespace {

/// 16 pixels square, and all alike.
std::string jpegBytes(J_COLOR_SPACE space, const std::vector<uint8_t>& pixel, bool progressive = false) {
  jpeg_compress_struct jpeg{};
  jpeg_error_mgr errors{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  unsigned char* memory = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &memory, &size);
  jpeg.image_width = jpeg.image_height = 16;
  jpeg.input_components = int(pixel.size());
  jpeg.in_color_space = space;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, 100, TRUE);
  if (progressive) jpeg_simple_progression(&jpeg);
  jpeg_start_compress(&jpeg, TRUE);
  std::vector<uint8_t> row;
  for (int x = 0; x < 16; ++x) row.insert(row.end(), pixel.begin(), pixel.end());
  for (JSAMPROW start = row.data(); jpeg.next_scanline < 16;) jpeg_write_scanlines(&jpeg, &start, 1);
  jpeg_finish_compress(&jpeg);
  std::string bytes(memory, memory + size);
  jpeg_destroy_compress(&jpeg);
  std::free(memory);
  return bytes;
}

/// 4 pixels square, and all alike.
std::string exrBytes(Imf::RgbaChannels channels, const Imf::Rgba& pixel) {
  {
    const std::vector pixels(16, pixel);
    Imf::RgbaOutputFile file("made.exr", 4, 4, channels);
    file.setFrameBuffer(pixels.data(), 1, 4);
    file.writePixels(4);
  }
  return contentsOf("made.exr");
}

/// One pixel.
std::string exrOf(const std::map<std::string, float>& channels, const Imf::Chromaticities& primaries = {}) {
  Imf::Header header(1, 1);
  Imf::addChromaticities(header, primaries);
  Imf::FrameBuffer buffer;
  for (const auto& [name, value] : channels) {
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, &value, header.dataWindow()));
  }
  {
    Imf::OutputFile file("made.exr", header);
    file.setFrameBuffer(buffer);
    file.writePixels(1);
  }
  return contentsOf("made.exr");
}

Vec3f firstColorOf(const std::string& bytes) {
  const Rgba pixel = decodeImage(bytes).floats.at(0);
  return {pixel.r, pixel.g, pixel.b};
}

/// As TGA, BMP and lossless WebP.
std::array<std::string, 3> otherFilesOf(const Image& image) {
  stbi_write_tga("made.tga", image.width, image.height, 4, image.bytes.data());
  stbi_write_bmp("made.bmp", image.width, image.height, 4, image.bytes.data());
  uint8_t* memory = nullptr;
  const size_t size = WebPEncodeLosslessRGBA(reinterpret_cast<const uint8_t*>(image.bytes.data()), image.width,
                                             image.height, 4 * image.width, &memory);
  const std::string webp(memory, memory + size);
  WebPFree(memory);
  return {contentsOf("made.tga"), contentsOf("made.bmp"), webp};
}

void expectEveryCutRefused(const std::string& bytes) {
  for (size_t size = 0; size + 2 < bytes.size(); ++size) {
    EXPECT_THROW(decodeImage(bytes.substr(0, size)), ImageMistake) << size << " of " << bytes.substr(0, 2);
  }
}

using Images = SceneTest;

TEST_F(Images, TgaBmpAndWebpAreReadWholeOrRefused) {
  const Image image = byteImage(7, 5, [](int x, int y) { return packedPixel(30 * x, 50 * y, 7, 255 - x); });
  for (const std::string& bytes : otherFilesOf(image)) {
    EXPECT_EQ(decodeImage(bytes).bytes, image.bytes);
    expectEveryCutRefused(bytes);
  }
}

TEST_F(Images, RadiancesAreLinearWithOrWithoutRuns) {
  for (const int width : {3, 20}) {
    const std::vector<Vec3f> pixels(2 * width, {512, 128, 4});
    stbi_write_hdr("made.hdr", width, 2, 3, &pixels[0].x);
    EXPECT_THAT(firstColorOf(contentsOf("made.hdr")), isAt(512, 128, 4));
    expectEveryCutRefused(contentsOf("made.hdr"));
  }
}

TEST_F(Images, AnExrGivesItsMainLayerInOurPrimaries) {
  EXPECT_THAT(firstColorOf(exrOf(
                  {{"View.AO.R", 9}, {"View.AO.G", 9}, {"View.Combined.R", 1}, {"View.Combined.G", 2}, {"Z", 9}})),
              isAt(1, 2, 0));
  EXPECT_THAT(firstColorOf(exrOf({{"R", 0.5F}, {"G", 0}, {"B", 0}, {"A", 0.002F}})), isAt(0.5, 0, 0));
  const Imf::Chromaticities rec2020({0.708F, 0.292F}, {0.17F, 0.797F}, {0.131F, 0.046F});
  EXPECT_THAT(firstColorOf(exrOf({{"R", 0.6274F}, {"G", 0.0691F}, {"B", 0.0164F}}, rec2020)), isAt(1, 0, 0));
}

TEST_F(Images, EveryKindOfJpegBecomesRgba) {
  EXPECT_EQ(decodeImage(jpegBytes(JCS_GRAYSCALE, {90})).bytes.at(255), packedPixel(90, 90, 90));
  EXPECT_EQ(decodeImage(jpegBytes(JCS_RGB, {254, 0, 0}, true)).bytes.at(255), packedPixel(254, 0, 0));
  EXPECT_EQ(decodeImage(jpegBytes(JCS_CMYK, {255, 100, 0, 51})).bytes.at(255), packedPixel(51, 20, 0));
}

TEST_F(Images, EveryKindOfExrBecomesFiniteWithStraightAlpha) {
  EXPECT_EQ(decodeImage(exrBytes(Imf::WRITE_RGBA, {1, 2, 3, 0.5F})).floats.at(15), (Rgba{2, 4, 6, 0.5F}));
  EXPECT_EQ(decodeImage(exrBytes(Imf::WRITE_RGB, {half::qNan(), half::posInf(), -1})).floats.at(15),
            (Rgba{0, 65504, -1, 1}));
  EXPECT_EQ(decodeImage(exrBytes(Imf::WRITE_Y, {3, 3, 3})).floats.at(15), (Rgba{3, 3, 3, 1}));
  EXPECT_NEAR(decodeImage(exrBytes(Imf::WRITE_YC, {1, 2, 3})).floats.at(15).b, 3, 0.1);
}

TEST_F(Images, ACutOrDamagedFileIsAMistakeOrStillAWholePicture) {
  Random random(1);
  for (const std::string& whole :
       {pngBytes(randomImage(9, 9)), jpegBytes(JCS_RGB, {1, 2, 3}), exrBytes(Imf::WRITE_RGB, {1, 2, 3})}) {
    for (size_t size = 0; size + 25 < whole.size(); size += 7) {
      EXPECT_THROW(decodeImage(whole.substr(0, size)), ImageMistake);
    }
    for (int trial = 0; trial < 50; ++trial) {
      std::string damaged = whole;
      damaged[whole.size() - 1 - random.below(100)] ^= char(1 + random.below(255));
      try {
        const Image image = decodeImage(damaged);
        EXPECT_EQ(image.bytes.size() + image.floats.size(), size_t(image.width) * image.height);
      } catch (const ImageMistake& mistake) {
        EXPECT_THAT(mistake.what(), StartsWith("this "));
      }
    }
  }
  EXPECT_THROW(emptyImage(20000, 20000), ImageMistake);
}

TEST_F(Images, AnExrThatClaimsMoreThanItHoldsIsRefusedBeforeItGetsTheMemory) {
  std::string bytes = exrBytes(Imf::WRITE_RGB, {});
  const std::array<int, 4> window{0, 0, 16383, 16383};
  const size_t afterNameTypeAndSize = bytes.find("dataWindow") + sizeof "dataWindow" + sizeof "box2i" + sizeof(int);
  std::memcpy(&bytes[afterNameTypeAndSize], window.data(), sizeof window);
  const auto peakKilobytes = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
  };
  const long before = peakKilobytes();
  EXPECT_THROW(decodeImage(bytes), ImageMistake);
  EXPECT_THROW(decodeImage(bytes.insert(8, std::string("a\0string\0\xff\xff\xff\x7f", 13))), ImageMistake);
  EXPECT_LT(peakKilobytes() - before, 1'000'000);
}

TEST_F(Images, AreFoundBesideTheSceneAndLoadedOnceForAllFrames) {
  std::filesystem::create_directories("shot");
  putFile("shot/it's (1).png", quartersPng());
  putFile("shot/scene.yaml", R"yaml(
lights: [{type: environment, texture: it's (1).png, rotate: 30, visible: false}]
objects:
  - shape: plane
    material:
      base_color: texture("./it's (1).png", uv, 'clamp')
)yaml");
  const auto file = open("shot/scene.yaml");
  const Scene first = file->at(1);
  std::filesystem::remove("shot/it's (1).png");
  const Material material = *file->at(2).objects.at(0).material;
  EXPECT_EQ(material.baseColor.images.at(0).source->image({}), first.lights.at(0).picture);
  EXPECT_THAT(MaterialProbe(material).at(0, 0).baseColor, isAt(0, 0, 1));
  EXPECT_EQ(first.lights[0].rotation, 30);
  EXPECT_FALSE(first.lights[0].visible);
}

TEST_F(Images, AMissingOrBrokenOneNamesTheLineThatAskedForIt) {
  const auto compile = [&] {
    return MaterialProbe(
        *sceneOf("objects:\n- shape: plane\n  material:\n    roughness: 1 - texture('a.png', uv)").objects[0].material);
  };
  EXPECT_THAT(errorFrom(compile),
              StartsWith("scene.yaml:4:28: objects.0.material.roughness: cannot read a.png: No such file"));
  putFile("a.png", "GIF89a");
  EXPECT_THAT(errorFrom(compile), HasSubstr("cannot read a.png: it is not a PNG, JPEG, EXR"));
  EXPECT_THAT(errorIn("objects: []\nlights: [{type: environment, texture: a.png}]"), StartsWith("scene.yaml:2:39: "));
}

TEST_F(Images, ThoseInUseJoinTheFingerprintAndTheSnapshot) {
  const std::string scene = R"yaml(
lights: [{type: environment, texture: sky.png}]
materials: {used: {opacity: "texture('a.png', uv)"}, unused: {opacity: "texture('b.png', uv)"}}
objects: [{shape: plane, material: used}]
)yaml";
  for (const char* name : {"sky.png", "a.png", "b.png"}) putFile(name, plainPng(0));
  EXPECT_THAT(load(scene)->files({1}), SizeIs(3));
  for (const std::string name : {"sky.png", "a.png", "b.png"}) {
    const std::string before = load(scene)->fingerprint(1);
    putFile(name, plainPng(1));
    EXPECT_EQ(load(scene)->fingerprint(1) == before, name == "b.png") << name;
  }
}

}  // namespace
}  // namespace olema
