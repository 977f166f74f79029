// Cuts the large triangles of what emits unevenly, such as a screen, into cells, and measures how bright each is.
#pragma once

#include <span>
#include <vector>

#include "shade/trace/rays/ray_object.h"

namespace olema {

/// A triangle, or a smaller one of the same shape within it.
struct EmitterCell {
  /// There are `side` squared. Those that point the other way lie past the diagonal of that square.
  static EmitterCell of(int triangle, int side, int index);
  static int indexAt(int side, const Vec2f& weights);

  /// The triangle's weights at the cell's.
  [[nodiscard]] Vec2f at(const Vec2f& weights) const { return corner + weights * size; }

  int triangle;
  Vec2f corner;
  float size;  ///< As a fraction of the triangle's, and negative if it points the other way.
};

/// The cells of one object, triangle by triangle.
class EmitterCells {
 public:
  EmitterCells() = default;
  /// Cells are about `wanted` to the whole surface, but each triangle has one at least.
  EmitterCells(const RayObject& object, int wanted);

  [[nodiscard]] static bool isUneven(const RayObject& object);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int indexAt(const MeshPoint& point) const {
    return isCut() ? firsts_[point.triangle] + EmitterCell::indexAt(sideOf(point.triangle), point.weights)
                   : point.triangle;
  }
  /// Endless for a triangle that is whole.
  [[nodiscard]] float widthOn(int triangle) const { return isCut() && sideOf(triangle) > 1 ? width_ : kEndless; }
  /// Fills `cells` with those from `first` on.
  void list(int first, std::span<EmitterCell> cells) const;

 private:
  [[nodiscard]] bool isCut() const { return !firsts_.empty(); }
  [[nodiscard]] int sideOf(int triangle) const {
    return int(std::sqrt(float(firsts_[triangle + 1] - firsts_[triangle])));
  }

  int count_ = 0;
  float width_ = 0;
  std::vector<int> firsts_;  ///< Of each triangle, and then `count_`. Empty if all are whole.
};

constexpr int kMostPlacesInACell = 12, kCellsAtOnce = kMaxPoints / kMostPlacesInACell;
/// The brightness of the emission round each of up to kCellsAtOnce.
void measureCells(const RayObject& object, std::span<const EmitterCell> cells, std::span<float> brightnesses);

float areaOf(const Triangle& corners);

}  // namespace olema
