// The conversions, on every SIMD target, against Imath and the sRGB formula.
#include "app/image/write/pixel_formats.h"

#include <Imath/half.h>
#include <gmock/gmock.h>

#include <bit>
#include <limits>

#include "tests/support/picture.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using testing::ElementsAre;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

template <class Value>
PixelRows oneRow(const std::vector<Rgba>& pixels, std::vector<Value>& to) {
  return {pixels, int(pixels.size()), reinterpret_cast<char*>(to.data()), 0};
}

PlaneStarts alphaFirst(size_t planeBytes) { return {3 * planeBytes, 2 * planeBytes, planeBytes, 0}; }

std::vector<uint8_t> srgbBytesOf(const std::vector<Rgba>& pixels, bool opaque, const DisplayTransform& display = {}) {
  std::vector<uint8_t> bytes(4 * pixels.size());
  toSrgbBytes(oneRow(pixels, bytes), opaque, display);
  return bytes;
}

class PixelFormats : public SimdTargetTest {};

TEST_P(PixelFormats, HalvesRoundAsImathDoesAtAndBesideEveryTie) {
  std::vector<Rgba> pixels;
  for (uint16_t bits = 0; bits < Imath::half(HALF_MAX).bits(); ++bits) {
    const float tie = (imath_half_to_float(bits) + imath_half_to_float(bits + 1)) / 2;
    pixels.push_back({tie, -tie, std::nextafter(tie, 0.0F), std::nextafter(tie, kInfinity)});
  }
  const size_t count = pixels.size();
  std::vector<uint16_t> planes(4 * count);
  toHalfPlanes(oneRow(pixels, planes), alphaFirst(count * sizeof(uint16_t)));
  for (size_t i = 0; i < count; ++i) {
    ASSERT_EQ(planes[i], Imath::half(pixels[i].a).bits());
    ASSERT_EQ(planes[count + i], Imath::half(pixels[i].b).bits());
    ASSERT_EQ(planes[2 * count + i], Imath::half(pixels[i].g).bits());
    ASSERT_EQ(planes[3 * count + i], Imath::half(pixels[i].r).bits());
  }
}

TEST_P(PixelFormats, EveryNumberIsFinite) {
  const std::vector<Rgba> pixels{{200000, -kInfinity, kNan, 1}};
  std::vector<Imath::half> halves(4);
  toHalfPlanes(oneRow(pixels, halves), alphaFirst(sizeof(Imath::half)));
  EXPECT_THAT(halves, ElementsAre(1.0F, 0.0F, -65504.0F, 65504.0F));
  std::vector<float> floats(4);
  toFloatPlanes(oneRow(pixels, floats), alphaFirst(sizeof(float)));
  EXPECT_THAT(floats, ElementsAre(1, 0, std::numeric_limits<float>::lowest(), 200000));
}

TEST_P(PixelFormats, ARowOfAnyWidthTouchesOnlyItsOwnBytes) {
  constexpr int kRoom = 40;
  for (int width = 1; width < kRoom; ++width) {
    std::vector<float> planes(4 * kRoom, -1);
    toFloatPlanes(oneRow(std::vector<Rgba>(width, {3, 2, 1, 0}), planes), alphaFirst(kRoom * sizeof(float)));
    for (int i = 0; i < 4 * kRoom; ++i) ASSERT_EQ(planes[i], i % kRoom < width ? i / kRoom : -1) << width;
  }
}

TEST_P(PixelFormats, APlaneOfAnyLengthBecomesWhatAColourDoes) {
  constexpr size_t kRoom = 40;
  for (const float value : {0.3F, 1e6F, -kInfinity, kNan}) {
    std::vector<uint16_t> color(4);
    toHalfPlanes(oneRow({{value, value, value, value}}, color), alphaFirst(sizeof(uint16_t)));
    for (size_t length = 0; length < kRoom; ++length) {
      std::vector<uint16_t> plane(kRoom, 7);
      toHalves(std::vector(length, value), reinterpret_cast<char*>(plane.data()));
      for (size_t i = 0; i < kRoom; ++i) ASSERT_EQ(plane[i], i < length ? color[0] : 7) << length;
    }
  }
}

TEST_P(PixelFormats, SrgbIsTheNearestLevel) {
  std::vector<Rgba> pixels;
  for (int i = 0; i <= 10000; ++i) {
    const float light = float(i) / 10000;
    pixels.push_back({light, light * light, light / 100, 1});
  }
  const std::vector<uint8_t> bytes = srgbBytesOf(pixels, false);
  for (size_t i = 0; i < pixels.size(); ++i) {
    ASSERT_NEAR(bytes[4 * i], srgbLevel(pixels[i].r), 0.56);
    ASSERT_NEAR(bytes[4 * i + 1], srgbLevel(pixels[i].g), 0.56);
    ASSERT_NEAR(bytes[4 * i + 2], srgbLevel(pixels[i].b), 0.56);
  }
}

TEST_P(PixelFormats, AlphaIsStraightUnlessThePictureIsOpaque) {
  const std::vector<Rgba> pixels{{0.25F, 0, 0.125F, 0.25F}, {0, kNan, -1, 0}};
  EXPECT_THAT(srgbBytesOf(pixels, false), ElementsAre(255, 0, 188, 64, 0, 0, 0, 0));
  EXPECT_THAT(srgbBytesOf(pixels, true), ElementsAre(137, 0, 99, 255, 0, 0, 0, 255));
}

TEST_P(PixelFormats, AFaintStreakOfABrightThingKeepsItsLight) {
  EXPECT_THAT(srgbBytesOf({{0.6F, 0.3F, 0, 0.01F}, {9, 1, 0, 0.25F}}, false),
              ElementsAre(255, 188, 0, 153, 255, 255, 0, 255));
}

TEST_P(PixelFormats, ExposureIsInStopsAndTheNeutralToneMapIsKhronoss) {
  EXPECT_THAT(srgbBytesOf({{0.125F, 0, 1, 1}}, true, {.exposure = 2}), ElementsAre(188, 0, 255, 255));
  const std::vector<uint8_t> bytes =
      srgbBytesOf({{0.54F, 0.29F, 0.14F, 1}, {4, 0, 0, 1}}, true, {.toneMap = DisplayTransform::ToneMap::kNeutral});
  const double peak = 1 - 0.24 * 0.24 / (4 + 0.24 - 0.76), white = peak * (1 - 1 / (0.15 * (4 - peak) + 1));
  for (const auto& [i, light] : {std::pair(0, 0.5), {1, 0.25}, {2, 0.1}, {4, peak}, {5, white}, {6, white}}) {
    EXPECT_NEAR(bytes[i], srgbLevel(light), 0.56);
  }
}

OLEMA_ON_EVERY_TARGET(PixelFormats);

}  // namespace
}  // namespace olema
