#include "app/scene/model_table.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <exception>

#include "app/file/numbered_name.h"
#include "app/model/gltf/gltf_model.h"
#include "app/model/obj/obj_model.h"
#include "app/model/obj/obj_sequence.h"
#include "app/scene/inline_mesh.h"
#include "core/spelling.h"

namespace olema {
namespace {

/// Stands in for a model whose mistake has been gathered.
class BrokenModel : public Model {
 public:
  void addObjects(const Exposure& /*exposure*/, Object /*instance*/, std::vector<Object>& /*objects*/) const override {}
};

/// `choice` is a name, or false.
std::span<const GltfAnimation> chooseAnimations(std::span<const GltfAnimation> all, Field choice) {
  std::vector<std::string> names;
  for (const GltfAnimation& animation : all) {
    if (animation.name == choice.text()) return {&animation, 1};
    names.push_back(animation.name);
  }
  if (lowerCase(choice.text()) == "false") return {};
  choice.fail(
      fmt::format("the file has no animation {}; {}", inQuotes(choice.text()), suggestName(choice.text(), names)));
}

}  // namespace

bool ModelTable::namesGltf(Field mesh) {
  if (!mesh.isScalar()) return false;
  const std::string name = lowerCase(mesh.text());
  return name.ends_with(".gltf") || name.ends_with(".glb");
}

int ModelTable::add(Field mesh, Field animation) {
  const int base = addMesh(mesh);
  if (!animation) return base;
  const auto [found, isNew] = byAnimation_.try_emplace({base, animation.text()}, int(requests_.size()));
  if (isNew) requests_.push_back({{}, animation, base});
  return found->second;
}

int ModelTable::addMesh(Field mesh) {
  const int next = int(requests_.size());
  int index = next;
  if (mesh.isMap()) {
    index = byNode_.try_emplace(mesh.node(), next).first->second;
  } else {
    if (!mesh.isScalar() || mesh.text().empty()) mesh.failExpecting("a file's name, or {vertices, faces}");
    fileNames_.push_back(mesh.node());
    // Two names may mean one file, but working that out for each of thousands of instances would be slow.
    const auto [named, isNew] = byName_.try_emplace(mesh.text(), next);
    if (isNew) named->second = byPath_.try_emplace(scenePath_.neighbour(mesh.text()).name(), next).first->second;
    index = named->second;
  }
  if (index == next) requests_.push_back({mesh, {}, 0});
  return index;
}

void ModelTable::load(double framesPerSecond) {
  models_.resize(requests_.size());
  std::vector<std::exception_ptr> failures(requests_.size());
  tbb::parallel_for(size_t(0), requests_.size(), [&](size_t i) {
    try {
      if (requests_[i].mesh) models_[i] = loadMesh(requests_[i].mesh, framesPerSecond);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  for (size_t i = 0; i < requests_.size(); ++i) {
    const Request& request = requests_[i];
    attempt((request.mesh ? request.mesh : request.animation).mistakes(), [&] {
      if (failures[i]) std::rethrow_exception(failures[i]);
      const auto* base = request.animation ? dynamic_cast<const GltfModel*>(models_[request.base].get()) : nullptr;
      if (base == nullptr) return;
      models_[i] =
          std::make_unique<GltfModel>(base->asset(), chooseAnimations(base->asset()->animations, request.animation));
    });
    if (!models_[i]) models_[i] = std::make_unique<BrokenModel>();
  }
}

std::unique_ptr<Model> ModelTable::loadMesh(Field mesh, double framesPerSecond) const {
  if (mesh.isMap()) return readInlineMesh(mesh);
  const InputPath path = scenePath_.neighbour(mesh.text());
  const SourceLocation askedAt = mesh.node()->location();
  if (namesGltf(mesh)) {
    const auto asset = std::make_shared<GltfAsset>(path, askedAt, framesPerSecond, images_, warn_);
    return std::make_unique<GltfModel>(asset, asset->animations);
  }
  if (path.extension() != ".obj") mesh.failExpecting("a file that ends in .obj, .gltf or .glb");
  const auto libraries = std::make_shared<MtlLibraries>(images_, warn_);
  if (NumberedName::parse(path.fileName()) && !path.exists()) return openObjSequence(path, askedAt, libraries, warn_);
  return loadObjModel(path, askedAt, libraries);
}

}  // namespace olema
