#include "app/library/frame_image.h"

#include <algorithm>

namespace olema {

FrameImage::FrameImage(const ImageSettings& image)
    : window(image.dataWindow()), pixels(window.area()), deep(image.deep ? window.area() : 0) {
  for (const Pass pass : image.passes) {
    planes.insert(planes.end(), channelsOf(pass).size(), std::vector<float>(window.area()));
  }
}

void FrameImage::write(const RegionPixels& region) {
  const Rect& rect = region.rect;
  const size_t width = rect.width();
  auto sample = region.deepSamples.begin();
  for (int y = rect.y0; y < rect.y1; ++y) {
    const size_t from = (y - rect.y0) * width, to = indexOf(rect.x0, y);
    std::copy_n(&region.colors[from], width, &pixels[to]);
    for (size_t plane = 0; plane < planes.size(); ++plane) {
      std::copy_n(&region.passes[plane * rect.area() + from], width, &planes[plane][to]);
    }
    for (size_t x = 0; x < width && !deep.empty(); ++x) {
      deep[to + x].assign(sample, sample + region.deepCounts[from + x]);
      sample += region.deepCounts[from + x];
    }
  }
}

}  // namespace olema
