#include <gmock/gmock.h>

#include <deque>

#include "shade/texture/texture_mip_map.h"
#include "tests/support/images.h"
#include "tests/support/material_probe.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using testing::HasSubstr;

constexpr uint32_t kBlack = packedPixel(0, 0, 0), kWhite = packedPixel(255, 255, 255);

MaterialProbe glowing(const std::string& text, const Image& image) {
  return MaterialProbe({.emission = textured(text, image)});
}

Spot spanning(const Vec2f& uv, float across, float up) { return {uv, {Vec2f(across, 0), Vec2f(0, up)}}; }

Image checkers(int side) {
  return byteImage(side, side, [](int x, int y) { return (x + y) % 2 ? kWhite : kBlack; });
}

/// Its red rises from 0 on the left, and its green from 0 at the bottom, by 1 / 255 a pixel.
Image ramps() {
  return byteImage(256, 256, [](int x, int y) { return packedPixel(x, 255 - y, 0); });
}

/// Steps of any length, direction and shear.
std::vector<Spot> randomSpots(int count) {
  Random random(count);
  std::vector<Spot> spots(count);
  for (Spot& spot : spots) {
    const auto pair = [&](float reach) { return Vec2f{random.between(-reach, reach), random.between(-reach, reach)}; };
    spot = {pair(2), {pair(std::exp2(random.between(-12, 1))), pair(std::exp2(random.between(-12, 1)))}};
  }
  return spots;
}

TEST(MipMaps, KeepWithinTheirBudgetAndMakeDroppedLevelsAgain) {
  const auto image = std::make_shared<const Image>(randomImage(2048, 2048));
  int loads = 0;
  const auto load = [&] { return ++loads, std::shared_ptr(image); };
  std::deque<MipMap> maps;
  int64_t bytes = 0;
  for (int i = 0; i < 12; ++i) {
    const MipMap& map = maps.emplace_back(load, TexelEncoding{});
    bytes += int64_t(map.level(map.finestKept()).bytes.size()) * 16 / 3;
  }
  EXPECT_LT(bytes, MipMap::kBudgetBytes);
  EXPECT_EQ(loads, 12);
  ASSERT_EQ(maps.front().finestKept(), 0);
  ASSERT_GT(maps.back().finestKept(), 0);
  for (int level = maps.front().levelCount() - 1; level >= 0; --level) {
    EXPECT_EQ(maps.back().level(level).bytes, maps.front().level(level).bytes) << level;
  }
  EXPECT_EQ(loads, 13);
}

class Textures : public SimdTargetTest {};

TEST_P(Textures, BytesAreSrgbInColourSlotsAndRawElsewhere) {
  const MaterialValue value = textured("texture('a', uv)", ramps());
  const MaterialProbe probe({.baseColor = value, .roughness = value});
  for (int byte = 0; byte < 256; ++byte) {
    const Look look = probe.at((float(byte) + 0.5F) / 256, 255.5F / 256);
    EXPECT_NEAR(look.baseColor.x, srgbToLinear(byte / 255.0), 1.1e-4);
    EXPECT_NEAR(look.roughness, byte / 255.0, 1e-6);
    EXPECT_EQ(look.baseColor.y, 1);
    EXPECT_EQ(look.baseColor.z, 0);
  }
}

TEST_P(Textures, FloatsAreSrgbOnlyIfTheFileIsNotLinear) {
  Image image{2, 1, {}, {{0.5F, 0.5F, 0.5F, 1}, {7, 7, 7, 1}}, true};
  EXPECT_EQ(glowing("texture('a', uv)", image).at(0.75F, 0.5F).emission, Vec3f(7));
  EXPECT_EQ(glowing("texture('a', uv)", image).at(spanning({0.3F, 0.3F}, 9, 9)).emission, Vec3f(3.75F));
  image.linear = false;
  EXPECT_NEAR(glowing("texture('a', uv)", image).at(0.25F, 0.5F).emission.x, 0.2140, 1e-4);
}

TEST_P(Textures, WrapEachAxisInItsOwnWay) {
  const auto bytesAt = [](const std::string& options, float u, float v) {
    const Look look = MaterialProbe({.metallic = textured("255 * texture('a', uv" + options + ").r", ramps()),
                                     .roughness = textured("255 * texture('a', uv" + options + ").g", ramps())})
                          .at(u, v);
    return Vec2f(std::round(look.metallic * 2), std::round(look.roughness * 2)) / 2;
  };
  EXPECT_EQ(bytesAt("", 1.25F, -0.25F), Vec2f(63.5F, 191.5F));
  EXPECT_EQ(bytesAt("", 0, 1), Vec2f(127.5F));
  EXPECT_EQ(bytesAt(", 'clamp'", 1.25F, -0.25F), Vec2f(255, 0));
  EXPECT_EQ(bytesAt(", 'mirror'", 1.25F, -0.25F), Vec2f(191.5F, 63.5F));
  EXPECT_EQ(bytesAt(", 'clamp', \"repeat\"", 1.25F, -0.25F), Vec2f(255, 191.5F));
  EXPECT_EQ(bytesAt(", 'nearest'", 10.9F / 256, 10.1F / 256), Vec2f(10));
}

TEST_P(Textures, MinifyToTheMeanInLinearLightAtAnySize) {
  for (const auto& [width, height] : {std::pair(64, 64), {37, 101}, {255, 1}, {3, 6}}) {
    const Image image = randomImage(width, height);
    double mean = 0;
    for (const uint32_t pixel : image.bytes) mean += srgbToLinear((pixel & 0xff) / 255.0) / double(image.bytes.size());
    EXPECT_NEAR(glowing("texture('a', uv)", image).at(spanning({0.3F, 0.6F}, 2, 2)).emission.x, mean, 0.006) << width;
  }
}

TEST_P(Textures, BlurAlongAFootprintAndStaySharpAcrossIt) {
  const MaterialProbe stripes =
      glowing("texture('a', uv)", byteImage(64, 64, [](int x, int) { return x / 2 % 2 ? kWhite : kBlack; }));
  const Vec2f onWhite(3.0F / 64, 0.5F);
  EXPECT_EQ(stripes.at(spanning(onWhite, 1.0F / 64, 8.0F / 64)).emission.x, 1);
  EXPECT_NEAR(stripes.at(spanning(onWhite, 8.0F / 64, 1.0F / 64)).emission.x, 0.5, 0.01);
  const Spot sheared{onWhite, {Vec2f(0.5F, 5) / 64, Vec2f(-0.5F, 5) / 64}};
  EXPECT_EQ(stripes.at(sheared).emission.x, 1);
}

TEST_P(Textures, FollowTheStepsOfAnyExpressionAndIgnoreItsJumps) {
  const Image image = randomImage(64, 64);
  for (const std::string place :
       {"uv * 3 + Po.yx", "uv * uv / (1 + P.x)", "sqrt(uv) - abs(uv.yx - 1)", "[sin(3 * uv.x), cos(2 * uv.y)]",
        "[atan(uv.y, uv.x), exp(uv.x) + log(uv.y)]", "min(uv, 0.5) + max(uv.yx, 0.1)", "smoothstep(0, 1, uv)",
        "uv.x < 0.5 ? uv * 2 : uv", "mod(uv * 4, 1 + uv.x)", "uv + 0.3 * noise(Po)"}) {
    const MaterialProbe coordinates = glowing(place, image);
    const auto placeAt = [&](const Vec2f& uv) {
      const Vec3f at = coordinates.at(Spot{uv}).emission;
      return Vec2f(at.x, at.y);
    };
    const Spot spot{{0.31F, 0.67F}, {Vec2f(0.04F, 0.01F), Vec2f(-0.02F, 0.03F)}};
    Spot moved{placeAt(spot.uv)};
    for (int i = 0; i < 2; ++i) moved.steps[i] = (placeAt(spot.uv + spot.steps[i] / 64) - moved.uv) * 64;
    EXPECT_NEAR(glowing("texture('a', " + place + ")", image).at(spot).emission.x,
                glowing("texture('a', uv)", image).at(moved).emission.x, 0.004)
        << place;
  }
  const Spot onSeam = spanning({0.2499F, 0.5F}, 0.01F, 0.01F);
  EXPECT_NEAR(glowing("texture('a', fract(uv * 4))", image).at(onSeam).emission.x,
              glowing("texture('a', uv * 4)", image).at(onSeam).emission.x, 1e-4);
}

TEST_P(Textures, CanGiveEachOtherCoordinates) {
  Material material{.metallic = textured("texture('a', texture('b', uv).xy * 8).x", checkers(64))};
  material.metallic.images.push_back({"b", std::make_shared<ImageInMemory>(ramps())});
  EXPECT_NEAR(MaterialProbe(material).at(spanning({0.4F, 0.4F}, 0.01F, 0.01F)).metallic, 0.5, 0.01);
}

TEST_P(Textures, HiddenColoursLeaveNoFringe) {
  const Image leaves = byteImage(32, 32, [](int x, int y) { return (x + y) % 4 ? 0 : packedPixel(0, 255, 0); });
  const MaterialValue value = textured("texture('a', uv)", leaves);
  const MaterialProbe probe({.baseColor = value, .opacity = value});
  for (const Look& look : probe.at(randomSpots(300))) {
    if (look.opacity > 0.05F) EXPECT_GT(look.baseColor.y, 0.99);
  }
  EXPECT_NEAR(probe.at(spanning({0.5F, 0.5F}, 0.5F, 0.5F)).opacity, 0.25, 0.005);
}

TEST_P(Textures, ACutoffIsSharpCloseUpAndKeepsItsCoverageFarAway) {
  const auto ramp = std::make_shared<ImageInMemory>(byteImage(256, 4, [](int x, int) { return uint32_t(x) << 24; }));
  MaterialValue mask;
  mask.tree = std::make_shared<MaterialNode>(
      MaterialNode{MaterialNode::Lookup{{{.image = ramp, .alphaCutoff = 0.75F}}, Channels::kAlpha}});
  const MaterialProbe probe({.opacity = mask});
  EXPECT_EQ(probe.at(191.7F / 256, 0.5F).opacity, 0);
  EXPECT_EQ(probe.at(191.8F / 256, 0.5F).opacity, 1);
  EXPECT_NEAR(probe.at(spanning({0.5F, 0.5F}, 2, 2)).opacity, 0.25, 0.005);
}

TEST_P(Textures, APointsResultIsFiniteAndTheSameInAnyCompanyAndOnAnyWideTarget) {
  std::vector<Spot> spots = randomSpots(200);
  spots[3].uv.x = spots[20].steps[0].y = std::numeric_limits<float>::quiet_NaN();
  spots[5].uv.y = spots[40].steps[1].x = std::numeric_limits<float>::infinity();
  spots[7].uv = spots[60].steps[0] = Vec2f(-3e38F);
  const MaterialProbe probe = glowing("texture('a', uv, 'mirror', 'repeat')", randomImage(50, 33, 0));
  const std::vector<Look> together = probe.at(spots);
  if (GetParam() == "AVX3" && std::ranges::count(availableSimdTargets(), "AVX2") > 0) useSimdTarget("AVX2");
  for (size_t i = 0; i < spots.size(); ++i) {
    EXPECT_EQ(probe.at(spots[i]).emission, together[i].emission) << i;
    EXPECT_TRUE(together[i].emission.x >= 0 && together[i].emission.x < 1.001F);
  }
}

TEST_P(Textures, DisplacementsStayWithinBoundsThatShrinkWithTheBox) {
  Random random(1);
  const auto points = std::make_unique<SurfacePoints>();
  for (const std::string option : {"repeat", "clamp", "mirror", "nearest"}) {
    const Image hills = byteImage(601, 450, [&](int x, int y) { return x / 5 + y / 5 + random.below(20); });
    const MaterialProgram program({.displacement = textured("texture('a', uv, '" + option + "')", hills)}, {});
    for (int trial = 0; trial < 1000; ++trial) {
      const float size = std::exp2(random.between(-14, 1)), step = std::exp2(random.between(-14, -2));
      const Vec2f low{random.between(-2, 2), random.between(-2, 2)};
      SurfaceBounds box;
      for (int axis = 0; axis < 2; ++axis) {
        box.uv[axis] = {low[axis], low[axis] + size};
        box.steps[axis].uv[axis] = {0, step};
      }
      points->count = 64;
      for (int i = 0; i < points->count; ++i) {
        setSpot(*points, i, spanning(low + Vec2f(Imath::V2i(i % 8, i / 8)) / 7 * size, step, step * random.uniform()));
      }
      Column heights;
      program.displacement()->evaluate(*points, heights);
      const Interval bound = program.displacement()->bound(box);
      for (int i = 0; i < points->count; ++i) ASSERT_TRUE(bound.contains(heights[i])) << option << trial;
      if (std::max(size, step) < 1e-3F && option == "mirror") EXPECT_LT(bound.width(), 0.1F);
    }
  }
}

TEST_P(Textures, NormalMapsLeanAlongThePicturesOwnAxes) {
  const Image leaning{1, 1, {}, {{0.74F, 0.68F, 0.9F, 1}}, true};
  const auto normalWith = [&](const std::string& place, const Spot& spot = {}) {
    return MaterialProbe({.normal = textured("texture('a', " + place + ")", leaning)}).at(spot).normal;
  };
  EXPECT_LT((normalWith("uv") - Vec3f(0.48F, 0.36F, 0.8F)).length(), 1e-5);
  EXPECT_LT((normalWith("uv", {{0, 0}, {Vec2f(1, 2), Vec2f(3, 1)}}) - Vec3f(0.48F, 0.36F, 0.8F)).length(), 1e-5);
  EXPECT_LT((normalWith("uv * [-5, 1]") - Vec3f(-0.48F, 0.36F, 0.8F)).length(), 1e-5);
  EXPECT_LT((normalWith("uv2") - Vec3f(0.36F, 0.48F, 0.8F)).length(), 1e-5);
  EXPECT_LT((normalWith("[0, 0]") - Vec3f(0, 0, 1)).length(), 1e-5);
}

OLEMA_ON_EVERY_TARGET(Textures);

TEST(TextureExpression, VariesAsFilteredUnlessSomethingSharpIsDoneWithIt) {
  const auto variationOf = [](const std::string& text) {
    return MaterialProgram({.baseColor = textured(text, checkers(2))}, {}).variation();
  };
  EXPECT_EQ(variationOf("texture('a', uv).a"), Variation::kNone);
  EXPECT_EQ(variationOf("mix(Cd, texture('a', fract(Po.xy)), 0.3)"), Variation::kFiltered);
  EXPECT_EQ(variationOf("texture('a', uv) > 0.5"), Variation::kSharp);
  EXPECT_EQ(variationOf("texture('a', uv) * uv.x"), Variation::kSharp);
}

TEST(TextureExpression, ErrorsNameTheColumn) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"texture(a, uv)", "7:18: material: expected a file's name in quotes"},
           {"texture('a, uv)", "7:18: material: this quote is never closed"},
           {"texture('a')", "7:21: material: expected ','"},
           {"texture('a', Po)", "7:23: material: expected two coordinates"},
           {"texture('a', uv, 'clmp')", "7:27: material: unknown option 'clmp'; did you mean 'clamp'?"},
           {"textur('a', uv)", "did you mean 'texture'?"}}) {
    const auto compile = [&text = text] { glowing(text, checkers(2)); };
    EXPECT_THAT(compile, testing::ThrowsMessage<InputError>(HasSubstr(message)));
  }
}

}  // namespace
}  // namespace olema
