#include "app/model/obj/obj_model.h"

#include <tbb/parallel_invoke.h>

#include "app/model/obj/obj_reader.h"
#include "app/model/obj/obj_surfaces.h"

namespace olema {
namespace {

class ObjModel : public Model {
 public:
  ObjModel(const InputPath& path, const SourceLocation& askedAt, std::shared_ptr<MtlLibraries> libraries)
      : path_(path) {
    const FileBytes file(path, askedAt);
    ObjFile obj;
    tbb::parallel_invoke([&] { hash_ = Hash::of(file.bytes()); }, [&] { obj = parseObj(file.bytes(), path.name()); });
    if (obj.mesh.faceCount() == 0) throw InputError(askedAt, path.name() + " has no faces (lines such as: f 1 2 3)");
    origin_ = obj.origin;
    isCage_ = obj.isCage;
    surfaces_ = std::make_unique<ObjSurfaces>(std::make_shared<Mesh>(std::move(obj.mesh)), std::move(obj.names), path,
                                              std::move(libraries));
  }

  void addObjects(const Exposure& /*exposure*/, Object instance, std::vector<Object>& objects) const override {
    instance.origin = origin_;
    surfaces_->addObjects(std::move(instance), objects);
  }

  [[nodiscard]] bool isCage(const Exposure& /*exposure*/) const override { return isCage_; }
  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& /*exposure*/) const override {
    return {path_.absolute()};
  }
  [[nodiscard]] Hash hash(const Exposure& /*exposure*/) const override { return hash_; }
  [[nodiscard]] Assets materialAssets(const Exposure& /*exposure*/) const override { return surfaces_->assets(); }

 private:
  InputPath path_;
  Hash hash_;
  Vec3d origin_;
  bool isCage_;
  std::unique_ptr<const ObjSurfaces> surfaces_;
};

}  // namespace

std::unique_ptr<Model> loadObjModel(const InputPath& path, const SourceLocation& askedAt,
                                    std::shared_ptr<MtlLibraries> libraries) {
  return std::make_unique<ObjModel>(path, askedAt, std::move(libraries));
}

}  // namespace olema
