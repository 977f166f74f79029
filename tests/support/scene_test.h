// What the tests of scene reading share: a folder to work in, and ways to look at what was read.
#pragma once

#include <gmock/gmock.h>

#include <memory>
#include <string>
#include <vector>

#include "app/scene/scene_file.h"
#include "tests/support/scratch_folder.h"

namespace olema {

inline const std::string kBall = "objects:\n  - name: ball\n    shape: sphere\n";

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;
using testing::StartsWith;

/// Matches a vector of any precision.
inline auto isAt(double x, double y, double z) {
  const auto coordinates = [](const auto& point) { return std::vector<double>{point.x, point.y, point.z}; };
  return testing::ResultOf(coordinates, testing::Pointwise(testing::DoubleNear(1e-4), std::vector{x, y, z}));
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string errorFrom(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

/// Where a point of an object's space is in the world.
inline Vec3d placed(const Object& object, const Vec3d& point, double time = 0) {
  return point * object.objectToWorld.at(time);
}

/// Where a vertex is in the world.
inline Vec3d vertexOf(const Object& object, int vertex, double time = 0) {
  const auto pose = object.pose.at(time);
  return placed(object, (pose ? *pose : object.mesh->rest).positions.at(vertex), time);
}

/// A point's pixel, and its depth.
inline Vec3d seenAt(const Scene& scene, const Vec3d& point, double time = 0) {
  const CameraPose pose = scene.camera.pose.at(time);
  const Vec3d seen = point * pose.worldToCamera;
  const Vec2d pixel = pose.focal * Vec2d(seen.x, seen.y) / seen.z + pose.principalPoint;
  return {pixel.x, pixel.y, seen.z};
}

inline const std::string kTriangleObj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

class SceneTest : public testing::Test {
 protected:
  /// Each of `changes` is `PATH=YAML`.
  std::unique_ptr<SceneFile> open(const std::string& path, const std::vector<std::string>& changes = {}) {
    SceneOptions options{{}, {"auto", "nomotion", "interval"}, "", [this](auto& text) { warnings.push_back(text); }};
    for (const std::string& change : changes) {
      const size_t equals = change.find('=');
      options.overrides.push_back({change.substr(0, equals), change.substr(equals + 1), "--set"});
    }
    return std::make_unique<SceneFile>(path, options);
  }

  std::unique_ptr<SceneFile> load(const std::string& yaml, const std::vector<std::string>& changes = {}) {
    putFile("scene.yaml", yaml);
    return open("scene.yaml", changes);
  }

  /// The scene outlives its file, as a frame that is still rendering may.
  Scene sceneOf(const std::string& yaml, int frame = 1) { return load(yaml)->at(frame); }
  Object objectOf(const std::string& object, int frame = 1) {
    return sceneOf("objects: [" + object + "]", frame).objects.at(0);
  }
  std::string errorIn(const std::string& yaml, const std::vector<std::string>& changes = {}) {
    return errorFrom([&] { return load(yaml, changes)->at(1); });
  }

  std::vector<std::string> warnings;

 private:
  ScratchFolder folder_;
};

}  // namespace olema
