#include "app/library/snapshot.h"

namespace olema {

void makeSnapshot(const SceneFile& scene, const std::vector<int>& frames, const std::filesystem::path& snapshot) {
  namespace fs = std::filesystem;
  const auto copyOf = [&](const fs::path& original) { return snapshot / original.relative_path(); };
  fs::create_directories(snapshot);
  for (const fs::path& file : scene.files(frames)) {
    fs::path folder = "/";  // Free of links.
    for (const fs::path& part : file.parent_path().relative_path()) {
      const fs::path named = folder / part, real = fs::canonical(named);
      fs::create_directories(copyOf(real));
      if (fs::is_symlink(named) && !fs::is_symlink(copyOf(named))) {
        fs::create_directory_symlink(real.lexically_relative(folder), copyOf(named));
      }
      folder = real;
    }
    fs::copy_file(file, copyOf(folder / file.filename()), fs::copy_options::skip_existing);
  }
}

}  // namespace olema
