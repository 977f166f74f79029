#include "app/library/annotations.h"

#include <nlohmann/json.hpp>
#include <set>

namespace olema {
namespace {

using Json = nlohmann::ordered_json;

/// For column vectors.
Json rowsOf(const Mat4d& matrix) {
  Json rows;
  // Adding 0 makes -0 plain.
  for (int row = 0; row < 4; ++row) {
    rows.push_back({matrix[0][row] + 0.0, matrix[1][row] + 0.0, matrix[2][row] + 0.0, matrix[3][row] + 0.0});
  }
  return rows;
}

Json boxOf(const PixelCount& pixels) {
  const Rect& box = pixels.box;
  return pixels.count > 0 ? Json{box.x0, box.y0, box.x1, box.y1} : Json();
}

/// In OpenCV's conventions, whose pixels have their centres at whole numbers.
Json describeView(const Scene& scene) {
  const CameraPose pose = scene.camera.givenPose(0);
  const Vec2d centre = pose.principalPoint - Vec2d(0.5);
  const auto& numbers = scene.camera.distortion;
  const bool isRational = numbers[5] != 0 || numbers[6] != 0 || numbers[7] != 0;
  return {{"frame", scene.frame},
          {"resolution", {scene.image.width, scene.image.height}},
          {"K", {{pose.focal.x, 0.0, centre.x}, {0.0, pose.focal.y, centre.y}, {0.0, 0.0, 1.0}}},
          {"distortion", std::vector(numbers.begin(), numbers.begin() + (isRational ? 8 : 5))},
          {"orthographic", scene.camera.isOrthographic()},
          {"world_to_camera", rowsOf(pose.worldToCamera)}};
}

}  // namespace

std::string annotate(const SceneFile& scene, const Scene& sharp, Renderer& renderer, const RenderControl& control) {
  const std::vector<SceneEntry> entries = scene.entriesOf(sharp);
  std::vector<ObjectRange> groups(entries.size());
  std::ranges::transform(entries, groups.begin(), &SceneEntry::surfaces);
  const std::vector<Coverage> coverages = renderer.measure(sharp, groups, control);

  Json all = describeView(sharp);
  Json& objects = all["objects"] = Json::array();
  for (size_t i = 0; i < entries.size(); ++i) {
    std::set<uint32_t> ids;
    for (size_t surface = groups[i].begin; surface < groups[i].end; ++surface) ids.insert(sharp.objects[surface].id);
    const auto& [seen, whole] = coverages[i];
    objects.push_back({{"name", entries[i].name},
                       {"ids", ids},
                       {"matrix", rowsOf(entries[i].toWorld)},
                       {"box", boxOf(seen)},
                       {"pixels", seen.count},
                       {"full_box", boxOf(whole)},
                       {"full_pixels", whole.count}});
  }
  return all.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace olema
