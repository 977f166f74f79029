#include "app/scene/model_table.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <exception>

#include "app/file/numbered_name.h"
#include "app/model/gltf/gltf_model.h"
#include "app/model/obj/obj_model.h"
#include "app/model/obj/obj_sequence.h"
#include "app/model/ply/ply_reader.h"
#include "app/model/stl/stl_reader.h"
#include "app/scene/geometry/listed_model.h"
#include "app/scene/yaml/yaml_content.h"
#include "core/spelling.h"

namespace olema {
namespace {

/// Stands in for a model whose mistake has been gathered.
class BrokenModel : public Model {
 public:
  void addObjects(const Exposure& /*exposure*/, Object /*instance*/, std::vector<Object>& /*objects*/) const override {}
};

std::optional<int> chooseVariant(const std::vector<std::string>& names, Field choice) {
  if (!choice) return std::nullopt;
  const auto found = std::ranges::find(names, choice.text());
  if (found != names.end()) return int(found - names.begin());
  choice.fail(
      fmt::format("the file has no variant {}; {}", inQuotes(choice.text()), suggestName(choice.text(), names)));
}

/// `choice` is a name, false, or absent.
std::span<const GltfAnimation> chooseAnimations(std::span<const GltfAnimation> all, Field choice) {
  if (!choice) return all;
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

ModelTable::Format ModelTable::formatOf(const std::string& fileName) {
  const std::string name = lowerCase(fileName);
  if (name.ends_with(".obj")) return Format::kObj;
  if (name.ends_with(".gltf") || name.ends_with(".glb")) return Format::kGltf;
  if (name.ends_with(".ply")) return Format::kPly;
  return name.ends_with(".stl") ? Format::kStl : Format::kUnknown;
}

int ModelTable::add(Field mesh, Field animation, Field variant) {
  const int base = addMesh(mesh);
  if (!animation && !variant) return base;
  const auto textOf = [](Field choice) { return choice ? std::optional(choice.text()) : std::nullopt; };
  const auto [found, isNew] = byChoices_.try_emplace({base, textOf(animation), textOf(variant)}, int(requests_.size()));
  if (isNew) requests_.push_back({{}, animation, variant, base});
  return found->second;
}

int ModelTable::addListed(Field geometry, ReadListed read) {
  const auto [found, isNew] = byNode_.try_emplace({geometry.node(), read}, int(requests_.size()));
  if (isNew) requests_.push_back({geometry, {}, {}, 0, read});
  return found->second;
}

int ModelTable::addMesh(Field mesh) {
  if (mesh.isMap()) return addListed(mesh, readListedMesh);
  if (!mesh.isScalar() || mesh.text().empty()) mesh.failExpecting("a file's name, or {vertices, faces}");
  fileNames_.push_back(mesh.node());
  const int next = int(requests_.size());
  // Two names may mean one file, but working that out for each of thousands of instances would be slow.
  const auto [named, isNew] = byName_.try_emplace(mesh.text(), next);
  if (isNew) named->second = byPath_.try_emplace(scenePath_.neighbour(mesh.text()).name(), next).first->second;
  if (named->second == next) requests_.push_back({mesh, {}, {}, 0});
  return named->second;
}

void ModelTable::load(double framesPerSecond) {
  models_.resize(requests_.size());
  std::vector<std::exception_ptr> failures(requests_.size());
  tbb::parallel_for(size_t(0), requests_.size(), [&](size_t i) {
    try {
      if (requests_[i].mesh) models_[i] = findMesh(requests_[i], framesPerSecond);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  for (size_t i = 0; i < requests_.size(); ++i) {
    const Request& request = requests_[i];
    attempt((request.mesh        ? request.mesh
             : request.animation ? request.animation
                                 : request.variant)
                .mistakes(),
            [&] {
              if (failures[i]) std::rethrow_exception(failures[i]);
              const auto* base = request.mesh ? nullptr : dynamic_cast<const GltfModel*>(models_[request.base].get());
              if (base == nullptr) return;
              models_[i] = std::make_unique<GltfModel>(base->asset(),
                                                       chooseAnimations(base->asset()->animations, request.animation),
                                                       chooseVariant(base->asset()->variants, request.variant));
            });
    if (!models_[i]) models_[i] = std::make_unique<BrokenModel>();
  }
}

std::shared_ptr<const Model> ModelTable::findMesh(const Request& request, double framesPerSecond) const {
  const Field mesh = request.mesh;
  const bool isListed = request.readListed != nullptr;
  const InputPath path = isListed ? scenePath_ : scenePath_.neighbour(mesh.text());
  const auto load = [&](const InputPath& from, ImageTable& images) {
    return isListed ? request.readListed(mesh, from) : loadMesh(mesh, from, images, framesPerSecond);
  };
  if (assets_ == nullptr) return load(path, images_);
  return assets_->model(
      path, isListed ? Hash::of(contentOf(*mesh.node(), {})).hexadecimal() : fmt::format("{}", framesPerSecond), load);
}

std::unique_ptr<Model> ModelTable::loadMesh(Field mesh, const InputPath& path, ImageTable& images,
                                            double framesPerSecond) const {
  const SourceLocation askedAt = mesh.node()->location();
  const Format format = formatOf(mesh);
  if (format == Format::kUnknown) mesh.failExpecting(fmt::format("a file that ends in {}", kEndings));
  if (format == Format::kPly) return loadPlainModel(path, askedAt, parsePly, images);
  if (format == Format::kStl) return loadPlainModel(path, askedAt, parseStl, images);
  if (format == Format::kGltf) {
    const auto asset = std::make_shared<GltfAsset>(path, askedAt, framesPerSecond, images, warn_);
    return std::make_unique<GltfModel>(asset, asset->animations);
  }

  const auto libraries = std::make_shared<MtlLibraries>(images, warn_);
  if (NumberedName::parse(path.fileName()) && !path.exists()) return openObjSequence(path, askedAt, libraries, warn_);
  return loadObjModel(path, askedAt, libraries);
}

}  // namespace olema
