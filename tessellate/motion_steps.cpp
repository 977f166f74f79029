#include "tessellate/motion_steps.h"

#include <vector>

namespace olema {
namespace {

/// A little under half a pixel, since the probes miss the very worst instant.
constexpr double kTolerance = 0.4 * kSubpixels;
/// Of a mesh that deforms, about this many vertices are followed.
constexpr size_t kFollowedVertices = 4096;

using Points = std::vector<Vec3d>;

/// Follows the points of an object that may stray farthest.
class Paths {
 public:
  Paths(const Object& object, const Box3f& box, const Shot& shot) : object_(object), shot_(shot) {
    if (object.pose.moves()) return;
    for (int i = 0; i < 8; ++i) {
      fixed_.emplace_back((i & 1 ? box.max : box.min).x, (i & 2 ? box.max : box.min).y, (i & 4 ? box.max : box.min).z);
    }
    // The corners of a floor are far away, and barely move.
    const double middle = shot.camera.midShutter();
    const Vec3f eye(shot.camera.eye() * object.objectToWorld.at(middle).inverse());
    Vec3f nearest;
    for (int axis = 0; axis < 3; ++axis) nearest[axis] = std::clamp(eye[axis], box.min[axis], box.max[axis]);
    if (nearest != eye) fixed_.emplace_back(nearest);
  }

  /// In raster space.
  [[nodiscard]] Points at(double shutterFraction) const {
    const double time = shot_.camera.timeAt(shutterFraction);
    Points points = fixed_;
    if (const std::shared_ptr<const Pose> pose = object_.pose.moves() ? object_.pose.at(time) : nullptr) {
      const size_t count = pose->positions.size();
      for (size_t i = 0; i < count; i += count / kFollowedVertices + 1) points.emplace_back(pose->positions[i]);
    }
    const Mat4d toRaster = object_.objectToWorld.at(time) * shot_.worldToRaster(time);
    for (Vec3d& point : points) point *= toRaster;
    return points;
  }

  /// Whether straight lines between the points at two shares of the exposure are right at a third.
  [[nodiscard]] bool isStraight(const Points& from, const Points& to, double fraction, double shutterFraction) const {
    const Points truth = at(shutterFraction);
    for (size_t i = 0; i < truth.size(); ++i) {
      if ((seen(from[i] + (to[i] - from[i]) * fraction) - seen(truth[i])).length() > kTolerance) return false;
    }
    return true;
  }

  /// Those that the camera's warp needs, which bends paths that are straight before it.
  [[nodiscard]] float stepsForWarp() const {
    const Warp& warp = shot_.projection.warp();
    if (warp.isIdentity()) return 0;
    const Points from = at(0), middle = at(0.5), to = at(1);
    float most = 0;
    for (size_t i = 0; i < from.size(); ++i) {
      for (const Vec3d& end : {from[i], to[i]}) {
        const auto pixels = float((seen(end) - seen(middle[i])).length() / kSubpixels);
        most = std::max(most, 2 * warp.stepsFor(pixels, float(std::abs(end.z - middle[i].z))));
      }
    }
    return most;
  }

 private:
  [[nodiscard]] Vec3d seen(const Vec3d& p) const {
    const Projection& projection = shot_.projection;
    const double depth = p.z * projection.perspective() + projection.setBack();
    return Vec3d(p.x, p.y, depth * projection.viewRadius()) / shot_.distanceOf(Vec3f(p));
  }

  const Object& object_;
  const Shot& shot_;
  Points fixed_;
};

bool areEnough(int steps, const Paths& paths, const std::vector<double>& keyFractions) {
  Points from = paths.at(0);
  for (int step = 0; step < steps; ++step) {
    Points to = paths.at(double(step + 1) / steps);
    // Irrational, so that no whole number of turns looks like standing still; and two, for a path shaped like an S.
    std::vector<double> fractions{0.4142135624, 0.7320508076};
    for (const double shutterFraction : keyFractions) {
      if (const double fraction = shutterFraction * steps - step; fraction > 0 && fraction < 1) {
        fractions.push_back(fraction);
      }
    }
    for (const double fraction : fractions) {
      if (!paths.isStraight(from, to, fraction, (step + fraction) / steps)) return false;
    }
    from = std::move(to);
  }
  return true;
}

}  // namespace

int motionStepsFor(const Object& object, const Box3f& box, const Shot& shot) {
  const double open = shot.camera.shutterOpen, exposure = shot.camera.shutterClose - open;
  if (exposure == 0 || !(object.moves() || shot.camera.pose.moves())) return 0;
  if (shot.settings.motionSteps) return *shot.settings.motionSteps;

  std::vector<double> keyFractions;
  for (const auto* times : {&object.objectToWorld.keyTimes(), &object.pose.keyTimes(), &shot.camera.pose.keyTimes()}) {
    for (const double time : *times) keyFractions.push_back((time - open) / exposure);
  }
  const Paths paths(object, box, shot);
  int steps = 1;
  const float forWarp = paths.stepsForWarp();
  while (steps < RenderSettings::kMaxMotionSteps &&
         (float(steps) < forWarp || !areEnough(steps, paths, keyFractions))) {
    steps *= 2;
  }
  return steps;
}

}  // namespace olema
