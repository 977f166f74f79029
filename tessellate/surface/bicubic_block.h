// The bicubics that cover a block of faces, each face as a quadtree.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/lazy.h"
#include "tessellate/surface/bicubic.h"
#include "tessellate/surface/face.h"

namespace olema {

/// One of the squares that halving a face `depth` times gives.
struct Square {
  [[nodiscard]] Square quarter(int which) const { return {depth + 1, index * 2 + Uv(which % 2, which / 2)}; }

  int depth = 0;
  Uv index{0, 0};
};

/// Faces are counted from the block's first. Immutable once finished.
class BicubicBlock {
 public:
  struct Found {
    const Bicubic& bicubic;
    int bits;  ///< Its square has a side of two to this power.
  };

  BicubicBlock(int faceCount, size_t expectedBicubics);

  void add(int face, const Square& square, const Bicubic& bicubic);
  /// Covers a face with bicubics that stay within `tolerance` of `surface`, which takes u and v from 0 to 1.
  void fit(int face, const std::function<Vec3f(double, double)>& surface, float tolerance, const Square& square = {});
  /// Call it once every face is covered.
  void finish();

  /// `uv` is at least 0, and less than the face's size.
  [[nodiscard]] Found find(int face, int faceBits, const Uv& uv) const {
    const Cell* cell = &cells_[face];
    int bits = faceBits;
    while (cell->quarters != 0) {
      --bits;
      cell = &cells_[cell->quarters + (uv.x >> bits & 1) + 2 * (uv.y >> bits & 1)];
    }
    return {bicubics_[cell->bicubic], bits};
  }

  /// As Surface::bound, between the corners `low` and `high`.
  void bound(int cell, int bits, Uv low, Uv high, Box3f& positions, Box3f* normals) const;

 private:
  /// The first cells are the whole faces.
  struct Cell {
    int quarters = 0;  ///< The first of four, or 0 if there is a bicubic.
    int bicubic = 0;
  };

  [[nodiscard]] std::vector<Box3f> boundCells(Box3f (Bicubic::*boundOne)(Interval, Interval) const) const;

  std::vector<Cell> cells_;
  std::vector<Box3f> boxes_;  ///< Of the cells.
  std::unique_ptr<Lazy<std::vector<Box3f>>> normalBoxes_ = std::make_unique<Lazy<std::vector<Box3f>>>();
  std::vector<Bicubic> bicubics_;
};

}  // namespace olema
