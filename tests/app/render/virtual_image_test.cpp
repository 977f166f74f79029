// The defocus of what mirrors and windows show, against the same things put where they seem to be.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/app/render/rendering.h"

namespace olema {
namespace {

/// The camera is 4 from the plane z = 0, whose circle of confusion is up to 22 pixels wide.
std::string viewWith(const std::string& camera) {
  return "image: {resolution: [128, 64], filter: box}\n"
         "camera: {position: [0, 0, 4], look_at: [0, 0, 0], fov: 20, aperture_radius: 0.25, " +
         camera + "}\nobjects:\n";
}

/// Two glowing cards, of which the nearer hides some of the other. `side` is -1 to put them behind z = 0.
std::string cardsOn(int side) {
  const auto card = [&](double x, double z, double scale, const std::string& emission) {
    return fmt::format(
        "  - {{shape: plane, scale: {}, rotate: [90, 0, 0], translate: [{}, 0, {}],\n"
        "     material: {{base_color: 0, specular: 0, emission: {}}}}}\n",
        scale, x, z * side, emission);
  };
  return card(-1, 6, 0.8, "'checker(uv * 3)'") + card(0, 16, 2, "0.5");
}

std::string sheetOf(const std::string& material) {
  return "  - {shape: plane, scale: 5, rotate: [90, 0, 0], material: " + material + "}\n";
}

const std::string kMirror = sheetOf("{metallic: 1, roughness: 0, base_color: 1}");

/// The root mean square, in red, once `found` has been scaled to be as bright as `wanted`.
double errorOf(const Rendering& found, const Rendering& wanted) {
  const double scale = meanOver(wanted, wanted.window) / meanOver(found, found.window);
  double sum = 0;
  for (size_t i = 0; i < found.pixels.size(); ++i) sum += std::pow(found.pixels[i].r * scale - wanted.pixels[i].r, 2);
  return std::sqrt(sum / double(found.pixels.size()));
}

struct Sheet {
  friend std::ostream& operator<<(std::ostream& out, const Sheet& sheet) { return out << sheet.name; }

  std::string name, yaml;
  int side;
};

class VirtualImages : public testing::TestWithParam<Sheet> {};

TEST_P(VirtualImages, AreBlurredByTheirOwnDepth) {
  for (const std::string camera : {"focus_distance: 4", "focus_distance: 10", "focus_distance: 20",
                                   "focus_distance: 10, distortion: [-0.1, 0, 0, 0]"}) {
    const Rendering found(sceneFrom(viewWith(camera) + GetParam().yaml + cardsOn(GetParam().side)));
    const Rendering wanted(sceneFrom(viewWith(camera) + cardsOn(-1), {{"image.samples", "64", "test"}}));
    EXPECT_LT(errorOf(found, wanted), 0.035) << camera;
  }
}

INSTANTIATE_TEST_SUITE_P(
    In, VirtualImages,
    testing::Values(
        Sheet{"AMirror", kMirror, 1},
        Sheet{"ACoat", sheetOf("{base_color: 0, specular: 0, clearcoat: 1, clearcoat_roughness: 0}"), 1},
        Sheet{"APane", sheetOf("{base_color: 1, transmission: 1, roughness: 0, thin_walled: true}"), 1},
        Sheet{"ATintedPane", sheetOf("{base_color: [1, 0.2, 0.2], transmission: 1, roughness: 0, thin_walled: true}"),
              -1},
        Sheet{"ASolidWindow",
              "  - {shape: cube, scale: [5, 5, 0.01], material: {base_color: 1, transmission: 1, roughness: 0}}\n",
              -1}),
    [](const auto& each) { return each.param.name; });

TEST(VirtualImage, KeepsItsFocusAsTheCameraMoves) {
  for (const std::string travel : {"0.1", "1"}) {
    const std::vector<SceneOverride> moving{
        {"camera.position", fmt::format("{{keys: {{0: [-{0}, 0, 4], 2: [{0}, 0, 4]}}}}", travel), "test"},
        {"camera.look_at", "[0, 0, -6]", "test"}};
    const std::string view = viewWith("focus_distance: 10, shutter: [-0.5, 0.5]");
    EXPECT_LT(errorOf(Rendering(sceneFrom(view + kMirror + cardsOn(1), moving)),
                      Rendering(sceneFrom(view + cardsOn(-1), moving))),
              0.035)
        << travel;
  }
}

TEST(VirtualImage, LeavesAPatternOnTheMirrorAsSharpAsTheMirror) {
  const std::string view = viewWith("focus_distance: 4"), checks = "'0.2 + 0.6 * checker(P.xy * 4 + 0.1)'";
  const Rendering pattern(sceneFrom(view + sheetOf("{specular: 0, base_color: 0, emission: " + checks + "}")));
  Rendering wanted(sceneFrom(view + kMirror + cardsOn(1)));
  for (size_t i = 0; i < wanted.pixels.size(); ++i) wanted.pixels[i].r *= pattern.pixels[i].r;
  for (const std::string keys : {"base_color: ", "base_color: 1, occlusion: "}) {
    const std::string mirror = sheetOf(fmt::format("{{metallic: 1, roughness: 0, {}{}}}", keys, checks));
    const Rendering found(sceneFrom(view + mirror + cardsOn(1)));
    EXPECT_LT(errorOf(found, wanted), 0.008) << keys;
  }
}

TEST(VirtualImage, OfALampIsSharpWhenTheLampIsInFocus) {
  const std::string yaml =
      "lights: [{type: area, position: [0, 0, 6], look_at: [0, 0, 0], size: [2, 1], intensity: 1}]\n" +
      viewWith("focus_distance: 10") + kMirror;
  EXPECT_LT(errorOf(Rendering(sceneFrom(yaml)), Rendering(sceneFrom(yaml, {{"camera.aperture_radius", "0", "test"}}))),
            0.035);
}

// Their picture lies just under them.
TEST(VirtualImage, LeavesFineBumpsInFocusWithTheirSurface) {
  const std::string yaml =
      viewWith("focus_distance: 4") +
      sheetOf("{metallic: 1, roughness: 0, base_color: 1, normal: 'vec3(0.5 + 0.1 * sin(P.x * 30), 0.5, 1)'}") +
      "  - {shape: plane, scale: [2, 1, 40], rotate: [90, 0, 0], translate: [0, 0, 16],\n"
      "     material: {base_color: 0, specular: 0, emission: 1}}\n";
  EXPECT_LT(errorOf(Rendering(sceneFrom(yaml)), Rendering(sceneFrom(yaml, {{"camera.aperture_radius", "0", "test"}}))),
            0.05);
}

TEST(VirtualImage, OfAnEvenWallHasNoMottleOutOfFocus) {
  const std::string yaml =
      "lights: [{type: environment, intensity: 1}]\n" + viewWith("focus_distance: 2") +
      "  - {shape: plane, scale: 2, rotate: [90, 0, 0], material: {metallic: 1, roughness: 0, base_color: 1}}\n"
      "  - {shape: plane, scale: 6, rotate: [90, 0, 0], translate: [0, 0, 5], material: {specular: 0, base_color: "
      "1}}\n";
  EXPECT_LT(errorOf(Rendering(sceneFrom(yaml)), Rendering(sceneFrom(yaml, {{"camera.aperture_radius", "0", "test"}}))),
            0.03);
}

TEST(VirtualImage, DoesNotDependOnRegionsOrThreads) {
  Scene scene = busyScene();
  scene.objects.push_back(
      cardAt(-3, -3, 3, 3, -1, std::make_shared<Material>(Material{.metallic = 0.5F, .roughness = 0.0F})));
  scene.objects.back().objectToWorld = Mat4d().setAxisAngle(Vec3d(0, 1, 0), radians(60)) * translation({-1.5, 0, 0});
  EXPECT_EQ(Rendering(scene).pixels, Rendering(scene, {.regionSamples = 2000}, 3).pixels);
}

}  // namespace
}  // namespace olema
