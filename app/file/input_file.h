// Finding the files that a scene names, and reading their bytes.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "app/file/read_log.h"
#include "core/error.h"

namespace olema {

/// A file's name as the user knows it, and the place from which it is read.
class InputPath {
 public:
  /// If `snapshot` is not empty, it stands for the root of the file system.
  InputPath(std::filesystem::path path, std::filesystem::path snapshot)
      : path_(std::move(path)), snapshot_(std::move(snapshot)) {}

  /// The same file, whatever the working folder becomes. Whenever it or a neighbour is looked at, `log` notes that.
  [[nodiscard]] InputPath loggedTo(std::shared_ptr<ReadLog> log) const;
  /// The file that this one means by `name`.
  [[nodiscard]] InputPath neighbour(const std::filesystem::path& name) const;
  /// The same for a name that another machine may have saved. If there is no such file, it is looked for with slashes
  /// for backslashes and in any case: at the whole path, and then at shorter and shorter ends of it.
  [[nodiscard]] InputPath neighbourAsSaved(std::string name) const;
  [[nodiscard]] bool exists() const;

  /// For messages.
  [[nodiscard]] std::string name() const { return path_.string(); }
  [[nodiscard]] std::string fileName() const { return path_.filename().string(); }
  /// In lower case, with its dot.
  [[nodiscard]] std::string extension() const;
  /// Where the original is.
  [[nodiscard]] std::filesystem::path absolute() const;
  /// What to open: the original, or its copy in the snapshot.
  [[nodiscard]] std::filesystem::path readable() const;

 private:
  /// Without `.` and `..`, except where `..` follows a symbolic link and so leads to the parent of its target.
  [[nodiscard]] std::filesystem::path tidied(const std::filesystem::path& path) const;
  [[nodiscard]] InputPath neighbourInAnyCase(const std::filesystem::path& name) const;

  std::filesystem::path path_, snapshot_;
  std::filesystem::path workingFolder_;  ///< Empty for whichever is the process's.
  std::shared_ptr<ReadLog> log_;
};

/// The most bytes in a mesh or a picture; in a scene or an MTL file; and from a pipe, which may never end.
constexpr size_t kMostFileBytes = 4'000'000'000, kMostTextBytes = 64'000'000, kMostPipeBytes = 1'000'000'000;

/// A whole file in memory. It is copied, since a mapped file that someone truncates would end the program with SIGBUS.
class FileBytes {
 public:
  /// Throws InputError, at `askedAt`, if the file cannot be read or is too large.
  FileBytes(const InputPath& path, const SourceLocation& askedAt, size_t mostBytes = kMostFileBytes);

  [[nodiscard]] std::string_view bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

}  // namespace olema
