#include "app/io/image_file.h"

#include <fmt/core.h>

#include "app/io/image_reader.h"

namespace olema {

std::shared_ptr<const Image> ImageFile::image(const SourceLocation& askedAt) const {
  const std::scoped_lock lock(mutex_);
  if (image_) return image_;
  const FileBytes file(path_, askedAt);
  if (!hash_) hash_ = Hash::of(file.bytes());
  try {
    image_ = std::make_shared<const Image>(decodeImage(file.bytes()));
  } catch (const ImageMistake& mistake) {
    throw InputError(askedAt, fmt::format("cannot read {}: {}", path_.name(), mistake.what()));
  }
  return image_;
}

std::optional<Hash> ImageFile::hash() const {
  const std::scoped_lock lock(mutex_);
  try {
    if (!hash_) hash_ = Hash::of(FileBytes(path_, {}).bytes());
  } catch (const InputError&) {
    return std::nullopt;
  }
  return hash_;
}

std::shared_ptr<const ImageFile> ImageTable::at(const InputPath& path) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const ImageFile>& file = files_[path.absolute()];
  if (!file) file = std::make_shared<ImageFile>(path);
  return file;
}

}  // namespace olema
