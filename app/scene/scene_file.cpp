#include "app/scene/scene_file.h"

#include <fmt/core.h>

#include <mutex>
#include <set>

#include "app/scene/animated_scene.h"
#include "app/scene/bare_model.h"

#include "app/scene/likely_slips.h"
#include "app/scene/yaml/yaml_content.h"
#include "app/scene/yaml/yaml_override.h"

namespace olema {
namespace {

bool isBareModel(const InputPath& path) {
  return ModelTable::formatOf(path.fileName()) != ModelTable::Format::kUnknown;
}

void refuseOtherFormats(const InputPath& path) {
  for (const char* ending : {".3ds", ".abc", ".dae", ".exr", ".fbx", ".jpg", ".ma", ".mb", ".mtl", ".pbrt", ".png",
                             ".rib", ".usd", ".usda", ".usdc", ".usdz", ".xml"}) {
    if (path.extension() != ending) continue;
    throw InputError({path.name(), 0, 0, ""},
                     fmt::format("expected a YAML scene, a .blend file, or a model exported as {}, not a {} file",
                                 ModelTable::kEndings, ending));
  }
}

const YamlNode& parseDocument(YamlTree& tree, const InputPath& path, const SceneSource& source) {
  if (source.document) return *source.document->root;
  const std::optional<std::string>& text = source.text;
  if (text && text->size() > kMostTextBytes) {
    throw InputError({path.name(), 0, 0, ""},
                     fmt::format("the scene is larger than the limit of {} MB", kMostTextBytes / 1'000'000));
  }
  if (text) return tree.parse(*text, path.name(), true);
  refuseOtherFormats(path);
  if (isBareModel(path)) return bareModelDocument(tree, path);
  return tree.parse(FileBytes(path, {}, kMostTextBytes).bytes(), source.nameInMessages.value_or(path.name()), true);
}

const YamlNode& withOverrides(YamlTree& tree, const YamlNode* root, const std::vector<SceneOverride>& overrides) {
  if (!Field(root).isMap()) Field(root).failExpecting("a scene, such as objects: [{shape: sphere}]");
  Field beforeResizing;
  for (const SceneOverride& change : overrides) {
    if (change.keepsView && !beforeResizing) beforeResizing = root;
    root = &withOverride(tree, *root, change);
  }
  return beforeResizing ? withIntrinsicsFor(tree, *root, beforeResizing) : *root;
}

/// Leaves out what changes no frame's pixels: which frames there are, and what the models' files are called.
Hash hashDocument(Field root, bool isBare, const AnimatedScene& scene) {
  std::vector<const YamlNode*> leftOut = scene.models.fileNames();
  leftOut.push_back(root["animation"].node());
  std::string content = contentOf(*root.node(), leftOut);
  content += fmt::format("{} {}", isBare, scene.timeline.framesPerSecond);
  for (const AnimatedObject& object : scene.objects) content += " " + std::to_string(object.model.value_or(-1));
  return Hash::of(content);
}

/// As far along `key` as the scene spells it out. An object goes by its whole name, such as `car/wheel`.
Field fieldAt(std::string_view key, Field root, const std::vector<AnimatedObject>& objects) {
  constexpr std::string_view kObjects = "objects.";
  Field field = root;
  size_t start = 0;
  for (const AnimatedObject& object : objects) {
    const size_t end = kObjects.size() + object.name.size();
    const bool isNamed = key.starts_with(kObjects) && key.substr(kObjects.size()).starts_with(object.name) &&
                         (end == key.size() || key[end] == '.' || key[end] == '/');
    if (isNamed && end >= start) std::tie(field, start) = std::pair(object.field, end + 1);
  }
  while (start < key.size()) {
    const size_t end = std::min(key.find('.', start), key.size());
    const Field inner = field[key.substr(start, end - start)];
    if (!inner) break;
    std::tie(field, start) = std::pair(inner, end + 1);
  }
  return field;
}

/// Several threads may call the result, and its copies, at once.
Warn withoutRepeats(std::function<void(const std::string&)> print) {
  struct Said {
    std::mutex mutex;
    std::set<std::string> messages;
  };
  return [print = std::move(print), said = std::make_shared<Said>()](const SourceLocation& location,
                                                                     const std::string& message) {
    const std::string text = describeWarning(location, message);
    const std::scoped_lock lock(said->mutex);
    if (print && said->messages.insert(text).second) print(text);
  };
}

}  // namespace

struct SceneFile::Contents {
  Contents(const SceneSource& source, SceneOptions options)
      : warn(withoutRepeats(std::move(options.warn))),
        path(source.path, options.snapshot),
        isOnDisk(!source.text && !source.document),
        document(source.document),
        originals(source.originals),
        tree(options.mistakes),
        root(&withOverrides(tree, &parseDocument(tree, path, source), options.overrides), options.mistakes),
        scene(root, path, warn, options),
        documentHash(hashDocument(root, isOnDisk && isBareModel(path), scene)) {
    if (isOnDisk && isBareModel(path)) stageBareModel(root, warn, scene);
    warnOfLikelySlips(root, scene, warn);
  }

  Warn warn;
  InputPath path;
  bool isOnDisk;
  std::shared_ptr<const YamlDocument> document;
  std::shared_ptr<const std::vector<std::filesystem::path>> originals;
  YamlTree tree;
  Field root;
  AnimatedScene scene;
  Hash documentHash;
};

SceneFile::SceneFile(const SceneSource& source, SceneOptions options)
    : contents_(std::make_unique<Contents>(source, std::move(options))) {}

SceneFile::~SceneFile() = default;

int SceneFile::firstFrame() const { return contents_->scene.timeline.firstFrame; }

int SceneFile::lastFrame() const { return contents_->scene.timeline.lastFrame; }

double SceneFile::framesPerSecond() const { return contents_->scene.timeline.framesPerSecond; }

const ImageSettings& SceneFile::imageSettings() const { return contents_->scene.image; }

Scene SceneFile::at(int frame) const { return contents_->scene.at(frame); }

Scene SceneFile::sharpAt(int frame) const { return contents_->scene.sharpAt(frame); }

std::vector<SceneEntry> SceneFile::entriesOf(const Scene& sharp) const {
  const std::vector<AnimatedObject>& objects = contents_->scene.objects;
  const std::vector<Motion<Mat4d>> placings = placeObjects(objects, {sharp.frame});
  std::vector<SceneEntry> entries;
  entries.reserve(objects.size());
  for (size_t i = 0, next = 0; i < objects.size(); ++i) {
    const size_t first = next;
    while (next < sharp.objects.size() && sharp.objects[next].entry == i) ++next;
    entries.push_back({objects[i].name, placings[i].at(0), {first, next}});
    for (auto parent = objects[i].parent; parent; parent = objects[*parent].parent) {
      entries[*parent].surfaces.end = next;
    }
  }
  return entries;
}

std::vector<std::shared_ptr<const Material>> SceneFile::unusedMaterials() const {
  std::vector<std::shared_ptr<const Material>> materials = contents_->scene.materials.during({firstFrame()});
  for (const int used : contents_->scene.usedMaterials()) materials[used] = nullptr;
  std::erase(materials, nullptr);
  return materials;
}

std::vector<ModelBounds> SceneFile::modelBounds(int frame) const {
  const AnimatedScene& scene = contents_->scene;
  std::vector<ModelBounds> all;
  std::set<int> measured;
  for (const AnimatedObject& object : scene.objects) {
    if (!object.model || !measured.insert(*object.model).second) continue;
    const Field mesh = object.field["mesh"];
    all.push_back({mesh.isScalar() ? mesh.text() : "mesh of " + object.name,
                   scene.models.models()[*object.model]->bounds(frame)});
  }
  return all;
}

void SceneFile::warn(SourceLocation location, const std::string& message) const {
  if (location.file.empty()) location.file = contents_->path.name();
  contents_->warn(location, message);
}

InputError SceneFile::located(const InputError& mistake) const {
  const SourceLocation& given = mistake.location();
  if (!given.file.empty() || given.key.empty()) return mistake;
  SourceLocation location = fieldAt(given.key, contents_->root, contents_->scene.objects).node()->location();
  location.key = given.key;
  return {location, mistake.message()};
}

std::string SceneFile::fingerprint(int frame) const {
  const AnimatedScene& scene = contents_->scene;
  std::vector<Hash> parts{contents_->documentHash, Hash::of(std::to_string(frame))};
  for (const Exposure& exposure : scene.exposuresFor(frame)) {
    for (const auto& model : scene.models.models()) parts.push_back(model->hash(exposure));
    for (const Asset& asset : scene.assets(exposure)) parts.push_back(asset.hash.value_or(Hash()));
  }
  return Hash::of(parts).hexadecimal();
}

std::vector<std::filesystem::path> SceneFile::files(const std::vector<int>& frames) const {
  const AnimatedScene& scene = contents_->scene;
  if (contents_->originals) return *contents_->originals;
  std::set<std::filesystem::path> paths;
  if (contents_->isOnDisk) paths.insert(contents_->path.absolute());
  for (const int frame : frames) {
    for (const Exposure& exposure : scene.exposuresFor(frame)) {
      for (const auto& model : scene.models.models()) {
        for (auto& path : model->files(exposure)) paths.insert(std::move(path));
      }
      for (const Asset& asset : scene.assets(exposure)) {
        if (asset.hash) paths.insert(asset.path.absolute());
      }
    }
  }
  return {paths.begin(), paths.end()};
}

std::vector<std::filesystem::path> SceneFile::imageFiles() const { return contents_->scene.images.paths(); }

}  // namespace olema
