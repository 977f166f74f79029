#include "app/scene/framing.h"

#include <tbb/parallel_for.h>

#include <cmath>
#include <functional>

namespace olema {
namespace {

constexpr int kMaxFramesTried = 25;
/// The fraction of the picture's width or height that is filled. The rest allows for the frames that were not tried.
constexpr double kFill = 0.9;

/// The box round `place(point)` of every point, at frames spread over the range.
template <class Place>
Imath::Box3d boxOverTime(const AnimatedScene& scene, int lastFrame, Place place) {
  std::vector<Imath::Box3d> boxes(std::min(lastFrame, kMaxFramesTried));
  tbb::parallel_for(size_t(0), boxes.size(), [&](size_t i) {
    const auto frame = int(1 + (lastFrame - 1) * i / std::max<size_t>(boxes.size() - 1, 1));
    Imath::Box3d box;
    forEachPoint(scene.surfaces({frame, 0, 0}), [&](const Vec3d& point) { box.extendBy(place(point)); });
    boxes[i] = box;
  });
  Imath::Box3d all;
  for (const Imath::Box3d& box : boxes) all.extendBy(box);
  return all;
}

/// How far a camera must back away from the centre to see a point that is `offset` from it.
class Retreat {
 public:
  Retreat(const AnimatedScene& scene, const Vec3d& towardsCamera)
      : back_(towardsCamera), right_(Vec3d(0, 1, 0).cross(back_).normalized()), up_(back_.cross(right_)) {
    // An orthographic camera need only stand clear of the model.
    const double focal =
        scene.camera.orthographicHeight ? scene.image.height : scene.camera.focal(1, 0, scene.image) / kFill;
    perWidth_ = focal / (scene.image.width / 2.0);
    perHeight_ = focal / (scene.image.height / 2.0);
  }

  [[nodiscard]] double fromOneSide(const Vec3d& offset) const {
    return offset.dot(back_) +
           std::max(std::abs(offset.dot(right_)) * perWidth_, std::abs(offset.dot(up_)) * perHeight_);
  }

  /// Seen from all sides a point is a circle, which each edge of the view may touch.
  [[nodiscard]] double fromAllSides(const Vec3d& offset) const {
    const double sine = back_.y, cosine = up_.y;
    const double radius = std::sqrt(offset.x * offset.x + offset.z * offset.z);
    const double sides = radius * std::sqrt(perWidth_ * perWidth_ + cosine * cosine);
    const double top = offset.y * cosine * perHeight_ + radius * std::abs(cosine - sine * perHeight_);
    const double bottom = -offset.y * cosine * perHeight_ + radius * std::abs(cosine + sine * perHeight_);
    return offset.y * sine + std::max({sides, top, bottom});
  }

 private:
  Vec3d back_, right_, up_;
  double perWidth_, perHeight_;  ///< The depth that each unit to the side, or above, needs.
};

}  // namespace

Framing frameScene(const AnimatedScene& scene, int lastFrame, const Vec3d& towardsCamera, bool turns) {
  const Imath::Box3d box = boxOverTime(scene, lastFrame, std::identity());
  if (box.isEmpty() || box.size().length() < 1e3 * kPositive.low) return {};

  const Vec3d centre = box.center();
  const Retreat retreat(scene, towardsCamera);
  const Imath::Box3d distances = boxOverTime(scene, lastFrame, [&](const Vec3d& point) {
    return Vec3d(turns ? retreat.fromAllSides(point - centre) : retreat.fromOneSide(point - centre));
  });
  return {centre, box.size().length() / 2, distances.max.x};
}

}  // namespace olema
