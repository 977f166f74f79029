// What an object's `mesh` stands for, whatever kind of file it came from.
#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "app/file/asset.h"
#include "app/file/text.h"
#include "app/model/exposure.h"
#include "core/scene/scene.h"

namespace olema {

/// In a scene, counting the parts of its models.
constexpr size_t kMaxObjects = 1'000'000;

using Warn = std::function<void(const SourceLocation&, const std::string& message)>;

/// Transforms that are each in range can still multiply to more than a float holds.
inline bool isUsableTransform(const Mat4d& matrix) {
  return std::all_of(matrix[0], matrix[0] + 16, [](double number) { return isUsableNumber(number / 1000); });
}

/// Adds a mesh with one of `materials` for each of its subsets; or whole, if the scene has given it a material.
inline void addSubsets(Object whole, std::span<const std::shared_ptr<const Material>> materials,
                       std::vector<Object>& objects) {
  if (!whole.material && materials.size() == 1) whole.material = materials.front();
  if (whole.material || materials.size() <= 1) return objects.push_back(std::move(whole));
  for (int subset = 0; subset < int(materials.size()); ++subset) {
    objects.push_back(whole);
    objects.back().subset = subset;
    objects.back().material = materials[subset];
  }
}

/// Every vertex that a face uses, in the world; or two corners of its box, if it has a radius.
template <class Visit>
void forEachPoint(const std::vector<Object>& surfaces, Visit visit) {
  for (const Object& object : surfaces) {
    if (!object.mesh || object.subset > 0) continue;
    const Mat4d toWorld = object.objectToWorld.at(0);
    const auto pose = object.pose.at(0);
    const std::vector<Vec3f>& positions = (pose ? *pose : object.mesh->rest).positions;
    std::vector<uint8_t> used(positions.size());
    for (const int vertex : object.mesh->cornerVertices) used[vertex] = 1;
    for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
      if (used[vertex] == 0) continue;
      const Vec3d reach(object.mesh->radiusIn(pose ? *pose : object.mesh->rest, int(vertex)));
      visit((Vec3d(positions[vertex]) + reach) * toWorld);
      if (reach.x > 0) visit((Vec3d(positions[vertex]) - reach) * toWorld);
    }
  }
}

/// Shared by all the objects that name it. Every member may be called from several threads at once.
class Model {
 public:
  virtual ~Model() = default;

  /// Adds the model's surfaces to `objects`. `instance` holds what the scene says of them: name, placing, subdivision,
  /// shading rate, and a material that is null if the scene gives none.
  virtual void addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const = 0;
  /// Whether it asks to be subdivided, by tags or creases of its own.
  [[nodiscard]] virtual bool isCage(const Exposure& /*exposure*/) const { return false; }

  /// Its surfaces as they are at a frame, in its own coordinates, without its materials.
  [[nodiscard]] std::vector<Object> bareSurfaces(int frame) const;
  /// Of those. Empty if it has no faces.
  [[nodiscard]] Imath::Box3d bounds(int frame) const;

  /// How many parts it has with ids of their own, which follow the instance's.
  [[nodiscard]] virtual uint32_t partCount() const { return 0; }

  /// The absolute paths of the files that an exposure needs.
  [[nodiscard]] virtual std::vector<std::filesystem::path> files(const Exposure& /*exposure*/) const { return {}; }
  /// Of the content of those files.
  [[nodiscard]] virtual Hash hash(const Exposure& /*exposure*/) const { return {}; }
  /// The further files that its own materials need.
  [[nodiscard]] virtual Assets materialAssets(const Exposure& /*exposure*/) const { return {}; }

 private:
  mutable std::mutex measuring_;
  mutable std::optional<std::pair<int, Imath::Box3d>> lastBounds_;  ///< And their frame.
};

}  // namespace olema
