// Micropolygons on their way from the dicer to a rasterizer.
#pragma once

#include <cstdint>
#include <vector>

#include "core/projection.h"
#include "core/surface_points.h"

namespace olema {

/// Up to kMaxLanes quads whose corners lie at the same offsets from consecutive vertices, so that plain loads fetch
/// them. A quad's corners are a, b = a + across, c = a + diagonal and d = a + down, counter-clockwise from the front.
/// It is drawn as the triangles abc and acd; an offset of 0 leaves one triangle.
struct QuadRun {
  static constexpr int kMaxOffset = 127;

  uint16_t first;  ///< Corner a of the first quad.
  uint16_t lanes;  ///< Bit i is set if vertex `first + i` is a quad's corner a.
  uint8_t across, diagonal, down;
};

/// Lattices of micropolygons from one object, packed together so that small faces still fill vectors.
struct Grid {
  static constexpr int kColumnSize = sizeof(Column) / sizeof(float);

  [[nodiscard]] int motionSteps() const { return keyCount - 1; }
  /// Whether its vertices' times depend on their rows.
  [[nodiscard]] bool rolls(const Projection& projection) const { return keyCount > 1 && projection.scan().rolls(); }
  [[nodiscard]] Rgba* frontColors() { return colors.data(); }
  [[nodiscard]] Rgba* backColors() { return colors.data() + kColumnSize; }

  int vertexCount = 0;
  int quadCount = 0;
  std::vector<QuadRun> runs;

  /// Raster-space positions at even times from the shutter's opening to its closing; one key if nothing moves.
  /// The last vertex is repeated to the end of its vector. Keys past `keyCount` are spare memory.
  std::vector<Column3> keys;
  int keyCount = 0;

  alignas(64) std::array<Rgba, 2 * kColumnSize> colors;
  bool doubleSided = true;
  bool mirrored = false;  ///< The transform turns counter-clockwise into clockwise.

  // Set by `measureGrid`.
  ScreenBound bound;
  Interval depth;
  float reach = 0;         ///< The largest |x| or |y| of any key.
  float motionPixels = 0;  ///< About how far a vertex travels on the screen while one row is exposed.
  /// Under a rolling shutter, how many vertices may at some time follow the scan down the screen nearly as fast as it
  /// goes, or faster; and -1 for each of those, 0 for the others. The column is set only if the grid `rolls`.
  int outrunning = 0;
  ColumnOf<int32_t> outruns;
};

/// Pads the keys, and sets the fields that describe them.
void measureGrid(Grid& grid, const Projection& projection);

}  // namespace olema
