#include "raster/importance_map.h"

#include <cmath>

namespace olema {
namespace {

/// A centre stands for its pixel while values are linear, so the test is on how far it is from its neighbours' mean.
/// For colours that is this much of the square root of their level, as the eye is more forgiving of bright ones.
constexpr float kColorBend = 0.03F, kDarkest = 0.02F;
/// For nearness, which is linear on a plane, it is this share.
constexpr float kDepthBend = 0.01F;

bool bends(const StoredSample& before, const StoredSample& at, const StoredSample& after) {
  const auto bend = [&](float StoredSample::*value) { return std::abs(before.*value + after.*value - 2 * at.*value); };
  const float color = std::max({bend(&StoredSample::r), bend(&StoredSample::g), bend(&StoredSample::b)});
  return color * color > kColorBend * kColorBend * std::max({at.r, at.g, at.b, kDarkest}) ||
         bend(&StoredSample::nearness) > kDepthBend * at.nearness;
}

}  // namespace

void ImportanceMap::reset(const Rect& pixels, float focal) {
  pixels_ = pixels;
  slack_ = 1 + kSlant / focal;
  outlines_.assign(pixels.area(), 0);
}

void ImportanceMap::mark(const ScreenBound& outline) {
  const Rect in = outline.pixels.clippedTo(pixels_);
  const float nearness = 1 / withSlack(outline).nearest;
  for (int y = in.y0; y < in.y1 && !in.empty(); ++y) {
    for (float& each : std::span(&outlines_[indexOf(in.x0, y)], in.width())) each = std::max(each, nearness);
  }
}

void ImportanceMap::finish(const SampleBuffer& base) {
  const int width = pixels_.width(), stride = base.lineStride();
  flags_.resize(pixels_.area());
  sums_.assign(size_t(width + 1) * (pixels_.height() + 1), 0);
  for (int y = 0; y < pixels_.height(); ++y) {
    const StoredSample* at = base.data() + base.indexOf(pixels_.x0, pixels_.y0 + y, 0);
    for (int x = 0, inRow = 0; x < width; ++x, ++at) {
      const bool important =
          outlines_[y * width + x] >= at->nearness || bends(at[-1], *at, at[1]) || bends(at[-stride], *at, at[stride]);
      flags_[y * width + x] = uint8_t{important};
      inRow += int{important};
      sums_[(y + 1) * (width + 1) + x + 1] = sums_[y * (width + 1) + x + 1] + inRow;
    }
  }
}

}  // namespace olema
