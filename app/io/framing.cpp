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

}  // namespace

Framing frameScene(const AnimatedScene& scene, int lastFrame, double elevation) {
  Imath::Box3d box;
  forEachPoint(scene, lastFrame, [&](const Vec3d& point) { box.extendBy(point); });
  if (box.isEmpty() || box.size().length() < 1e3 * kPositive.low) return {};
  Framing framing{box.center(), box.size().length() / 2, 0};

  // Seen from all sides a point is a circle, and the camera backs away until each side of the view touches it.
  const double focal = scene.camera.focal(1, 0, scene.image) / kFill;
  const double perWidth = focal / (scene.image.width / 2.0), perHeight = focal / (scene.image.height / 2.0);
  const double sine = std::sin(radians(elevation)), cosine = std::cos(radians(elevation));
  const double sideways = std::hypot(perWidth, cosine);
  forEachPoint(scene, lastFrame, [&](const Vec3d& point) {
    const Vec3d offset = point - framing.centre;
    const double across = std::sqrt(offset.x * offset.x + offset.z * offset.z);
    const double top = offset.y * cosine * perHeight + across * std::abs(cosine - sine * perHeight);
    const double bottom = -offset.y * cosine * perHeight + across * (cosine + sine * perHeight);
    framing.distance = std::max(framing.distance, offset.y * sine + std::max({across * sideways, top, bottom}));
  });
  return framing;
}

}  // namespace olema
