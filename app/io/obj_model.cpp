#include "app/io/obj_model.h"

#include <tbb/parallel_invoke.h>

#include "app/io/obj_reader.h"

namespace olema {
namespace {

class ObjModel : public Model {
 public:
  ObjModel(const InputPath& path, const SourceLocation& askedAt) : path_(path) {
    const FileBytes file(path, askedAt);
    tbb::parallel_invoke([&] { hash_ = Hash::of(file.bytes()); },
                         [&] { mesh_ = std::make_shared<Mesh>(parseObj(file.bytes(), path.name())); });
    if (mesh_->faceCount() == 0) throw InputError(askedAt, path.name() + " has no faces (lines such as: f 1 2 3)");
  }

  void addObjects(const Exposure& /*exposure*/, Object instance, std::vector<Object>& objects) const override {
    instance.mesh = mesh_;
    objects.push_back(std::move(instance));
  }
  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& /*exposure*/) const override {
    return {path_.absolute()};
  }
  [[nodiscard]] Hash hash(const Exposure& /*exposure*/) const override { return hash_; }

 private:
  InputPath path_;
  Hash hash_;
  std::shared_ptr<const Mesh> mesh_;
};

}  // namespace

std::unique_ptr<Model> loadObjModel(const InputPath& path, const SourceLocation& askedAt) {
  return std::make_unique<ObjModel>(path, askedAt);
}

}  // namespace olema
