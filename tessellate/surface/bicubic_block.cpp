#include "tessellate/surface/bicubic_block.h"

namespace olema {

BicubicBlock::BicubicBlock(int faceCount, size_t expectedBicubics) : cells_(faceCount) {
  bicubics_.reserve(expectedBicubics);
}

void BicubicBlock::add(int face, const Square& square, const Bicubic& bicubic) {
  int cell = face;
  for (int bit = square.depth - 1; bit >= 0; --bit) {
    if (cells_[cell].quarters == 0) {
      cells_[cell].quarters = int(cells_.size());
      cells_.resize(cells_.size() + 4);
    }
    cell = cells_[cell].quarters + (square.index.x >> bit & 1) + 2 * (square.index.y >> bit & 1);
  }
  cells_[cell].bicubic = int(bicubics_.size());
  bicubics_.push_back(bicubic);
}

void BicubicBlock::fit(int face, const std::function<Vec3f(double, double)>& surface, float tolerance,
                       const Square& square) {
  constexpr int kMaxDepth = 6;
  const double size = 1.0 / (1 << square.depth);
  const auto exact = [&](double s, double t) {
    return surface((square.index.x + s) * size, (square.index.y + t) * size);
  };
  Bicubic::Net points;
  for (int i = 0; i < 16; ++i) points[i] = toPoint4(exact(Bicubic::kNodes[i % 4], Bicubic::kNodes[i / 4]));
  const Bicubic bicubic = Bicubic::through(points);

  // The error peaks midway, and just inside the ends.
  constexpr std::array<std::array<float, 2>, 5> kProbes{{{0.5, 0.5}, {0.1, 0.1}, {0.9, 0.1}, {0.1, 0.9}, {0.9, 0.9}}};
  const bool strays = square.depth < kMaxDepth && std::ranges::any_of(kProbes, [&](const auto& probe) {
                        const Vec3f wanted = exact(probe[0], probe[1]);
                        return (bicubic.at(probe[0], probe[1]) - wanted).length() > tolerance + 2e-6F * wanted.length();
                      });
  if (!strays) return add(face, square, bicubic);
  for (int which = 0; which < 4; ++which) fit(face, surface, tolerance, square.quarter(which));
}

void BicubicBlock::finish() { boxes_ = boundCells(&Bicubic::boundPositions); }

std::vector<Box3f> BicubicBlock::boundCells(Box3f (Bicubic::*boundOne)(Interval, Interval) const) const {
  std::vector<Box3f> boxes(cells_.size());
  for (int i = int(cells_.size()) - 1; i >= 0; --i) {
    if (cells_[i].quarters == 0) {
      boxes[i] = (bicubics_[cells_[i].bicubic].*boundOne)({0, 1}, {0, 1});
    } else {
      for (int which = 0; which < 4; ++which) boxes[i].extendBy(boxes[cells_[i].quarters + which]);
    }
  }
  return boxes;
}

void BicubicBlock::bound(int cell, int bits, Uv low, Uv high, Box3f& positions, Box3f* normals) const {
  const int size = 1 << bits;
  // A cell that is small beside the rectangle adds little if it is taken whole.
  const bool isSmall = size <= std::max(high.x - low.x, high.y - low.y) / 4;
  if (isSmall || (low.x <= 0 && low.y <= 0 && high.x >= size && high.y >= size)) {
    positions.extendBy(boxes_[cell]);
    if (normals) normals->extendBy(normalBoxes_->get([&] { return boundCells(&Bicubic::boundNormals); })[cell]);
    return;
  }
  if (cells_[cell].quarters == 0) {
    const float perUnit = 1 / float(size);
    const auto range = [&](int axis) {
      return Interval{float(std::max(low[axis], 0)) * perUnit, float(std::min(high[axis], size)) * perUnit};
    };
    const Bicubic& bicubic = bicubics_[cells_[cell].bicubic];
    positions.extendBy(bicubic.boundPositions(range(0), range(1)));
    if (normals) normals->extendBy(bicubic.boundNormals(range(0), range(1)));
    return;
  }
  const int half = size / 2;
  for (int row = int(low.y >= half); row <= int(high.y >= half); ++row) {
    for (int column = int(low.x >= half); column <= int(high.x >= half); ++column) {
      const Uv corner = Uv(column, row) * half;
      bound(cells_[cell].quarters + column + 2 * row, bits - 1, low - corner, high - corner, positions, normals);
    }
  }
}

}  // namespace olema
