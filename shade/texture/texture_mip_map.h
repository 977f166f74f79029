// A picture, and copies of it that halve in size down to one pixel.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "shade/texture/texels.h"

namespace olema {

/// Gives a picture's pixels, perhaps by decoding it anew. It may throw InputError.
using ImageLoader = std::function<std::shared_ptr<const Image>()>;

/// Every level has the picture's own kind of pixel, so an 8-bit picture takes 4 bytes a pixel and a third more.
///
/// All mip maps share a budget of memory. One that would take too much of what is left drops its finest levels, and
/// makes them again if a look-up ever needs them, so the budget changes no pixel. Thread-safe.
class MipMap {
 public:
  static constexpr int64_t kBudgetBytes = 168 << 20;

  MipMap(ImageLoader load, const TexelEncoding& encoding);
  MipMap(const MipMap&) = delete;
  ~MipMap();

  /// Only 8-bit levels are ever sRGB: floats are made linear at once.
  [[nodiscard]] const TexelEncoding& encoding() const { return encoding_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int levelCount() const { return int(levels_.size()); }
  /// This level and all after it are in memory.
  [[nodiscard]] int finestKept() const { return finestKept_.load(std::memory_order_acquire); }
  /// Each side is `max(side >> index, 1)`. Level 0 has the picture's own alpha, whatever the cutoff.
  [[nodiscard]] const Image& level(int index) const {
    if (index < finestKept()) restore(index);
    return *levels_[index];
  }

 private:
  using Levels = std::vector<std::shared_ptr<const Image>>;

  [[nodiscard]] Levels build() const;
  void keep(const Levels& levels, int finest) const;
  void restore(int finest) const;

  ImageLoader load_;
  TexelEncoding asked_, encoding_;
  int width_, height_;
  mutable std::mutex restoring_;
  mutable Levels levels_;  ///< Null where dropped.
  mutable std::atomic<int> finestKept_;
};

}  // namespace olema
