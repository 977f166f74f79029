// A picture that a material names.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "core/error.h"
#include "core/scene/image.h"

namespace olema {

/// Shared by all the materials and frames that name one file. Every member may be called from several threads at once.
class ImageSource {
 public:
  virtual ~ImageSource() = default;

  /// Decodes it when first asked. Throws InputError, at `askedAt`, if it is missing or broken.
  [[nodiscard]] virtual std::shared_ptr<const Image> image(const SourceLocation& askedAt) const = 0;

  /// The same pixels, but it does not go on holding them, and may have to decode them again.
  [[nodiscard]] virtual std::shared_ptr<const Image> take(const SourceLocation& askedAt) const {
    return image(askedAt);
  }

  /// What the shading stage makes of the image, kept here so that it outlasts a frame. Always of the same type.
  template <class Prepared>
  [[nodiscard]] std::shared_ptr<const Prepared> prepared(const SourceLocation& askedAt) const {
    const std::scoped_lock lock(preparing_);
    if (!prepared_) prepared_ = std::make_shared<const Prepared>([this, askedAt] { return take(askedAt); });
    isPrepared_ = true;
    return std::static_pointer_cast<const Prepared>(prepared_);
  }

  [[nodiscard]] bool isPrepared() const { return isPrepared_; }
  /// Of its pixels; 0 until it has been decoded.
  [[nodiscard]] size_t decodedBytes() const { return decodedBytes_; }

 protected:
  std::shared_ptr<const Image> counted(std::shared_ptr<const Image> image) const {
    decodedBytes_ = image->bytes.size() * sizeof(uint32_t) + image->floats.size() * sizeof(Rgba);
    return image;
  }

 private:
  mutable std::mutex preparing_;
  mutable std::atomic<bool> isPrepared_ = false;
  mutable std::atomic<size_t> decodedBytes_ = 0;
  mutable std::shared_ptr<const void> prepared_;
};

}  // namespace olema
