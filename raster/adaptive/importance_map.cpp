#include "raster/adaptive/importance_map.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raster/adaptive/importance_map.cpp"
#include <hwy/foreach_target.h>

#include "raster/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// A centre stands for its pixel while values are linear, so the test is on how far it is from its neighbours' mean.
/// For colours that is this much of the square root of their level, as the eye is more forgiving of bright ones.
constexpr float kColorBend = 0.03F, kDarkest = 0.02F;
/// For inverse depth, which is linear on a plane, it is this fraction.
constexpr float kDepthBend = 0.01F;

/// Red, green, blue and inverse depth.
HWY_INLINE Float4 loadSamples(const StoredSample* first) {
  Float4 channels;
  hn::LoadInterleaved4(FloatTag(), &first->r, channels.x.raw, channels.y.raw, channels.z.raw, channels.w.raw);
  return channels;
}

HWY_INLINE Mask bends(const Float4& before, const Float4& at, const Float4& after) {
  const auto bend = [&](Float Float4::*value)
                        OLEMA_INLINE_LAMBDA { return abs(before.*value + after.*value - at.*value * 2.0F); };
  const Float color = max(max(bend(&Float4::x), bend(&Float4::y)), bend(&Float4::z));
  const Float level = max(max(at.x, at.y), max(at.z, kDarkest));
  return (color * color > level * (kColorBend * kColorBend)) | (bend(&Float4::w) > at.w * kDepthBend);
}

}  // namespace

/// `outlines` has the inverse depth of each pixel's nearest outline.
void listImportant(const SampleBuffer& base, const Rect& pixels, const float* outlines, std::vector<Imath::V2i>& list) {
  const int stride = base.lineStride();
  for (int y = pixels.y0; y < pixels.y1; ++y, outlines += pixels.width()) {
    for (int x = pixels.x0; x < pixels.x1; x += kLanes) {
      const StoredSample* first = base.data() + base.indexOf(x, y, 0);
      Float4 at = loadSamples(first);
      const Mask important = (load(outlines + (x - pixels.x0)) >= at.w) |
                             bends(loadSamples(first - 1), at, loadSamples(first + 1)) |
                             bends(loadSamples(first - stride), at, loadSamples(first + stride));
      for (uint32_t lanes = bitsOf(important & firstLanes(pixels.x1 - x)); lanes != 0; lanes &= lanes - 1) {
        list.emplace_back(x + std::countr_zero(lanes), y);
      }
    }
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(listImportant);

void ImportanceMap::reset(const Rect& pixels, float focal) {
  pixels_ = pixels;
  slack_ = 1 + kSlant / focal;
  outlines_.assign(pixels.area() + kMaxLanes, 0);
}

void ImportanceMap::mark(const ScreenBound& outline) {
  const Rect in = outline.pixels.clippedTo(pixels_);
  const float inverseDepth = 1 / withSlack(outline).nearest;
  for (int y = in.y0; y < in.y1 && !in.empty(); ++y) {
    for (float& each : std::span(&outlines_[indexOf(in.x0, y)], in.width())) each = std::max(each, inverseDepth);
  }
}

void ImportanceMap::finish(const SampleBuffer& base) {
  list_.clear();
  HWY_DYNAMIC_DISPATCH(listImportant)(base, pixels_, outlines_.data(), list_);
  flags_.assign(pixels_.area(), 0);
  for (const Imath::V2i& pixel : list_) flags_[indexOf(pixel.x, pixel.y)] = 1;

  const int width = pixels_.width();
  sums_.assign(size_t(width + 1) * (pixels_.height() + 1), 0);
  const uint8_t* flags = flags_.data();
  int32_t* above = sums_.data() + 1;
  for (int y = 0; y < pixels_.height(); ++y, flags += width, above += width + 1) {
    for (int x = 0, inRow = 0; x < width; ++x) {
      inRow += flags[x];
      above[width + 1 + x] = above[x] + inRow;
    }
  }
}

}  // namespace olema
#endif
