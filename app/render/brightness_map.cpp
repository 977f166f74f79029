#include "app/render/brightness_map.h"

#include "shade/light/most_radiance.h"

namespace olema {

std::vector<float> brightnessMapOf(const PreparedFrame& frame, const Rect& pixels) {
  // Little of a surface comes near its bound, and each doubling costs foliage another layer.
  constexpr float kHighlightWeight = 1.0F / 16;
  std::vector<Rgba> backdrop(pixels.area());
  frame.backdrop().addBehind(pixels, backdrop);
  std::vector<float> map(backdrop.size());
  std::ranges::transform(backdrop, map.begin(), [emission = frame.mostEmission()](const Rgba& behind) {
    return std::max({emission, behind.r, behind.g, behind.b});
  });

  for (size_t i = 0; i < frame.bounds().size(); ++i) {
    const Rect touched = frame.bounds()[i].pixels.clippedTo(pixels);
    if (touched.empty()) continue;
    const Instance& instance = *frame.instances()[i];
    const float most = kHighlightWeight * mostReflected(frame.shaderOf(int(i)).material(),
                                                        instance.toWorld()(instance.box()), frame.lights());
    for (int y = touched.y0; y < touched.y1; ++y) {
      const size_t first = size_t(y - pixels.y0) * pixels.width() + touched.x0 - pixels.x0;
      for (float& each : std::span(map).subspan(first, touched.width())) each = std::max(each, most);
    }
  }
  return map;
}

}  // namespace olema
