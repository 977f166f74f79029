#include "app/report/study/shading_study.h"

#include <tbb/parallel_for.h>

#include <cmath>
#include <numbers>

#include "app/library/engine.h"
#include "app/report/picture.h"
#include "app/report/study/bin_spread.h"
#include "core/random.h"

namespace olema {
namespace {

using Scope = ShadingCacheSettings::Scope;

// A long lens, so that everything is about as far away, and as blurred, as the wall. One unit there is one pixel.
constexpr double kWallDepth = 4000;

struct Setting {
  [[nodiscard]] Json row() const {
    return {{"blur", moves ? "motion" : "defocus"}, {"blur_area", blurArea}, {"samples", samples}};
  }

  bool moves;
  int blurArea, samples;
};

/// Balls before a wall that covers every pixel: small primitives, and large ones behind them.
std::vector<Object> ballsBeforeAWall(double reach) {
  constexpr double kPixelsForEachBall = 1200;
  const auto material = std::make_shared<const Material>();
  std::vector<Object> objects;
  const auto add = [&](Shape shape, const Mat4d& turn, double size, const Vec3d& place) {
    Object& object = objects.emplace_back();
    object.shape = shape;
    object.material = material;
    object.objectToWorld = turn * Mat4d().setScale(size) * Mat4d().setTranslation(place);
  };
  add(Shape::kPlane, Mat4d().setAxisAngle(Vec3d(1, 0, 0), radians(90.0)), reach, Vec3d(0));
  Random random(1);
  for (int i = 0; i < int(4 * reach * reach / kPixelsForEachBall); ++i) {
    const Vec3d place{random.between(-1, 1) * reach, random.between(-1, 1) * reach, random.between(20, 60)};
    add(Shape::kSphere, {}, random.between(6, 18), place);
  }
  return objects;
}

Camera cameraFor(const Setting& setting, int frameSide) {
  Camera camera;
  const double speed = setting.moves ? setting.blurArea / (camera.shutterClose - camera.shutterOpen) : 0;
  const auto poseAt = [=](double time) {
    const Vec3d target(speed * time, 0, 0);
    return CameraPose{lookAt(target + Vec3d(0, 0, kWallDepth), target, {0, 1, 0}), Vec2d(kWallDepth),
                      Vec2d(frameSide / 2.0)};
  };
  camera.pose = speed > 0 ? Motion<CameraPose>(poseAt, {}) : poseAt(0);
  // Focused halfway, the wall's circle of confusion is as wide as the lens.
  camera.focusDistance = kWallDepth / 2;
  camera.apertureRadius = setting.moves ? 0 : std::sqrt(setting.blurArea / std::numbers::pi);
  return camera;
}

Scene sceneFor(const Setting& setting, const ShadingStudyPlan& plan) {
  Scene scene;
  scene.image.width = scene.image.height = plan.frameSide;
  scene.image.samples = setting.samples;
  scene.image.filter = PixelFilter::ofType(PixelFilter::Type::kBox);
  // As in the paper: the nearest point of a grid that blur does not coarsen.
  scene.render.shading = RenderSettings::Shading::kDecoupled;
  scene.render.interpolation = RenderSettings::Interpolation::kFlat;
  scene.render.blurCoarsening = 0;
  scene.camera = cameraFor(setting, plan.frameSide);
  scene.objects = ballsBeforeAWall((plan.frameSide + plan.blurAreas.back()) / 2.0 + 8);
  return scene;
}

Json shadingRateRow(const Setting& setting, const ShadingCacheSettings& cache, const ShadingStudyPlan& plan) {
  Scene scene = sceneFor(setting, plan);
  scene.render.shadingCache = cache;
  Picture picture(scene.image.dataWindow());
  // One region, since a cache serves no more than that.
  const FrameStats stats =
      Engine(Engine::kCallersThreads, {.regionSamples = plan.frameSide * plan.frameSide * setting.samples})
          .render(scene, picture);
  double covered = 0;
  for (const Rgba& pixel : picture.pixels) covered += pixel.a;

  const double rate = double(stats.counters.shadingSamples) / covered;
  Json row = setting.row();
  row.update({{"cache", cache.scope == Scope::kGlobal ? "global" : "tile"},
              {"cache_size", cache.size},
              {"rate", rate},
              {"savings", setting.samples / rate}});
  return row;
}

Json binSpreadRow(const Setting& setting, const ShadingStudyPlan& plan) {
  const int tileSide = ShadingCacheSettings::tileSide(setting.samples);
  Json row = setting.row();
  row.update({{"tile_side", tileSide}, {"spread", measureBinSpread(sceneFor(setting, plan), tileSide)}});
  return row;
}

template <class Case, class RowOf>
Json rowsOf(const std::vector<Case>& cases, RowOf rowOf) {
  std::vector<Json> rows(cases.size());
  tbb::parallel_for(size_t{0}, cases.size(), [&](size_t i) { rows[i] = rowOf(cases[i]); });
  return rows;
}

}  // namespace

ShadingStudyPlan ShadingStudyPlan::full() {
  return {.frameSide = 256,
          .samples = {9, 25, 64},
          .blurAreas = {0, 4, kModerateBlur, 32, 64, 128},
          .cacheSizes = {4, 16, 64, 128, 256, 1024, kUsualCacheSize, 65536}};
}

ShadingStudyPlan ShadingStudyPlan::quick() {
  return {.frameSide = 88,
          .samples = {9, 64},
          .blurAreas = {0, kModerateBlur, 48},
          .cacheSizes = {16, 128, kUsualCacheSize}};
}

Json runShadingExperiments(const ShadingStudyPlan& plan) {
  std::vector<Setting> settings;
  for (const bool moves : {false, true}) {
    for (const int samples : plan.samples) {
      for (const int blurArea : plan.blurAreas) settings.push_back({moves, blurArea, samples});
    }
  }
  std::vector<std::pair<Setting, ShadingCacheSettings>> renders;
  for (const Setting& setting : settings) {
    for (const int size : plan.cacheSizes) {
      if (size != ShadingStudyPlan::kUsualCacheSize && setting.blurArea != ShadingStudyPlan::kModerateBlur) continue;
      for (const Scope scope : {Scope::kGlobal, Scope::kTile}) renders.push_back({setting, {scope, size}});
    }
  }
  return {{"shading_study",
           {{"frame_side", plan.frameSide},
            {"cache_size", ShadingStudyPlan::kUsualCacheSize},
            {"blur_area", ShadingStudyPlan::kModerateBlur}}},
          {"shading_rate",
           rowsOf(renders, [&](const auto& each) { return shadingRateRow(each.first, each.second, plan); })},
          {"bin_spread", rowsOf(settings, [&](const Setting& each) { return binSpreadRow(each, plan); })}};
}

}  // namespace olema
