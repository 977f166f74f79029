#include "app/report/study/artefacts.h"

#include "app/report/timed_render.h"

namespace olema {
namespace {

struct Sampling {
  const char *name, *rasterizer;
  std::optional<int> tile;
  bool permutes, accumulates;
  const char* look;
};

constexpr std::array kSamplings{
    Sampling{"nomotion", "nomotion", 2, true, false, "No blur."},
    Sampling{"accumulation", "auto", 2, true, true, "16 whole frames: 16 sharp copies."},
    Sampling{"interleave:tile=2:permute=false", "interleave", 2, false, false,
             "64 copies, on a regular grid of pixels."},
    Sampling{"interleave:tile=2", "interleave", 2, true, false,
             "Permuted tiles break up the grid, but the copies stay."},
    Sampling{"interval", "interval", 2, true, false, "No copies, at a cost that grows with the blur. "},
    Sampling{"auto", "auto", std::nullopt, true, false, "The default: more tuples where the blur is long."}};

/// A streak in focus, and a light that is far out of it. One unit is one pixel in the plane of focus.
Scene streakAndBokeh() {
  constexpr double kFocus = 1000;
  Scene scene;
  scene.image.width = 256;
  scene.image.height = 112;
  scene.camera.pose = CameraPose{lookAt({0, 0, kFocus}, Vec3d(0), {0, 1, 0}), Vec2d(kFocus), Vec2d(128, 56)};
  scene.camera.focusDistance = kFocus;
  scene.camera.apertureRadius = 64;
  const auto addBall = [&](float emission, const Vec3d& size, const Vec3d& place, const Vec3d& velocity) {
    Object& ball = scene.objects.emplace_back();
    ball.material = std::make_shared<Material>(
        Material{.baseColor = 0.0F, .specular = 0.0F, .emission = Vec3f(1, 0.7F, 0.4F) * emission});
    ball.objectToWorld = {
        [=](double time) { return Mat4d().setScale(size) * Mat4d().setTranslation(place + velocity * time); }, {}};
  };
  addBall(24, {1, 10, 0.1}, {0, 38, 0}, {480, 0, 0});
  addBall(24, Vec3d(8), {-120, -32, -kFocus}, Vec3d(0));
  addBall(48, Vec3d(8), {90, -32, -kFocus}, {280, 0, 0});
  return scene;
}

}  // namespace

Json showArtefacts(const std::filesystem::path& folder) {
  Json rows;
  for (const Sampling& sampling : kSamplings) {
    Trial trial{streakAndBokeh(), sampling.accumulates};
    trial.scene.render.rasterizer = sampling.rasterizer;
    trial.scene.render.interleaveTile = sampling.tile;
    trial.scene.render.permuteTiles = sampling.permutes;
    const std::string image = "artefacts." + std::to_string(rows.size() + 1) + ".png";
    renderInTurn({trial}, 1).front().picture.savePng(folder / image, {});
    rows.push_back({{"mode", sampling.name}, {"image", image}, {"look", sampling.look}});
  }
  return rows;
}

}  // namespace olema
