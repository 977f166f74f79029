// A mistake that shows only once the output is open must still leave nothing behind.
#pragma once

#include <filesystem>
#include <vector>

namespace olema {

/// When it ends, it removes the folders that were made on the way to some files in its lifetime, if they are empty.
class NewFolders {
 public:
  NewFolders() = default;
  NewFolders(const NewFolders&) = delete;
  ~NewFolders() {
    std::error_code ignored;
    for (const std::filesystem::path& folder : absent_) {
      if (std::filesystem::is_directory(folder, ignored)) std::filesystem::remove(folder, ignored);
    }
  }

  void watchWayTo(const std::filesystem::path& file) {
    std::error_code error;
    for (auto folder = file.parent_path(); !folder.empty(); folder = folder.parent_path()) {
      if (std::filesystem::symlink_status(folder, error).type() != std::filesystem::file_type::not_found) break;
      absent_.push_back(folder);
    }
  }

 private:
  std::vector<std::filesystem::path> absent_;  ///< Each before the one that holds it.
};

}  // namespace olema
