// A picture, and copies of it that halve in size down to one pixel.
#pragma once

#include <memory>
#include <vector>

#include "shade/texture/texels.h"

namespace olema {

/// Every level has the picture's own kind of pixel, so an 8-bit picture takes 4 bytes a pixel and a third more.
class MipMap {
 public:
  MipMap(std::shared_ptr<const Image> image, const TexelEncoding& encoding);

  /// Only 8-bit levels are ever sRGB: floats are made linear at once.
  [[nodiscard]] const TexelEncoding& encoding() const { return encoding_; }
  [[nodiscard]] int levelCount() const { return int(levels_.size()); }
  /// Each side is `max(side >> index, 1)`. Level 0 has the picture's own alpha, whatever the cutoff.
  [[nodiscard]] const Image& level(int index) const { return *levels_[index]; }

 private:
  TexelEncoding encoding_;
  std::vector<std::shared_ptr<const Image>> levels_;
};

}  // namespace olema
