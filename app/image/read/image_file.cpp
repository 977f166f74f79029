#include "app/image/read/image_file.h"

#include <fmt/core.h>

#include <utility>

#include "app/image/read/image_reader.h"

namespace olema {
namespace {

std::shared_ptr<const Image> decode(std::string_view bytes, const std::string& name, const SourceLocation& askedAt) {
  try {
    return std::make_shared<const Image>(decodeImage(bytes));
  } catch (const ImageMistake& mistake) {
    throw InputError(askedAt, fmt::format("cannot read {}: {}", name, mistake.what()));
  }
}

}  // namespace

std::shared_ptr<const Image> ImageFile::image(const SourceLocation& askedAt) const {
  const std::scoped_lock lock(mutex_);
  return image_ ? image_ : image_ = read(askedAt);
}

std::shared_ptr<const Image> ImageFile::take(const SourceLocation& askedAt) const {
  const std::scoped_lock lock(mutex_);
  return image_ ? std::exchange(image_, nullptr) : read(askedAt);
}

std::shared_ptr<const Image> ImageFile::read(const SourceLocation& askedAt) const {
  if (given_) return counted(given_);
  const FileBytes file(path_, askedAt);
  const Hash hash = Hash::of(file.bytes());
  if (wasRead_ && hash != hash_) {
    throw InputError(askedAt, fmt::format("{} has changed while it was in use", path_.name()));
  }
  if (!wasRead_) hash_ = hash;
  std::shared_ptr<const Image> decoded = decode(file.bytes(), path_.name(), askedAt);
  wasRead_ = true;
  return counted(decoded);
}

Asset ImageFile::asset() const {
  const std::scoped_lock lock(mutex_);
  try {
    if (!hash_) hash_ = Hash::of(FileBytes(path_, {}).bytes());
  } catch (const InputError&) {
    return {path_, std::nullopt};
  }
  return {path_, hash_};
}

std::shared_ptr<const Image> EmbeddedImage::image(const SourceLocation& askedAt) const {
  const std::scoped_lock lock(mutex_);
  return image_ ? image_ : image_ = counted(decode(bytes_, name_, askedAt));
}

std::shared_ptr<const Image> EmbeddedImage::take(const SourceLocation& askedAt) const {
  const std::scoped_lock lock(mutex_);
  return image_ ? std::exchange(image_, nullptr) : counted(decode(bytes_, name_, askedAt));
}

std::shared_ptr<const ImageFile> ImageTable::at(const InputPath& path) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const ImageFile>& file = files_[path.absolute()];
  if (!file) file = open_ ? open_(path) : std::make_shared<ImageFile>(path);
  return file;
}

void ImageTable::give(const InputPath& path, std::shared_ptr<const ImageFile> picture) {
  const std::scoped_lock lock(mutex_);
  files_[path.absolute()] = std::move(picture);
}

std::shared_ptr<const EmbeddedImage> ImageTable::embed(std::string name, std::string bytes) {
  const std::scoped_lock lock(mutex_);
  return embedded_.emplace_back(std::make_shared<EmbeddedImage>(std::move(name), std::move(bytes)));
}

size_t ImageTable::decodedBytes() const {
  const std::scoped_lock lock(mutex_);
  size_t bytes = 0;
  for (const auto& [path, file] : files_) bytes += file->decodedBytes();
  for (const auto& image : embedded_) bytes += image->decodedBytes();
  return bytes;
}

std::vector<std::filesystem::path> ImageTable::paths() const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::filesystem::path> all;
  all.reserve(files_.size());
  for (const auto& [path, file] : files_) all.push_back(path);
  return all;
}

}  // namespace olema
