// Scenes and glTF files, read as the program reads them, give sound frames.
#include <cstdlib>
#include <fstream>

#include "app/scene/scene_file.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {
namespace {

namespace fs = std::filesystem;

/// A folder that stands for the whole file system, so that no input can read anything else. It starts with assets/.
class Sandbox {
 public:
  Sandbox() {
    std::string name = fs::temp_directory_path() / "olema-fuzz-XXXXXX";
    require(mkdtemp(name.data()) != nullptr, "a scratch folder can be made");
    root_ = name;
    fs::copy(OLEMA_SOURCE_DIR "/tests/fuzz/assets", root_);
  }
  ~Sandbox() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
  }
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  void put(const std::string& name, std::string_view bytes) const {
    // Some file systems write a file out at once when it is overwritten.
    fs::remove(root_ / name);
    std::ofstream(root_ / name, std::ios::binary) << bytes;
  }

  void read(const std::string& name, SceneOptions options) const {
    options.snapshot = root_;
    options.rasterizerNames = {"auto", "nomotion", "interval"};
    const SceneFile file("/" + name, std::move(options));
    for (const int frame : {file.firstFrame(), file.lastFrame()}) {
      requireSound(file.at(frame));
      require(!file.fingerprint(frame).empty() && !file.files({frame}).empty(), "a frame says what it is made of");
    }
    for (const auto& material : file.unusedMaterials()) require(material != nullptr, "unused materials exist");
  }

 private:
  fs::path root_;
};

const Sandbox& sandbox() {
  static const Sandbox kSandbox;
  return kSandbox;
}

/// Lines such as `#set camera.fov=20`, which are comments to YAML.
std::vector<SceneOverride> overridesIn(std::string_view text) {
  constexpr std::string_view kMark = "#set ";
  std::vector<SceneOverride> overrides;
  for (size_t at = text.find(kMark); at != std::string_view::npos; at = text.find(kMark)) {
    text.remove_prefix(at + kMark.size());
    const std::string line(text.substr(0, text.find('\n'))), path = line.substr(0, line.find('='));
    overrides.push_back({path, line.substr(line.find('=') + 1), "--set", path == "image.resolution"});
  }
  return overrides;
}

}  // namespace

/// First gathering its mistakes, as `olema check` does, and then stopping at one.
void checkScene(std::string_view bytes) {
  sandbox().put("scene.yaml", bytes);
  SceneOptions options;
  options.overrides = overridesIn(bytes);
  Mistakes mistakes;
  options.mistakes = &mistakes;
  sandbox().read("scene.yaml", options);

  options.mistakes = nullptr;
  sandbox().read("scene.yaml", options);
  require(mistakes.empty(), "a scene in which mistakes are gathered is otherwise refused");
}

/// Alone, which uses its camera and lights, and then welded.
void checkGltf(std::string_view bytes) {
  sandbox().put("fuzzed.gltf", bytes);
  sandbox().read("fuzzed.gltf", {});
  sandbox().read("welded.yaml", {});
}

}  // namespace olema
