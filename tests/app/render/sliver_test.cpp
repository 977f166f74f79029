// Long thin triangles, as CAD exports have, cost in proportion to their area and still meet.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// A slanted square that overfills the picture, cut into `strips` pairs of triangles.
Scene slatsOf(int strips, const std::string& light = "point, position: [0.5, 0, 3]") {
  std::string points, faces;
  for (int i = 0; i <= strips; ++i) {
    points += fmt::format("[-2, {0}, 0], [2, {0}, 0], ", 4.0 * i / strips - 2);
    if (i > 0) faces += fmt::format("[{0}, {1}, {3}], [{0}, {3}, {2}], ", 2 * i - 2, 2 * i - 1, 2 * i, 2 * i + 1);
  }
  return sceneFrom(fmt::format(R"(version: 2
image: {{resolution: [96, 96], samples: 16, filter: box}}
camera: {{position: [0, 0, 5], look_at: [0, 0, 0], fov: 25}}
lights: [{{type: {}, intensity: 20, shadows: false}}]
objects:
  - {{mesh: {{vertices: [{}], faces: [{}]}}, rotate: [0, 0, 25], material: {{specular: 0}}}}
)",
                               light, points, faces));
}

TEST(Slivers, LookLikeTheSurfaceThatTheyMake) {
  const Rendering whole(slatsOf(1));
  for (const int strips : {150, 600, 4000}) {
    const Rendering slats(slatsOf(strips));
    for (size_t i = 0; i < whole.pixels.size(); ++i) {
      ASSERT_EQ(slats.pixels[i].a, 1) << strips;
      ASSERT_NEAR(slats.pixels[i].g, whole.pixels[i].g, 0.01 * whole.pixels[i].g) << strips;
    }
  }
}

TEST(Slivers, TakeNoMoreMicropolygonsForBeingThinner) {
  const auto count = [](int strips) {
    Scene scene = slatsOf(strips, "distant, direction: [0, 0, -1]");
    scene.objects[0].material = std::make_shared<Material>();
    return Rendering(scene).stats.counters.micropolygons;
  };
  EXPECT_LT(count(1600), 2 * count(200));
}

TEST(FlatMatteFaces, TakeFewMicropolygonsAndKeepTheirColour) {
  Scene scene = slatsOf(1, "distant, direction: [0, 0, -1]");
  const Rendering found(scene);
  EXPECT_LT(found.stats.counters.micropolygons, 200);
  for (const Rgba& pixel : found.pixels) ASSERT_NEAR(pixel.g, found.pixels[0].g, 1e-5);
  // A highlight needs them all.
  scene.objects[0].material = std::make_shared<Material>();
  EXPECT_GT(Rendering(scene).stats.counters.micropolygons, 96 * 96);
}

/// The same square as strips of very obtuse triangles, about a third of a pixel high, or as one quad.
Scene capsOf(int strips,
             const std::string& material = "{base_color: 'vec3(0.5 + 0.2 * P.x, 0.5 + 0.2 * P.y, 1)', specular: 0}") {
  Scene scene = sceneFrom(fmt::format(R"(version: 2
image: {{resolution: [96, 96], samples: 16, filter: box}}
camera: {{position: [0, 0, 5], look_at: [0, 0, 0], fov: 25}}
lights: [{{type: distant, direction: [0, 0, -1], shadows: true}}]
objects:
  - {{mesh: {{vertices: [[-2, -2, 0], [2, -2, 0], [2, 2, 0], [-2, 2, 0]], faces: [[0, 1, 2, 3]]}}, rotate: [0, 0, 25], material: {}}}
)",
                                      material));
  if (strips == 0) return scene;
  constexpr int kAlong = 9;
  auto mesh = std::make_shared<Mesh>();
  for (int row = 0; row <= strips; ++row) {
    for (int i = 0; i <= kAlong; ++i) {
      mesh->rest.positions.emplace_back((float(i) + 0.4F * float(row % 2)) / 2 - 2.4F,
                                        4 * float(row) / float(strips) - 2, 0);
      if (row == 0 || i == 0) continue;
      const int c = row * (kAlong + 1) + i, d = c - 1, b = c - (kAlong + 1), a = b - 1;
      for (const auto& triangle : row % 2 == 1 ? std::array{std::array{a, b, d}, std::array{b, c, d}}
                                               : std::array{std::array{a, b, c}, std::array{a, c, d}}) {
        mesh->cornerVertices.insert(mesh->cornerVertices.end(), triangle.begin(), triangle.end());
        mesh->faceStarts.push_back(int(mesh->cornerVertices.size()));
      }
    }
  }
  scene.objects[0].mesh = mesh;
  return scene;
}

TEST(Slivers, ThatAreObtuseMeetAndFaceTheSameWay) {
  const Rendering whole(capsOf(0)),
      caps(capsOf(500, "{base_color: 'vec3(0.5 + 0.2 * P.x, 0.5 + 0.2 * P.y, 1)', specular: 0, double_sided: false}"));
  for (size_t i = 0; i < whole.pixels.size(); ++i) {
    ASSERT_EQ(caps.pixels[i].a, 1);
    ASSERT_NEAR(caps.pixels[i].r, whole.pixels[i].r, 0.01 * whole.pixels[i].r);
    ASSERT_NEAR(caps.pixels[i].g, whole.pixels[i].g, 0.01 * whole.pixels[i].g);
  }
}

TEST(Slivers, TakeTheShadowsAndReflectionsOfTheSurfaceThatTheyMake) {
  for (const float metallic : {0.0F, 1.0F}) {
    const auto withCards = [&](int strips) {
      Scene scene = slatsOf(strips);
      scene.lights = {Light{.power = Vec3f(3), .direction = Vec3d(-1, 0, -1).normalized()}};
      scene.objects[0].material = std::make_shared<Material>(Material{.metallic = metallic, .roughness = 0.0F});
      scene.objects.push_back(cardAt(1.2F, -0.5F, 2, 0.5F, 1.5));
      scene.objects.push_back(cardAt(-1, -1, 1, 1, 6));
      return Rendering(scene);
    };
    const Rendering whole = withCards(1), slats = withCards(300);
    for (size_t i = 0; i < whole.pixels.size(); ++i) {
      ASSERT_NEAR(slats.pixels[i].g, whole.pixels[i].g, 0.35) << metallic;
    }
  }
}

/// A partly clear square of strips, of which every other one is a thousandth of a pixel wide and askew.
Scene hairlinesOf(const std::string& material, const std::string& placing, int fov = 25) {
  std::string points, faces;
  for (int i = 0; i < 600; ++i) {
    const double y = (i - i % 2) / 150.0 - 2 + i % 2 * 2e-5;
    points += fmt::format("[{}, {}, 0], [{}, {}, 0], ", -2 - 0.1 * (i % 7), y, 2 + 0.1 * (i % 5), y);
    if (i > 0) faces += fmt::format("[{0}, {1}, {3}], [{0}, {3}, {2}], ", 2 * i - 2, 2 * i - 1, 2 * i, 2 * i + 1);
  }
  return sceneFrom(fmt::format(R"(image: {{resolution: [96, 96], samples: 16, filter: box}}
camera: {{position: [0, 0, 5], look_at: [0, 0, 0], fov: {}}}
lights: [{{type: ambient}}]
objects: [{{mesh: {{vertices: [{}], faces: [{}]}}, material: {{opacity: 0.5, {}}}, {}}}])",
                               fov, points, faces, material, placing));
}

TEST(Slivers, ThatSnappingTurnsOverStayOneClearLayer) {
  for (const auto& [material, placing] :
       {std::pair("", "rotate: [0, 0, 25]"), std::pair("", "rotate: [0, 170, 25]"),
        std::pair("double_sided: false", "rotate: [10, 0, 25]"), std::pair("", "rotate: [0, 0, 25], scale: [-1, 1, 1]"),
        std::pair("", "rotate: {keys: {0: [0, 0, 20], 2: [0, 0, 30]}}")}) {
    const Rendering found(hairlinesOf(material, placing));
    // Some 250 samples lie in folds. Near a tip, rounding may hide which side a sliver shows.
    EXPECT_LT(std::ranges::count_if(found.pixels, [](const Rgba& pixel) { return pixel.a != 0.5F; }), 3) << placing;
  }
}

TEST(Slivers, WithSkewedEndsAreDicedWithoutFolds) {
  const Rendering found(hairlinesOf("", "rotate: [60, 20, 25]", 12));
  EXPECT_EQ(std::ranges::count_if(found.pixels, [](const Rgba& pixel) { return pixel.a != 0.5F; }), 0);
}

TEST(Slivers, ThatTrulyCoincideStayApartAsLayers) {
  Scene scene = hairlinesOf("", "rotate: [0, 0, 25]");
  scene.objects.resize(3, scene.objects[0]);
  const Rendering found(scene);
  EXPECT_LT(std::ranges::count_if(found.pixels, [](const Rgba& pixel) { return pixel.a != 0.875F; }), 96 * 96 / 200);
}

TEST(Slivers, AreOneQuadAcrossAndShadedOnceAcross) {
  const Counters counters = Rendering(capsOf(500)).stats.counters;
  // Six triangles cross each pixel. A lattice of each one's sides would have 30 quads there.
  EXPECT_LT(counters.micropolygons, 8 * 96 * 96);
  EXPECT_LT(counters.shadingSamples, 1.5 * double(counters.micropolygons));
}

/// Open tubes of 12 long sides, about two pixels wide, which lie several deep.
Scene pipesOf(const std::string& placing, const std::string& lens = "") {
  constexpr int kSides = 12;
  Scene scene = sceneFrom(fmt::format(R"(image: {{resolution: [200, 120], samples: 4, filter: box}}
camera: {{position: [0, 0, 5], look_at: [0, 0, 0], fov: 25, {}}}
lights: [{{type: point, position: [1, 2, 4], intensity: 20, shadows: false}}]
objects: [{{mesh: {{vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]]}}, {}}}])",
                                      lens, placing));
  auto mesh = std::make_shared<Mesh>();
  Random random(3);
  for (int pipe = 0; pipe < 80; ++pipe) {
    // Compilers differ in the order of a call's arguments.
    const float depth = random.between(-1, 0);
    const Vec2f axis(random.between(-0.3, 0.3), depth);
    for (int side = 0; side < kSides; ++side) {
      const Vec2f at =
          axis + Vec2f(std::cos(2 * kPi * float(side) / kSides), std::sin(2 * kPi * float(side) / kSides)) / 50;
      for (const float x : {-3.0F, 3.0F}) mesh->rest.positions.emplace_back(x, at.x, at.y);
      const int own = 2 * (pipe * kSides + side), next = 2 * (pipe * kSides + (side + 1) % kSides);
      mesh->cornerVertices.insert(mesh->cornerVertices.end(), {own, next, next + 1, own + 1});
      mesh->faceStarts.push_back(int(mesh->cornerVertices.size()));
    }
  }
  scene.objects[0].mesh = mesh;
  return scene;
}

TEST(Slivers, ThatSlantAreCulledBehindEachOther) {
  for (const char* placing : {"rotate: [0, 0, 25]", "rotate: [0, 0, -70]", "rotate: [0, 30, 140]"}) {
    const Scene scene = pipesOf(placing);
    const Rendering culled(scene), unculled(scene, {.cullHidden = false});
    EXPECT_TRUE(culled.pixels == unculled.pixels) << placing;
    EXPECT_LT(culled.stats.counters.micropolygons, unculled.stats.counters.micropolygons / 2) << placing;
  }
}

TEST(Slivers, LoseNoSampleToCullingUnderBlurOrAcrossTheEyesPlane) {
  for (const auto& [placing, lens] :
       {std::pair("rotate: [0, 40, 25]", "aperture_radius: 0.05"),
        std::pair("rotate: {keys: {0: [0, -35, 50], 2: [10, -30, 56]}}", ""),
        std::pair("rotate: [0, 20, 115], translate: {keys: {0: [0, 0, 0], 2: [0.1, 0, 1]}}", "rolling_shutter: 0.7"),
        std::pair("rotate: [0, 80, 30], translate: [0.3, 0, 3]", ""),
        std::pair("rotate: [0, 10, 1], scale: [-1, 1, 1]", "")}) {
    const Scene scene = pipesOf(placing, lens);
    EXPECT_TRUE(Rendering(scene, {.regionSamples = 20000}).pixels == Rendering(scene, {.cullHidden = false}).pixels)
        << placing;
  }
}

}  // namespace
}  // namespace olema
