#include "shade/trace/trace_view.h"

#include "shade/trace/sampling.h"

namespace olema {

namespace {

/// The camera without its distortion, for a picture of `frame`.
Camera pinholeFor(Camera camera, const Rect& frame) {
  if (!camera.distorts()) return camera;
  camera.distortion = {};
  const auto poseAt = [pose = camera.pose, frame](double time) {
    CameraPose moved = pose.at(time);
    moved.principalPoint -= Vec2d(frame.x0, frame.y0);
    return moved;
  };
  camera.pose = camera.pose.moves() ? Motion<CameraPose>(poseAt, camera.pose.keyTimes()) : poseAt(0);
  return camera;
}

}  // namespace

TraceView::TraceView(const Camera& camera, const Projection& projection)
    : TraceView(pinholeFor(camera, projection.warp().pinholeFrame()), projection.warp().pinholeFrame()) {}

TraceView::TraceView(const Camera& camera, const Rect& frame)
    : projection_(camera, frame.width(), frame.height()),
      size_(float(frame.width()), float(frame.height())),
      centre_(projection_.centre()),
      eye_(camera.eye()),
      shutterRamp_(float(camera.shutterRamp)),
      moves_(camera.pose.moves() && camera.shutterClose > camera.shutterOpen) {
  const auto toRasterAt = [&](double time) {
    return Mat4d().setTranslation(eye_) * projection_.worldToRaster(camera.pose.at(camera.timeAt(time)));
  };
  for (int step = 0; step <= kSteps; ++step) {
    const Mat4d toRaster = toRasterAt(double(step) / kSteps);
    fromWorld_.emplace_back(toRaster);
    toWorld_.emplace_back(toRaster.inverse());
  }
  toRaster_ = fromWorld_[kSteps / 2];
  firstToRaster_ = fromWorld_.front();
  lastToRaster_ = fromWorld_.back();
  midToWorld_ = toWorld_[kSteps / 2];
  if (camera.isOrthographic()) forward_ = Vec3f(camera.forward());
}

TraceView TraceView::frozenAt(float time, float duration) const {
  const auto keyAt = [](float when) { return size_t(std::lrint(when * kSteps)); };
  TraceView frozen = *this;
  frozen.frozenAt_ = time;
  frozen.span_ = {time - duration / 2, time + duration / 2};
  if (!moves_) return frozen;
  frozen.toRaster_ = fromWorld_[keyAt(time)];
  frozen.firstToRaster_ = fromWorld_[keyAt(frozen.span_.low)];
  frozen.lastToRaster_ = fromWorld_[keyAt(frozen.span_.high)];
  frozen.midToWorld_ = toWorld_[keyAt(time)];
  frozen.pinhole_ = frozen.midToWorld_.origin;
  if (forward_) frozen.forward_ = unit(frozen.midToWorld_.z);
  return frozen;
}

Vec2f TraceView::blurOf(const Vec3f& from, const Vec3f& to) const {
  const Vec3f first = firstToRaster_(from), last = lastToRaster_(to);
  const auto seen = [&](const Vec3f& raster) { return Vec3f(raster.x, raster.y, 0) / projection_.divisorAt(raster.z); };
  const float defocus = 2 * std::abs(projection_.shift(2 / std::max(first.z + last.z, projection_.nearClip())));
  return Vec2f(defocus, lengthOf(seen(last) - seen(first)) * projection_.scan().exposure) / kSubpixels;
}

[[gnu::flatten]] void TraceView::raysThrough(const Lanes<Vec2f>& pixels, Ray* rays) const {
  Lanes<Vec3f> origins, directions;
  Lanes<Vec2f> ends;
  forEachRay([&](int i) {
    const Ray ray = rayFrom(midToWorld_, pixels[i], Vec2f(0), 0);
    origins.set(i, ray.origin);
    directions.set(i, ray.direction);
    ends.set(i, {ray.far, ray.near});
  });
  for (int i = 0; i < kRayLanes; ++i) rays[i] = {origins[i], directions[i], now(), ends[i].x, ends[i].y};
}

Ray TraceView::rayThrough(const Vec2f& pixel, float exposure, const Vec2f& lens) const {
  const float time = timeAt(exposure, pixel.y), along = time * float(toWorld_.size() - 1);
  const Affine toWorld = toWorld_[size_t(along)].towards(toWorld_[size_t(along) + 1], along - std::floor(along));
  return rayFrom(toWorld, pixel, toDisc(lens) * Vec2f(1, projection_.lensAspect()), time);
}

Ray TraceView::rayFrom(const Affine& toWorld, const Vec2f& pixel, const Vec2f& lens, float time) const {
  const Vec2f start = lens * -projection_.shiftPerInverseDepth();
  const Vec2f slope = slopeOf(pixel) * projection_.perspective() - lens * projection_.shiftAtInfinity();
  const Vec3f perDepth = toWorld.ofDirection({slope.x, slope.y, 1});
  const float length = lengthOf(perDepth);
  return {toWorld(Vec3f(start.x, start.y, 0) + startOf(pixel)), perDepth / length, time, projection_.farClip() * length,
          projection_.nearClip() * length};
}

}  // namespace olema
