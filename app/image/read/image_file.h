// The pictures that a scene and its models name.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "app/file/asset.h"
#include "core/scene/image_source.h"

namespace olema {

/// Nothing is read until it is asked for.
class ImageFile : public ImageSource {
 public:
  explicit ImageFile(InputPath path) : path_(std::move(path)) {}
  /// One that a program gives in place of a file.
  ImageFile(InputPath path, std::shared_ptr<const Image> given, const Hash& hash)
      : path_(std::move(path)), given_(std::move(given)), hash_(hash) {}

  [[nodiscard]] std::shared_ptr<const Image> image(const SourceLocation& askedAt) const override;
  [[nodiscard]] std::shared_ptr<const Image> take(const SourceLocation& askedAt) const override;
  [[nodiscard]] Asset asset() const;

 private:
  [[nodiscard]] std::shared_ptr<const Image> read(const SourceLocation& askedAt) const;

  InputPath path_;
  std::shared_ptr<const Image> given_;
  mutable std::mutex mutex_;  ///< Guards the members below.
  mutable std::shared_ptr<const Image> image_;
  mutable std::optional<Hash> hash_;
  mutable bool wasRead_ = false;
};

using ImageFiles = std::vector<std::shared_ptr<const ImageFile>>;

/// A picture that lies inside another file.
class EmbeddedImage : public ImageSource {
 public:
  /// `name` is for messages.
  EmbeddedImage(std::string name, std::string bytes) : name_(std::move(name)), bytes_(std::move(bytes)) {}

  [[nodiscard]] std::shared_ptr<const Image> image(const SourceLocation& askedAt) const override;
  [[nodiscard]] std::shared_ptr<const Image> take(const SourceLocation& askedAt) const override;

 private:
  std::string name_, bytes_;
  mutable std::mutex mutex_;  ///< Guards `image_`.
  mutable std::shared_ptr<const Image> image_;
};

/// Gives all who name a file the same one. Several threads may ask at once.
class ImageTable {
 public:
  using Open = std::function<std::shared_ptr<const ImageFile>(const InputPath&)>;

  /// `open`, if there is one, supplies each file that is new to the table.
  explicit ImageTable(Open open = nullptr) : open_(std::move(open)) {}

  std::shared_ptr<const ImageFile> at(const InputPath& path);
  /// Lets a picture stand for the file at `path`.
  void give(const InputPath& path, std::shared_ptr<const ImageFile> picture);
  std::shared_ptr<const EmbeddedImage> embed(std::string name, std::string bytes);
  /// Of all of them.
  [[nodiscard]] size_t decodedBytes() const;
  /// Absolute.
  [[nodiscard]] std::vector<std::filesystem::path> paths() const;

 private:
  Open open_;
  mutable std::mutex mutex_;
  std::map<std::filesystem::path, std::shared_ptr<const ImageFile>> files_;
  std::vector<std::shared_ptr<const EmbeddedImage>> embedded_;
};

}  // namespace olema
