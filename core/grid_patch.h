// Where one patch's lattice lies among a grid's vertices.
#pragma once

namespace olema {

struct GridPatch {
  [[nodiscard]] int vertex(int column, int row) const { return first + column * across + row * down; }

  template <class Visit>
  void forEachVertex(Visit visit) const {
    for (int row = 0; row <= rows; ++row) {
      for (int column = 0; column <= columns; ++column) visit(vertex(column, row), column, row);
    }
  }

  int first, across, down;
  int columns, rows;  ///< Of quads.
};

}  // namespace olema
