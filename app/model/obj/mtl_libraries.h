// The MTL files that OBJ files name.
#pragma once

#include <map>
#include <mutex>

#include "app/image/read/image_file.h"
#include "app/model/model.h"
#include "app/model/obj/mtl_reader.h"
#include "app/model/obj/obj_names.h"

namespace olema {

/// Reads each file when it is first needed, so never if the scene gives the material. Every member may be called from
/// several threads at once, and throws InputError for a mistake in an MTL file. A missing one is a warning.
class MtlLibraries {
 public:
  MtlLibraries(ImageTable& images, Warn warn) : images_(images), warn_(std::move(warn)) {}

  /// The material of each subset, in the libraries of the OBJ file at `path`. Null if they have none.
  std::vector<std::shared_ptr<const Material>> find(const InputPath& path, const ObjNames& names, bool isPainted);
  /// That file's libraries, and all the pictures that they name.
  Assets assetsOf(const InputPath& path, const ObjNames& names);

 private:
  struct Library {
    std::shared_ptr<const Material> material(const std::string& name, bool isPainted);

    Asset asset;
    std::map<std::string, MtlMaterial> entries{};
    std::map<std::string, std::shared_ptr<const ImageFile>> images{};  ///< By their names as written.
    /// By name, and whether the mesh has colours.
    std::map<std::pair<std::string, bool>, std::shared_ptr<const Material>> materials{};
  };

  /// Each once, in the order in which the file names them.
  std::vector<Library*> librariesOf(const InputPath& path, const ObjNames& names);
  const std::vector<Library*>& librariesIn(const InputPath& path, const ObjName& statement);
  Library& libraryAt(const InputPath& path, const SourceLocation& namedAt);

  ImageTable& images_;
  Warn warn_;
  std::mutex mutex_;  ///< Guards the members below.
  std::map<std::filesystem::path, Library> byPath_;
  std::map<std::pair<std::string, std::string>, std::vector<Library*>> byStatement_;  ///< By the OBJ file and the text.
};

}  // namespace olema
