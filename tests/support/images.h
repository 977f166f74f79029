// Pictures made up for tests, and materials that read them.
#pragma once

#include <functional>

#include "core/random.h"
#include "core/scene/image_source.h"
#include "core/scene/material.h"

namespace olema {

constexpr uint32_t packedPixel(uint32_t r, uint32_t g, uint32_t b, uint32_t a = 255) {
  return r | g << 8 | b << 16 | a << 24;
}

/// `pixelAt` takes a column, and a row from the top.
inline Image byteImage(int width, int height, const std::function<uint32_t(int, int)>& pixelAt) {
  Image image{width, height, {}, {}, false};
  for (int i = 0; i < width * height; ++i) image.bytes.push_back(pixelAt(i % width, i / width));
  return image;
}

inline Image randomImage(int width, int height, uint32_t alphaMask = 0xff000000) {
  Random random(width);
  return byteImage(width, height, [&](int, int) { return uint32_t(random.next()) | alphaMask; });
}

class ImageInMemory : public ImageSource {
 public:
  explicit ImageInMemory(Image image) : image_(std::make_shared<Image>(std::move(image))) {}

  [[nodiscard]] std::shared_ptr<const Image> image(const SourceLocation& /*askedAt*/) const override { return image_; }

 private:
  std::shared_ptr<const Image> image_;
};

/// An expression in which `image` is called `a`.
inline MaterialValue textured(const std::string& text, Image image) {
  MaterialValue value(text, {"scene.yaml", 7, 10, "material"});
  value.images.push_back({"a", std::make_shared<ImageInMemory>(std::move(image))});
  return value;
}

}  // namespace olema
