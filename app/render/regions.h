// How a frame is cut up.
#pragma once

#include <vector>

#include "core/math.h"

namespace olema {

/// Rectangles of nearly equal size, at most `width` by `height`, that cover `all`: row by row, from the top.
inline std::vector<Rect> cutEvenly(const Rect& all, int width, int height) {
  const int64_t columns = divideUp(all.width(), width), rows = divideUp(all.height(), height);
  const auto x = [&](int64_t column) { return all.x0 + int(all.width() * column / columns); };
  const auto y = [&](int64_t row) { return all.y0 + int(all.height() * row / rows); };
  std::vector<Rect> pieces;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) pieces.push_back({x(column), y(row), x(column + 1), y(row + 1)});
  }
  return pieces;
}

}  // namespace olema
