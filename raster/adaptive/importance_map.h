// The pixels that adaptive antialiasing samples in full.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/projection.h"
#include "raster/film/sample_buffer.h"

namespace olema {

/// Outlines are marked while a base picture is drawn at one sample a pixel, and `finish` then decides. For one thread.
class ImportanceMap {
 public:
  /// An outline this many pixels' widths behind a pixel's centre may still show in that pixel, on a slanted surface.
  static constexpr float kSlant = 6;

  /// Starts a map of `pixels`, for a camera with this focal length.
  void reset(const Rect& pixels, float focal);
  /// A bound as it counts against the base picture's depths. Culling must judge it so too, or it would change the map.
  [[nodiscard]] ScreenBound withSlack(const ScreenBound& bound) const { return {bound.pixels, bound.nearest / slack_}; }
  void mark(const ScreenBound& outline);
  /// Keeps the outlines that `base` does not hide, and adds sharp changes of its colour and depth, which find
  /// intersections, shadows and patterns. It has one more pixel all round.
  void finish(const SampleBuffer& base);

  [[nodiscard]] const Rect& pixels() const { return pixels_; }
  [[nodiscard]] bool has(int x, int y) const { return flags_[indexOf(x, y)] != 0; }
  /// One byte for each pixel of a row from `x` on, which is 1 if it is important.
  [[nodiscard]] const uint8_t* flagsFrom(int x, int y) const { return &flags_[indexOf(x, y)]; }
  /// The important pixels, row by row.
  [[nodiscard]] std::span<const Imath::V2i> list() const { return list_; }
  /// In constant time, from a table of sums: it serves for every level of a hierarchy at once.
  [[nodiscard]] int countIn(const Rect& rect) const {
    const Rect in = rect.clippedTo(pixels_);
    if (in.empty()) return 0;
    const auto before = [&](int x, int y) { return sums_[(y - pixels_.y0) * (pixels_.width() + 1) + x - pixels_.x0]; };
    return before(in.x1, in.y1) - before(in.x0, in.y1) - before(in.x1, in.y0) + before(in.x0, in.y0);
  }
  /// That table: for each corner of a pixel, row by row, how many important pixels lie above it and to its left.
  [[nodiscard]] const int32_t* sums() const { return sums_.data(); }
  [[nodiscard]] size_t indexOf(int x, int y) const { return size_t(y - pixels_.y0) * pixels_.width() + x - pixels_.x0; }

 private:
  Rect pixels_;
  float slack_ = 1;
  std::vector<float> outlines_;  ///< The greatest inverse depth in each pixel.
  std::vector<uint8_t> flags_;
  std::vector<Imath::V2i> list_;
  std::vector<int32_t> sums_;
};

}  // namespace olema
