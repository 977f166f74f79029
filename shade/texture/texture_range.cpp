#include "shade/texture/texture_range.h"

#include <limits>

namespace olema {
namespace {

constexpr Interval kNothing{std::numeric_limits<float>::infinity(), -std::numeric_limits<float>::infinity()};

/// A stretch of one axis, in pixels from the middle of the first. It may reach outside the picture.
struct Stretch {
  double from, to;
  int side;
  Wrap wrap;

  [[nodiscard]] int pixelAt(double whole) const {
    if (wrap == Wrap::kClamp) return int(std::clamp(whole, 0.0, side - 1.0));
    const int period = wrap == Wrap::kMirror ? 2 * side : side,
              place = int(whole - period * std::floor(whole / period));
    return place < side ? place : period - 1 - place;
  }

  /// The pixels that bilinear samples along it read. The two are the same, unless it crosses the edge of a repeat.
  [[nodiscard]] std::array<PixelSpan, 2> pixels() const {
    const double first = std::floor(from), last = std::floor(to) + 1;
    PixelSpan span{0, side - 1};
    if (wrap == Wrap::kClamp) span = {pixelAt(first), pixelAt(last)};
    if (wrap == Wrap::kClamp || !(last - first < side)) return {span, span};
    const int start = pixelAt(first), end = pixelAt(last);
    const double edge = side * std::floor(last / side);
    if (edge > first && wrap == Wrap::kRepeat) return {PixelSpan{start, side - 1}, PixelSpan{0, end}};
    const int turn = edge > first ? pixelAt(edge) : start;
    span = {std::min({start, turn, end}), std::max({start, turn, end})};
    return {span, span};
  }

  /// The next place at which a bilinear sample may have an extreme.
  [[nodiscard]] double after(double place) const { return place < to ? std::min(std::floor(place) + 1, to) : to + 1; }
};

/// `reach` is how far beyond a bilinear sample's own pixels the filter reads, as a fraction of the picture.
Stretch stretchOf(Interval places, double reach, int side, Wrap wrap) {
  if (wrap == Wrap::kClamp) places = {std::clamp(places.low, 0.0F, 1.0F), std::clamp(places.high, 0.0F, 1.0F)};
  const double margin = reach + 1e-6 * (1.0 + places.magnitude());
  return {(places.low - margin) * side - 0.5, (places.high + margin) * side - 0.5, side, wrap};
}

/// Lets the bound shrink to nothing with the box, so that a camera can stand close to a height map.
Interval boundMagnified(const Image& image, const Stretch& columns, const Stretch& rows, int channel) {
  Interval range = kNothing;
  float largest = 0;
  for (double y = rows.from; y <= rows.to; y = rows.after(y)) {
    for (double x = columns.from; x <= columns.to; x = columns.after(x)) {
      const double left = std::floor(x), top = std::floor(y);
      const auto pixel = [&](int i, int j) {
        const float value = channelOf(rawPixel(image, columns.pixelAt(left + i), rows.pixelAt(top + j)), channel);
        largest = std::max(largest, std::abs(value));
        return double(value);
      };
      const auto alongRow = [&](int j) { return std::lerp(pixel(0, j), pixel(1, j), x - left); };
      const auto value = float(std::lerp(alongRow(0), alongRow(1), y - top));
      range = hull(range, {value, value});
    }
  }
  return range + Interval{-1e-6F * largest, 1e-6F * largest};
}

}  // namespace

RangePyramid::RangePyramid(const Image& image) {
  constexpr int kMostCells = 1 << 18;
  const auto addLevel = [&](int shift, int width, int height, int step, auto rangeAt) {
    Level level{shift, divideUp(width, 1 << step), divideUp(height, 1 << step), {}};
    level.cells.resize(size_t(level.width) * level.height, {kNothing, kNothing, kNothing, kNothing});
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const Cell part = rangeAt(x, y);
        Cell& cell = level.cells[(y >> step) * level.width + (x >> step)];
        for (int channel = 0; channel < kChannelCount; ++channel) cell[channel] = hull(cell[channel], part[channel]);
      }
    }
    levels_.push_back(std::move(level));
  };
  int shift = 0;
  while (divideUp(image.width, 1 << shift) * divideUp(image.height, 1 << shift) > kMostCells) ++shift;
  addLevel(shift, image.width, image.height, shift, [&](int x, int y) {
    const auto [r, g, b, a] = rawPixel(image, x, y);
    return Cell{Interval{r, r}, Interval{g, g}, Interval{b, b}, Interval{a, a}};
  });
  while (levels_.back().cells.size() > 1) {
    const Level& last = levels_.back();
    addLevel(++shift, last.width, last.height, 1, [&](int x, int y) { return last.cells[y * last.width + x]; });
  }
}

Interval RangePyramid::over(PixelSpan columns, PixelSpan rows, int channel) const {
  constexpr int kMostCellsAcross = 4;
  const int extent = std::max(columns.last - columns.first, rows.last - rows.first);
  const Level& level =
      *std::ranges::find_if(levels_, [&](const Level& l) { return extent >> l.shift < kMostCellsAcross; });
  Interval range = kNothing;
  for (int y = rows.first >> level.shift; y <= rows.last >> level.shift; ++y) {
    for (int x = columns.first >> level.shift; x <= columns.last >> level.shift; ++x) {
      range = hull(range, level.cells[y * level.width + x][channel]);
    }
  }
  return range;
}

Interval boundLookup(const Sampler& sampler, const LookupOperands<Interval>& operands, int channel) {
  const MipMap& mipMap = *sampler.mipMap;
  const int width = mipMap.width(), height = mipMap.height();
  const auto squared = [&](int step, int side) { return std::pow(double(operands[step].magnitude()) * side, 2); };
  const double xx = squared(2, width) + squared(4, width);
  const double yy = squared(3, height) + squared(5, height);
  const int level = int(std::clamp(std::ceil(std::log2(xx + yy) / 2), 0.0, mipMap.levelCount() - 1.0));
  // A sample reads pixels of its level up to one and a half away, and odd sides spread each by less than one more.
  const auto reach = [&](int side) { return level == 0 ? 0 : 2.5 / std::max(side >> level, 1); };
  const Interval downwards = Interval{1, 1} - operands[1];
  const Stretch columns = stretchOf(operands[0], reach(width), width, sampler.wrap[0]);
  const Stretch rows = stretchOf(downwards, reach(height), height, sampler.wrap[1]);

  constexpr double kFewPixels = 3;
  const double extent = (columns.to - columns.from) + (rows.to - rows.from);
  if (level == 0 && !sampler.nearest && extent <= 2 * kFewPixels) {
    return boundMagnified(mipMap.level(0), columns, rows, channel);
  }
  const RangePyramid& pyramid = sampler.texture->ranges();
  Interval range = kNothing;
  if (std::isfinite(extent)) {
    for (const PixelSpan& across : columns.pixels()) {
      for (const PixelSpan& down : rows.pixels()) range = hull(range, pyramid.over(across, down, channel));
    }
  } else {
    range = pyramid.over({0, width - 1}, {0, height - 1}, channel);
  }
  const float rounding = 1e-5F * range.magnitude();
  return {range.low - rounding, range.high + rounding};
}

}  // namespace olema
