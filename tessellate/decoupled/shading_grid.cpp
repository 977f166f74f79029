#include "tessellate/decoupled/shading_grid.h"

namespace olema {
namespace {

/// One view of a patch, in pixels.
class PatchView {
 public:
  /// `time` is from 0, as the shutter opens, to 1.
  PatchView(const Shot& shot, const Grid& grid, const GridPatch& patch, float time)
      : shot_(shot),
        patch_(patch),
        along_(time * float(grid.motionSteps())),
        from_(grid.keys[int(along_)]),
        to_(grid.keys[std::min(int(along_) + 1, grid.motionSteps())]) {}

  [[nodiscard]] Vec3f raster(int column, int row) const {
    const int i = patch_.vertex(column, row);
    const Vec3f from(from_[0][i], from_[1][i], from_[2][i]), to(to_[0][i], to_[1][i], to_[2][i]);
    return from + (to - from) * (along_ - std::floor(along_));
  }

  [[nodiscard]] Vec3f seen(int column, int row) const {
    const Vec3f p = raster(column, row);
    return Vec3f(p.x, p.y, p.z * shot_.projection.viewRadius()) / (shot_.distanceOf(p) * kSubpixels);
  }

  /// Its longest row and column, less what shear takes from its area.
  [[nodiscard]] Vec2f size() const {
    constexpr int kMostSteps = 3;
    constexpr float kLeastSine = 0.45F;
    const int columns = std::min(patch_.columns, kMostSteps), rows = std::min(patch_.rows, kMostSteps);
    std::array<std::array<Vec3f, kMostSteps + 1>, kMostSteps + 1> at;
    std::array<float, kMostSteps + 1> widths{}, heights{};
    float area = 0;
    for (int y = 0; y <= rows; ++y) {
      for (int x = 0; x <= columns; ++x) {
        at[y][x] = seen(x * patch_.columns / columns, y * patch_.rows / rows);
        if (x > 0) widths[y] += (at[y][x] - at[y][x - 1]).length();
        if (y > 0) heights[x] += (at[y][x] - at[y - 1][x]).length();
        if (x > 0 && y > 0) area += (at[y][x] - at[y - 1][x - 1]).cross(at[y][x - 1] - at[y - 1][x]).length() / 2;
      }
    }
    const Vec2f longest(std::ranges::max(widths), std::ranges::max(heights));
    // One quad that has lost a side uses only half of its cells.
    const bool triangle = columns * rows == 1 && std::min({widths[0], widths[1], heights[0], heights[1]}) == 0;
    const float sine = (triangle ? 2 : 1) * area / std::max(longest.x * longest.y, 1e-20F);
    return longest * std::sqrt(std::clamp(sine, kLeastSine, 1.0F));
  }

 private:
  const Shot& shot_;
  const GridPatch& patch_;
  float along_;
  const Column3 &from_, &to_;
};

}  // namespace

Imath::V2i shadingCellsOf(const Instance& instance, const Grid& grid, const GridPatch& patch) {
  constexpr float kMostCells = 1024;
  const Shot& shot = instance.shot();
  const PatchView middle(shot, grid, patch, 0.5F), first(shot, grid, patch, 0), last(shot, grid, patch, 1);
  Vec2f size = middle.size();
  for (const PatchView* end : {&first, &last}) {
    const Vec2f half = grid.keyCount > 1 ? end->size() / 2 : size;
    size = {std::max(size.x, half.x), std::max(size.y, half.y)};
  }

  // The least blur at any corner sets the rate for the whole patch.
  Interval shift{std::numeric_limits<float>::max(), std::numeric_limits<float>::lowest()};
  float motion = std::numeric_limits<float>::max();
  for (const int row : {0, patch.rows}) {
    for (const int column : {0, patch.columns}) {
      const float here = shot.projection.shift(1 / shot.distanceOf(middle.raster(column, row))) / kSubpixels;
      shift = hull(shift, {here, here});
      motion = std::min(motion, (last.seen(column, row) - first.seen(column, row)).length());
    }
  }
  const float cell = instance.rate().lengthFor(std::max({shift.low, -shift.high, 0.0F}), motion);
  const auto count = [&](float pixels) { return pixels > cell ? int(std::min(pixels / cell + 0.5F, kMostCells)) : 1; };
  return {count(size.x), count(size.y)};
}

}  // namespace olema
