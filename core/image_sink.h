// Where finished pixels go.
#pragma once

#include <span>

#include "core/math.h"

namespace olema {

class ImageSink {
 public:
  virtual ~ImageSink() = default;

  /// Takes the pixels of `rect`, row by row, with the background added. Called from several threads at once, with
  /// rectangles that cover the data window exactly once. They come roughly from top to bottom, and two that share a
  /// row share all their rows, so a sink can write and free each band as it fills.
  virtual void write(const Rect& rect, std::span<const Rgba> pixels) = 0;
};

}  // namespace olema
