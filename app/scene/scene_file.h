// A scene as the user gave it, from which any frame's Scene can be made.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/file/mistakes.h"
#include "core/scene/scene.h"

namespace olema {

class AssetCache;
struct YamlDocument;

/// A scene's file, or its YAML in memory.
struct SceneSource {
  template <std::convertible_to<std::filesystem::path> Path>
  SceneSource(const Path& file) : path(file) {}
  /// Messages call the scene `name`, and the files that it names are found as if it were saved there.
  static SceneSource fromText(std::string yaml, const std::filesystem::path& name = "scene.yaml") {
    SceneSource source(name);
    source.text = std::move(yaml);
    return source;
  }

  std::filesystem::path path;
  std::optional<std::string> text;
  /// In place of text. Its nodes name their own source.
  std::shared_ptr<const YamlDocument> document;
  /// If the scene is a passing translation of other files: their absolute paths. It lasts as long as this does.
  std::shared_ptr<const std::vector<std::filesystem::path>> originals;
  std::optional<std::string>
      nameInMessages;  ///< Of such a scene, whose own file is gone by the time that they are read.
};

/// Replaces one key of the scene.
struct SceneOverride {
  std::string path;  ///< Such as `objects.ball.scale`.
  std::string yaml;
  std::string flag;        ///< What errors name in place of a file, such as `--samples`.
  bool keepsView = false;  ///< It changes the resolution, and `camera.intrinsics` are scaled to match.
};

struct SceneOptions {
  std::vector<SceneOverride> overrides;      ///< Applied in order.
  std::vector<std::string> rasterizerNames;  ///< What `render.rasterizer` may be.
  /// If not empty, the file with the absolute path /a/b is read from `snapshot`/a/b instead.
  std::filesystem::path snapshot;
  /// Given each warning once, as a whole message. May be empty.
  std::function<void(const std::string&)> warn;
  /// If not null, mistakes go here, and the scene is made without what they spoil. Those that leave nothing to read,
  /// such as broken YAML, are still thrown.
  Mistakes* mistakes = nullptr;
  /// If not null, models and pictures come from here, and are kept there for other scenes.
  std::shared_ptr<AssetCache> assets = nullptr;
  /// Pictures that stand for the files that the scene calls by these names. They need `assets`.
  std::vector<std::pair<std::string, std::shared_ptr<const Image>>> images{};
};

struct ModelBounds {
  std::string name;
  Imath::Box3d box;  ///< In its own coordinates. Empty if it has no faces.
};

/// One of the objects that a scene lists, which may be a group or a child.
struct SceneEntry {
  std::string name;
  Mat4d toWorld;         ///< From its model's own coordinates.
  ObjectRange surfaces;  ///< With those of its children.
};

/// Reads each asset once, using the calling TBB arena. Every member may be called from several threads at once, and
/// throws InputError for a mistake in the scene or an asset.
class SceneFile {
 public:
  SceneFile(const SceneSource& source, SceneOptions options);
  ~SceneFile();

  [[nodiscard]] int firstFrame() const;
  [[nodiscard]] int lastFrame() const;
  [[nodiscard]] double framesPerSecond() const;
  [[nodiscard]] const ImageSettings& imageSettings() const;

  [[nodiscard]] Scene at(int frame) const;
  /// The frame as its data passes see it: at its own time, through a pinhole.
  [[nodiscard]] Scene sharpAt(int frame) const;
  /// Of a scene that `sharpAt` has made. Each parent comes before its children.
  [[nodiscard]] std::vector<SceneEntry> entriesOf(const Scene& sharp) const;

  /// Those that no object wears, so that no frame compiles them.
  [[nodiscard]] std::vector<std::shared_ptr<const Material>> unusedMaterials() const;
  [[nodiscard]] std::vector<ModelBounds> modelBounds(int frame) const;

  /// Gives a warning to `SceneOptions::warn`, once. If `location` names no file, it is about the whole scene.
  void warn(SourceLocation location, const std::string& message) const;
  /// For a mistake that the renderer could name only by its key: the same, with its file, line and column.
  [[nodiscard]] InputError located(const InputError& mistake) const;

  /// A hash, in hexadecimal, of the scene, assets and overrides that make `frame`: of their content, not their paths.
  [[nodiscard]] std::string fingerprint(int frame) const;

  /// The absolute path of every file that `frames` need, the scene's own included.
  [[nodiscard]] std::vector<std::filesystem::path> files(const std::vector<int>& frames) const;
  /// The same for every image that has been named so far, whether or not a frame needs it.
  [[nodiscard]] std::vector<std::filesystem::path> imageFiles() const;

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace olema
