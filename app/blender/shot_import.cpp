#include "app/blender/shot_import.h"

#include "app/file/atomic_file.h"
#include "app/file/hash.h"

namespace olema {
namespace {

std::string headingFor(std::string_view body) {
  return "# Imported from Blender: " + Hash::of(body).hexadecimal() + "\n";
}

void refuseToLoseEdits(const InputPath& scene) {
  if (!scene.exists()) return;
  const FileBytes file(scene, {});
  const std::string_view text = file.bytes();
  if (text.empty() || text.starts_with(headingFor(text.substr(text.find('\n') + 1)))) return;
  throw InputError({scene.name(), 0, 0, ""},
                   "it has been written or edited since any import, so it is kept; delete it, or choose another name");
}

}  // namespace

void importShot(const std::filesystem::path& shot, const std::filesystem::path& scene,
                const BlenderExport::Report& warn) {
  const InputPath from(shot, {}), to(scene, {});
  if (from.extension() != ".blend") throw InputError({from.name(), 0, 0, ""}, "expected a .blend file");
  if (to.extension() != ".yaml" && to.extension() != ".yml") throw InputError("-o: the scene's name must end in .yaml");
  // Expressions name the pictures in quotes, and have no escapes.
  if (to.fileName().find_first_of("\"#%\n") != std::string::npos) {
    throw InputError("-o: the scene's name cannot hold a double quote, a # or a %");
  }
  refuseToLoseEdits(to);

  AtomicFile file(scene);
  const std::filesystem::path folder = std::filesystem::absolute(scene).parent_path();
  const BlenderExport exported(from, folder, scene.stem(), warn);
  // Assets are named by their content, so an earlier import stays whole until its scene is replaced.
  const std::filesystem::path assets = folder / exported.assets().filename();
  for (const auto& asset : std::filesystem::directory_iterator(exported.assets())) {
    std::filesystem::create_directories(assets);
    std::filesystem::rename(asset, assets / asset.path().filename());
  }
  const FileBytes body({exported.scene(), {}}, {});
  file.write(headingFor(body.bytes()));
  file.write(body.bytes());
  file.commit();
}

}  // namespace olema
