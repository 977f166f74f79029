// A file that appears under its name only when it is whole.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "app/file/descriptor.h"
#include "app/file/signals.h"

namespace olema {

/// Hexadecimal digits that no other process, on any machine, will also choose.
std::string uniqueToken();

/// Written under a hidden name of its own in the same folder, which is made if need be. Unless it is committed, it
/// vanishes, and an older file of that name is untouched. Failures throw std::system_error, naming the final path.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  ~AtomicFile();

  /// For another program to fill, before `commit`.
  [[nodiscard]] const std::filesystem::path& temporaryPath() const { return temporaryPath_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Only a hint, which makes writing that many bytes cheaper.
  void reserve(size_t size);
  void write(std::string_view bytes);
  void seek(size_t position);
  void commit();

 private:
  void create();
  void check(bool succeeded) const;

  std::filesystem::path path_;
  std::filesystem::path temporaryPath_;
  Descriptor descriptor_;
  UndoOnSignal removal_;
};

}  // namespace olema
