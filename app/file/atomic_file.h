// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "app/file/descriptor.h"
#include "app/file/undo.h"

namespace olema {

/// Hexadecimal digits that no other process, on any machine, will also choose.
std::string uniqueToken();

/// Written under a hidden name of its own in the same folder, which is made if need be. Unless it is committed, it
/// vanishes, and an older file of that name is untouched. If the name is a symbolic link, its target is replaced, and
/// the new file has the old one's permissions. Failures throw std::system_error, naming the final path.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  ~AtomicFile();

  /// For another program to fill, before `commit`.
  [[nodiscard]] const std::filesystem::path& temporaryPath() const { return temporaryPath_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  void write(std::string_view bytes);
  void seek(size_t position);
  /// Waits for the disk, so that a power cut leaves the old file or the new one. Keep it off the rendering threads.
  void commit();

 private:
  void create();
  void inheritPermissions() const;
  void check(bool succeeded) const;

  std::filesystem::path path_;
  std::filesystem::path target_;  ///< Where `path_` leads.
  std::filesystem::path temporaryPath_;
  size_t unsentBytes_ = 0;
  Descriptor descriptor_;
  PendingUndo removal_;
};

}  // namespace olema
