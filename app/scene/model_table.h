// The models of a scene, each loaded once however many objects name it.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "app/image/read/image_file.h"
#include "app/model/asset_cache.h"
#include "app/model/model.h"
#include "app/scene/field.h"

namespace olema {

/// Collects what the objects ask for, so that all the files can then be read at once.
class ModelTable {
 public:
  /// `images` must outlive it. `assets` may be null, and need only last through `load`.
  ModelTable(InputPath scenePath, ImageTable& images, AssetCache* assets, Warn warn)
      : scenePath_(std::move(scenePath)), images_(images), assets_(assets), warn_(std::move(warn)) {}

  enum class Format { kInline, kObj, kGltf, kPly, kStl, kUnknown };
  static constexpr const char* kEndings = ".obj, .gltf, .glb, .ply or .stl";
  static Format formatOf(const std::string& fileName);
  static Format formatOf(Field mesh) {
    return mesh.isScalar() ? formatOf(mesh.text()) : mesh.isMap() ? Format::kInline : Format::kUnknown;
  }

  /// The index of the model that an object's `mesh` names or spells out. Only a glTF file takes the other two.
  int add(Field mesh, Field animation, Field variant);
  using ReadListed = std::unique_ptr<Model> (*)(Field, const InputPath& scenePath);
  /// The same for geometry that `read` makes of a map.
  int addListed(Field geometry, ReadListed read);
  /// In parallel, while the fields still exist. Of several mistakes, the first in the scene is thrown.
  void load(double framesPerSecond);

  [[nodiscard]] const InputPath& scenePath() const { return scenePath_; }
  [[nodiscard]] const std::vector<std::shared_ptr<const Model>>& models() const { return models_; }
  /// The values that name a file.
  [[nodiscard]] const std::vector<const YamlNode*>& fileNames() const { return fileNames_; }

 private:
  /// Either a mesh, or an animation and a variant of the model at `base`.
  struct Request {
    Field mesh, animation, variant;
    int base;
    ReadListed readListed = nullptr;
  };

  int addMesh(Field mesh);
  [[nodiscard]] std::shared_ptr<const Model> findMesh(const Request& request, double framesPerSecond) const;
  [[nodiscard]] std::unique_ptr<Model> loadMesh(Field mesh, const InputPath& path, ImageTable& images,
                                                double framesPerSecond) const;

  InputPath scenePath_;
  ImageTable& images_;
  AssetCache* assets_;
  Warn warn_;
  std::vector<Request> requests_;
  std::vector<const YamlNode*> fileNames_;
  std::map<std::pair<const YamlNode*, ReadListed>, int> byNode_;
  std::unordered_map<std::string, int> byName_, byPath_;
  std::map<std::tuple<int, std::optional<std::string>, std::optional<std::string>>, int> byChoices_;
  std::vector<std::shared_ptr<const Model>> models_;
};

}  // namespace olema
