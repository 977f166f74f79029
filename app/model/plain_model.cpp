#include "app/model/plain_model.h"

#include "app/model/formula.h"

namespace olema {
namespace {

class PlainModel : public Model {
 public:
  PlainModel(const InputPath& path, const SourceLocation& askedAt, ParsePlainMesh parse, ImageTable& images)
      : path_(path.absolute()) {
    const FileBytes file(path, askedAt);
    hash_ = Hash::of(file.bytes());
    if (file.bytes().starts_with(kGitLfsPointer)) throw InputError({path.name(), 0, 0, ""}, kGitLfsMistake);
    PlainMesh parsed = parse(file.bytes(), path.name());
    if (parsed.mesh.faceCount() == 0) throw InputError(askedAt, path.name() + " has no faces");
    mesh_ = std::make_shared<Mesh>(std::move(parsed.mesh));
    origin_ = parsed.origin;
    for (const std::string& name : parsed.textures) {
      const auto& picture = pictures_.emplace_back(images.at(path.neighbourAsSaved(name)));
      const PlacedTexture placed{
          {.image = picture, .namedAt = {path.name(), 0, 0, "TextureFile"}, .ignoresAlpha = true}};
      materials_.push_back(std::make_shared<Material>(Material{.baseColor = Formula::texture(placed, Channels::kRgb)}));
    }
    if (materials_.empty()) materials_.push_back(paintedMaterialOf(*mesh_));
  }

  void addObjects(const Exposure& /*exposure*/, Object instance, std::vector<Object>& objects) const override {
    instance.mesh = mesh_;
    instance.origin = origin_;
    addSubsets(std::move(instance), materials_, objects);
  }

  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& /*exposure*/) const override {
    return {path_};
  }
  [[nodiscard]] Hash hash(const Exposure& /*exposure*/) const override { return hash_; }
  [[nodiscard]] Assets materialAssets(const Exposure& /*exposure*/) const override {
    Assets assets;
    for (const auto& picture : pictures_) assets.push_back(picture->asset());
    return assets;
  }

 private:
  std::filesystem::path path_;
  Hash hash_;
  std::shared_ptr<const Mesh> mesh_;
  Vec3d origin_;
  ImageFiles pictures_;
  std::vector<std::shared_ptr<const Material>> materials_;
};

}  // namespace

std::unique_ptr<Model> loadPlainModel(const InputPath& path, const SourceLocation& askedAt, ParsePlainMesh parse,
                                      ImageTable& images) {
  return std::make_unique<PlainModel>(path, askedAt, parse, images);
}

}  // namespace olema
