// The pictures that a scene and its models name.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "app/io/hash.h"
#include "app/io/input_file.h"
#include "core/image.h"

namespace olema {

/// Nothing is read until it is asked for, and then once. Every member may be called from several threads at once.
class ImageFile {
 public:
  explicit ImageFile(InputPath path) : path_(std::move(path)) {}

  /// Throws InputError, at `askedAt`, if the file is missing or broken.
  [[nodiscard]] std::shared_ptr<const Image> image(const SourceLocation& askedAt) const;

  [[nodiscard]] const InputPath& path() const { return path_; }
  /// Of the content; none if the file cannot be read, which is a mistake only once its pixels are needed.
  [[nodiscard]] std::optional<Hash> hash() const;

 private:
  InputPath path_;
  mutable std::mutex mutex_;  ///< Guards the members below.
  mutable std::shared_ptr<const Image> image_;
  mutable std::optional<Hash> hash_;
};

using ImageFiles = std::vector<std::shared_ptr<const ImageFile>>;

/// Gives all who name a file the same one. Several threads may ask at once.
class ImageTable {
 public:
  std::shared_ptr<const ImageFile> at(const InputPath& path);

 private:
  std::mutex mutex_;
  std::map<std::filesystem::path, std::shared_ptr<const ImageFile>> files_;
};

}  // namespace olema
