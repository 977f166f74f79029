// Geometry that a scene gives as lists of numbers: what meshes, curves and points have in common.
#pragma once

#include "app/model/model.h"
#include "app/scene/geometry/keyed_list.h"

namespace olema {

class ListedModel : public Model {
 public:
  void addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const override;
  [[nodiscard]] bool isCage(const Exposure& /*exposure*/) const override { return isCage_; }
  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& exposure) const override;
  [[nodiscard]] Hash hash(const Exposure& exposure) const override;

 protected:
  explicit ListedModel(InputPath scenePath) : scenePath_(std::move(scenePath)) {}

  [[nodiscard]] size_t vertexCount() const { return mesh_->rest.positions.size(); }

  // These may be keyed. The positions come first.
  void readPositions(Field field);
  /// `count` of them, one for each of `what`.
  void readNormals(Field field, size_t count, const char* what);
  /// `scale` makes radii of the numbers.
  void readRadii(Field field, float scale);

  void readColors(Field field);
  /// `count` rows, one for each of `what`; or any number, if that is 0.
  std::shared_ptr<const NumberRows> read(Field field, const RowForm& form, size_t count = 0, const char* what = "");
  /// Whole numbers, in one row or in many.
  std::vector<int> readIntegers(Field field, const RowForm& form, size_t* width = nullptr);
  /// Where each run of a list of `total` starts, and the last ends. `field` gives one length for all, or one for each.
  std::vector<int> readStarts(Field field, int shortest, size_t total, const char* what);

  std::shared_ptr<Mesh> mesh_ = std::make_shared<Mesh>();
  bool isCage_ = false;

 private:
  [[nodiscard]] Assets assets(const Exposure& exposure) const;

  InputPath scenePath_;
  Vec3d origin_;
  std::optional<KeyedList> positions_, normals_, radii_;
  float radiusScale_ = 1;
  Assets unkeyed_;
};

std::unique_ptr<Model> readListedMesh(Field mesh, const InputPath& scenePath);
std::unique_ptr<Model> readCurves(Field curves, const InputPath& scenePath);
std::unique_ptr<Model> readPoints(Field points, const InputPath& scenePath);

}  // namespace olema
