// Runs the user's Blender, which writes a shot as an ordinary scene by the scripts in exporter/.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "app/file/input_file.h"
#include "app/file/undo.h"

namespace olema {

/// The scene lies in a hidden folder, which goes when this does.
class BlenderExport {
 public:
  /// Given whole messages. May be empty.
  using Report = std::function<void(const std::string&)>;

  /// The folder is made in `parent`. The scene is `name`.yaml, and its arrays and pictures are in `name`_assets.
  /// Throws InputError if Blender is missing or fails.
  BlenderExport(const InputPath& shot, const std::filesystem::path& parent, const std::string& name,
                const Report& warn);

  [[nodiscard]] std::filesystem::path scene() const { return folder_.path / "out" / (name_ + ".yaml"); }
  [[nodiscard]] std::filesystem::path assets() const { return folder_.path / "out" / (name_ + "_assets"); }
  /// The .blend, and the files that it refers to.
  [[nodiscard]] const std::vector<std::filesystem::path>& originals() const { return originals_; }

 private:
  struct Folder {
    explicit Folder(const std::filesystem::path& parent);
    ~Folder() { remove(); }
    void remove() const;

    std::filesystem::path path;
    PendingUndo removal;
  };

  void runBlender(const InputPath& shot) const;
  [[nodiscard]] std::vector<std::string> entriesOf(const char* report) const;

  std::string name_;
  Folder folder_;
  std::vector<std::filesystem::path> originals_;
};

/// The scripts, by name. The build compiles them in.
std::map<std::string_view, std::string_view> exporterFiles();

}  // namespace olema
