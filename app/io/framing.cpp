#include "app/io/framing.h"

#include <cmath>

namespace olema {
namespace {

constexpr int kMaxFramesTried = 25;
/// The share of the picture's width or height that is filled. The rest allows for the frames that were not tried.
constexpr double kFill = 0.9;

/// Every vertex that a face uses, in the world, at frames spread over the range.
template <class Visit>
void forEachPoint(const AnimatedScene& scene, int lastFrame, Visit visit) {
  const int tried = std::min(lastFrame, kMaxFramesTried);
  std::vector<bool> used;
  for (int i = 0; i < tried; ++i) {
    const auto frame = int(1 + int64_t(lastFrame - 1) * i / std::max(tried - 1, 1));
    for (const Object& object : scene.surfaces({frame, 0, 0})) {
      if (!object.mesh) continue;
      const Mat4d toWorld = object.objectToWorld.at(0);
      const auto pose = object.pose.at(0);
      const std::vector<Vec3f>& positions = (pose ? *pose : object.mesh->rest).positions;
      used.assign(positions.size(), false);
      for (const int vertex : object.mesh->cornerVertices) used[vertex] = true;
      for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
        if (used[vertex]) visit(Vec3d(positions[vertex]) * toWorld);
      }
    }
  }
}

/// How far a camera must back away from the centre to see a point that is `offset` from it.
class Retreat {
 public:
  Retreat(const AnimatedScene& scene, const Vec3d& towardsCamera)
      : back_(towardsCamera), right_(Vec3d(0, 1, 0).cross(back_).normalized()), up_(back_.cross(right_)) {
    const double focal = scene.camera.focal(1, 0, scene.image) / kFill;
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
  Imath::Box3d box;
  forEachPoint(scene, lastFrame, [&](const Vec3d& point) { box.extendBy(point); });
  if (box.isEmpty() || box.size().length() < 1e3 * kPositive.low) return {};
  Framing framing{box.center(), box.size().length() / 2, 0};

  const Retreat retreat(scene, towardsCamera);
  forEachPoint(scene, lastFrame, [&](const Vec3d& point) {
    const Vec3d offset = point - framing.centre;
    framing.distance = std::max(framing.distance, turns ? retreat.fromAllSides(offset) : retreat.fromOneSide(offset));
  });
  return framing;
}

}  // namespace olema
