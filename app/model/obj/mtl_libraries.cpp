#include "app/model/obj/mtl_libraries.h"

#include <fmt/core.h>

#include <set>
#include <sstream>
#include <utility>

#include "app/model/obj/mtl_material.h"

namespace olema {
namespace {

/// A name may hold a `#`, as in 3ds Max's `Material #25`, so one starts a comment only if nothing else makes sense.
std::string withoutComment(const std::string& text) {
  return std::string(trimmed(std::string_view(text).substr(0, text.find('#'))));
}

/// `mtllib` takes a list, but exporters also write one name with spaces in it.
std::vector<InputPath> pathsIn(const InputPath& obj, const std::string& text) {
  for (const std::string& name : {text, withoutComment(text)}) {
    if (InputPath whole = obj.neighbourAsSaved(withoutQuotes(name)); whole.exists()) return {whole};
  }
  std::vector<InputPath> paths;
  std::istringstream words(withoutComment(text));
  std::string name;
  for (std::string word; words >> word;) {
    name += (name.empty() ? "" : " ") + word;
    if (lowerCase(word).ends_with(".mtl")) paths.push_back(obj.neighbourAsSaved(std::exchange(name, {})));
  }
  if (!name.empty()) paths.push_back(obj.neighbourAsSaved(withoutQuotes(name)));
  return paths;
}

}  // namespace

std::vector<std::shared_ptr<const Material>> MtlLibraries::find(const InputPath& path, const ObjNames& names,
                                                                bool isPainted) {
  const std::scoped_lock lock(mutex_);
  bool allWereRead = true;
  std::map<std::string_view, Library*> homes;
  for (Library* library : librariesOf(path, names)) {
    allWereRead = allWereRead && library->asset.hash;
    for (const auto& [name, entry] : library->entries) homes.try_emplace(name, library);
  }
  std::vector<std::shared_ptr<const Material>> materials;
  for (const ObjName& use : names.subsets) {
    const std::string name = homes.contains(use.text) ? use.text : withoutComment(use.text);
    materials.push_back(homes.contains(name) ? homes[name]->material(name, isPainted) : nullptr);
    if (materials.back() || !allWereRead || use.text.empty()) continue;
    warn_({path.name(), use.line, 0, "usemtl"},
          fmt::format("no MTL file has {}, so its faces get the default material", inQuotes(use.text)));
  }
  return materials;
}

std::shared_ptr<const Material> MtlLibraries::Library::material(const std::string& name, bool isPainted) {
  std::shared_ptr<const Material>& made = materials[{name, isPainted}];
  const auto findImage = [&](const MtlMap& map) { return images.at(map.fileName); };
  if (!made) made = std::make_shared<Material>(toMaterial(entries.at(name), isPainted, findImage));
  return made;
}

Assets MtlLibraries::assetsOf(const InputPath& path, const ObjNames& names) {
  const std::scoped_lock lock(mutex_);
  Assets assets;
  for (const Library* library : librariesOf(path, names)) {
    assets.push_back(library->asset);
    for (const auto& [name, image] : library->images) assets.push_back(image->asset());
  }
  return assets;
}

std::vector<MtlLibraries::Library*> MtlLibraries::librariesOf(const InputPath& path, const ObjNames& names) {
  std::vector<Library*> libraries;
  std::set<Library*> seen;
  for (const ObjName& statement : names.libraries) {
    for (Library* library : librariesIn(path, statement)) {
      if (seen.insert(library).second) libraries.push_back(library);
    }
  }
  return libraries;
}

const std::vector<MtlLibraries::Library*>& MtlLibraries::librariesIn(const InputPath& path, const ObjName& statement) {
  const std::pair key(path.name(), statement.text);
  if (const auto known = byStatement_.find(key); known != byStatement_.end()) return known->second;
  std::vector<Library*> libraries;
  for (const InputPath& named : pathsIn(path, statement.text)) {
    libraries.push_back(&libraryAt(named, {path.name(), statement.line, 0, "mtllib"}));
  }
  return byStatement_[key] = std::move(libraries);
}

MtlLibraries::Library& MtlLibraries::libraryAt(const InputPath& path, const SourceLocation& namedAt) {
  if (const auto known = byPath_.find(path.absolute()); known != byPath_.end()) return known->second;
  Library library{{path, std::nullopt}};
  std::optional<FileBytes> file;
  try {
    file.emplace(path, namedAt, kMostTextBytes);
  } catch (const InputError& error) {
    warn_(error.location(), error.message() + "; its faces get the default material");
  }
  if (file) {
    library.asset.hash = Hash::of(file->bytes());
    for (const MtlMaterial& entry : parseMtl(file->bytes(), path.name())) {
      for (const auto& [keyword, map] : entry.maps) {
        std::shared_ptr<const ImageFile>& image = library.images[map.fileName];
        if (!image) image = images_.at(path.neighbourAsSaved(map.fileName));
      }
      library.entries.insert_or_assign(entry.name, entry);
      library.entries.try_emplace(withoutComment(entry.name), entry);
    }
  }
  return byPath_.emplace(path.absolute(), std::move(library)).first->second;
}

}  // namespace olema
