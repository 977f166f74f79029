#include "app/render/passes/pass_frames.h"

namespace olema {
namespace {

/// Whether it is diced as its sharp twin is. Their samples still differ.
bool isStill(const Scene& scene) {
  const Camera& camera = scene.camera;
  return camera.apertureRadius == 0 && camera.rollingShutter == 0 && camera.midShutter() == 0 && !camera.pose.moves() &&
         std::ranges::none_of(scene.objects, &Object::moves);
}

bool isTooCoarseForUvs(const Instance* instance) {
  if (instance == nullptr) return false;
  return instance->rate().flat > 0 || (instance->isSeamless() && instance->topology().mesh().uvs.empty());
}

}  // namespace

PassFrames::PassFrames(const PreparedFrame& picture, FrameCaches& caches, const RenderTuning& tuning)
    : picture_(picture) {
  const Scene& scene = picture.scene();
  RenderTuning ownRasterizer = tuning;
  ownRasterizer.makeRasterizer = nullptr;
  if (scene.sharp && (scene.image.has(Pass::kSharp) || !isStill(scene))) {
    sharp_ = std::make_unique<PreparedFrame>(*scene.sharp, caches, ownRasterizer);
  }
  const bool needsOwnUvs = scene.image.has(Pass::kUv) && std::ranges::any_of(sharp().instances(), isTooCoarseForUvs);
  if (needsOwnUvs ||
      (scene.render.shading != RenderSettings::Shading::kVertex && std::ranges::any_of(scene.image.passes, isData))) {
    forData_ = forData(sharp().scene());
    for (Object& object : forData_->objects) object.purpose = needsOwnUvs ? Object::Purpose::kUvPass : object.purpose;
    finelyDiced_ = std::make_unique<PreparedFrame>(*forData_, caches, ownRasterizer);
  }
  if (scene.next) next_ = std::make_unique<NeighbourFrame>(finelyDiced(), *scene.next, caches, ownRasterizer);
  if (scene.previous) {
    previous_ = std::make_unique<NeighbourFrame>(finelyDiced(), *scene.previous, caches, ownRasterizer);
  }
  if (!scene.image.has(Pass::kCryptomatte)) return;
  for (const std::string& name : matteNames(scene.objects)) cryptomatteIds_.push_back(cryptomatteId(name));
}

void PassFrames::traceLight(FrameCaches& caches, const RenderControl& control, WorkStats& workStats) {
  if (!sharp_ || !image().has(Pass::kSharp)) return;
  if (isStill(picture_.scene()) && !picture_.lights().moves()) return sharp_->shareLightOf(picture_);
  sharp_->traceLight(caches, control, workStats);
}

}  // namespace olema
